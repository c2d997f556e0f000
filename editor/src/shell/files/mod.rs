//! The File menu and its questions. What they ask for is done in [`tasks`], after the frame.

mod chooser;
mod dialog;
mod export;
mod presets;
mod tasks;

use std::path::PathBuf;

use crossbeam_channel::Receiver;
use egui::{Id, Key, KeyboardShortcut, Modifiers, Rect, ScrollArea, Ui};
use haasbox_export::Format;
use haasbox_show::{Script, ShowError};
use haasbox_unit::stage::Rig;

use self::chooser::{Answer, Chooser};
use self::dialog::{answers, question};
use self::export::{ExportDialog, Reply, RunningExport};
pub(crate) use self::presets::Preset;
use self::tasks::Task;
use super::manual;
use crate::context::UiContext;
use crate::labels::rig_name;
use crate::widgets::{caption, item, menu};

const SAVE: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::S);

#[derive(Default)]
pub(super) struct Files {
    dialog: Option<Dialog>,
    task: Option<Task>,
    /// What takes the show's place once it has been saved.
    waiting: Option<Successor>,
    /// The outcome of the show that is being read.
    reading: Option<Receiver<Result<(), ShowError>>>,
    exporting: Option<RunningExport>,
    /// Which of the shows that have been opened the dialog and the task are about.
    opening: u64,
}

/// What takes the open show's place.
#[derive(Clone, Copy)]
pub(super) enum Successor {
    Preset(Preset),
    /// It has sounds, and so needs a folder: one beside the settings.
    Demo,
    File,
}

enum Dialog {
    Unsaved,
    Open(Chooser),
    SaveAs(Chooser),
    Replace(PathBuf, &'static str),
    /// The script is the one that was current when it opened, so that a GO moves no button.
    ManualChanges(PathBuf, Script),
    Export(ExportDialog),
    /// It says that an export is under way, and may be closed.
    Exporting,
    /// A title and some lines.
    Message(String, Vec<String>),
}

impl Files {
    pub(super) fn menu(&mut self, ui: &mut Ui, cx: &UiContext) {
        let is_free = self.dialog.is_none() && !ui.ctx().text_edit_focused();
        if is_free && ui.input_mut(|input| input.consume_shortcut(&SAVE)) {
            self.task = Some(Task::Save);
        }
        let keys = if cfg!(target_os = "macos") { "Cmd+S" } else { "Ctrl+S" };
        menu(ui, "File", 230.0, |ui| {
            if item(ui, "New", "", false).clicked() {
                self.replace_show(Successor::Preset(Preset::Empty));
            }
            if item(ui, "Open…", "", false).clicked() {
                self.replace_show(Successor::File);
            }
            if item(ui, "Save", keys, false).clicked() {
                self.task = Some(Task::Save);
            }
            if item(ui, "Save as…", "", false).clicked() {
                self.dialog = Some(Dialog::SaveAs(Chooser::at(cx.document.path())));
            }
            ui.separator();
            caption(ui, "Export with stems");
            ui.add_enabled_ui(self.exporting.is_none(), |ui| {
                for &format in Format::ALL {
                    if item(ui, &format!("For {}…", format.host()), "", false).clicked() {
                        self.dialog = Some(Dialog::Export(ExportDialog::new(format, cx.document)));
                    }
                }
            });
            ui.separator();
            caption(ui, "New from a preset");
            if item(ui, "Demo show", "", false).clicked() {
                self.replace_show(Successor::Demo);
            }
            let rigs = Rig::ALL.map(|rig| (rig_name(rig), Preset::Rig(rig)));
            for (name, preset) in
                [("Inputs straight through", Preset::Straight)].into_iter().chain(rigs)
            {
                if item(ui, name, "", false).clicked() {
                    self.replace_show(Successor::Preset(preset));
                }
            }
        });
    }

    pub(super) fn replace_show(&mut self, successor: Successor) {
        (self.waiting, self.task) = (Some(successor), Some(Task::AskBeforeReplacing));
    }

    pub(super) fn has_dialog(&self) -> bool {
        self.dialog.is_some()
    }

    pub(super) fn dialog(&mut self, ui: &Ui, room: Rect, cx: &UiContext) {
        // An answer about one show must not save the next over its file.
        if std::mem::replace(&mut self.opening, cx.document.opening()) != self.opening {
            self.dialog.take_if(|dialog| !matches!(dialog, Dialog::Open(_) | Dialog::Message(..)));
        }
        let Some(dialog) = self.dialog.take() else { return };
        dialog::show(ui, Id::unique(("dialog", std::mem::discriminant(&dialog))), room, |ui| {
            let unanswered = self.ask(ui, cx, dialog);
            if unanswered.is_some() && !ui.input(|input| input.key_pressed(Key::Escape)) {
                self.dialog = unanswered;
            }
        });
    }

    /// Returns the dialog if it is still open.
    fn ask(&mut self, ui: &mut Ui, cx: &UiContext, mut dialog: Dialog) -> Option<Dialog> {
        self.task = match &mut dialog {
            Dialog::Export(export) => match export.ask(ui, cx.document) {
                Reply::Pending => return Some(dialog),
                Reply::Chosen(choices) => Some(Task::Export(choices)),
                Reply::Cancel => None,
            },
            Dialog::Exporting => {
                let text = "You can go on working. This window will say when it is ready.";
                let answer = question(ui, "Exporting the project", text, &["Carry on"]);
                return answer.is_none().then_some(dialog);
            }
            Dialog::Unsaved => {
                let text = "There are changes that are in no file. They will be lost unless you save them.";
                match question(ui, "Save this show first?", text, &["Save", "Discard", "Cancel"]) {
                    None => return Some(dialog),
                    Some(0) => Some(Task::Save),
                    Some(1) => Some(Task::Replace),
                    Some(_) => None,
                }
            }
            Dialog::Open(chooser) => {
                ui.heading("Open a show");
                match chooser.show(ui, false) {
                    None => return Some(dialog),
                    Some(Answer::File(path)) => Some(Task::Open(path)),
                    Some(Answer::Cancel) => None,
                }
            }
            Dialog::SaveAs(chooser) => {
                ui.heading("Save the show as");
                match chooser.show(ui, true) {
                    None => return Some(dialog),
                    Some(Answer::File(path)) if path.exists() => {
                        return Some(Dialog::Replace(path, "is there already"));
                    }
                    Some(Answer::File(path)) => Some(Task::SaveTo(path)),
                    Some(Answer::Cancel) => None,
                }
            }
            Dialog::Replace(path, why) => {
                let text = format!("{} {why}. What is in it will be lost.", path.display());
                match question(ui, "Replace the file?", &text, &["Replace", "Cancel"]) {
                    None => return Some(dialog),
                    Some(0) => Some(Task::SaveTo(path.clone())),
                    Some(_) => None,
                }
            }
            Dialog::ManualChanges(path, current) => {
                ui.heading("Some manual changes are in no cue");
                manual::list(ui, cx);
                ui.label("The tuning of the outputs is saved either way, and so are your edits of the cues.");
                let mut places = vec![None, Some(*current), Some(Script::Setup)];
                places.dedup();
                let label = |place: &Option<Script>| {
                    place.map_or("Save without them".into(), |script| format!("Put in {script}"))
                };
                let labels: Vec<String> = places.iter().map(label).collect();
                let choices: Vec<&str> =
                    labels.iter().map(String::as_str).chain(["Cancel"]).collect();
                match answers(ui, &choices) {
                    None => return Some(dialog),
                    Some(answer) => {
                        places.get(answer).map(|&place| Task::Write(path.clone(), place))
                    }
                }
            }
            Dialog::Message(title, lines) => {
                ui.heading(title.as_str());
                ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
                    ui.spacing_mut().item_spacing.y = 4.0;
                    for line in lines.iter() {
                        ui.label(line);
                    }
                });
                return answers(ui, &["Close"]).is_none().then_some(dialog);
            }
        };
        None
    }
}
