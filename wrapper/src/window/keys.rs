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
    space_bar: x11::SpaceBar,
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

/// Under X11 baseview drops the keys that a window declines, where other systems give them to its
/// parent. So the space bar, which matters most, is forwarded here.
#[cfg(target_os = "linux")]
mod x11 {
    use egui::{Event, Key, Modifiers, Ui};
    use nice_plug_egui::Frame;
    use raw_window_handle::{HasWindowHandle, RawWindowHandle};
    use x11rb::connection::Connection;
    use x11rb::protocol::xproto::{self, ConnectionExt, EventMask, KeyButMask, KeyPressEvent};
    use x11rb::rust_connection::RustConnection;

    const SPACE: xproto::Keysym = 0x20;

    /// The connection is made when it is first needed.
    #[derive(Default)]
    pub(super) struct SpaceBar(Option<RustConnection>);

    impl SpaceBar {
        pub(super) fn forward_to_host(&mut self, ui: &Ui, frame: &Frame) {
            let stroke = |event: &Event| match *event {
                Event::Key { key: Key::Space, pressed, repeat: false, modifiers, .. } => {
                    Some((pressed, modifiers))
                }
                _ => None,
            };
            let strokes: Vec<_> =
                ui.input(|input| input.events.iter().filter_map(stroke).collect());
            for (is_down, modifiers) in strokes {
                self.send(frame, is_down, modifiers);
            }
        }

        fn send(&mut self, frame: &Frame, is_down: bool, modifiers: Modifiers) -> Option<()> {
            let handle = frame.baseview_window().window_handle().ok()?.as_raw();
            let RawWindowHandle::Xlib(own) = handle else { return None };
            let server = match &mut self.0 {
                Some(server) => server,
                none => none.insert(RustConnection::connect(None).ok()?.0),
            };
            let family = server.query_tree(own.window.try_into().ok()?).ok()?.reply().ok()?;
            let (first, last) = (server.setup().min_keycode, server.setup().max_keycode);
            let map = server.get_keyboard_mapping(first, last - first + 1).ok()?.reply().ok()?;
            let mut keys =
                (first..=last).zip(map.keysyms.chunks(map.keysyms_per_keycode.max(1).into()));
            let held = [
                (modifiers.shift, KeyButMask::SHIFT),
                (modifiers.ctrl, KeyButMask::CONTROL),
                (modifiers.alt, KeyButMask::MOD1),
            ];
            let (response_type, mask) = match is_down {
                true => (xproto::KEY_PRESS_EVENT, EventMask::KEY_PRESS),
                false => (xproto::KEY_RELEASE_EVENT, EventMask::KEY_RELEASE),
            };
            let event = KeyPressEvent {
                response_type,
                detail: keys.find(|(_, symbols)| symbols[0] == SPACE)?.0,
                root: family.root,
                event: family.parent,
                state: held
                    .iter()
                    .filter(|(is_held, _)| *is_held)
                    .fold(KeyButMask::default(), |all, &(_, modifier)| all | modifier),
                same_screen: true,
                ..KeyPressEvent::default()
            };
            server.send_event(true, family.parent, mask, event).ok()?.check().ok()
        }
    }
}
