//! A dialog in front of the view. egui's own modal is not used, since it would disable GO too.

use egui::{Align, Align2, Area, Color32, Frame, Id, Layout, Order, Rect, Sense, Ui, Vec2, vec2};

use crate::theme::{EDGE, GAP, PANEL, ROW};
use crate::widgets::Button;

const WIDTH: f32 = 560.0;
const SHADE: Color32 = Color32::from_black_alpha(60);

/// Shows `content` in the middle of `room`, and blocks the pointer from the rest of `room`.
pub(super) fn show(ui: &Ui, id: Id, room: Rect, content: impl FnOnce(&mut Ui)) {
    let shade = Area::new(Id::unique("shade")).order(Order::Middle).fixed_pos(room.min);
    shade.constrain(false).show(ui.ctx(), |ui| {
        ui.allocate_rect(room, Sense::CLICK | Sense::DRAG);
        ui.painter().rect_filled(room, 0, SHADE);
    });
    let frame = Frame::new().fill(PANEL).stroke(EDGE).corner_radius(8).inner_margin(2.0 * GAP);
    let area = Area::new(id).order(Order::Foreground).constrain_to(room);
    area.anchor(Align2::CENTER_CENTER, Vec2::ZERO).show(ui.ctx(), |ui| {
        frame.show(ui, |ui| {
            ui.set_width(WIDTH);
            ui.spacing_mut().item_spacing.y = GAP;
            content(ui);
        });
    });
}

/// Asks a question, and returns the index of the choice that was just clicked.
pub(super) fn question(ui: &mut Ui, title: &str, text: &str, choices: &[&str]) -> Option<usize> {
    ui.heading(title);
    ui.label(text);
    answers(ui, choices)
}

/// Shows a button for each choice, with the first highlighted. Returns the index of the one
/// clicked.
pub(super) fn answers(ui: &mut Ui, choices: &[&str]) -> Option<usize> {
    let buttons = |ui: &mut Ui| {
        let mut is_clicked = |place| Button::new(choices[place]).on(place == 0).show(ui).clicked();
        (0..choices.len()).fold(None, |found, place| is_clicked(place).then_some(place).or(found))
    };
    let size = vec2(ui.available_width(), ROW);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), buttons).inner
}
