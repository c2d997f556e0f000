//! A level as a fader. It moves by as much as it is dragged, so a click never makes it jump.

use egui::{Align2, Id, Rect, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2};

use super::Value;
use crate::theme::{EDGE, HOVERED, LINE, QUIET, RAISED, ROUNDING, TEXT, WELL};

const CAP: egui::Vec2 = vec2(22.0, 26.0);
const MARKS: [f32; 6] = [10.0, 0.0, -10.0, -20.0, -40.0, -60.0];
/// A fader shorter than this numbers only 0 dB, since the other numbers would overlap.
const LEAST_MARKED: f32 = 110.0;

impl Value<'_> {
    /// Shows a fader in `rect`, with its marks on the left, and returns the level that the user has
    /// just given it.
    pub(crate) fn fader(self, ui: &Ui, rect: Rect) -> Option<f32> {
        let response =
            ui.interact(rect, Id::unique(("fader", self.name)), Sense::CLICK | Sense::DRAG);
        let name = || format!("{} fader", self.name);
        response.widget_info(|| WidgetInfo::slider(ui.is_enabled(), self.value.into(), name()));
        let run = rect.shrink2(vec2(0.0, CAP.y / 2.0));
        let new = self
            .drag(&response, run.height())
            .or(response.double_clicked().then_some(self.scale.default));

        let (painter, x) = (ui.painter(), rect.right() - CAP.x / 2.0);
        let y = |level| run.bottom() - run.height() * self.scale.travel(level);
        for level in MARKS {
            let line = Stroke::new(1.0, if level == 0.0 { QUIET } else { LINE });
            painter.hline(x - 8.0..=x + 8.0, painter.round_to_pixel_center(y(level)), line);
            if run.height() >= LEAST_MARKED || level == 0.0 {
                let (place, font) = (pos2(x - 13.0, y(level)), egui::FontId::proportional(9.0));
                painter.text(place, Align2::RIGHT_CENTER, level.abs(), font, QUIET);
            }
        }
        let cap = Rect::from_center_size(pos2(x, y(new.unwrap_or(self.value))), CAP);
        painter.vline(x, run.y_range(), Stroke::new(4.0, WELL));
        painter.vline(
            x,
            cap.center().y..=run.bottom(),
            Stroke::new(2.0, self.colour().gamma_multiply(0.7)),
        );
        let is_lit = response.hovered() || response.dragged();
        let (fill, edge) = if is_lit {
            (HOVERED, Stroke::new(1.0, QUIET))
        } else {
            (RAISED.lerp_to_gamma(QUIET, 0.25), EDGE)
        };
        painter.rect(cap, ROUNDING, fill, edge, StrokeKind::Inside);
        painter.hline(cap.x_range().shrink(3.0), cap.center().y, Stroke::new(2.0, TEXT));
        new
    }
}
