//! The latest sound of one strip, for a spectrum.
//!
//! A probe lapses unless it is renewed, so one that nobody looks at costs nothing, however its
//! window went away.

use haasbox_dsp::{Bus, Run};

use crate::{Channel, Side};

/// The latest samples of one strip, after its EQ and before its fader.
#[derive(Debug)]
pub struct Trace {
    strip: Option<(Side, Channel)>,
    /// A ring, whose oldest sample is at `next`.
    samples: Vec<f32>,
    next: usize,
}

impl Default for Trace {
    fn default() -> Self {
        Self { strip: None, samples: vec![0.0; Self::FRAMES], next: 0 }
    }
}

impl Trace {
    /// How many samples it holds: enough at 48 kHz to tell one bass note from the next.
    pub const FRAMES: usize = 8192;

    /// The samples, oldest first, if they are this strip's.
    pub fn of(&self, side: Side, channel: Channel) -> Option<impl Iterator<Item = f32>> {
        let (newer, older) = self.samples.split_at(self.next);
        (self.strip == Some((side, channel))).then(|| older.iter().chain(newer).copied())
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        (self.strip, self.next) = (other.strip, other.next);
        if self.strip.is_some() {
            self.samples.copy_from_slice(&other.samples);
        }
    }

    pub(crate) fn forget(&mut self) {
        self.strip = None;
    }
}

#[derive(Default)]
pub(crate) struct Probe {
    pub(crate) trace: Trace,
    frames_left: usize,
}

impl Probe {
    /// Follows a strip for the next `frames`.
    pub(crate) fn attach(&mut self, strip: (Side, Channel), frames: usize) {
        if self.trace.strip.replace(strip) != Some(strip) {
            self.trace.samples.fill(0.0);
        }
        self.frames_left = frames;
    }

    /// Records the probed strip's block of `bus`, if the strip is on this `side`.
    pub(super) fn record(&mut self, run: Run, side: Side, bus: &Bus) {
        let trace = &mut self.trace;
        let Some((_, channel)) = trace.strip.filter(|strip| strip.0 == side) else { return };
        for &sample in &bus[channel.index()][..run.frames()] {
            trace.samples[trace.next] = sample;
            trace.next = (trace.next + 1) % Trace::FRAMES;
        }
        self.frames_left = self.frames_left.saturating_sub(run.frames());
        if self.frames_left == 0 {
            trace.forget();
        }
    }
}
