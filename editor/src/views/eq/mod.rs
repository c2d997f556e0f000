//! The eq view.

use egui::Ui;

use crate::desk::Desk;

#[derive(Default)]
pub(super) struct EqView {}

impl EqView {
    pub(super) fn show(&mut self, ui: &mut Ui, _desk: &Desk) {
        ui.weak("This view is not built yet.");
    }
}
