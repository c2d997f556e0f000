//! The static matrix that everything is compared on, and the proof that a program computes it.

use anyhow::{Result, ensure};
use haasbox_unit::{CHANNELS, SampleRate};

/// The rate of the comparison.
pub(crate) const RATE: SampleRate = SampleRate::HZ_48000;
/// The block size of the comparison.
pub(crate) const BLOCK: usize = 128;
/// The longest delay of the comparison, 100 ms.
pub(crate) const LONGEST: usize = 4800;
/// Enough frames for every tap to be heard, in whole blocks.
pub(crate) const PROOF_FRAMES: usize = 40 * BLOCK;

/// One sample of every channel.
pub(crate) type Frame = [f32; CHANNELS];

#[derive(Clone, Copy)]
pub(crate) struct Tap {
    pub(crate) gain: f32,
    pub(crate) delay: usize,
}

/// 4,096 live taps, by output and then by input.
pub(crate) struct Patch(pub(crate) Vec<[Tap; CHANNELS]>);

impl Patch {
    /// Makes a random patch, which is always the same for the same `longest` delay in frames.
    pub(crate) fn random(longest: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let mut tap = |_| Tap { gain: 0.05 + 0.2 * random.f32(), delay: random.usize(..=longest) };
        Self((0..CHANNELS).map(|_| std::array::from_fn(&mut tap)).collect())
    }

    /// Fails unless `output` is this matrix's answer to [`noise`].
    pub(crate) fn verify(&self, program: &str, output: &[Frame]) -> Result<()> {
        ensure!(output.len() >= PROOF_FRAMES, "{program} wrote only {} frames", output.len());
        let input = noise(PROOF_FRAMES);
        // The check starts at a whole block, because SuperCollider rounds the other way where a
        // read wraps its line.
        for frame in LONGEST.next_multiple_of(BLOCK)..PROOF_FRAMES {
            for (taps, heard) in self.0.iter().zip(output[frame]) {
                let terms =
                    taps.iter().enumerate().map(|(n, tap)| tap.gain * input[frame - tap.delay][n]);
                let sum: f32 = terms.sum();
                ensure!(
                    (heard - sum).abs() < 1e-5,
                    "{program} gives {heard} at frame {frame}, not {sum}"
                );
            }
        }
        Ok(())
    }
}

/// Makes white noise, which is the same on every call.
pub(crate) fn noise(frames: usize) -> Vec<Frame> {
    let mut random = fastrand::Rng::with_seed(2);
    (0..frames).map(|_| std::array::from_fn(|_| random.f32() - 0.5)).collect()
}
