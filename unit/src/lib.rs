//! The machine: deterministic, with no I/O and no threads.
//!
//! Start with [`Command`], which every source of control becomes. [`Control`] applies commands to
//! the [`State`], which is plain data, and reports [`Event`]s. [`Unit`] adds the signal path, which
//! follows the state. Once they are built, none of them allocates.
//!
//! ```
//! use haasbox_unit::mixer::{MixCommand, Pattern};
//! use haasbox_unit::{Control, Decibels, Origin, Outcome, SampleRate, Unit};
//!
//! // Each input goes to the output of its own number, 20 dB down.
//! let (pattern, level) = (Pattern::Diagonal, Decibels(-20.0));
//! let command = MixCommand::Matrix { pattern, level, zero_delays: true }.into();
//! let mut control = Control::default();
//! assert_eq!(control.apply(&command, Origin::Local), Outcome::Applied);
//!
//! // The unit replaces each channel's input with its output.
//! let mut unit = Unit::new(control, SampleRate::HZ_48000);
//! let mut channels = [vec![1.0_f32; 4800]];
//! unit.process(&mut channels, 0..4800);
//! assert!((channels[0][4799] - 0.1).abs() < 1e-6);
//! ```
//!
//! | Module | Holds |
//! |---|---|
//! | [`mixer`], [`eq`], [`group`], [`reverb`], [`stage`], [`playback`] and the like | One part of the state, its commands, and what each of those affects |
//! | [`show`] | Cue lists, running cues and chase: the only code that interprets a cue |
//! | [`value`] | The state as single values: their layers, who set them, and [`State::diff`] |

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
pub mod value;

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
