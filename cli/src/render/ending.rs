//! Decides where a render ends, and keeps the silence after that out of the file.

use std::ops::Range;

use anyhow::Result;
use haasbox_media::audio::Writer;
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
    /// The file is at least this long.
    least: u64,
    /// `None` if it is exactly that long.
    tail: Option<Tail>,
}

struct Tail {
    rate: SampleRate,
    /// For each output, the silence since the last sound. It is written only if more sound comes.
    held: Vec<Vec<f32>>,
    is_looping: bool,
    cut_short: Option<&'static str>,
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
        let held = vec![Vec::new(); outputs];
        Self { least, tail: Some(Tail { rate, held, is_looping: false, cut_short: None }) }
    }

    pub(super) fn least_frames(&self) -> u64 {
        self.least
    }

    /// Why the sound did not end by itself, if it did not.
    pub(super) fn cut_short(&self) -> Option<&'static str> {
        self.tail.as_ref()?.cut_short
    }

    /// How many frames to make from `frame` on, or `None` at the end.
    pub(super) fn next_chunk(&mut self, frame: u64, most: usize) -> Option<usize> {
        if frame < self.least {
            return Some((self.least - frame).min(most as u64) as usize);
        }
        let tail = self.tail.as_mut()?;
        let elapsed = tail.rate.time(frame - self.least);
        if !tail.is_looping && tail.rate.time(tail.held[0].len() as u64) >= LONGEST_GAP {
            return None;
        } else if tail.is_looping && elapsed >= ENDLESS_LOOP {
            tail.cut_short = Some("a file or a cue loops for ever");
        } else if elapsed >= LONGEST_TAIL {
            tail.cut_short = Some("a reverb or a filter rings for ever");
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
    ) -> Result<()> {
        let length = (frames.end - frames.start) as usize;
        let Some(tail) = &mut self.tail else { return Ok(writer.write(channels, 0..length)?) };
        tail.is_looping = state.show.is_looping || !state.playback.playing().is_empty();
        if is_busy(state) {
            self.least = self.least.max(frames.end);
        }
        let wanted = if frames.end <= self.least {
            length
        } else {
            let last_sound =
                |channel: &Vec<f32>| channel[..length].iter().rposition(|x| x.abs() > SILENCE);
            channels[..tail.held.len()]
                .iter()
                .filter_map(last_sound)
                .max()
                .map_or(0, |last| last + 1)
        };
        if wanted > 0 {
            writer.write(&tail.held, 0..tail.held[0].len())?;
            tail.held.iter_mut().for_each(Vec::clear);
            writer.write(channels, 0..wanted)?;
        }
        for (held, channel) in tail.held.iter_mut().zip(channels) {
            held.extend_from_slice(&channel[wanted..length]);
        }
        Ok(())
    }
}
