//! Actions that have been typed, but are not in the show yet.

use std::collections::BTreeMap;

use haasbox_show::{CueKey, EditError, Mistake, ShowEditor};

use super::Desk;

/// The text and its mistakes, by cue. The set-up cue has no key.
pub(crate) type Typed = BTreeMap<Option<CueKey>, (String, Vec<Mistake>)>;

impl Desk {
    /// Makes `text`, which has no mistake, a cue's actions. Returns it as the show will have it.
    pub(crate) fn write_actions(&self, cue: Option<CueKey>, text: &str) -> String {
        let lines = lines_of(text);
        let written = lines.join("\n");
        let name = cue.map_or("The set-up cue".into(), |key| format!("Actions of {key}"));
        self.amend(&name, move |show| set_actions(show, cue, &lines));
        written
    }
}

/// Those of the set-up cue, if of no other.
pub(crate) fn set_actions(
    show: &mut ShowEditor,
    cue: Option<CueKey>,
    actions: &[String],
) -> Result<(), EditError> {
    match cue {
        Some(key) => show.set_actions(key, actions)?,
        None => show.set_setup(actions),
    }
    Ok(())
}

/// Writes into `show` all that it can take. Returns the rest, as comments for its end.
pub(super) fn write_all(typed: &Typed, show: &mut ShowEditor) -> String {
    let mut comments = String::new();
    for (&cue, (text, mistakes)) in typed {
        let lines = lines_of(text);
        if !mistakes.is_empty() || set_actions(show, cue, &lines).is_err() {
            let name = cue.map_or("the set-up cue".into(), |key| key.to_string());
            comments += &format!("\n# These actions were being typed for {name}:\n");
            comments.extend(
                lines.iter().map(|it| format!("# {}\n", it.replace(char::is_control, " "))),
            );
        }
    }
    comments
}

fn lines_of(text: &str) -> Vec<String> {
    text.lines().map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned).collect()
}
