//! The cues view.

use egui::Ui;

use crate::desk::Desk;

#[derive(Default)]
pub(super) struct CuesView {}

impl CuesView {
    pub(super) fn show(&mut self, ui: &mut Ui, _desk: &Desk) {
        ui.weak("This view is not built yet.");
    }
}
