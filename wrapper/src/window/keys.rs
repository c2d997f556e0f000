//! Shares the keyboard between the editor and the host. While the user types in a field, all keys
//! go to the editor. Otherwise it takes only undo, select all, cut, copy and paste, and the host
//! keeps its space bar.

use egui::Ui;
use nice_plug_egui::{Frame, Key, KeyCapture};

/// The keys that the editor acts on with Ctrl or Cmd.
const SHORTCUTS: [&str; 6] = ["z", "Z", "a", "x", "c", "v"];

#[derive(Default)]
pub(super) struct KeyRouter {
    #[cfg(target_os = "linux")]
    space_bar: super::x11::SpaceBar,
}

impl KeyRouter {
    /// Chooses which keys the window captures. Call it at the end of each frame.
    pub(super) fn route(&mut self, ui: &Ui, frame: &mut Frame, is_typing: bool) {
        frame.set_key_capture(if is_typing {
            KeyCapture::CaptureAll
        } else if ui.input(|input| input.modifiers.command) {
            KeyCapture::CaptureKeys(SHORTCUTS.map(|key| Key::Character(key.into())).into())
        } else {
            KeyCapture::IgnoreAll
        });
        #[cfg(target_os = "linux")]
        if !is_typing {
            self.space_bar.forward_to_host(ui, frame);
        }
    }
}
