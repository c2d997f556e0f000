//! Adds the Sources' sound to the host's channels, on the audio thread.

use std::time::Duration;

use arrayvec::ArrayVec;
use haasbox_feed::{InputChange, Mixer, Receiver, Stamp};
use haasbox_unit::CHANNELS;

/// Some hosts send longer blocks than they have promised, so there is room for at least this many frames.
const LEAST_FRAMES: usize = 8192;

#[derive(Default)]
pub(crate) struct SourceInputs {
    mixer: Mixer,
    /// Channels for the inputs beyond the host's buses, so that a stereo track can take 64 Sources.
    spare: Vec<Vec<f32>>,
    /// How many channels the unit is given at least. It never falls, since a recording is as wide as that.
    width: usize,
}

impl SourceInputs {
    /// Makes room for blocks of `max_frames`, beyond the `host_channels` that the host gives.
    pub(crate) fn activate(&mut self, host_channels: usize, max_frames: usize) {
        let channel = || vec![0.0; max_frames.max(LEAST_FRAMES)];
        self.spare = (host_channels..CHANNELS).map(|_| channel()).collect();
        self.width = 0;
        self.mixer.restart();
    }

    /// Call this when blocks begin again after a pause.
    pub(crate) fn restart(&mut self) {
        self.mixer.restart();
    }

    /// Adds each Source to its input, after adding as many silent channels as that needs. Returns the
    /// Sources' changes, in order of time.
    pub(crate) fn mix<'a>(
        &'a mut self,
        receiver: Option<&Receiver>,
        channels: &mut ArrayVec<&'a mut [f32], CHANNELS>,
        frames: usize,
        stamp: Stamp,
        patience: Duration,
    ) -> &'a [InputChange] {
        let Some(receiver) = receiver else { return &[] };
        self.width = self.width.max(self.mixer.width(receiver));
        let spare = self.spare.iter_mut().map_while(|channel| channel.get_mut(..frames));
        for channel in spare.take(self.width.saturating_sub(channels.len())) {
            channel.fill(0.0);
            channels.push(channel);
        }

        self.mixer.mix(receiver, stamp, channels, frames, patience)
    }
}
