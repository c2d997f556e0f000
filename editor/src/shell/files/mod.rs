//! New, open and save, and the questions that keep work from being lost.

mod chooser;
mod dialog;
mod presets;

use std::path::{Path, PathBuf};

use egui::{Id, Key, KeyboardShortcut, Modifiers, Rect, ScrollArea, Ui};
use haasbox_show::demo;
use haasbox_show::{ShowError, ShowFile};
use haasbox_unit::stage::Rig;

use self::chooser::{Answer, Chooser};
use self::dialog::{answers, question};
pub(crate) use self::presets::{Preset, rig_name};
use crate::desk::{Desk, UNTITLED};
use crate::widgets::{caption, item, menu};

const SAVE: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::S);

#[derive(Default)]
pub(super) struct Files {
    dialog: Option<Dialog>,
    /// What takes the show's place once it has been saved.
    waiting: Option<Successor>,
    /// Which of the shows that have been opened the dialog is about.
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
    LooseMix(PathBuf),
    Failed(String, Vec<String>),
}

impl Files {
    pub(super) fn menu(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let is_free = self.dialog.is_none() && !ui.ctx().text_edit_focused();
        if is_free && ui.input_mut(|input| input.consume_shortcut(&SAVE)) {
            self.save(desk);
        }
        let keys = if cfg!(target_os = "macos") { "Cmd+S" } else { "Ctrl+S" };
        menu(ui, "File", 230.0, |ui| {
            if item(ui, "New", "", false).clicked() {
                self.replace_show(desk, Successor::Preset(Preset::Empty));
            }
            if item(ui, "Open…", "", false).clicked() {
                self.replace_show(desk, Successor::File);
            }
            if item(ui, "Save", keys, false).clicked() {
                self.save(desk);
            }
            if item(ui, "Save as…", "", false).clicked() {
                self.dialog = Some(Dialog::SaveAs(Chooser::at(desk.document.path())));
            }
            ui.separator();
            caption(ui, "New from a preset");
            let rigs = Rig::ALL.map(|rig| (rig_name(rig), Preset::Rig(rig)));
            let others = [("Inputs straight through", Preset::Straight)];
            if item(ui, "Demo show", "", false).clicked() {
                self.replace_show(desk, Successor::Demo);
            }
            for (name, preset) in others.into_iter().chain(rigs) {
                if item(ui, name, "", false).clicked() {
                    self.replace_show(desk, Successor::Preset(preset));
                }
            }
        });
    }

    pub(super) fn replace_show(&mut self, desk: &mut Desk, successor: Successor) {
        self.waiting = Some(successor);
        // With no show there is no file for a mix to be in, wherever it came from.
        if desk.is_unsaved() || desk.document.file().is_none() && !desk.is_blank() {
            self.dialog = Some(Dialog::Unsaved);
        } else {
            self.go_on(desk);
        }
    }

    pub(super) fn has_dialog(&self) -> bool {
        self.dialog.is_some()
    }

    pub(super) fn dialog(&mut self, ui: &Ui, room: Rect, desk: &mut Desk) {
        // An answer about one show must not save the next over its file.
        if std::mem::replace(&mut self.opening, desk.document.opening) != self.opening {
            self.dialog.take_if(|it| !matches!(it, Dialog::Open(_) | Dialog::Failed(..)));
        }
        let Some(dialog) = self.dialog.take() else { return self.waiting = None };
        dialog::show(ui, Id::unique(("dialog", std::mem::discriminant(&dialog))), room, |ui| {
            if let Some(unanswered) = self.ask(ui, desk, dialog) {
                self.dialog =
                    Some(unanswered).filter(|_| !ui.input(|it| it.key_pressed(Key::Escape)));
            }
        });
    }

    /// Returns the dialog if it is still open.
    fn ask(&mut self, ui: &mut Ui, desk: &mut Desk, mut dialog: Dialog) -> Option<Dialog> {
        match &mut dialog {
            Dialog::Unsaved => {
                let text = "There are changes that are in no file. They will be lost unless you save them.";
                match question(ui, "Save this show first?", text, &["Save", "Discard", "Cancel"]) {
                    None => return Some(dialog),
                    Some(0) => self.save(desk),
                    Some(1) => self.go_on(desk),
                    Some(_) => {}
                }
            }
            Dialog::Open(chooser) => {
                ui.heading("Open a show");
                match chooser.show(ui, false) {
                    None => return Some(dialog),
                    Some(Answer::File(path)) => self.start(desk, &path, ShowFile::read(&path)),
                    Some(Answer::Cancel) => {}
                }
            }
            Dialog::SaveAs(chooser) => {
                ui.heading("Save the show as");
                match chooser.show(ui, true) {
                    None => return Some(dialog),
                    Some(Answer::File(path)) if path.exists() => {
                        self.dialog = Some(Dialog::Replace(path, "is there already"));
                    }
                    Some(Answer::File(path)) => self.save_to(desk, &path),
                    Some(Answer::Cancel) => {}
                }
            }
            Dialog::Replace(path, why) => {
                let text = format!("{} {why}. What is in it will be lost.", path.display());
                match question(ui, "Replace the file?", &text, &["Replace", "Cancel"]) {
                    None => return Some(dialog),
                    Some(0) => self.save_to(desk, path),
                    Some(_) => {}
                }
            }
            Dialog::LooseMix(path) => {
                let text = "Levels, delays or positions have been changed since the last capture. \
                    The show can open with this mix, or with the one that it has opened with so far.";
                let answers = ["Save without it", "Open with this mix", "Cancel"];
                match question(ui, "This mix is in no cue", text, &answers) {
                    None => return Some(dialog),
                    Some(answer @ (0 | 1)) => self.write(desk, path, answer == 1),
                    Some(_) => {}
                }
            }
            Dialog::Failed(title, lines) => {
                ui.heading(title.as_str());
                ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
                    ui.spacing_mut().item_spacing.y = 4.0;
                    lines.iter().for_each(|line| _ = ui.label(line));
                });
                return answers(ui, &["Close"]).is_none().then_some(dialog);
            }
        }
        None
    }

    fn save(&mut self, desk: &mut Desk) {
        match desk.document.path().map(Path::to_owned) {
            None => self.dialog = Some(Dialog::SaveAs(Chooser::at(None))),
            Some(path) if desk.document.has_changed_on_disk() => {
                self.dialog =
                    Some(Dialog::Replace(path, "may have been changed by another program"));
            }
            Some(path) => self.save_to(desk, &path),
        }
    }

    /// A show without cues is its mix. In one with cues, the mix may be only a trial.
    fn save_to(&mut self, desk: &mut Desk, path: &Path) {
        let has_cues = !desk.document.cues().is_empty();
        if has_cues && desk.loose.mix {
            self.dialog = Some(Dialog::LooseMix(path.into()));
        } else {
            self.write(desk, path, !has_cues && (desk.loose.mix || desk.document.path().is_none()));
        }
    }

    fn write(&mut self, desk: &mut Desk, path: &Path, mix_too: bool) {
        if mix_too || desk.loose.settings || desk.document.path().is_none() {
            desk.store_setup(mix_too);
        }
        if desk.document.show().is_none_or(|show| show.name == UNTITLED) {
            desk.retitle(path.file_stem().unwrap_or_default().to_string_lossy().into_owned());
        }
        match desk.save(path) {
            Ok(()) if self.waiting.is_some() && desk.is_unsaved() => {
                let text =
                    "Actions with a mistake are not in its file. Put them right, or revert them.";
                self.dialog = Some(Dialog::Failed("The show stays open".into(), vec![text.into()]));
                self.waiting = None;
            }
            Ok(()) => self.go_on(desk),
            Err(error) => self.fail("The show was not saved", error),
        }
    }

    fn go_on(&mut self, desk: &mut Desk) {
        match self.waiting.take() {
            Some(Successor::Preset(preset)) => {
                let mistakes = |mistakes| ShowError::Mistakes("the preset".into(), mistakes);
                self.start(desk, Path::new(""), ShowFile::parse(preset.text()).map_err(mistakes));
            }
            Some(Successor::Demo) => {
                let folder = desk.own_folder().join("demo");
                match demo::write(&folder) {
                    Ok(path) => self.start(desk, &path, ShowFile::read(&path)),
                    Err(error) => {
                        self.fail("The demo was not opened", ShowError::Unwritable(folder, error))
                    }
                }
            }
            Some(Successor::File) => {
                self.dialog = Some(Dialog::Open(Chooser::at(desk.document.path())))
            }
            None => {}
        }
    }

    fn start(&mut self, desk: &mut Desk, path: &Path, file: Result<ShowFile, ShowError>) {
        match file {
            Ok(file) => desk.start(path, file),
            Err(error) => self.fail("The show was not opened", error),
        }
    }

    fn fail(&mut self, title: &str, error: ShowError) {
        let lines = match error {
            ShowError::Mistakes(path, mistakes) => {
                let lead = format!("Put these right in {}:", path.display());
                [lead].into_iter().chain(mistakes.iter().map(ToString::to_string)).collect()
            }
            other => vec![other.to_string()],
        };
        (self.dialog, self.waiting) = (Some(Dialog::Failed(title.into(), lines)), None);
    }
}
