//! The choice of view, and undo.

use egui::{Align, Align2, Key, KeyboardShortcut, Layout, Modifiers, Role, Sense, Stroke, Ui};
use egui::{WidgetInfo, vec2};

use crate::desk::{Desk, Wish};
use crate::theme::{self, ACCENT, QUIET, TEXT};
use crate::views::View;
use crate::widgets::{Button, paint_text};

const TAB_WIDTH: f32 = 78.0;
const UNDO: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::Z);
const REDO: KeyboardShortcut =
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::Z);

pub(super) fn show(ui: &mut Ui, desk: &Desk, front: &mut View) {
    for view in View::ALL {
        if tab(ui, view.name(), view == *front) {
            *front = view;
        }
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        // Redo first: its keys hold those of undo.
        for (text, edit, keys, wish) in [
            ("Redo", desk.history.next_redo(), REDO, Wish::Redo),
            ("Undo", desk.history.next_undo(), UNDO, Wish::Undo),
        ] {
            let button = ui.add_enabled_ui(edit.is_some(), |ui| Button::new(text).show(ui)).inner;
            let is_keyed = ui.is_enabled()
                && !ui.ctx().text_edit_focused()
                && ui.input_mut(|input| input.consume_shortcut(&keys));
            if button.on_hover_text(edit.unwrap_or_default()).clicked() || is_keyed {
                desk.wish(wish);
            }
        }
    });
}

fn tab(ui: &mut Ui, name: &str, is_front: bool) -> bool {
    let (rect, response) =
        ui.allocate_exact_size(vec2(TAB_WIDTH, ui.available_height()), Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_front, name));
    let colour = if is_front || response.hovered() { TEXT } else { QUIET };
    paint_text(ui, rect, Align2::CENTER_CENTER, name, theme::bold(13.0), colour);
    if is_front {
        ui.painter().hline(
            rect.x_range().shrink(8.0),
            rect.bottom() - 1.5,
            Stroke::new(3.0, ACCENT),
        );
    }
    response.clicked()
}
