//! Haasbox's dialects, as pure codecs: bytes in, the unit's commands out, and back again.
//! Nothing here opens a socket, reads a file or starts a thread.
//!
//! # Where to start
//!
//! - [`words`] is the plain language in which a command is typed, printed and saved.
//! - A [`Service`] is what one network port speaks. It cuts a packet into [`Frame`]s, and finds
//!   the [`Dialect`] of each. [`service`] has the table of them, and [`MidiStream`] does the same
//!   for a MIDI port.
//! - [`timax`], [`midi`] and [`psn`] can also be used directly, and [`script`] reads timed lists
//!   of messages.
//!
//! ```
//! use haasbox_protocol::{Decoded, service, words};
//! use haasbox_unit::SampleRate;
//!
//! // ALL OFF in MIDI Show Control, and in OSC.
//! let packets: [(_, &[u8]); 2] = [
//!     (&service::CONTROL, b"\xF0\x7F\x7F\x02\x10\x08\xF7"),
//!     (&service::OSC, b"/haasbox/all/off\0\0\0\0,\0\0\0"),
//! ];
//! for (service, packet) in packets {
//!     let frames = service.split(packet);
//!     let Decoded::Request(request) = frames[0].decode(SampleRate::HZ_48000)? else {
//!         panic!("it is a command");
//!     };
//!     assert_eq!(request.command, words::parse("all off")?);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Every function takes any bytes at all. None recurses on its input, and the text that comes
//! back is [`Printable`].

mod adm;
mod audiobox;
mod diagnostics;
mod dialect;
mod invalid;
pub mod midi;
mod midi_message;
mod msc;
mod osc;
mod osc_words;
mod printable;
pub mod psn;
pub mod script;
pub mod service;
pub mod timax;
mod wire;
pub mod words;

pub use diagnostics::{Counts, Diagnostics};
pub use dialect::{Asking, DecodeError, Decoded, Dialect, Direction, Question, Responder};
pub use haasbox_unit::playback::DiskStatus;
pub use invalid::Invalid;
pub use printable::Printable;
pub use service::{Frame, MidiStream, Service};
pub use wire::Wire;
