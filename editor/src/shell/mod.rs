//! What is always in view: the transport above, the tabs, and the unit's health below.

mod files;
mod status;
mod tabs;
mod transport;

use egui::{Frame, Margin, Panel, Ui};

use self::files::Files;
pub(crate) use self::files::rig_name;
use crate::desk::Desk;
use crate::theme::{GAP, PANEL};
use crate::views::View;

#[derive(Default)]
pub(crate) struct Shell {
    files: Files,
}

impl Shell {
    pub(crate) fn show(&mut self, ui: &mut Ui, desk: &mut Desk, front: &mut View) {
        let bar = |panel: Panel, height, margin| {
            let frame = Frame::new().fill(PANEL).inner_margin(Margin::symmetric(GAP as i8, margin));
            panel.frame(frame).resizable(false).exact_size(height)
        };
        let start = bar(Panel::top("transport"), 60.0, 8).show(ui, |ui| transport::show(ui, desk));
        start.inner.inspect(|&successor| self.files.replace_show(desk, successor));
        bar(Panel::top("tabs"), 36.0, 0).show(ui, |ui| {
            ui.horizontal_centered(|ui| {
                self.files.menu(ui, desk);
                tabs::show(ui, desk, front);
            })
        });
        bar(Panel::bottom("status"), 30.0, 3).show(ui, |ui| status::show(ui, desk, front));
        self.files.dialog(ui, desk);
    }
}
