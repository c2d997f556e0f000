//! Tells when a drag or a turn of the wheel ends. Each such gesture is one step of undo.

use egui::InputState;

/// Notches of a wheel that are closer than this, in seconds, are one turn.
const WHEEL_PAUSE: f32 = 0.4;

/// Whether a button is held or the wheel is turning.
pub(crate) fn is_mid_gesture(input: &InputState) -> bool {
    input.pointer.any_down() || input.time_since_last_scroll() < WHEEL_PAUSE
}
