//! The editor: one window, the same in every plugin format and on its own.
//!
//! It holds no state of the unit's. Each frame is drawn from the latest snapshot, and each edit is
//! a command like any other, so a change from the network shows at once and the latest one wins.

mod desk;
mod shell;
mod theme;
mod views;
mod widgets;
mod window;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use egui::{CentralPanel, Context, Frame, Ui, Vec2, vec2};
use haasbox_bridge::Bridge;
use haasbox_show::ShowError;
use haasbox_unit::Command;

use desk::Desk;
pub use desk::Loose;
use shell::Shell;
pub use views::View;
use views::Views;
pub use window::Window;

/// The least room, in points, in which every view can be used.
pub const SMALLEST: Vec2 = vec2(1024.0, 640.0);
/// The size at which a window first opens.
pub const USUAL: Vec2 = vec2(1280.0, 800.0);
/// Quick enough for meters, and slow enough to leave the processor to the sound.
const FRAME: Duration = Duration::from_millis(33);

/// A DAW, which wants to know of edits so that it can record them and ask to save them.
pub trait Host: Send {
    /// The user has changed something. Edits follow each other until the gesture ends.
    fn edit(&mut self, _command: &Command) {}
    /// The user has let go.
    fn end_gesture(&mut self) {}
    /// The show has been edited, saved or replaced, so the project's copy of it is out of date.
    fn show_changed(&mut self) {}
    /// What is unsaved has changed. The next window must know of it, and so must a saved project.
    fn keep_loose(&mut self, _loose: Loose) {}
    /// What was last given to [`Host::keep_loose`].
    fn loose(&self) -> Loose {
        Loose::default()
    }
    /// The window is closing on unsaved work. The next one rescues that from this text, if the show
    /// has been replaced by then.
    fn keep_draft(&mut self, _draft: String) {}
    /// Gives up what was last given to [`Host::keep_draft`].
    fn take_draft(&mut self) -> Option<String> {
        None
    }
}

/// No DAW.
impl Host for () {}

/// An open window. Dropping it leaves the unit running, and costing it nothing.
pub struct Editor {
    desk: Desk,
    shell: Shell,
    views: Views,
}

impl Editor {
    /// Gives `context` the editor's fonts and colours, which take effect with its next frame.
    pub fn new(context: &Context, bridge: Arc<Bridge>, host: impl Host + 'static) -> Self {
        theme::install(context);
        Self {
            desk: Desk::new(bridge, Box::new(host)),
            shell: Shell::default(),
            views: Views::default(),
        }
    }

    /// Brings a view to the front.
    pub fn open(&mut self, view: View) {
        self.views.front = view;
    }

    /// Draws a frame, and carries out what the user did in it.
    pub fn ui(&mut self, ui: &mut Ui) {
        self.desk.catch_up(ui.input(|input| input.time));
        self.shell.transport(ui, &mut self.desk);
        // A dialog shuts off all but the transport, so that the show can always be run.
        let rest = ui.available_rect_before_wrap();
        ui.add_enabled_ui(!self.shell.has_dialog(), |ui| {
            self.shell.bars(ui, &mut self.desk, &mut self.views.front);
            let page = Frame::new().fill(theme::GROUND).inner_margin(theme::GAP);
            CentralPanel::no_frame().frame(page).show(ui, |ui| self.views.show(ui, &self.desk));
        });
        self.shell.dialog(ui, rest, &mut self.desk);
        self.desk.act(ui.input(widgets::is_mid_gesture));
        ui.ctx().request_repaint_after(FRAME);
    }

    /// For a window that closes with no project to keep its work. Writes what is unsaved to a new
    /// file, beside the show's own or else in `folder`, and says which.
    ///
    /// # Errors
    /// If that cannot be written.
    pub fn rescue(&mut self, folder: &Path) -> Result<Option<PathBuf>, ShowError> {
        self.desk.rescue(folder)
    }

    /// Waits until the next frame would show every command so far.
    pub fn wait_for_unit(&mut self) {
        self.desk.wait_for_unit();
    }
}
