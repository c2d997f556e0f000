//! Decides where a render ends, and keeps the silence after that out of the file.

use std::ops::Range;

use haasbox_media::audio::{AudioError, Writer};
use haasbox_unit::{SampleRate, State, Time};

/// −120 dBFS.
const SILENCE: f32 = 1e-6;
/// Longer than any sound can hide in the delay lines and a reverb together.
const LONGEST_GAP: Time = Time::from_millis(5_000);
/// The longest reverb has fallen silent well before this.
const LONGEST_TAIL: Time = Time::from_millis(90_000);
/// How much is heard of a loop that nothing will end.
const ENDLESS_LOOP: Time = Time::from_millis(10_000);

pub(super) struct Ending {
    /// The file has at least this many frames.
    least: u64,
    /// `None` if it has exactly that many.
    tail: Option<Tail>,
}

/// Follows the sound as it dies away. What is inaudible so far is written, and cut off at the end
/// if nothing has followed it, so no audio has to be held in memory.
struct Tail {
    rate: SampleRate,
    outputs: usize,
    /// The frame after the last that is to be kept.
    end: u64,
    /// The frames of pure zeros that are written only if anything else follows them.
    unwritten: u64,
    is_looping: bool,
    cut_short: Option<CutShort>,
}

/// Why the sound did not end by itself.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum CutShort {
    #[error("a file or a cue loops for ever")]
    Loop,
    #[error("a reverb or a filter rings for ever")]
    Ringing,
}

/// Whether a file or a cue has still to come to its end.
fn is_busy(state: &State) -> bool {
    let has_cues_to_come = state.show.live_actions > 0 || state.show.awaits_clock;
    !state.show.is_looping && (state.playback.next_end().is_some() || has_cues_to_come)
}

impl Ending {
    pub(super) fn at(frames: u64) -> Self {
        Self { least: frames, tail: None }
    }

    pub(super) fn with_the_sound(least: u64, rate: SampleRate, outputs: usize) -> Self {
        let tail = Tail { rate, outputs, end: 0, unwritten: 0, is_looping: false, cut_short: None };
        Self { least, tail: Some(tail) }
    }

    pub(super) fn least_frames(&self) -> u64 {
        self.least
    }

    pub(super) fn cut_short(&self) -> Option<CutShort> {
        self.tail.as_ref()?.cut_short
    }

    /// How many frames to make from `frame` on, or `None` at the end.
    pub(super) fn next_chunk(&mut self, frame: u64, most: usize) -> Option<usize> {
        if frame < self.least {
            return Some((self.least - frame).min(most as u64) as usize);
        }
        let tail = self.tail.as_mut()?;
        let elapsed = tail.rate.time(frame - self.least);
        if !tail.is_looping && tail.rate.time(frame - tail.end) >= LONGEST_GAP {
            return None;
        } else if tail.is_looping && elapsed >= ENDLESS_LOOP {
            tail.cut_short = Some(CutShort::Loop);
        } else if elapsed >= LONGEST_TAIL {
            tail.cut_short = Some(CutShort::Ringing);
        }
        tail.cut_short.is_none().then_some(most)
    }

    /// Takes a chunk, which holds these `frames` of the render and left the unit in `state`.
    pub(super) fn write(
        &mut self,
        channels: &[Vec<f32>],
        frames: Range<u64>,
        state: &State,
        writer: &mut Writer,
    ) -> Result<(), AudioError> {
        let length = (frames.end - frames.start) as usize;
        let Some(tail) = &mut self.tail else { return writer.write(channels, 0..length) };
        tail.is_looping = state.show.is_looping || !state.playback.playing().is_empty();
        if is_busy(state) {
            self.least = self.least.max(frames.end);
        }
        let last_above = |level: f32| {
            let outputs = channels[..tail.outputs].iter().map(|output| &output[..length]);
            outputs.filter_map(|output| output.iter().rposition(|x| x.abs() > level)).max()
        };
        if frames.end <= self.least {
            tail.end = frames.end;
        } else if last_above(0.0).is_none() {
            tail.unwritten += length as u64;
            return Ok(());
        } else if let Some(last) = last_above(SILENCE) {
            tail.end = frames.start + last as u64 + 1;
        }
        writer.write_silence(std::mem::take(&mut tail.unwritten))?;
        writer.write(channels, 0..length)
    }

    /// Ends the file with the last frame that is to be kept.
    pub(super) fn finish(self, mut writer: Writer) -> Result<(), AudioError> {
        if let Some(tail) = self.tail {
            writer.truncate(tail.end)?;
        }
        writer.finish()
    }
}
