//! The crossfade that hides a change of EQ or reverb settings.

use crate::simd::Lanes;
use crate::{SampleRate, Time};

/// The crossfade lasts a cycle of the lowest note, so that even a change in the bass makes no
/// thump.
const DURATION: Time = Time::from_millis(20);

/// A crossfade with no corner at either end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossfade {
    frames: f32,
}

impl Crossfade {
    pub(crate) fn new(rate: SampleRate) -> Self {
        Self { frames: rate.frames(DURATION) as f32 }
    }

    pub(crate) fn is_over(self, elapsed: f32) -> bool {
        elapsed >= self.frames
    }

    /// The share of the new sound after `elapsed` frames, from 0 to 1.
    #[inline(always)]
    pub(crate) fn weight<L: Lanes>(self, elapsed: L) -> L {
        let progress = (elapsed * L::splat(self.frames.recip())).min(L::splat(1.0));
        progress * progress * progress.mul_add(L::splat(-2.0), L::splat(3.0))
    }
}

/// `from`, moved `weight` of the way to `to`. It is exactly `from` where the two are equal.
#[inline(always)]
pub(crate) fn lerp<L: Lanes>(from: L, to: L, weight: L) -> L {
    (to - from).mul_add(weight, from)
}
