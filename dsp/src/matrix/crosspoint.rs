//! One level and one delay, turned into at most two taps with straight-line gains.

use super::listener::Need;
use super::path::{Path, REGION_FADE};
use super::pitch::Sound;
use crate::ramp::{Follower, GainTable};
use crate::{BLOCK_FRAMES, SampleRate};

/// A read from a delay line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tap {
    pub(super) delay: u32,
    /// The gain, carried back along its slope to the start of the present block.
    pub(super) gain: f32,
    pub(super) slope: f32,
}

/// What a crosspoint sounds like until frame `until`.
pub(super) struct Plan {
    /// The second tap is silent except in a crossfade.
    pub(super) taps: [Tap; 2],
    pub(super) until: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Crosspoint {
    pub(super) level: Follower,
    pub(super) path: Path,
    /// Nothing has been heard since the path last moved, so it may jump.
    unheard: bool,
}

impl Crosspoint {
    pub(super) const OFF: Self =
        Self { level: Follower::DUCKING, path: Path::DIRECT, unheard: true };

    pub(super) fn settle(&mut self) {
        self.level.settle();
        self.unheard = true;
    }

    #[inline(always)]
    pub(super) fn plan(
        &mut self,
        now: u64,
        rate: SampleRate,
        table: &GainTable,
        hear: impl FnMut(u32, Need) -> Option<Sound>,
    ) -> Plan {
        let level = self.level.leg(now, rate, table);
        if level.is_zero() {
            self.unheard = true;
            return Plan { taps: [Tap::default(); 2], until: level.end };
        }
        if std::mem::take(&mut self.unheard) {
            self.path.jump(now, rate);
        }
        self.path.advance(now, rate, hear);

        let ([old, new], share) = (self.path.delays, &self.path.share);
        let into_block = (now % BLOCK_FRAMES as u64) as f32;
        let tap =
            |delay, gain: f32, slope: f32| Tap { delay, gain: gain - slope * into_block, slope };
        let (gain, until) = (level.at(now), level.end.min(share.end));
        if old == new {
            return Plan { taps: [tap(new, gain, level.slope), Tap::default()], until };
        }
        // Level times share is a parabola. Its chord bends the crossfade a little, and the level
        // not at all, because the other tap gets the remainder.
        let until = until.min((now + REGION_FADE).next_multiple_of(BLOCK_FRAMES as u64));
        let rising = gain * share.at(now);
        let slope = (level.at(until) * share.at(until) - rising) / (until - now) as i64 as f32;
        Plan {
            taps: [tap(new, rising, slope), tap(old, gain - rising, level.slope - slope)],
            until,
        }
    }
}
