//! A peak meter, whose clip light stays on until it is clicked.

use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo};
use haasbox_unit::Reading;

use super::paint_text;
use crate::theme::{self, AMBER, GREEN, GROUND, RED, WELL};

const FLOOR: f32 = -60.0;
/// Each level at which the meter changes colour, and the colour above it.
const ZONES: [(f32, egui::Color32); 3] = [(FLOOR, GREEN), (-12.0, AMBER), (-3.0, RED)];
const CLIP_LIGHT: f32 = 12.0;

/// Draws an upright meter in `rect`. `has_clipped` is the hold, which a click clears.
pub(crate) fn meter(ui: &Ui, rect: Rect, name: &str, reading: Reading, has_clipped: &mut bool) {
    let response = ui.interact(rect, Id::unique(("meter", name)), Sense::CLICK);
    *has_clipped = reading.clipped || *has_clipped && !response.clicked();
    response.widget_info(|| {
        WidgetInfo::selected(Role::Button, true, *has_clipped, format!("{name} clip"))
    });

    let (light, bar) = rect.split_top_bottom_at_y(rect.top() + CLIP_LIGHT);
    let bar = bar.with_min_y(bar.top() + 2.0);
    ui.painter().rect_filled(light, 2, if *has_clipped { RED } else { WELL });
    if *has_clipped {
        paint_text(ui, light.expand(2.0), Align2::CENTER_CENTER, "!", theme::bold(10.0), GROUND);
    }
    ui.painter().rect_filled(bar, 2, WELL);
    let y = |level: f32| bar.top() + bar.height() * (level / FLOOR).clamp(0.0, 1.0);
    let peak = reading.peak.decibels().0;
    for (from, colour) in ZONES.into_iter().filter(|&(from, _)| peak > from) {
        let lit = Rect::from_x_y_ranges(bar.x_range().shrink(1.0), y(peak)..=y(from));
        ui.painter().rect_filled(lit, 0, colour);
    }
}
