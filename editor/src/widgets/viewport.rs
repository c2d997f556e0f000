//! Converts between metres and places in the window, and draws the grid that shows the scale.

use egui::{Align2, Painter, Pos2, Rect, Stroke, Vec2, pos2, vec2};
use haasbox_unit::stage::Point;

use crate::theme::{LINE, QUIET, SMALL};

/// Grid lines are at least this many points apart.
const LEAST_PITCH: f32 = 44.0;
const STEPS: [f32; 11] = [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 500.0];

/// What an empty plan shows, in metres.
pub(crate) const LEAST: Rect = Rect { min: pos2(-4.0, -3.0), max: pos2(4.0, 4.0) };

/// The part of the room that is in view. The stage is at the top, so y runs up the window.
#[derive(Clone, Copy)]
pub(crate) struct Viewport {
    pub(crate) rect: Rect,
    /// The place in the room that is in the middle of `rect`, in metres.
    pub(crate) centre: Pos2,
    pub(crate) points_per_metre: f32,
}

impl Viewport {
    pub(crate) fn to_window(self, metres: Pos2) -> Pos2 {
        self.rect.center() + flipped(metres - self.centre) * self.points_per_metre
    }

    pub(crate) fn to_metres(self, place: Pos2) -> Pos2 {
        self.centre + flipped(place - self.rect.center()) / self.points_per_metre
    }

    /// The place under a pointer, kept in view and rounded to a centimetre.
    pub(crate) fn dropped_at(self, pointer: Pos2) -> [f32; 2] {
        let to = self.to_metres(self.rect.shrink(2.0).clamp(pointer));
        [to.x, to.y]
            .map(|metres| (metres.clamp(-Point::LIMIT, Point::LIMIT) * 100.0).round() / 100.0 + 0.0)
    }

    pub(crate) fn paint_grid(self, painter: &Painter) {
        let step = STEPS
            .into_iter()
            .find(|step| step * self.points_per_metre >= LEAST_PITCH)
            .unwrap_or(1000.0);
        let (least, most) =
            (self.to_metres(self.rect.left_bottom()), self.to_metres(self.rect.right_top()));
        let lines = |least: f32, most: f32| {
            ((least / step).ceil() as i32..=(most / step).floor() as i32).map(move |line| {
                let metres = line as f32 * step;
                let text = format!("{metres:.*}", usize::from(step < 1.0)).replace('-', "−");
                (
                    metres,
                    text,
                    Stroke::new(1.0, LINE.gamma_multiply(if line == 0 { 1.0 } else { 0.45 })),
                )
            })
        };
        let inner = self.rect.shrink(24.0);
        for (metres, text, stroke) in lines(least.x, most.x) {
            let x = painter.round_to_pixel_center(self.to_window(pos2(metres, 0.0)).x);
            painter.vline(x, self.rect.y_range(), stroke);
            if inner.x_range().contains(x) {
                painter.text(
                    pos2(x, self.rect.bottom() - 3.0),
                    Align2::CENTER_BOTTOM,
                    text,
                    SMALL,
                    QUIET,
                );
            }
        }
        for (metres, text, stroke) in lines(least.y, most.y) {
            let y = painter.round_to_pixel_center(self.to_window(pos2(0.0, metres)).y);
            painter.hline(self.rect.x_range(), y, stroke);
            if inner.y_range().contains(y) {
                painter.text(
                    pos2(self.rect.left() + 5.0, y),
                    Align2::LEFT_CENTER,
                    text,
                    SMALL,
                    QUIET,
                );
            }
        }
        painter.text(
            self.rect.left_bottom() + vec2(5.0, -3.0),
            Align2::LEFT_BOTTOM,
            "m",
            SMALL,
            QUIET,
        );
        painter.text(
            self.rect.center_top() + vec2(0.0, 5.0),
            Align2::CENTER_TOP,
            "UPSTAGE",
            SMALL,
            QUIET,
        );
    }
}

/// A place as it is seen from above.
pub(crate) fn flat(point: Point) -> Pos2 {
    pos2(point.x, point.y)
}

pub(crate) fn flipped(vector: Vec2) -> Vec2 {
    vec2(vector.x, -vector.y)
}
