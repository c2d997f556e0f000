//! The chosen cue: its number, its name, its triggers and what it does.

use egui::{Align2, Id, RichText, ScrollArea, TextEdit, Ui, vec2};
use haasbox_show::{CueKey, Named, ShowFile};
use haasbox_unit::show::{ChaseTarget, CueNumber, ListNumber, PathNumber, ShowCommand};

use super::list::standby;
use super::reference;
use crate::desk::{Desk, Typed, Wish};
use crate::theme::{AMBER, GAP, QUIET, RED, ROW, SMALL};
use crate::widgets::{Button, Text, caption, hint, labelled, paint_text};

/// Each key of a cue that says when it goes, what it is called here, and an example.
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
pub(super) struct Details {
    /// The revision of the show, and the cue, that `written` and `triggers` are from.
    read: Option<(u64, Option<CueKey>)>,
    written: String,
    triggers: [String; TRIGGERS.len()],
}

impl Details {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &Desk, chosen: &mut Option<CueKey>) {
        let (cue, drafts) = (*chosen, &mut *desk.typed.borrow_mut());
        ui.set_height(ui.available_height());
        self.read(desk, cue);
        match cue {
            Some(key) => {
                *chosen = identity(ui, desk, key);
                self.triggers(ui, desk, key);
                if buttons(ui, desk, key) {
                    *chosen = None;
                    drafts.remove(&cue);
                } else if let Some(draft) = drafts.remove(&cue) {
                    drafts.insert(*chosen, draft);
                }
            }
            None => setup(ui, desk),
        }
        if *chosen == cue {
            self.actions(ui, desk, cue, drafts);
        }
    }

    fn read(&mut self, desk: &Desk, cue: Option<CueKey>) {
        let now = Some((desk.document.revision, cue));
        if std::mem::replace(&mut self.read, now) != now {
            let show = desk.document.editor();
            self.written = cue.map_or_else(|| show.setup(), |key| show.actions(key)).join("\n");
            self.triggers = TRIGGERS
                .map(|(name, ..)| cue.and_then(|key| show.cue_text(key, name)).unwrap_or_default());
        }
    }

    fn triggers(&self, ui: &mut Ui, desk: &Desk, key: CueKey) {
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
                    if let Some(typed) = typed.inner {
                        desk.amend(&format!("{name} of {key}"), move |show| {
                            show.set_cue(
                                key,
                                field,
                                Some(typed.as_str()).filter(|it| !it.is_empty()),
                            )
                        });
                    }
                }
            });
        }
    }

    /// What is typed goes into the show when the field is left, unless it has a mistake.
    fn actions(&mut self, ui: &mut Ui, desk: &Desk, cue: Option<CueKey>, drafts: &mut Typed) {
        caption(ui, "Actions, one to a line");
        let draft = drafts.get(&cue);
        let mut text = draft.map_or(&self.written, |(text, _)| text).clone();
        let mistakes = draft.map_or(&[][..], |(_, mistakes)| mistakes);
        let footer = ROW + GAP + if mistakes.is_empty() { 0.0 } else { 3.0 * ROW };
        let size = vec2(ui.available_width(), (ui.available_height() - footer).max(2.0 * ROW));
        let area =
            ScrollArea::vertical().id_salt(cue.map(|key| key.to_string())).max_height(size.y);
        let field = area.auto_shrink(false).show(ui, |ui| {
            let field = TextEdit::multiline(&mut text)
                .id(Id::unique(("actions", cue.map(|key| key.to_string()))));
            let field = field.hint_text(hint(EXAMPLE)).desired_rows(2).desired_width(f32::INFINITY);
            ui.add(field.min_size(vec2(0.0, size.y - 1.0))).accessible_name("Actions")
        });
        let field = field.inner;
        let is_left = field.lost_focus()
            || ui.input(|it| it.pointer.any_pressed()) && !field.contains_pointer();
        let mut is_reverted = false;
        if draft.is_some() && mistakes.is_empty() {
            // Any click outside the field applies it, and this is the obvious one.
            Button::new("Apply").on(true).show(ui);
        } else if draft.is_some() {
            ui.horizontal(|ui| {
                is_reverted = Button::new("Revert").show(ui).clicked();
                ui.colored_label(AMBER, "These actions are not in the show yet.");
            });
            ScrollArea::vertical().id_salt("mistakes").show(ui, |ui| {
                mistakes
                    .iter()
                    .for_each(|it| _ = ui.label(RichText::new(it.to_string()).color(RED)));
            });
        } else {
            ui.weak("Plain words. Begin with \"at 2 s:\" to act later than the GO.");
        }
        if field.changed() {
            let mistakes = ShowFile::check_actions(&text);
            drafts.insert(cue, (text, mistakes));
        }
        let is_good = drafts.get(&cue).is_some_and(|(_, mistakes)| mistakes.is_empty());
        if is_reverted {
            drafts.remove(&cue);
        } else if is_left
            && is_good
            && let Some((text, _)) = drafts.remove(&cue)
        {
            self.written = desk.write_actions(cue, &text);
        }
    }
}

/// Returns what the cue is now known by.
fn identity(ui: &mut Ui, desk: &Desk, key: CueKey) -> Option<CueKey> {
    labelled(ui, "Name", |ui| {
        let name = Text::new("Cue name", desk.document.name(Named::Cue(key)));
        name.show(ui, ui.available_width())
            .into_iter()
            .for_each(|it| desk.rename(Named::Cue(key), it));
    });
    let typed = labelled(ui, "Number", |ui| {
        let number = Text::new("Cue number", &key.number.to_string()).show(ui, 92.0).map(|it| {
            let number = CueNumber::parse(it).ok_or("A cue's number is like 12 or 12.4.")?;
            Ok(CueKey { number, ..key })
        });
        ui.weak("List");
        let list = Text::new("Cue list", &key.list.to_string()).show(ui, 46.0).map(|it| {
            let list = it.parse::<u8>().ok().and_then(ListNumber::numbered);
            Ok(CueKey { list: list.ok_or("Lists run from 1 to 127.")?, ..key })
        });
        ui.weak("Path");
        let path =
            Text::new("Cue path", &key.path.to_string()).show(ui, ui.available_width()).map(|it| {
                let path = it.parse::<u16>().ok().and_then(PathNumber::new);
                Ok(CueKey { path: path.ok_or("Paths run from 1 to 2047.")?, ..key })
            });
        number.or(list).or(path)
    });
    let problem = match typed {
        None => return Some(key),
        Some(Ok(new)) if new == key || desk.document.cue(new).is_none() => {
            desk.wish(Wish::Renumber { from: key, to: new });
            if new.list == key.list && standby(desk, key.list) == Some(key) {
                desk.operate(ShowCommand::Load(reference(new)));
            }
            return Some(new);
        }
        Some(Ok(taken)) => format!("There is a {taken} already."),
        Some(Err::<_, &str>(problem)) => problem.into(),
    };
    desk.wish(Wish::Complain(problem));
    Some(key)
}

/// Returns whether the cue has been deleted.
fn buttons(ui: &mut Ui, desk: &Desk, key: CueKey) -> bool {
    let row = ui.horizontal(|ui| {
        if Button::new("Stand by").show(ui).clicked() {
            desk.operate(ShowCommand::Load(reference(key)));
        }
        let help = "Sets everything as it would be with this cue standing by";
        if Button::new("Start from here").show(ui).on_hover_text(help).clicked() {
            desk.operate(ShowCommand::Chase(ChaseTarget::Cue { cue: reference(key), into: None }));
        }
        ui.add_space(ui.available_width() - 70.0);
        Button::new("Delete").named("Delete cue").size(vec2(70.0, ROW)).show(ui).clicked()
    });
    if row.inner {
        desk.amend(&format!("Deletion of {key}"), move |show| show.remove_cue(key));
    }
    row.inner
}

fn setup(ui: &mut Ui, desk: &Desk) {
    labelled(ui, "Show", |ui| {
        let title = desk.document.show().map_or("", |show| &show.name);
        if let Some(title) = Text::new("Show name", title).show(ui, ui.available_width()) {
            desk.retitle(title);
        }
    });
    ui.weak("The set-up cue runs when the show opens and on RESET. Saving keeps the EQ, the reverbs, the groups and the panner in it.");
    ui.horizontal(|ui| {
        if Button::new("Open with the current mix").show(ui).clicked() {
            desk.store_setup(true);
        }
        if Button::new("Reset to the top").show(ui).clicked() {
            desk.operate(ShowCommand::Reset);
        }
    });
}
