//! Opens, saves and exports shows, by steps that each may end in a question.

use std::path::{Path, PathBuf};

use haasbox_show::{Script, ShowError, ShowFile, demo};

use super::chooser::Chooser;
use super::export::{Choices, RunningExport};
use super::{Dialog, Files, Successor};
use crate::connection::Connection;
use crate::context::is_blank;

pub(super) enum Task {
    /// Replaces the show, unless there is unsaved work to ask about.
    AskBeforeReplacing,
    /// Puts whatever is waiting in the show's place.
    Replace,
    Open(PathBuf),
    /// Saves to the show's own file, unless it has none or another program has changed that.
    Save,
    /// Saves to this file, unless there are manual changes to ask about.
    SaveTo(PathBuf),
    /// Saves to this file, with the manual changes in this script or in none.
    Write(PathBuf, Option<Script>),
    Export(Choices),
}

impl Files {
    pub(in crate::shell) fn carry_out(&mut self, connection: &mut Connection) {
        if let Some(outcome) = self.reading.as_ref().and_then(|reading| reading.try_recv().ok()) {
            self.reading = None;
            match outcome {
                Ok(()) => connection.show_changed(),
                Err(error) => self.dialog = Some(failure("The show was not opened", error)),
            }
        }
        // The end of an export waits until any other question has been answered.
        if matches!(self.dialog, None | Some(Dialog::Exporting))
            && self.task.is_none()
            && let Some(ending) = self.exporting.as_ref().and_then(RunningExport::ending)
        {
            (self.exporting, self.dialog) = (None, Some(ending));
        }
        // A task for one show must not save the next over its file.
        let mut task =
            self.task.take().filter(|_| connection.bridge.document().opening() == self.opening);
        while let Some(step) = task {
            connection.finish_edits();
            task = self.step(step, connection);
        }
        if self.dialog.is_none() {
            self.waiting = None;
        }
    }

    /// Returns the step that comes next, if one does.
    fn step(&mut self, task: Task, connection: &mut Connection) -> Option<Task> {
        let bridge = &connection.bridge;
        let own_path = bridge.document().path().map(Path::to_owned);
        self.dialog = Some(match task {
            Task::AskBeforeReplacing => {
                let (document, unit) = (bridge.document(), &connection.unit);
                // With no show there is no file for a mix to be in, wherever it came from.
                let has_mix =
                    document.file().is_none() && !is_blank(&document, &unit.snapshot.state);
                let has_work = has_mix || document.is_unsaved(&unit.provenance);
                if !has_work || document.is_untouched(&unit.snapshot.state) {
                    return Some(Task::Replace);
                }
                Dialog::Unsaved
            }
            Task::Replace => match self.waiting.take()? {
                Successor::File => Dialog::Open(Chooser::at(own_path.as_deref())),
                Successor::Demo => {
                    let folder = bridge.document().spare_folder().join("demo");
                    match demo::write(&folder) {
                        Ok(path) => return Some(Task::Open(path)),
                        Err(error) => {
                            failure("The demo was not opened", ShowError::Unwritable(folder, error))
                        }
                    }
                }
                Successor::Preset(preset) => match ShowFile::parse(preset.text()) {
                    Ok(file) => {
                        bridge.start_afresh(Path::new(""), file);
                        connection.show_changed();
                        return None;
                    }
                    Err(mistakes) => failure(
                        "The show was not opened",
                        ShowError::Mistakes("the preset".into(), mistakes),
                    ),
                },
            },
            Task::Export(choices) => {
                self.exporting = Some(RunningExport::start(choices, connection));
                Dialog::Exporting
            }
            Task::Open(path) => {
                self.reading = Some(bridge.open_afresh(&path));
                return None;
            }
            Task::Save => match own_path {
                None => Dialog::SaveAs(Chooser::at(None)),
                Some(path) if bridge.document().has_changed_on_disk() => {
                    Dialog::Replace(path, "may have been changed by another program")
                }
                Some(path) => return Some(Task::SaveTo(path)),
            },
            Task::SaveTo(path) if bridge.has_unsaved_mix() => {
                let (state, provenance) =
                    (&connection.unit.snapshot.state, &connection.unit.provenance);
                Dialog::ManualChanges(path, bridge.document().current_script(state, provenance))
            }
            Task::SaveTo(path) => return Some(Task::Write(path, None)),
            Task::Write(path, mix_to) => {
                let saved = bridge.save_show(&path, mix_to, self.opening);
                let has_faulty_actions = bridge.document().has_typed_actions();
                connection.show_changed();
                match saved {
                    Ok(()) if self.waiting.is_some() && has_faulty_actions => {
                        let text = "Actions with a mistake are not in its file. Put them right, or revert them.";
                        Dialog::Message("The show stays open".into(), vec![text.into()])
                    }
                    Ok(()) => return Some(Task::Replace),
                    Err(error) => failure("The show was not saved", error),
                }
            }
        });
        None
    }
}

fn failure(title: &str, error: ShowError) -> Dialog {
    let lines = match error {
        ShowError::Mistakes(path, mistakes) => {
            let lead = format!("Put these right in {}:", path.display());
            [lead].into_iter().chain(mistakes.iter().map(ToString::to_string)).collect()
        }
        other => vec![other.to_string()],
    };
    Dialog::Message(title.into(), lines)
}
