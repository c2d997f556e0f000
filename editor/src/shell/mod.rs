//! What is always in view: the transport above, the tabs, and the unit's health below.

mod files;
mod host_advice;
mod manual;
mod status;
mod tabs;
mod transport;

use std::sync::Arc;

use egui::{Frame, Margin, Panel, Rect, Ui};

use self::files::Files;
use crate::connection::Connection;
use crate::context::UiContext;
use crate::sound::SoundDevices;
use crate::theme::{GAP, PANEL};
use crate::views::View;

#[derive(Default)]
pub(crate) struct Shell {
    files: Files,
    pub(crate) sound: Option<Arc<dyn SoundDevices>>,
}

impl Shell {
    pub(crate) fn transport(&mut self, ui: &mut Ui, cx: &UiContext) {
        let start = bar(Panel::top("transport"), 60.0, 8).show(ui, |ui| transport::show(ui, cx));
        if let Some(successor) = start.inner {
            self.files.replace_show(successor);
        }
    }

    /// The menu and the tabs, and the status below.
    pub(crate) fn bars(&mut self, ui: &mut Ui, cx: &UiContext, front: &mut View) {
        bar(Panel::top("tabs"), 36.0, 0).show(ui, |ui| {
            ui.horizontal_centered(|ui| {
                self.files.menu(ui, cx);
                tabs::show(ui, cx, front);
            })
        });
        let sound = self.sound.as_deref();
        bar(Panel::bottom("status"), 30.0, 3).show(ui, |ui| status::show(ui, cx, sound, front));
        if let Some((first, rest)) = cx.sources.notices.split_first() {
            bar(Panel::bottom("sources"), 30.0, 3)
                .show(ui, |ui| status::sources(ui, cx, first, rest));
        }
        if let Some(notice) = cx.document.notice() {
            bar(Panel::bottom("notice"), 30.0, 3).show(ui, |ui| status::notice(ui, cx, notice));
        }
    }

    /// Opens or saves a show, if the frame has asked for that.
    pub(crate) fn carry_out(&mut self, connection: &mut Connection) {
        self.files.carry_out(connection);
    }

    pub(crate) fn has_dialog(&self) -> bool {
        self.files.has_dialog()
    }

    /// Shows the dialog, if there is one, over `room`.
    pub(crate) fn dialog(&mut self, ui: &Ui, room: Rect, cx: &UiContext) {
        self.files.dialog(ui, room, cx);
    }
}

fn bar(panel: Panel, height: f32, margin: i8) -> Panel {
    let frame = Frame::new().fill(PANEL).inner_margin(Margin::symmetric(GAP as i8, margin));
    panel.frame(frame).resizable(false).exact_size(height)
}
