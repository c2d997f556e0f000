//! The shape of a MIDI message, which MIDI Show Control and the AudioBox's commands share.

pub(crate) mod fields;
pub(crate) mod form;

pub(crate) const START: u8 = 0xF0;
pub(crate) const END: u8 = 0xF7;
pub(crate) const UNIVERSAL_REAL_TIME: u8 = 0x7F;

/// How long the message with this status is, status included.
pub(crate) const fn length_of(status: u8) -> usize {
    match status {
        0xC0..=0xDF | 0xF1 | 0xF3 => 2,
        0x80..=0xEF | 0xF2 => 3,
        _ => 1,
    }
}

/// A system-exclusive message made of `parts`.
pub(crate) fn exclusive(parts: &[&[u8]]) -> Vec<u8> {
    [&[START][..], &parts.concat(), &[END]].concat()
}
