//! Levels and delays as functions of time.
//!
//! A ramp is plain data: it says what a value is at any instant, so it can be copied, queried or
//! skipped ahead without running any audio. Processors follow ramps and smooth their steps.

mod delay;
mod follower;
mod gain;
mod table;

pub use delay::{DelayMove, DelayRamp};
pub(crate) use follower::{GainFollower, SETTLING, Segment};
pub use gain::{Curve, GainRamp, Target};
pub use table::GainTable;

use crate::Time;

/// How far `now` is through a ramp, from 0 to 1.
#[inline]
fn progress(start: Time, duration: Time, now: Time) -> f64 {
    if now >= start + duration {
        1.0
    } else if now <= start {
        0.0
    } else {
        // Signed numbers convert in one instruction, and hold 400 years.
        let ticks = |time: Time| time.ticks().min(i64::MAX as u64).cast_signed() as f64;
        ticks(now.since(start)) / ticks(duration)
    }
}
