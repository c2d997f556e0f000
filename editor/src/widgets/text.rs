//! A line of text, which takes effect when the user has finished typing it.

use egui::{Align, Id, Key, TextEdit, Ui, vec2};

use crate::theme::ROW;

pub(crate) struct Text<'a> {
    name: &'a str,
    text: &'a str,
    hint: &'a str,
}

impl<'a> Text<'a> {
    /// No other field in the window may have this `name`.
    pub(crate) fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, hint: "" }
    }

    /// What it shows while it is empty.
    pub(crate) fn hint(self, hint: &'a str) -> Self {
        Self { hint, ..self }
    }

    /// Returns the text that the user has just given it. Escape leaves the old one.
    pub(crate) fn show(self, ui: &mut Ui, width: f32) -> Option<String> {
        let id = Id::unique(("text", self.name));
        let typed = ui.data_mut(|data| data.remove_temp::<String>(id));
        let is_typing = ui.memory(|memory| memory.has_focus(id) || memory.had_focus_last_frame(id));
        let mut text = typed.filter(|_| is_typing).unwrap_or_else(|| self.text.into());
        let editor = TextEdit::singleline(&mut text).id(id).hint_text(self.hint);
        let response = ui
            .add_sized(vec2(width, ROW), editor.vertical_align(Align::Center))
            .accessible_name(self.name);
        // Not on the release, by which the click may have changed what this field stands for.
        if ui.input(|input| input.pointer.any_pressed()) && !response.contains_pointer() {
            response.surrender_focus();
        }
        if ui.memory(|memory| memory.has_focus(id)) {
            ui.data_mut(|data| data.insert_temp(id, text));
            return None;
        }
        let is_cancelled = ui.input(|input| input.key_pressed(Key::Escape));
        (text != self.text && !is_cancelled).then(|| text.trim().into())
    }
}
