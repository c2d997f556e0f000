//! Moves a delay along a ramp without a change of pitch or a dip in level that can be heard.
//!
//! A slow move creeps, a frame at a time. A fast one splices whole periods of the signal in or out,
//! so that the two taps add in phase, and creeps only the remainder that no splice can make up.

use super::follower::REGION_FADE;
use super::frame_ramp::{FrameRamp, frames};
use super::pitch::Pitch;
use super::pitch_tracker::Accuracy;
use crate::{Delay, SampleRate, Time};

/// The frames in a single-sample crossfade. One in 256 bends the pitch by under 7 cents.
pub(super) const CREEP_FADE: u64 = 256;
/// Creeping this many frames takes no longer than one splice.
const MAX_CREEP: i32 = (REGION_FADE / CREEP_FADE) as i32;
/// A slow move falls this many frames behind, a tenth of a millisecond, and then creeps them in one
/// go.
const CREEP_BATCH: f32 = 4.0;
/// Changes that come closer together than this are taken to be from a tracker or a slider.
const STREAM_GAP: Time = Time::from_millis(100);
/// The delay of a metre of air. Nobody moves further between two of a tracker's reports.
const MAX_TRACKER_STEP: Time = Time::from_millis(3);
/// Noise is spliced only by regions at least this long, since shorter ones, back to back, would
/// flange.
const SHORTEST_REGION: Time = Time::from_units(25, 10_000);
/// A splice is due when the tap is this share of a period behind. It is a little over half, so that
/// a delay midway between two periods does not hop to and fro.
const SPLICE_THRESHOLD: f32 = 0.55;
/// A fast move waits at least this many frames before it decides again.
const SHORTEST_PAUSE: u64 = 512;
/// A fast move waits at most this many frames, even if no splice is due until later, because the
/// note may change.
const LONGEST_PAUSE: u64 = 2048;

/// What to do next.
pub(super) enum Step {
    /// Do this many single-sample crossfades, up or down, one after another.
    Creep(i32),
    /// Do one region crossfade to this delay.
    Splice(u32),
    /// Do nothing for at least this many frames.
    Wait(u64),
    /// The delay has reached its target.
    Arrived,
}

/// A ramp, and how it is being followed.
#[derive(Clone, Debug)]
pub(super) struct Glide {
    ramp: FrameRamp,
    /// Whether the ramp is too fast for creeping to keep up.
    fast: bool,
    /// Whether the latest change came within [`STREAM_GAP`] of the one before.
    streaming: bool,
    /// A further change before this frame counts as part of a stream.
    stream_ends: u64,
}

impl Glide {
    /// A glide that is already on `ramp`, with no history.
    pub(super) const fn on(ramp: FrameRamp) -> Self {
        Self { ramp, fast: false, streaming: false, stream_ends: 0 }
    }

    /// Takes in a new ramp, and returns whether to glide. A step glides only if it is one of a
    /// tracker's many, or if it stops a glide where it is.
    #[inline]
    pub(super) fn retarget(&mut self, ramp: FrameRamp, now: u64, rate: SampleRate) -> bool {
        let (travel, left) = (self.ramp.ahead_of(ramp.target, now).abs(), ramp.frames_left(now));
        let was_moving = now < self.ramp.end;
        *self = Self {
            ramp,
            fast: (travel > MAX_CREEP as f32)
                & (travel * CREEP_FADE as f32 > left.cast_signed() as f32),
            streaming: now < self.stream_ends,
            stream_ends: now + rate.frames(STREAM_GAP),
        };
        left > 0 || travel <= rate.frames(MAX_TRACKER_STEP) as f32 && (self.streaming || was_moving)
    }

    /// Decides at `now`, the start of a block, for a tap at rest at `delay`.
    #[inline(always)]
    pub(super) fn step(
        &self,
        delay: u32,
        now: u64,
        rate: SampleRate,
        mut pitch_at: impl FnMut(Accuracy) -> Option<Pitch>,
    ) -> Step {
        let (ramp, left) = (self.ramp, self.ramp.frames_left(now));
        let unsettled = self.streaming & (now < self.stream_ends);
        let hurried = self.fast & ((left > 0) | unsettled);

        let then = now + if hurried { REGION_FADE } else { CREEP_FADE };
        let ahead = ramp.ahead_of(delay, then);
        let behind = round(ahead);
        if behind == 0 && left == 0 {
            return Step::Arrived;
        }
        if !hurried && behind.abs() <= MAX_CREEP {
            // `spare` is how long the tap can idle and still arrive with the ramp.
            let needed = u64::from(ramp.distance_from(delay).unsigned_abs()) * CREEP_FADE;
            let spare = match unsettled {
                true => self.stream_ends - now,
                false => left.saturating_sub(needed + REGION_FADE),
            };
            return match behind {
                _ if spare > 0 && ahead.abs() < CREEP_BATCH => {
                    Step::Wait(ramp.frames_until_gap(CREEP_BATCH, ahead, then).min(spare))
                }
                0 => Step::Wait(ramp.frames_until_gap(0.5, ahead, then).min(left)),
                _ => Step::Creep(behind),
            };
        }

        // How far the tap may fall behind before a splice is due.
        let slack = |pitch| match pitch {
            Pitch::Period(period) => SPLICE_THRESHOLD * period,
            Pitch::Unpitched if hurried && left > REGION_FADE => {
                rate.frames(SHORTEST_REGION) as f32
            }
            Pitch::Unpitched => 0.5,
        };
        let Some(mut pitch) = pitch_at(Accuracy::Rough) else { return Step::Wait(0) };
        if ahead.abs() >= slack(pitch) {
            pitch = pitch_at(Accuracy::Exact).unwrap_or(pitch);
            let region = match pitch {
                _ if ahead.abs() < slack(pitch) => 0,
                Pitch::Period(period) => whole_periods(period, delay, behind, rate),
                Pitch::Unpitched => behind,
            };
            if region != 0 {
                return Step::Splice(delay.saturating_add_signed(region));
            }
        }

        let splice_in = ramp.frames_until_gap(slack(pitch), ahead, then).min(LONGEST_PAUSE);
        let pause = splice_in.max(SHORTEST_PAUSE);
        let room = ((splice_in / CREEP_FADE) as i32).max(1);
        match pitch {
            _ if !hurried => Step::Creep(behind.clamp(-room, room)),
            _ if unsettled => Step::Wait(pause),
            Pitch::Unpitched => Step::Wait(pause.min(left.saturating_sub(REGION_FADE).max(1))),
            // Creeping off the remainder on the way, as late as may be, lands a held note on time.
            Pitch::Period(period) => {
                let distance = ramp.distance_from(delay) as f32;
                let remainder = round(distance - round(distance / period) as f32 * period);
                let needed = u64::from(remainder.unsigned_abs()) * CREEP_FADE;
                let spare = left.saturating_sub(needed + needed / 4 + 2 * REGION_FADE);
                match remainder.clamp(-room, room) {
                    _ if spare > 0 => Step::Wait(pause.min(spare.max(SHORTEST_PAUSE))),
                    frames if frames != 0 && within_line(delay, frames, rate) => {
                        Step::Creep(frames)
                    }
                    _ => Step::Wait(pause.min(left)),
                }
            }
        }
    }
}

/// The whole number of periods, in frames, that best makes up `behind` and stays within the delay
/// line.
#[inline]
fn whole_periods(period: f32, delay: u32, behind: i32, rate: SampleRate) -> i32 {
    let region = |count: i32| behind.signum() * round(count as f32 * period);
    let count = ((behind.abs() as f32 / period + 1.0 - SPLICE_THRESHOLD) as i32).max(1);
    match region(count) {
        region if within_line(delay, region, rate) => region,
        region if (region - behind).abs() <= 1 => behind,
        _ => region(count - 1),
    }
}

#[inline]
fn within_line(delay: u32, change: i32, rate: SampleRate) -> bool {
    delay.wrapping_add_signed(change) <= frames(Delay::MAX, rate)
}

/// Rounds without the library call that `round` is on some processors.
#[inline]
fn round(value: f32) -> i32 {
    (value + 0.5f32.copysign(value)) as i32
}
