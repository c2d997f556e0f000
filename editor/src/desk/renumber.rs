//! Gives a cue another number, and keeps the actions that name a cue meaning the same one.

use haasbox_protocol::script::Payload;
use haasbox_protocol::words::Words;
use haasbox_show::{CueKey, ShowEditor, ShowFile};
use haasbox_unit::Command;
use haasbox_unit::show::{ChaseTarget, CueRef, ShowCommand};
use toml_edit::visit_mut::{self, VisitMut};
use toml_edit::{DocumentMut, Item, KeyMut, Value};

use super::{Desk, Wish};

impl Desk {
    pub(super) fn renumber(&self, from: CueKey, to: CueKey) {
        let before: Vec<_> = self.document.cues().iter().map(|it| it.0).collect();
        let after = before.iter().map(|&key| if key == from { to } else { key }).collect();
        let mut renumbering = Renumbering { from, to, before, after, rewritten: 0, unclear: 0 };
        let mut text: DocumentMut = self.text().parse().unwrap_or_default();
        renumbering.visit_document_mut(&mut text);
        let file = (renumbering.rewritten > 0).then(|| ShowFile::parse(text.to_string()));
        let name = format!("Number of {from}");
        let file = match file.transpose() {
            Ok(file) => file,
            Err(mut all) => {
                let reason = all.swap_remove(0).message;
                return self.wish(Wish::Complain(format!("{name} was not changed: {reason}")));
            }
        };
        self.amend(&name, move |show| {
            file.inspect(|file| *show = ShowEditor::of(file));
            show.renumber_cue(from, to)
        });
        if renumbering.unclear > 0 {
            self.wish(Wish::Notify(format!(
                "Check the actions that name cue {} or {}. Those that mean several cues were not changed.",
                from.number, to.number
            )));
        }
    }
}

struct Renumbering {
    from: CueKey,
    to: CueKey,
    /// Every cue of the show.
    before: Vec<CueKey>,
    after: Vec<CueKey>,
    /// How many actions have been changed, and how many could not be.
    rewritten: usize,
    unclear: usize,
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
            let Some((time, old)) = action.as_str().and_then(show_command) else { continue };
            if matches!(old, ShowCommand::OpenShow(_) | ShowCommand::OpenList { show: Some(_), .. })
            {
                // The rest is about that show's cues.
                return;
            }
            let new = self.command(old);
            if new != old {
                let mut written =
                    Value::from(format!("{time} {}", Words(&new.into())).trim_start());
                *written.decor_mut() = action.decor().clone();
                *action = written;
                self.rewritten += 1;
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

    /// It says no more than it must, so a list or a path is added only to tell two cues apart.
    fn reference(&mut self, old: CueRef) -> CueRef {
        let renumbered = |key| if key == self.from { self.to } else { key };
        let wanted: Vec<_> = meant(old, &self.before).into_iter().map(renumbered).collect();
        if wanted.is_empty() || meant(old, &self.after) == wanted {
            return old;
        }
        let [key] = wanted[..] else {
            self.unclear += 1;
            return old;
        };
        let (list, path) = (Some(key.list), Some(key.path));
        let plain =
            CueRef { list: old.list.and(list), path: old.path.and(path), ..key.number.into() };
        let is_clear = |&it: &CueRef| meant(it, &self.after) == wanted;
        [plain, CueRef { list, ..plain }].into_iter().find(is_clear).unwrap_or(CueRef {
            list,
            path,
            ..plain
        })
    }
}

/// Those of `cues` that it can mean, whichever lists are open.
fn meant(reference: CueRef, cues: &[CueKey]) -> Vec<CueKey> {
    let is_in_reach = |key: &CueKey| {
        reference.list.is_none_or(|it| it == key.list)
            && reference.path.is_none_or(|it| it == key.path)
    };
    let numbered = |number| -> Vec<_> {
        cues.iter().copied().filter(|key| key.number == number && is_in_reach(key)).collect()
    };
    let mut found = reference.number.into_iter().chain(reference.or).map(numbered);
    found.find(|cues| !cues.is_empty()).unwrap_or_default()
}

/// An action's "at 2 s:", or nothing, and what follows, if that is words for the show controller.
fn show_command(action: &str) -> Option<(&str, ShowCommand)> {
    let is_late = action.trim_start().get(..3).is_some_and(|it| it.eq_ignore_ascii_case("at "));
    let (time, payload) = action.split_at(if is_late { action.find(':')? + 1 } else { 0 });
    let Ok(Payload::Do(command)) = payload.parse() else { return None };
    let Command::Show(command) = *command else { return None };
    Some((time, command))
}
