//! Gives a cue another number, and keeps the actions that name a cue meaning the same one.

use haasbox_protocol::words::Words;
use haasbox_unit::Command;
use haasbox_unit::show::{ChaseTarget, CueRef, ShowCommand};
use toml_edit::visit_mut::{self, VisitMut};
use toml_edit::{Item, KeyMut, Value};

use super::{CueKey, EditError, ShowEditor};
use crate::file::action::from_words;

impl ShowEditor {
    /// Renumbers a cue and the actions that name it. Returns a warning if some could not be
    /// changed.
    pub(crate) fn renumber_everywhere(
        &mut self,
        from: CueKey,
        to: CueKey,
    ) -> Result<Option<String>, EditError> {
        let before: Vec<_> = self.places.keys().copied().collect();
        self.renumber_cue(from, to)?;
        let after = before.iter().map(|&key| if key == from { to } else { key }).collect();
        let mut renumbering = Renumbering { from, to, before, after, has_unclear: false };
        renumbering.visit_document_mut(&mut self.document);
        let (from, to) = (from.number, to.number);
        Ok(renumbering.has_unclear.then(|| {
            format!(
                "Check the actions that name cue {from} or {to}. Those that mean several cues were not changed."
            )
        }))
    }
}

struct Renumbering {
    from: CueKey,
    to: CueKey,
    /// Every cue of the show, before and after the change.
    before: Vec<CueKey>,
    after: Vec<CueKey>,
    /// Whether an action has been left as it was, because it means several cues.
    has_unclear: bool,
}

/// Finds the actions of the set-up cue, the cues and the macros, however the tables are written.
impl VisitMut for Renumbering {
    fn visit_table_like_kv_mut(&mut self, key: KeyMut<'_>, item: &mut Item) {
        match (key.get(), item.as_value_mut()) {
            ("do" | "off", Some(Value::Array(actions))) => self.script(actions.iter_mut()),
            ("do" | "off", Some(action)) => self.script([action].into_iter()),
            _ => visit_mut::visit_table_like_kv_mut(self, key, item),
        }
    }
}

impl Renumbering {
    fn script<'a>(&mut self, actions: impl Iterator<Item = &'a mut Value>) {
        for action in actions {
            let Some((at, Command::Show(old))) = action.as_str().and_then(from_words) else {
                continue;
            };
            if matches!(old, ShowCommand::OpenShow(_) | ShowCommand::OpenList { show: Some(_), .. })
            {
                // The rest of the script is about the cues of the show that it opens.
                return;
            }
            let new = self.command(old);
            if new != old {
                let mut written = Value::from(format!("{at}{}", Words(&new.into())));
                *written.decor_mut() = action.decor().clone();
                *action = written;
            }
        }
    }

    fn command(&mut self, mut command: ShowCommand) -> ShowCommand {
        use ShowCommand as Show;
        match &mut command {
            Show::Go { cue, .. }
            | Show::TimedGo { cue, .. }
            | Show::GoJam(cue)
            | Show::GoOff(cue)
            | Show::Load(cue)
            | Show::Pause(cue)
            | Show::Resume(cue)
            | Show::Cancel(cue)
            | Show::Chase(ChaseTarget::Cue { cue, .. }) => *cue = self.reference(*cue),
            Show::SetCueClock { cue, .. } => {
                *cue = self.reference((*cue).into()).number.unwrap_or(*cue);
            }
            Show::LoadAfter { cue, list, path }
                if self.from == (CueKey { list: *list, path: *path, number: *cue }) =>
            {
                (*list, *path, *cue) = (self.to.list, self.to.path, self.to.number);
            }
            _ => {}
        }
        command
    }

    /// The reference that means the same cue after the change. A list or a path is added only if it
    /// is needed to tell two cues apart.
    fn reference(&mut self, old: CueRef) -> CueRef {
        let renumbered = |key| if key == self.from { self.to } else { key };
        let wanted: Vec<_> = meant(old, &self.before).into_iter().map(renumbered).collect();
        if wanted.is_empty() || meant(old, &self.after) == wanted {
            return old;
        }
        let [key] = wanted[..] else {
            self.has_unclear = true;
            return old;
        };
        let (list, path) = (Some(key.list), Some(key.path));
        let plain =
            CueRef { list: old.list.and(list), path: old.path.and(path), ..key.number.into() };
        let is_clear = |&candidate: &CueRef| meant(candidate, &self.after) == wanted;
        [plain, CueRef { list, ..plain }].into_iter().find(is_clear).unwrap_or(CueRef {
            list,
            path,
            ..plain
        })
    }
}

/// Those of `cues` that `reference` can mean, whichever lists are open.
fn meant(reference: CueRef, cues: &[CueKey]) -> Vec<CueKey> {
    let is_in_reach = |key: &CueKey| {
        reference.list.is_none_or(|list| list == key.list)
            && reference.path.is_none_or(|path| path == key.path)
    };
    let numbered = |number| -> Vec<_> {
        cues.iter().copied().filter(|key| key.number == number && is_in_reach(key)).collect()
    };
    let mut found = reference.number.into_iter().chain(reference.or).map(numbered);
    found.find(|cues| !cues.is_empty()).unwrap_or_default()
}
