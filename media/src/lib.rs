//! Everything in Haasbox that touches a disk: audio files, heads, text, streaming and recording.
//!
//! | To | Use |
//! |---|---|
//! | Read or write an audio file, a piece at a time | [`audio::Reader`], [`audio::Writer`] |
//! | Read text in whatever encoding an editor saved it | [`text::read`] |
//! | Read a measured head for the headphone preview | [`sofa::read`] |
//! | Create or replace any file, so that a crash cannot leave half of it | [`file::AtomicFile`] |
//! | List a show's folder once, numbered as the unit numbers it | [`directory::survey`] |
//!
//! ```
//! use haasbox_media::audio::{Reader, Writer};
//! use haasbox_media::directory::survey;
//! use haasbox_media::file::AtomicFile;
//! use haasbox_unit::SampleRate;
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("012 Storm.wav");
//!
//! // The file appears under its name only once it is whole.
//! let file = AtomicFile::replacing(&path)?;
//! let mut writer = Writer::within(&file, &path, 1, SampleRate::HZ_48000)?;
//! writer.write(&[[0.0, 0.25, 0.5]], 0..3)?;
//! writer.finish()?;
//! file.commit()?;
//!
//! let (mut reader, mut mono) = (Reader::open(&path)?, [[0.0; 2]]);
//! reader.seek(1);
//! reader.read(&mut mono, 2)?;
//! assert_eq!(mono, [[0.25, 0.5]]);
//!
//! // A name that begins with a number gives the file that number.
//! assert_eq!(survey(folder.path()).audio.all()[0].number, 12);
//! # Ok(())
//! # }
//! ```
//!
//! # A unit's disk
//!
//! 1. Make one [`DiskShared`] for the unit. It holds the [`Pace`], and the [`DiskReport`]s that the
//!    disk's threads have for the user.
//! 2. Give the unit the disk that [`stream::connect`] returns. Its threads read and record, and the
//!    audio thread reaches them only through lock-free rings.
//! 3. Open the show's [`directory::Folder`], and hand the unit the directory of each new scan.
//!
//! Nothing else here may be called on the audio thread.

pub mod audio;
pub mod directory;
mod error;
pub mod file;
mod pace;
mod record;
mod shared;
pub mod sofa;
pub mod stream;
pub mod text;
mod thread;

pub use error::FileError;
pub use pace::Pace;
pub use shared::{DiskReport, DiskShared};
