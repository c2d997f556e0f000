//! The last step: the outputs take the place of the host's inputs, unless the unit is bypassed.

use std::ops::Range;

use haasbox_dsp::ramp::{GainRamp, GainTable};
use haasbox_dsp::{BLOCK_FRAMES, Block, Bus, Fader, Run};

use crate::{Gain, SampleRate};

/// A crossfade of constant gain, so a unit that is straight through is bypassed with no bump.
pub(super) struct Bypass {
    /// The share of the host's input in its output.
    dry: Fader,
}

impl Bypass {
    pub(super) fn new(rate: SampleRate) -> Self {
        Self { dry: Fader::new(rate) }
    }

    pub(super) fn follow(&mut self, on: bool) {
        self.dry.follow(GainRamp::steady(Gain::UNITY), Gain(on.into()));
    }

    pub(super) fn settle(&mut self) {
        self.dry.settle();
    }

    pub(super) fn deliver(
        &mut self,
        run: Run,
        outputs: &Bus,
        host: &mut [impl AsMut<[f32]>],
        frames: Range<usize>,
    ) {
        let channels = host.iter_mut().zip(outputs).filter_map(|(channel, output)| {
            Some((channel.as_mut().get_mut(frames.clone())?, &output[..run.frames()]))
        });
        if self.dry.is_silent() {
            for (channel, output) in channels {
                channel.copy_from_slice(output);
            }
            return;
        }
        let (mut shares, mut input) = (Block([1.0; BLOCK_FRAMES]), Block::SILENT);
        self.dry.apply(run, &GainTable::SQUARE, &mut shares);
        for (channel, output) in channels {
            input.copy_sane(channel);
            for (index, sample) in channel.iter_mut().enumerate() {
                *sample = shares[index] * input[index] + (1.0 - shares[index]) * output[index];
            }
        }
    }
}
