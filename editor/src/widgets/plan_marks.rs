//! How a loudspeaker and a source look on a plan.

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2};
use haasbox_unit::Channel;

use crate::theme::{self, GREEN, GROUND, QUIET, RAISED, TEXT, WELL};

/// Half the size of a mark, in points.
pub(crate) const RADIUS: f32 = 11.0;

/// Draws a square, with a meter along its foot that is `level` of the way across.
pub(crate) fn speaker(painter: &Painter, place: Pos2, output: Channel, level: f32) {
    let rect = Rect::from_center_size(place, Vec2::splat(2.0 * (RADIUS - 1.0)));
    painter.rect(rect, 3, RAISED, Stroke::new(1.0, QUIET), StrokeKind::Inside);
    let right = rect.lerp_inside([level.clamp(0.0, 1.0), 0.0]).x;
    painter.rect_filled(rect.with_min_y(rect.bottom() - 3.0).with_max_x(right), 1, GREEN);
    number(painter, place, output, TEXT);
}

/// Draws a disc, or a ring if it is not `is_solid`.
pub(crate) fn source(
    painter: &Painter,
    place: Pos2,
    input: Channel,
    colour: Color32,
    is_solid: bool,
) {
    let (fill, ink) = if is_solid { (colour, GROUND) } else { (WELL, colour) };
    painter.circle(place, RADIUS, fill, Stroke::new(1.5, colour));
    number(painter, place, input, ink);
}

/// Draws the glow around a source whose `width` is from 0 to 1.
pub(crate) fn halo(painter: &Painter, place: Pos2, width: f32, colour: Color32) {
    painter.circle_filled(place, RADIUS * (1.0 + 4.0 * width), colour.gamma_multiply(0.12));
}

pub(crate) fn number(painter: &Painter, place: Pos2, number: impl ToString, colour: Color32) {
    painter.text(place, Align2::CENTER_CENTER, number.to_string(), theme::bold(11.0), colour);
}
