//! Carries a track's sound and moves from a Source plugin to a matrix, in this process or another.
//!
//! All of one user's plugins map the same file. It holds a registry of who is there, and a stream
//! for each Source. The host runs a Source before the matrix that its track is routed to, so each
//! block is in the stream by the time that the matrix wants it, and no latency is added.
//!
//! - A Source plugin joins as a [`Sender`].
//! - A matrix joins as a [`Receiver`], and its audio thread reads the streams with a [`Mixer`].
//! - Either can give a window its status, with any [`Notice`] for the user.
//!
//! ```
//! use haasbox_feed::{Identity, Mixer, Profile, Receiver, Sender, Stamp, TrackBlock};
//! use haasbox_unit::SampleRate;
//!
//! let folder = tempfile::tempdir()?;
//! let matrix = Receiver::join(folder.path(), Identity::random(), true)?;
//! let source = Sender::join(folder.path(), &Profile::default())?;
//! matrix.set_rate(Some(SampleRate::HZ_48000));
//! source.set_rate(Some(SampleRate::HZ_48000));
//!
//! source.send(TrackBlock::mono(Stamp::Playing(0), &[0.5; 64]));
//! let mut inputs = [[0.0_f32; 64]; 2];
//! Mixer::new().mix(&matrix, Stamp::Playing(0), &mut inputs, 64, std::time::Duration::ZERO);
//! assert_eq!(inputs, [[0.5; 64], [0.0; 64]]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Another process can write anything into the file, so nothing that is read from it is trusted:
//! the worst that it can cause is wrong sound.

mod assign;
mod cells;
mod control;
mod member;
mod memory;
mod mixer;
mod plan;
mod receiver;
mod registry;
mod sender;
mod status;
mod stream;

pub use control::{Control, ControlChange};
pub use memory::{FeedError, folder_for};
pub use mixer::{InputChange, Mixer};
pub use plan::Plan;
pub use receiver::Receiver;
pub use registry::{Identity, Inputs, Pairing, Request};
pub use sender::{Profile, Sender};
pub use status::{MatrixStatus, Notice, Remedy, SourceStatus, Track};
pub use stream::{Stamp, TrackBlock};
