//! The reverb view.

use egui::Ui;

use crate::desk::Desk;

#[derive(Default)]
pub(super) struct ReverbView {}

impl ReverbView {
    pub(super) fn show(&mut self, ui: &mut Ui, _desk: &Desk) {
        ui.weak("This view is not built yet.");
    }
}
