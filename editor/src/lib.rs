//! The editor: one window, the same in every plugin format and on its own.
//!
//! It keeps only what is on the screen. Each frame is drawn from the unit's latest snapshot and from
//! the bridge's [`ShowDocument`](haasbox_bridge::ShowDocument), and each edit is asked of the
//! bridge. So a change from the network shows at once, and undo and unsaved work outlast the window.
//!
//! Make an [`Editor`] when a window opens, and call [`Editor::ui`] for each frame. A [`Window`] does
//! the same, and keeps a panic in the editor from ending the host. A DAW that wants to record edits
//! is a [`Host`]. The Source plugin's small window, in the same style, is a [`SourceEditor`].
//! A program that has its own sound device offers [`SoundDevices`].
//!
//! ```
//! use std::sync::Arc;
//!
//! use haasbox_bridge::Bridge;
//! use haasbox_editor::{Editor, View};
//!
//! let (bridge, _audio) = Bridge::new(haasbox_unit::Control::default());
//! let context = egui::Context::default();
//! let mut editor = Editor::new(&context, Arc::new(bridge), ());
//! editor.open(View::Mixer);
//!
//! // A real window would pass its input in, and paint the shapes that come out.
//! let mut frame = context.run_ui(egui::RawInput::default(), |ui| editor.ui(ui));
//! assert!(!frame.shapes.is_empty());
//! # frame.textures_delta.clear();
//! ```

mod connection;
mod context;
mod labels;
mod log;
mod released;
mod shell;
mod sound;
mod source;
mod theme;
mod views;
mod widgets;
mod window;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use egui::{CentralPanel, Context, Frame, Ui, Vec2, vec2};
use haasbox_bridge::Bridge;
use haasbox_feed::{MatrixStatus, Remedy};
use haasbox_show::ShowError;
use haasbox_unit::Command;

use connection::Connection;
pub use released::Loose;
use shell::Shell;
pub use sound::{SoundDevices, SoundStatus};
pub use source::{SourceEditor, SourceHost, SourceSetting};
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
    /// The tracks that feed the unit through Source plugins.
    fn sources(&self) -> MatrixStatus {
        MatrixStatus::default()
    }
    /// The user has chosen what a notice about those tracks offered.
    fn apply_remedy(&mut self, _remedy: Remedy) {}
    /// Only for a host of release 0.1, which kept a summary of unsaved work itself.
    #[doc(hidden)]
    fn keep_loose(&mut self, _loose: Loose) {}

    #[doc(hidden)]
    fn loose(&self) -> Loose {
        Loose::default()
    }

    #[doc(hidden)]
    fn keep_draft(&mut self, _draft: String) {}

    #[doc(hidden)]
    fn take_draft(&mut self) -> Option<String> {
        None
    }
}

/// No DAW.
impl Host for () {}

/// An open window. Dropping it leaves the unit running, and costing it nothing.
pub struct Editor {
    connection: Connection,
    shell: Shell,
    views: Views,
}

impl Editor {
    /// Gives `context` the editor's fonts and colours, which take effect with its next frame.
    pub fn new(context: &Context, bridge: Arc<Bridge>, host: impl Host + 'static) -> Self {
        theme::install(context);
        Self {
            connection: Connection::new(bridge, Box::new(host)),
            shell: Shell::default(),
            views: Views::default(),
        }
    }

    /// Adds a page on which the user chooses among `devices`, and a light for them.
    #[must_use]
    pub fn with_sound_devices(mut self, devices: Arc<dyn SoundDevices>) -> Self {
        self.shell.sound = Some(devices.clone());
        self.views.offer_sound_devices(devices);
        self
    }

    /// Brings a view to the front.
    pub fn open(&mut self, view: View) {
        self.views.front = view;
    }

    /// Draws a frame, and carries out what the user did in it.
    pub fn ui(&mut self, ui: &mut Ui) {
        let Self { connection, shell, views } = self;
        connection.catch_up(ui.input(|input| input.time));
        let actions = connection.frame(|cx| {
            shell.transport(ui, cx);
            // A dialog shuts off all but the transport, so that the show can always be run.
            let rest = ui.available_rect_before_wrap();
            ui.add_enabled_ui(!shell.has_dialog(), |ui| {
                shell.bars(ui, cx, &mut views.front);
                let page = Frame::new().fill(theme::GROUND).inner_margin(theme::GAP);
                CentralPanel::no_frame().frame(page).show(ui, |ui| views.show(ui, cx));
            });
            shell.dialog(ui, rest, cx);
        });
        connection.carry_out(actions, ui.input(widgets::is_mid_gesture));
        shell.carry_out(connection);
        ui.ctx().request_repaint_after(FRAME);
    }

    /// For a window that closes with no project to keep its work. Writes what is unsaved to a new
    /// file, beside the show's own or else in `folder`, and says which.
    ///
    /// # Errors
    /// If that cannot be written.
    pub fn rescue(&mut self, folder: &Path) -> Result<Option<PathBuf>, ShowError> {
        self.connection.finish_edits();
        self.connection.bridge.rescue(folder)
    }

    /// Waits until the next frame would show every command so far.
    pub fn wait_for_unit(&mut self) {
        self.connection.wait_for_unit();
    }
}
