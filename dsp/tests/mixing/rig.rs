//! A matrix on a clock, and shorthand for what the tests hand it.

use haasbox_dsp::matrix::Matrix;
use haasbox_dsp::ramp::{Curve, DelayMove, DelayRamp, GainRamp, GainTable, Target};
use haasbox_dsp::{Block, CHANNELS, Delay, Gain, InstructionSet, Run, SampleRate};

pub(crate) const RATE: SampleRate = SampleRate::HZ_48000;
pub(crate) const TABLE: &GainTable = &GainTable::EQUAL_DB;
pub(crate) const CURVES: [Curve; 4] =
    [Curve::Square, Curve::Sine, Curve::Table, Curve::Exponential];

pub(crate) fn level(gain: f32) -> GainRamp {
    GainRamp::steady(Gain(gain))
}

pub(crate) fn fade(from: GainRamp, to: f32, now: u64, frames: u64, curve: Curve) -> GainRamp {
    from.fade_to(Target::Gain(Gain(to)), RATE.time(now), RATE.time(frames), curve, TABLE)
}

pub(crate) fn delay(frames: u64) -> DelayRamp {
    DelayRamp::steady(Delay::clamped(RATE.time(frames)))
}

pub(crate) fn travel(from: DelayRamp, to: u64, now: u64, frames: u64, how: DelayMove) -> DelayRamp {
    from.move_to(delay(to).target(), RATE.time(now), RATE.time(frames), how)
}

/// White noise that can be read at any frame, different for each input.
pub(crate) fn noise(input: usize, frame: u64) -> f32 {
    let seed = (frame << 6 | input as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    fastrand::Rng::with_seed(seed).f32() - 0.5
}

pub(crate) struct Rig {
    pub(crate) matrix: Matrix,
    pub(crate) now: u64,
    /// The host's block size.
    pub(crate) block: u64,
    /// All that has been played, by output.
    pub(crate) heard: Vec<Vec<f32>>,
}

impl Rig {
    pub(crate) fn new(rate: SampleRate, instructions: InstructionSet) -> Self {
        let heard = vec![Vec::new(); CHANNELS];
        Self { matrix: Matrix::new(rate, instructions), now: 0, block: 97, heard }
    }

    /// Input 0 reaches output 0 at unity, `frames` late.
    pub(crate) fn one_path(frames: u64) -> Self {
        let mut rig = Self::new(RATE, InstructionSet::best());
        rig.matrix.set_level(0, 0, level(1.0));
        rig.matrix.set_delay(0, 0, delay(frames));
        rig.matrix.settle();
        rig
    }

    /// Plays `signal` into the first `channels` inputs up to frame `end`, and records as many
    /// outputs. Fails if the matrix allocates.
    pub(crate) fn play_all(
        &mut self,
        end: u64,
        channels: usize,
        signal: impl Fn(usize, u64) -> f32,
    ) {
        let (mut inputs, mut outputs) = ([Block::SILENT; CHANNELS], [Block([9.0; _]); CHANNELS]);
        while self.now < end {
            let block_end = end.min((self.now + 1).next_multiple_of(self.block));
            let run = Run::first_of(self.now..block_end).unwrap();
            for (input, block) in inputs[..channels].iter_mut().enumerate() {
                block.fill(9.0);
                block
                    .iter_mut()
                    .zip(run.start()..run.end())
                    .for_each(|(x, at)| *x = signal(input, at));
            }
            assert_no_alloc::assert_no_alloc(|| {
                self.matrix.process(run, TABLE, &inputs, &mut outputs)
            });
            for (heard, block) in self.heard.iter_mut().zip(&outputs[..channels]) {
                heard.extend(&block[..run.frames()]);
            }
            self.now = run.end();
        }
        assert_eq!(assert_no_alloc::violation_count(), 0);
    }

    /// Plays input 0 alone, and returns all that output 0 has had.
    pub(crate) fn play(&mut self, end: u64, signal: impl Fn(u64) -> f32) -> &[f32] {
        self.play_all(end, 1, |_, frame| signal(frame));
        &self.heard[0]
    }
}

#[track_caller]
pub(crate) fn assert_follows(
    heard: &[f32],
    frames: std::ops::Range<u64>,
    tolerance: f32,
    expected: impl Fn(u64) -> f32,
) {
    for frame in frames {
        let (heard, expected) = (heard[frame as usize], expected(frame));
        assert!((heard - expected).abs() <= tolerance, "frame {frame}: {heard}, not {expected}");
    }
}
