//! Works round what baseview 0.4.2 gets wrong under X11.

use egui::{Event, Key, Modifiers, Ui};
use nice_plug_egui::Frame;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    self, ConnectionExt, EventMask, KeyButMask, KeyPressEvent, MapNotifyEvent,
};
use x11rb::rust_connection::RustConnection;

const SPACE: xproto::Keysym = 0x20;

/// Tells a window that has just been made that it is mapped, though the host has yet to show it.
///
/// Only then does baseview listen for the server's answers about frames. If the host takes more than
/// a few milliseconds to show the window, the first request is made before that, its answer is lost,
/// and the window stays blank for good.
pub(super) fn start_frames(frame: &Frame) -> Option<()> {
    let (window, (server, _)) = (window_of(frame)?, RustConnection::connect(None).ok()?);
    let event = MapNotifyEvent {
        response_type: xproto::MAP_NOTIFY_EVENT,
        event: window,
        window,
        ..MapNotifyEvent::default()
    };
    // With no mask, the event goes only to the program that made the window.
    server.send_event(false, window, EventMask::NO_EVENT, event).ok()?.check().ok()
}

fn window_of(frame: &Frame) -> Option<xproto::Window> {
    let handle = frame.baseview_window().window_handle().ok()?.as_raw();
    let RawWindowHandle::Xlib(own) = handle else { return None };
    own.window.try_into().ok()
}

/// Forwards the space bar to the host. baseview drops the keys that a window declines, where other
/// systems give them to its parent, and this one matters most. The connection is made when it is
/// first needed.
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
        let strokes: Vec<_> = ui.input(|input| input.events.iter().filter_map(stroke).collect());
        for (is_down, modifiers) in strokes {
            self.send(frame, is_down, modifiers);
        }
    }

    fn send(&mut self, frame: &Frame, is_down: bool, modifiers: Modifiers) -> Option<()> {
        let server = match &mut self.0 {
            Some(server) => server,
            none => none.insert(RustConnection::connect(None).ok()?.0),
        };
        let family = server.query_tree(window_of(frame)?).ok()?.reply().ok()?;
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
