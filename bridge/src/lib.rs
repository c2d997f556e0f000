//! Between the Haasbox unit and the world: its ports, the router, and the two ways to run it.
//!
//! # Where to start
//!
//! - [`Offline`] is the unit for a render. It has no ports, does everything at once on the
//!   caller's thread, and gives the same samples every time.
//! - [`Bridge`] is the live unit, and [`Audio`] is its audio thread's handle.
//! - The live unit holds the open show as a [`ShowDocument`], which [`Bridge::edit`] changes.
//! - Both tell what they hear and send as [`Report`]s. [`Settings`] say which ports are opened.
//!
//! # The life of a live unit
//!
//! 1. [`Bridge::new`] starts the control thread. Commands already apply, with or without audio.
//! 2. [`Bridge::listen`] opens the ports.
//! 3. [`Bridge::activate`] builds the signal path for a sample rate.
//! 4. The audio thread calls [`Audio::block`] for each block, and never waits or allocates.
//! 5. Dropping the [`Bridge`] closes the ports and ends the threads.
//!
//! ```
//! use haasbox_bridge::{Bridge, Pace};
//! use haasbox_protocol::words;
//! use haasbox_unit::{Control, SampleRate};
//!
//! let (bridge, mut audio) = Bridge::new(Control::default());
//! bridge.submit(words::parse("matrix diagonal")?);
//! // A sound card's callback would be `Pace::RealTime`.
//! bridge.activate(SampleRate::HZ_48000, Pace::Offline);
//!
//! // Each channel holds an input before the block, and the output of that number after it.
//! let mut channels = [[0.5_f32; 512]; 2];
//! audio.block(&mut channels, 512).finish();
//! assert_eq!(channels[1][511], 0.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Commands act in the order in which they arrive. The exception is a stop, such as ALL OFF,
//! which never waits for a show to open, for a chase, or for a flood of other messages.

mod background;
mod document;
mod link;
mod message;
mod port;
mod released;
mod report;
mod router;
mod runtime;
mod saved;
mod settings;
mod task;
mod urgency;

pub use document::{
    DocumentEdit, DocumentError, OpenShow, ShowDocument, TypedActions, UnsavedChanges,
};
pub use port::{Health, LARGEST_DATAGRAM, NoSuchDevice, PortStatus, SendError};
pub use port::{find_midi_device, receive_datagram};
pub use released::*;
pub use report::{Heard, Report, Verdict};
pub use runtime::{Audio, Block, Bridge, Offline, Pace, UiSnapshot};
pub use saved::LoadError;
pub use settings::{AllowedDestination, AudioDriver, AudioSettings};
pub use settings::{Settings, SettingsError, SettingsFile, TIMAX_PORT};
