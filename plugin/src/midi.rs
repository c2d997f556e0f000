//! The host's MIDI events, turned back into the bytes that a cable would have carried.

use arrayvec::ArrayVec;
use nice_plug::midi::MidiResult;
use nice_plug::prelude::*;

const START: u8 = 0xF0;
const END: u8 = 0xF7;
/// The buffer holds one byte more than any message that the unit takes.
const CAPACITY: usize = 265;

/// A system message, exclusive or not, held without the heap: it is made on the audio thread.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SystemMessage(ArrayVec<u8, CAPACITY>);

impl SysExMessage for SystemMessage {
    type Buffer = ArrayVec<u8, CAPACITY>;

    /// A message that is too long loses its end, and so is reported as malformed like any other.
    fn from_buffer(buffer: &[u8]) -> Option<Self> {
        let (start, body, end): (&[u8], _, &[u8]) = match *buffer {
            [START, ..] => (&[], buffer, &[]),
            [0x80..=0xFF, ..] => (&[], unpadded(buffer), &[]),
            [.., END] => (&[START], buffer, &[]),
            // JUCE hosts strip the first byte and the last.
            _ => (&[START], buffer, &[END]),
        };
        Some(Self(start.iter().chain(body).chain(end).copied().take(CAPACITY).collect()))
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        (self.0.clone(), self.0.len())
    }
}

/// Gives `receive` the event as one whole MIDI message, if there is one for it.
pub(crate) fn with_bytes(event: &NoteEvent<SystemMessage>, receive: impl FnOnce(&[u8])) {
    match event.as_midi() {
        Some(MidiResult::Basic(bytes)) => receive(unpadded(&bytes)),
        Some(MidiResult::SysEx(bytes, _)) => receive(&bytes),
        None => {}
    }
}

/// Cuts a short message to its real length. Plugin formats pad each one to three bytes.
fn unpadded(message: &[u8]) -> &[u8] {
    let length = match message.first() {
        Some(0xC0..=0xDF | 0xF1 | 0xF3) => 2,
        Some(0xF4..) => 1,
        _ => 3,
    };
    message.get(..length).unwrap_or(message)
}
