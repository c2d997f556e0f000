//! The machine: deterministic, with no I/O and no threads.
//!
//! Every source of control becomes a [`Command`]. [`Control`] applies it to the [`State`], which is
//! plain data, and reports [`Event`]s. [`Unit`] adds the signal path, which follows the state.
//! Once they are built, none of them allocates.

mod changes;
mod channel;
pub mod clock;
mod command;
mod control;
pub mod device;
pub mod eq;
mod event;
pub mod fault;
pub mod group;
pub mod headphones;
pub mod image;
mod level;
pub mod master;
mod memory;
mod meters;
pub mod mixer;
pub mod playback;
mod query;
mod ramps;
mod refusal;
mod released;
mod request;
pub mod reverb;
pub mod show;
mod signal;
pub mod stage;
mod state;
mod unit;

pub use channel::{Channel, Channels, Engine, Group, Index, Set, Side, Strips};
pub use command::Command;
pub use control::Control;
pub use event::Event;
pub use haasbox_dsp::{CHANNELS, Decibels, Delay, Gain, SampleRate, Time};
pub use level::{Fade, FadeCurve, Level, decibels_of};
pub use memory::Memory;
pub use meters::{Meters, Reading};
pub use query::Query;
pub use refusal::Refusal;
pub use released::Parcel;
pub use request::{Address, MidiPort, Origin, Outcome, Receipt, Request};
pub use signal::Trace;
pub use state::State;
pub use unit::{Handoff, Snapshot, Unit};
