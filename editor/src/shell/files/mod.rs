//! New, open and save, and the questions that keep work from being lost.

mod chooser;
mod presets;

use std::path::{Path, PathBuf};

use egui::{
    Align, Frame, Id, Key, KeyboardShortcut, Layout, Modal, Modifiers, ScrollArea, Ui, vec2,
};
use haasbox_bridge::SettingsFile;
use haasbox_bridge::disk::demo;
use haasbox_bridge::disk::show::{ShowError, ShowFile};
use haasbox_unit::stage::Rig;

use self::chooser::{Answer, Chooser};
pub(crate) use self::presets::{Preset, rig_name};
use crate::desk::{Desk, UNTITLED};
use crate::theme::{EDGE, GAP, PANEL, ROW};
use crate::widgets::{Button, caption, item, menu};

const SAVE: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::S);
const WIDTH: f32 = 560.0;

#[derive(Default)]
pub(super) struct Files {
    dialog: Option<Dialog>,
    /// What takes the show's place once it has been saved.
    waiting: Option<Successor>,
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

    pub(super) fn dialog(&mut self, ui: &Ui, desk: &mut Desk) {
        let Some(dialog) = self.dialog.take() else { return self.waiting = None };
        let frame = Frame::new().fill(PANEL).stroke(EDGE).corner_radius(8).inner_margin(2.0 * GAP);
        let id = Id::unique(("dialog", std::mem::discriminant(&dialog)));
        Modal::new(id).frame(frame).show(ui.ctx(), |ui| {
            ui.set_width(WIDTH);
            ui.spacing_mut().item_spacing.y = GAP;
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
                self.dialog = Some(Dialog::Replace(path, "has been changed by another program"));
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
            let title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            desk.amend("The show's name", move |show| {
                show.set_title(&title);
                Ok(())
            });
        }
        match desk.save(path) {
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
                let settings =
                    desk.bridge.settings_file().cloned().unwrap_or_else(SettingsFile::users);
                let folder = settings.path().with_file_name("demo");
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

/// Returns the place of the answer that was just clicked.
fn question(ui: &mut Ui, title: &str, text: &str, choices: &[&str]) -> Option<usize> {
    ui.heading(title);
    ui.label(text);
    answers(ui, choices)
}

/// The first is the usual one.
fn answers(ui: &mut Ui, choices: &[&str]) -> Option<usize> {
    let buttons = |ui: &mut Ui| {
        let mut is_clicked = |place| Button::new(choices[place]).on(place == 0).show(ui).clicked();
        (0..choices.len()).fold(None, |found, place| is_clicked(place).then_some(place).or(found))
    };
    let size = vec2(ui.available_width(), ROW);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), buttons).inner
}
