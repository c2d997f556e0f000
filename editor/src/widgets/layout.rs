//! Cards, captions, and text that keeps to its place.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Frame, Rect, Response, RichText, Ui};

use crate::theme::{GAP, PANEL, QUIET, SMALL};

/// Shows a group of controls on a panel that fills the available width.
pub(crate) fn card<R>(ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui) -> R) -> R {
    let frame = Frame::new().fill(PANEL).corner_radius(6).inner_margin(GAP);
    let shown = frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        if !title.is_empty() {
            caption(ui, title);
        }
        content(ui)
    });
    shown.inner
}

/// Shows a small heading.
pub(crate) fn caption(ui: &mut Ui, text: &str) -> Response {
    ui.label(RichText::new(text.to_uppercase()).font(SMALL).color(QUIET).extra_letter_spacing(0.6))
}

/// Draws one line in `rect`, cut short if it is too long.
pub(crate) fn paint_text(
    ui: &Ui,
    rect: Rect,
    align: Align2,
    text: &str,
    font: FontId,
    colour: Color32,
) {
    let mut job = LayoutJob::simple_singleline(text.into(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(rect.width());
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(align.align_size_within_rect(galley.size(), rect).min, galley, colour);
}
