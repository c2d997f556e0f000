//! What is always in view: the transport above, the tabs, and the unit's health below.

mod status;
mod tabs;
mod transport;

use egui::{Frame, Margin, Panel, Ui};

use crate::desk::Desk;
use crate::theme::{GAP, PANEL};
use crate::views::View;

pub(crate) fn show(ui: &mut Ui, desk: &Desk, front: &mut View) {
    let bar = |panel: Panel, height, margin| {
        let frame = Frame::new().fill(PANEL).inner_margin(Margin::symmetric(GAP as i8, margin));
        panel.frame(frame).resizable(false).exact_size(height)
    };
    bar(Panel::top("transport"), 60.0, 8).show(ui, |ui| transport::show(ui, desk));
    bar(Panel::top("tabs"), 36.0, 0).show(ui, |ui| tabs::show(ui, desk, front));
    bar(Panel::bottom("status"), 30.0, 3).show(ui, |ui| status::show(ui, desk, front));
}
