//! What all strips have in common.

use egui::{Align2, Color32, Rect, Response, Sense, Ui, UiBuilder, Vec2, vec2};
use haasbox_show::Named;
use haasbox_unit::{Command, Decibels, Gain};

use crate::context::UiContext;
use crate::theme::{self, PANEL, QUIET, ROW, SMALL, TEXT};
use crate::widgets::{Button, Scale, Text, Value, paint_text};

pub(super) const WIDTH: f32 = 82.0;
const MARGIN: f32 = 6.0;
const SPACING: f32 = 4.0;
const METER_WIDTH: f32 = 10.0;

/// Fills `ui` with a strip, headed by a title and a name, which can be changed if it is `named`.
pub(super) fn frame(
    ui: &mut Ui,
    cx: &UiContext,
    title: &str,
    (name, named): (&str, Option<Named>),
    content: impl FnOnce(&mut Ui),
) {
    ui.painter().rect_filled(ui.max_rect(), 6, PANEL);
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(ui.max_rect().shrink(MARGIN)));
    ui.spacing_mut().item_spacing = Vec2::splat(SPACING);
    let (head, _) = ui.allocate_exact_size(vec2(ui.available_width(), 32.0), Sense::hover());
    paint_text(ui, head, Align2::CENTER_TOP, title, theme::bold(13.0), TEXT);
    let line = head.with_min_y(head.bottom() - 15.0);
    match named {
        Some(named) => {
            let typed = Text::new(&format!("{title} name"), name).hint("Name it").caption(ui, line);
            if let Some(name) = typed {
                cx.rename(named, name);
            }
        }
        None => paint_text(ui, line, Align2::CENTER_CENTER, name, SMALL, QUIET),
    }
    content(ui);
}

/// Shows a small caption over a field.
pub(super) fn caption(ui: &mut Ui, text: &str) {
    coloured_caption(ui, text, QUIET);
}

pub(super) fn coloured_caption(ui: &mut Ui, text: &str, colour: Color32) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 9.0), Sense::hover());
    paint_text(ui, rect.translate(vec2(2.0, 0.0)), Align2::LEFT_CENTER, text, SMALL, colour);
    response
}

/// Makes one of `count` switches that share a row.
pub(super) fn switch<'a>(
    text: &'a str,
    name: &'a str,
    colour: Color32,
    count: usize,
) -> Button<'a> {
    let width = (WIDTH - 2.0 * MARGIN + SPACING) / count as f32 - SPACING;
    Button::new(text).named(name).colour(colour).size(vec2(width, ROW))
}

/// Fills the rest of the strip with a fader and its number. Returns the place for a meter.
pub(super) fn level<C: Into<Command>>(
    ui: &mut Ui,
    cx: &UiContext,
    name: &str,
    gain: Gain,
    set: impl Fn(Decibels) -> C,
) -> Rect {
    let is_manual = cx.is_manual(set(gain.decibels()));
    let value = Value::new(name, gain.decibels().0, Scale::LEVEL).manual(is_manual);
    let (_, rect) = ui.allocate_space(ui.available_size() - vec2(0.0, ROW + SPACING));
    let (fader, meter) = rect.split_left_right_at_x(rect.right() - METER_WIDTH - 2.0 * MARGIN);
    let new = value.fader(ui, fader).or(value.field(ui, rect.width()));
    value.commit(cx, new, |level| set(Decibels(level)));
    meter.shrink2(vec2(MARGIN, SPACING))
}
