//! A line of text, which takes effect when the user has finished typing it.

use egui::{
    Align2, Id, Key, Rect, Response, RichText, Role, Sense, TextEdit, Ui, UiBuilder, WidgetInfo,
    vec2,
};

use super::paint_text;
use crate::theme::{QUIET, RAISED, ROUNDING, ROW, SMALL};

pub(crate) struct Text<'a> {
    name: &'a str,
    text: &'a str,
    hint: &'a str,
}

impl<'a> Text<'a> {
    /// Makes a field. No other field in the window may have this `name`.
    pub(crate) fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, hint: "" }
    }

    /// Sets what the field shows while it is empty.
    pub(crate) fn hint(self, hint: &'a str) -> Self {
        Self { hint, ..self }
    }

    /// Works like [`Text::show`], but looks like a caption in `rect` until it is clicked.
    pub(crate) fn caption(self, ui: &mut Ui, rect: Rect) -> Option<String> {
        if is_typing(ui, self.id()) {
            let field = Rect::from_center_size(rect.center(), vec2(rect.width(), ROW));
            return self.show(&mut ui.new_child(UiBuilder::new().max_rect(field)), rect.width());
        }
        ui.data_mut(|data| data.remove::<String>(self.id()));
        let response = ui.interact(rect, self.id(), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, self.name));
        if response.clicked() {
            response.request_focus();
        }
        if response.hovered() {
            ui.painter().rect_filled(rect, ROUNDING, RAISED);
        }
        let text = if self.text.is_empty() && response.hovered() { self.hint } else { self.text };
        paint_text(ui, rect, Align2::CENTER_CENTER, text, SMALL, QUIET);
        None
    }

    /// Shows the field, and returns the text that the user has just entered. Escape cancels.
    pub(crate) fn show(self, ui: &mut Ui, width: f32) -> Option<String> {
        let (id, is_typing) = (self.id(), is_typing(ui, self.id()));
        let typed = ui.data_mut(|data| data.remove_temp::<String>(id));
        let mut text = typed.filter(|_| is_typing).unwrap_or_else(|| self.text.into());
        let editor = TextEdit::singleline(&mut text).id(id).hint_text(hint(self.hint));
        let response = ui
            .add_sized(vec2(width, ROW), editor.align(Align2::LEFT_CENTER))
            .accessible_name(self.name);
        leave_at_a_press(ui, &response);
        if ui.memory(|memory| memory.has_focus(id)) {
            // Only edited text is stored, so a field that merely has the focus cannot put back an
            // old text.
            if text != self.text {
                ui.data_mut(|data| data.insert_temp(id, text));
            }
            return None;
        }
        let is_cancelled = ui.input(|input| input.key_pressed(Key::Escape));
        (text != self.text && !is_cancelled).then(|| text.trim().into())
    }

    fn id(&self) -> Id {
        Id::unique(("text", self.name))
    }
}

/// Whether a field has the keyboard, or has only just lost it.
pub(super) fn is_typing(ui: &Ui, id: Id) -> bool {
    ui.memory(|memory| memory.has_focus(id) || memory.had_focus_last_frame(id))
}

/// Ends the typing when the pointer is pressed elsewhere. The release would be too late: by then
/// the click may have hidden the field, or changed what it stands for.
pub(super) fn leave_at_a_press(ui: &Ui, field: &Response) {
    if ui.input(|input| input.pointer.any_pressed()) && !field.contains_pointer() {
        field.surrender_focus();
    }
}

/// Styles a hint, faintly enough that it is not taken for a value.
pub(crate) fn hint(text: &str) -> RichText {
    RichText::new(text).color(QUIET.gamma_multiply(0.6))
}
