//! Moves a delay along a ramp without a change of pitch or a dip in level that can be heard.
//!
//! A slow move creeps, a frame at a time. A fast one splices whole periods of the signal in or out,
//! so that the two taps add in phase, and creeps only the remainder that no splice can make up.

use super::listener::Need;
use super::path::{REGION_FADE, frames};
use super::pitch::Sound;
use crate::ramp::DelayRamp;
use crate::{Delay, SampleRate, Time};

/// The frames in a single-sample crossfade. One in 256 bends the pitch by under 7 cents.
pub(super) const CREEP_FADE: u64 = 256;
/// So few frames are crept as soon as they are spliced.
const NEAR: i64 = (REGION_FADE / CREEP_FADE) as i64;
/// Changes that come closer together than this are a tracker's, or a hand's on a slider.
const STREAM_GAP: Time = Time::from_millis(100);
/// A metre of air. Nobody moves further between two of a tracker's reports.
const NUDGE: Time = Time::from_millis(3);
/// Noise waits for a region this long, since ever shorter ones, back to back, would flange.
const SHORTEST_REGION: Time = Time::from_units(25, 10_000);
/// A little over half, so that a delay midway between two periods does not hop to and fro.
const SPLICE_AT: f32 = 0.55;
/// How long a fast move waits before it looks again.
const PAUSE: u64 = 512;

/// What to do next.
pub(super) enum Step {
    /// One single-sample crossfade to this delay.
    Creep(u32),
    /// One region crossfade to this delay.
    Splice(u32),
    /// Nothing, for so many frames.
    Wait(u64),
    /// Nothing more.
    Arrived,
}

/// The pace of the latest change.
#[derive(Clone, Debug)]
pub(super) struct Glide {
    /// The frames that the ramp takes to move the delay by one.
    pace: u32,
    /// Creeping could not keep up.
    fast: bool,
    /// The latest change came hard on the one before.
    streaming: bool,
    /// The frame before which a further change would do so.
    fresh_until: u64,
}

impl Glide {
    pub(super) const IDLE: Self = Self { pace: 0, fast: false, streaming: false, fresh_until: 0 };

    /// Takes in a change of ramp. Returns whether to glide: a step does so only if it is one of
    /// a tracker's many, or if it stops a glide where it is.
    pub(super) fn retarget(
        &mut self,
        old: &DelayRamp,
        new: &DelayRamp,
        now: u64,
        rate: SampleRate,
    ) -> bool {
        let time = rate.time(now);
        let [from, to] = [old.at(time), new.target()].map(Delay::time);
        let (travel, duration) = (from.since(to).max(to.since(from)), new.end().since(time));
        self.pace = (duration.ticks() as f32 / travel.ticks().max(1) as f32) as u32;
        self.fast = u64::from(self.pace) < CREEP_FADE && travel > rate.time(NEAR as u64);
        self.streaming = now < self.fresh_until;
        self.fresh_until = now + rate.frames(STREAM_GAP);
        duration > Time::ZERO || travel <= NUDGE && (self.streaming || time < old.end())
    }

    /// Decides at `now`, the start of a block, for a tap at rest at `delay`.
    #[inline]
    pub(super) fn step(
        &self,
        ramp: &DelayRamp,
        delay: u32,
        now: u64,
        rate: SampleRate,
        mut hear: impl FnMut(Need) -> Option<Sound>,
    ) -> Step {
        let short_of = |wanted| i64::from(frames(wanted, rate)) - i64::from(delay);
        let creep = |way: i64| Step::Creep((i64::from(delay) + way.signum()) as u32);
        let left = rate.frames(ramp.end().since(rate.time(now)));
        let unsettled = self.streaming && now < self.fresh_until;
        let hurried = self.fast && (left > 0 || unsettled);

        let lead = if hurried { REGION_FADE } else { CREEP_FADE };
        let behind = short_of(ramp.at(rate.time(now + lead)));
        match behind {
            0 if left == 0 => return Step::Arrived,
            0 if !hurried => return Step::Wait(u64::from(self.pace / 4).min(left / 2)),
            _ if !hurried && behind.abs() <= NEAR => return creep(behind),
            _ => {}
        }

        let noise_waits = hurried && left > REGION_FADE;
        let region = |sound| match sound {
            Sound::Pitched(period) => whole_periods(period, delay, behind, rate),
            Sound::Unpitched
                if noise_waits && behind.unsigned_abs() < rate.frames(SHORTEST_REGION) =>
            {
                0
            }
            Sound::Unpitched => behind,
        };
        let Some(mut sound) = hear(Need::Rough) else { return Step::Wait(0) };
        if region(sound) != 0 {
            sound = hear(Need::Exact).unwrap_or(sound);
            let frames = region(sound);
            if frames != 0 {
                return Step::Splice((i64::from(delay) + frames) as u32);
            }
        }

        match sound {
            _ if !hurried => creep(behind),
            // Creeping off the remainder on the way, as late as may be, lands a held note on time.
            Sound::Pitched(period) if !unsettled => {
                let distance = short_of(ramp.target()) as f32;
                let remainder = (distance - (distance / period).round() * period).round() as i64;
                let needed = remainder.unsigned_abs() * CREEP_FADE;
                let due = remainder != 0 && needed + needed / 4 + 2 * REGION_FADE >= left;
                let possible = within_line(i64::from(delay) + remainder.signum(), rate);
                if due && possible { creep(remainder) } else { Step::Wait(PAUSE.min(left)) }
            }
            _ => Step::Wait(PAUSE),
        }
    }
}

/// The whole number of periods, in frames, that best makes up `behind` without leaving the line.
#[inline]
fn whole_periods(period: f32, delay: u32, behind: i64, rate: SampleRate) -> i64 {
    let region = |count: i64| behind.signum() * (count as f32 * period + 0.5) as i64;
    let count = (behind.abs() as f32 / period + 1.0 - SPLICE_AT) as i64;
    match region(count) {
        region if within_line(i64::from(delay) + region, rate) => region,
        region if (region - behind).abs() <= 1 => behind,
        _ => region(count - 1),
    }
}

#[inline]
fn within_line(delay: i64, rate: SampleRate) -> bool {
    (0..=i64::from(frames(Delay::MAX, rate))).contains(&delay)
}
