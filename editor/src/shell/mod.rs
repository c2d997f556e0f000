//! What is always in view: the transport above, the tabs, and the unit's health below.

mod files;
mod status;
mod tabs;
mod transport;

use egui::{Frame, Margin, Panel, Rect, Ui};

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
    pub(crate) fn transport(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let start = bar(Panel::top("transport"), 60.0, 8).show(ui, |ui| transport::show(ui, desk));
        start.inner.inspect(|&successor| self.files.replace_show(desk, successor));
    }

    /// The menu and the tabs, and the status below.
    pub(crate) fn bars(&mut self, ui: &mut Ui, desk: &mut Desk, front: &mut View) {
        bar(Panel::top("tabs"), 36.0, 0).show(ui, |ui| {
            ui.horizontal_centered(|ui| {
                self.files.menu(ui, desk);
                tabs::show(ui, desk, front);
            })
        });
        bar(Panel::bottom("status"), 30.0, 3).show(ui, |ui| status::show(ui, desk, front));
        if let Some(notice) = desk.log.notices.last() {
            bar(Panel::bottom("notice"), 30.0, 3).show(ui, |ui| status::notice(ui, desk, notice));
        }
    }

    pub(crate) fn has_dialog(&self) -> bool {
        self.files.has_dialog()
    }

    /// Shows the dialog, if there is one, over `room`.
    pub(crate) fn dialog(&mut self, ui: &Ui, room: Rect, desk: &mut Desk) {
        self.files.dialog(ui, room, desk);
    }
}

fn bar(panel: Panel, height: f32, margin: i8) -> Panel {
    let frame = Frame::new().fill(PANEL).inner_margin(Margin::symmetric(GAP as i8, margin));
    panel.frame(frame).resizable(false).exact_size(height)
}
