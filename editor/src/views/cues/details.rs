//! The chosen cue: its number, its name, its triggers and what it does.

use egui::{Align2, Id, RichText, ScrollArea, TextEdit, Ui, vec2};
use haasbox_bridge::DocumentEdit;
use haasbox_show::{CueKey, Named, Script, ShowEdit};
use haasbox_unit::show::{ChaseTarget, CueNumber, ListNumber, PathNumber, ShowCommand};

use super::list::standby;
use super::reference;
use crate::context::UiContext;
use crate::theme::{AMBER, GAP, QUIET, RED, ROW, SMALL};
use crate::widgets::{Button, Text, caption, hint, labelled, paint_text};

/// For each of a cue's triggers: its key in the show file, its label, and an example.
const TRIGGERS: [(&str, &str, &str); 8] = [
    ("timecode", "Timecode", "hh:mm:ss:ff"),
    ("show_clock", "Show clock", "seconds"),
    ("time_of_day", "Time of day", "hh:mm"),
    ("follow", "Next cue after", "2 s, or end"),
    ("note", "MIDI note", "0 to 127"),
    ("program", "Program", "0 to 127"),
    ("channel", "Channel", "any"),
    ("usually_after", "Usually after", "for a chase"),
];
const EXAMPLE: &str = "input 1 level -6 dB over 2 s\nat 1.5 s: playback 1 go \"Storm\"";

#[derive(Default)]
pub(super) struct CueDetails {
    /// The revision of the show, and the cue, that `written` and `triggers` are from.
    read: Option<(u64, Script)>,
    written: String,
    triggers: [String; TRIGGERS.len()],
}

impl CueDetails {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &UiContext, chosen: &mut Option<CueKey>) {
        let script = chosen.map_or(Script::Setup, Script::Cue);
        ui.set_height(ui.available_height());
        self.read(cx, script);
        match script {
            Script::Cue(key) => {
                *chosen = identity(ui, cx, key);
                self.triggers(ui, cx, key);
                if buttons(ui, cx, key) {
                    *chosen = None;
                }
            }
            Script::Venue | Script::Setup => setup(ui, cx),
        }
        if chosen.map_or(Script::Setup, Script::Cue) == script {
            self.actions(ui, cx, script);
        }
    }

    fn read(&mut self, cx: &UiContext, script: Script) {
        let now = Some((cx.document.revision(), script));
        if std::mem::replace(&mut self.read, now) != now {
            self.written = cx.document.actions(script).join("\n");
            if let Script::Cue(cue) = script {
                self.triggers =
                    TRIGGERS.map(|(key, ..)| cx.document.cue_field(cue, key).unwrap_or_default());
            }
        }
    }

    fn triggers(&self, ui: &mut Ui, cx: &UiContext, key: CueKey) {
        let width = (ui.available_width() - 3.0 * ui.spacing().item_spacing.x) / 4.0;
        for (row, texts) in TRIGGERS.chunks(4).zip(self.triggers.chunks(4)) {
            ui.horizontal(|ui| {
                for (&(field, name, example), text) in row.iter().zip(texts) {
                    let typed = ui.vertical(|ui| {
                        ui.spacing_mut().item_spacing.y = 1.0;
                        let (_, rect) = ui.allocate_space(vec2(width, 15.0));
                        paint_text(ui, rect, Align2::LEFT_CENTER, name, SMALL, QUIET);
                        Text::new(name, text).hint(example).show(ui, width)
                    });
                    if let Some(text) = typed.inner {
                        cx.edit_show(ShowEdit::CueField { cue: key, key: field, text });
                    }
                }
            });
        }
    }

    /// Shows the actions' field. Its text goes into the show when it is left, unless it has a
    /// mistake.
    fn actions(&self, ui: &mut Ui, cx: &UiContext, script: Script) {
        caption(ui, "Actions, one to a line");
        let typed = cx.document.typed(script);
        let mut text = typed.map_or(&self.written, |typed| &typed.text).clone();
        let mistakes = typed.map_or(&[][..], |typed| &typed.mistakes);
        let footer = ROW + GAP + if mistakes.is_empty() { 0.0 } else { 3.0 * ROW };
        let size = vec2(ui.available_width(), (ui.available_height() - footer).max(2.0 * ROW));
        let area = ScrollArea::vertical().id_salt(script.to_string()).max_height(size.y);
        let field = area.auto_shrink(false).show(ui, |ui| {
            let field =
                TextEdit::multiline(&mut text).id(Id::unique(("actions", script.to_string())));
            let field = field.hint_text(hint(EXAMPLE)).desired_rows(2).desired_width(f32::INFINITY);
            ui.add(field.min_size(vec2(0.0, size.y - 1.0))).accessible_name("Actions")
        });
        let field = field.inner;
        let is_left = field.lost_focus()
            || ui.input(|input| input.pointer.any_pressed()) && !field.contains_pointer();
        let mut is_reverted = false;
        if typed.is_some() && mistakes.is_empty() {
            // Any click outside the field applies the text, so this button needs no action of its
            // own.
            Button::new("Apply").on(true).show(ui);
        } else if typed.is_some() {
            ui.horizontal(|ui| {
                is_reverted = Button::new("Revert").show(ui).clicked();
                ui.colored_label(AMBER, "These actions are not in the show yet.");
            });
            ScrollArea::vertical().id_salt("mistakes").show(ui, |ui| {
                for mistake in mistakes {
                    ui.label(RichText::new(mistake.to_string()).color(RED));
                }
            });
        } else {
            ui.weak("Plain words. Begin with \"at 2 s:\" to act later than the GO.");
        }
        if is_reverted {
            cx.edit(DocumentEdit::RevertActions(script));
        } else if field.changed() {
            cx.edit(DocumentEdit::TypeActions(script, text));
        }
        if is_left && (typed.is_some() || field.changed()) {
            cx.edit(DocumentEdit::CommitActions);
        }
    }
}

/// Why a cue cannot have the number, list or path that was typed.
#[derive(Debug, thiserror::Error)]
enum KeyError {
    #[error("A cue's number is like 12 or 12.4.")]
    Number,
    #[error("Lists run from 1 to 127.")]
    List,
    #[error("Paths run from 1 to 2047.")]
    Path,
    #[error("There is a {0} already.")]
    Taken(CueKey),
}

/// Shows the cue's name, number, list and path. Returns its key, which may have just changed.
fn identity(ui: &mut Ui, cx: &UiContext, key: CueKey) -> Option<CueKey> {
    labelled(ui, "Name", |ui| {
        let name = Text::new("Cue name", cx.document.name(Named::Cue(key)));
        if let Some(name) = name.show(ui, ui.available_width()) {
            cx.rename(Named::Cue(key), name);
        }
    });
    let typed = labelled(ui, "Number", |ui| {
        let number = Text::new("Cue number", &key.number.to_string()).show(ui, 92.0).map(|text| {
            let number = CueNumber::parse(text).ok_or(KeyError::Number)?;
            Ok(CueKey { number, ..key })
        });
        ui.weak("List");
        let list = Text::new("Cue list", &key.list.to_string()).show(ui, 46.0).map(|text| {
            let list = text.parse::<u8>().ok().and_then(ListNumber::numbered);
            Ok(CueKey { list: list.ok_or(KeyError::List)?, ..key })
        });
        ui.weak("Path");
        let path = Text::new("Cue path", &key.path.to_string()).show(ui, ui.available_width()).map(
            |text| {
                let path = text.parse::<u16>().ok().and_then(PathNumber::new);
                Ok(CueKey { path: path.ok_or(KeyError::Path)?, ..key })
            },
        );
        number.or(list).or(path)
    });
    let problem = match typed {
        None => return Some(key),
        Some(Ok(new)) if new == key || cx.document.cue(new).is_none() => {
            cx.edit_show(ShowEdit::Renumber { from: key, to: new });
            if new.list == key.list && standby(cx, key.list) == Some(key) {
                cx.operate(ShowCommand::Load(reference(new)));
            }
            return Some(new);
        }
        Some(Ok(taken)) => KeyError::Taken(taken),
        Some(Err(problem)) => problem,
    };
    cx.complain(problem.to_string());
    Some(key)
}

/// Shows the cue's buttons, and returns whether it has been deleted.
fn buttons(ui: &mut Ui, cx: &UiContext, key: CueKey) -> bool {
    let row = ui.horizontal(|ui| {
        if Button::new("Stand by").show(ui).clicked() {
            cx.operate(ShowCommand::Load(reference(key)));
        }
        let help = "Sets everything as it would be with this cue standing by";
        if Button::new("Start from here").show(ui).on_hover_text(help).clicked() {
            cx.operate(ShowCommand::Chase(ChaseTarget::Cue { cue: reference(key), into: None }));
        }
        let update =
            ui.add_enabled_ui(!cx.manual.is_empty(), |ui| Button::new("Update").show(ui)).inner;
        if update.on_hover_text("Puts the manual changes into this cue").clicked() {
            cx.edit(DocumentEdit::StoreManual(Script::Cue(key)));
        }
        ui.add_space(ui.available_width() - 70.0);
        Button::new("Delete").named("Delete cue").size(vec2(70.0, ROW)).show(ui).clicked()
    });
    if row.inner {
        cx.edit_show(ShowEdit::RemoveCue(key));
    }
    row.inner
}

fn setup(ui: &mut Ui, cx: &UiContext) {
    labelled(ui, "Show", |ui| {
        let title = cx.document.show().map_or("", |show| &show.name);
        if let Some(title) = Text::new("Show name", title).show(ui, ui.available_width()) {
            cx.edit_show(ShowEdit::Title(title));
        }
    });
    ui.weak("The set-up cue runs when the show opens and on RESET. Saving adds only the groups' members and the device's settings to it.");
    ui.horizontal(|ui| {
        if Button::new("Open with the current mix").show(ui).clicked() {
            cx.edit(DocumentEdit::StoreMixInSetup);
        }
        if Button::new("Reset to the top").show(ui).clicked() {
            cx.operate(ShowCommand::Reset);
        }
    });
}
