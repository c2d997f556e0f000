//! One level and one delay, turned into at most two taps with straight-line gains.

use super::follower::{DelayFollower, REGION_FADE};
use super::glide::CREEP_FADE;
use super::pitch::Pitch;
use super::pitch_tracker::Accuracy;
use crate::ramp::{GainFollower, GainTable};
use crate::{BLOCK_FRAMES, SampleRate};

/// The share by which a level may change in one creep, if the column is to repeat creeps by itself.
/// The column cannot see where the level's segment ends, so under a steeper level the taps would
/// jump there.
const MAX_LEVEL_CHANGE: f32 = 0.01;

/// A read from a delay line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tap {
    pub(super) delay: u32,
    /// The gain, carried back along its slope to the start of the present block.
    pub(super) gain: f32,
    pub(super) slope: f32,
}

/// What a crosspoint sounds like until frame `until`.
pub(super) struct TapSchedule {
    /// The second tap is silent except in a crossfade.
    pub(super) taps: [Tap; 2],
    pub(super) until: u64,
    /// If the crossfade is a creep that more are to follow: the frame on which it ends.
    pub(super) repeats_at: Option<u64>,
}

/// A level and a delay, which together fill four cache lines.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Crosspoint {
    pub(super) level: GainFollower,
    pub(super) delay: DelayFollower,
}

const _: () = assert!(size_of::<Crosspoint>() <= 256);

impl Crosspoint {
    pub(super) const OFF: Self =
        Self { level: GainFollower::DUCKING, delay: DelayFollower::DIRECT };

    pub(super) fn settle(&mut self) {
        self.level.settle();
        self.delay.may_jump = true;
    }

    #[inline(always)]
    pub(super) fn schedule(
        &mut self,
        now: u64,
        rate: SampleRate,
        table: &GainTable,
        pitch_at: impl FnMut(u32, Accuracy) -> Option<Pitch>,
    ) -> TapSchedule {
        let level = self.level.segment(now, rate, table);
        if level.is_zero() {
            self.delay.may_jump = true;
            return TapSchedule { taps: [Tap::default(); 2], until: level.end, repeats_at: None };
        }
        self.delay.advance(now, rate, pitch_at);

        let ([old, new], share) = (self.delay.delays, &self.delay.share);
        let into_block = (now % BLOCK_FRAMES as u64) as f32;
        let tap =
            |delay, gain: f32, slope: f32| Tap { delay, gain: gain - slope * into_block, slope };
        let (gain, until) = (level.at(now), level.end.min(share.end));
        if old == new {
            let taps = [tap(new, gain, level.slope), Tap::default()];
            return TapSchedule { taps, until, repeats_at: None };
        }
        // Level times share is a parabola. Its chord bends the crossfade a little, and the level
        // not at all, because the other tap gets the remainder.
        let until = until.min((now + REGION_FADE).next_multiple_of(BLOCK_FRAMES as u64));
        let rising = gain * share.at(now);
        let slope = (level.at(until) * share.at(until) - rising) / (until - now) as i64 as f32;
        let taps = [tap(new, rising, slope), tap(old, gain - rising, level.slope - slope)];
        let creeps = u64::from(self.delay.creeps.unsigned_abs());
        if creeps == 0 || level.slope.abs() * CREEP_FADE as f32 > MAX_LEVEL_CHANGE * gain.abs() {
            return TapSchedule { taps, until, repeats_at: None };
        }
        let until = level.end.min(share.end + creeps * CREEP_FADE);
        TapSchedule { taps, until, repeats_at: Some(share.end) }
    }
}

impl TapSchedule {
    /// The longest delay that it may come to read.
    #[inline]
    pub(super) fn longest_delay(&self) -> u32 {
        let (new, old) = (self.taps[0].delay, self.taps[1].delay);
        let creeps =
            self.repeats_at.map_or(0, |at| self.until.saturating_sub(at).div_ceil(CREEP_FADE));
        if new > old { new + creeps as u32 } else { old }
    }
}
