//! The tab bar: the choice of view, the manual changes, and undo.

use egui::{Align, Align2, Key, KeyboardShortcut, Layout, Modifiers, Role, Sense, Stroke, Ui};
use egui::{WidgetInfo, vec2};

use crate::context::UiContext;
use crate::theme::{self, ACCENT, QUIET, TEXT};
use crate::views::View;
use crate::widgets::{Button, paint_text};
use haasbox_bridge::DocumentEdit;

const TAB_WIDTH: f32 = 78.0;
const UNDO: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::Z);
const REDO: KeyboardShortcut =
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::Z);

pub(super) fn show(ui: &mut Ui, cx: &UiContext, front: &mut View) {
    for view in View::ALL {
        if tab(ui, view.name(), view == *front) {
            *front = view;
        }
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        // Redo is tested first, because its shortcut includes the keys of undo's.
        let history = cx.document.history();
        for (text, step, keys, edit) in [
            ("Redo", history.next_redo(), REDO, DocumentEdit::Redo),
            ("Undo", history.next_undo(), UNDO, DocumentEdit::Undo),
        ] {
            let button = ui.add_enabled_ui(step.is_some(), |ui| Button::new(text).show(ui)).inner;
            let is_keyed = ui.is_enabled()
                && !ui.ctx().text_edit_focused()
                && ui.input_mut(|input| input.consume_shortcut(&keys));
            if button.on_hover_text(step.unwrap_or_default()).clicked() || is_keyed {
                cx.edit(edit);
            }
        }
        ui.add_space(theme::GAP);
        super::manual::show(ui, cx);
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
