//! A track with the Source CLAP on it, and the noise that it plays.

use std::ops::Range;

use anyhow::{Result, ensure};
use serde_json::json;

use crate::clap::{Bundle, Plugin, Processor};
use crate::messages::project_with;

/// The sample rate.
pub const HERTZ: u32 = 48_000;
/// The usual length of a block.
pub const BLOCK: usize = 480;

/// Some frames of the noise of this number. Its samples are coarse enough for sums to be exact.
pub fn noise(number: usize, frames: Range<usize>) -> Vec<f32> {
    let sample = |frame: usize| {
        let hash = ((frame + 1_000_003 * number) as u64).pow(2).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (hash >> 48) as f32 / 65_536.0 - 0.5
    };
    frames.map(sample).collect()
}

/// What a mono Source makes of the track of this number: the mean of its two noises.
pub fn mono(track: usize, frames: Range<usize>) -> Vec<f32> {
    let [left, right] = stereo(track, frames);
    left.into_iter().zip(right).map(|(left, right)| (left + right) / 2.0).collect()
}

/// The two channels of the track of this number.
pub fn stereo(track: usize, frames: Range<usize>) -> [Vec<f32>; 2] {
    [0, 1].map(|channel| noise(2 * track + channel, frames.clone()))
}

/// The time at which a frame lies.
pub fn seconds(frame: usize) -> f64 {
    frame as f64 / f64::from(HERTZ)
}

/// A Source that is switched on.
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub struct Track {
    pub processor: Processor,
    pub plugin: Plugin,
}

impl Track {
    /// A new Source, whose project says only what its track is called.
    pub fn named(bundle: &Bundle, name: &str) -> Result<Self> {
        Self::load(bundle, &project_with(&json!({ "name": name })))
    }

    /// A Source as it was saved.
    pub fn load(bundle: &Bundle, state: &[u8]) -> Result<Self> {
        let mut plugin = bundle.source()?;
        plugin.load(state)?;
        Ok(Self { processor: plugin.activate(HERTZ)?, plugin })
    }

    /// Has the next block move a parameter, by name, at this offset.
    pub fn automate(&mut self, offset: usize, name: &str, text: &str) -> Result<()> {
        self.processor.automate(offset, self.plugin.typed(name, text)?);
        Ok(())
    }

    /// Plays a block of the timeline, with the sound of the track of this number.
    pub fn play(&mut self, track: usize, frames: Range<usize>) -> Result<()> {
        self.processor.locate(seconds(frames.start), true);
        self.process(stereo(track, frames))
    }

    /// Runs a block, with whatever transport has been given to the processor.
    pub fn process(&mut self, mut sound: [Vec<f32>; 2]) -> Result<()> {
        let frames = sound[0].len();
        self.processor.process(&mut sound, 0..frames, &[])?;
        ensure!(sound.iter().flatten().all(|&sample| sample == 0.0), "a Source is not silent");
        Ok(())
    }
}
