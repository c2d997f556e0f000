//! A graph: a dark field with a marked scale on each axis, and curves in it.

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Stroke, Ui, pos2};

use super::Scale;
use crate::theme::{LINE, QUIET, ROUNDING, SMALL, WELL};

/// Room for the marks, on the left and below.
const MARGIN: (f32, f32) = (34.0, 18.0);

#[derive(Clone)]
pub(crate) struct Plot {
    pub(crate) rect: Rect,
    pub(crate) x: Scale,
    pub(crate) y: Scale,
    painter: Painter,
}

impl Plot {
    /// Draws the background, leaving room inside `outer` for the marks.
    pub(crate) fn new(ui: &Ui, outer: Rect, x: Scale, y: Scale) -> Self {
        let rect = outer.with_min_x(outer.left() + MARGIN.0).with_max_y(outer.bottom() - MARGIN.1);
        ui.painter().rect_filled(rect, ROUNDING, WELL);
        Self { rect, x, y, painter: ui.painter().clone() }
    }

    /// The same plot with another vertical scale.
    pub(crate) fn with_y(&self, y: Scale) -> Self {
        Self { y, ..self.clone() }
    }

    /// Where a point is, or the nearest place on the edge.
    pub(crate) fn place(&self, x: f32, y: f32) -> Pos2 {
        self.rect.lerp_inside([self.x.travel(x), 1.0 - self.y.travel(y)])
    }

    /// The point at `place`, rounded as its scales show it.
    pub(crate) fn point(&self, place: Pos2) -> (f32, f32) {
        let travel = (place - self.rect.min) / self.rect.size();
        (self.x.value(travel.x), self.y.value(1.0 - travel.y))
    }

    /// Draws a vertical grid line, which is fainter if it has no `text`.
    pub(crate) fn mark_x(&self, x: f32, text: &str) {
        let x = self.painter.round_to_pixel_center(self.place(x, self.y.min).x);
        let colour = if text.is_empty() { LINE.gamma_multiply(0.4) } else { LINE };
        self.painter.vline(x, self.rect.y_range(), Stroke::new(1.0, colour));
        let place = pos2(x, self.rect.bottom() + 3.0);
        self.painter.text(place, Align2::CENTER_TOP, text, SMALL, QUIET);
    }

    /// Draws a horizontal grid line.
    pub(crate) fn mark_y(&self, y: f32, text: &str) {
        let y = self.painter.round_to_pixel_center(self.place(self.x.min, y).y);
        self.painter.hline(self.rect.x_range(), y, Stroke::new(1.0, LINE));
        let place = pos2(self.rect.left() - 5.0, y);
        self.painter.text(place, Align2::RIGHT_CENTER, text, SMALL, QUIET);
    }

    /// Draws a line through `places`, which run from left to right, and fills from it to `base`.
    pub(crate) fn curve(&self, places: Vec<Pos2>, stroke: Stroke, base: f32, fill: Color32) {
        let (mut mesh, base) = (Mesh::default(), self.place(self.x.min, base).y);
        for (corner, place) in (0..).step_by(2).zip(&places) {
            mesh.colored_vertex(*place, fill);
            mesh.colored_vertex(pos2(place.x, base), fill);
            if corner > 0 {
                mesh.add_triangle(corner - 2, corner - 1, corner);
                mesh.add_triangle(corner - 1, corner, corner + 1);
            }
        }
        let painter = self.painter.with_clip_rect(self.rect);
        painter.add(mesh);
        painter.line(places, stroke);
    }
}
