//! The gain that is really heard: a ramp times a scale, drawn in straight segments that never jump.
//!
//! Segments end on frames that depend only on the ramp and on when it was handed over, so the
//! host's block size cannot move them. Whatever gap a change opens between the heard gain and the
//! wanted one closes in a straight line.

use super::{GainRamp, GainTable};
use crate::{BLOCK_FRAMES, Gain, SampleRate, Time};

/// A step takes this long: slow enough not to click, and inside the 5 ms that feels immediate.
pub(crate) const SETTLING: Time = Time::from_units(45, 10_000);
/// A falling scale takes only this long, because it may have to keep a rising level under a
/// ceiling.
const DUCKING: Time = Time::from_millis(1);
/// A segment lasts at least one vector. Shorter ones would follow nothing that can be heard.
const SHORTEST_SEGMENT: u64 = 16;
/// Longer segments would save nothing, and let rounding errors build up along them.
const LONGEST_SEGMENT: u64 = 4096;
/// A gap of 0.01 dB needs no segment of its own: the next one along the ramp takes it up.
const NEGLIGIBLE_GAP: f32 = 1e-3;

/// A straight line from one frame to a later one, and level from there on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub(crate) start: u64,
    /// The frame on which it ends, or [`u64::MAX`] for a value that stays.
    pub(crate) end: u64,
    pub(crate) from: f32,
    pub(crate) to: f32,
    /// The change per frame.
    pub(crate) slope: f32,
}

impl Segment {
    pub(crate) const fn steady(value: f32) -> Self {
        Self { start: 0, end: u64::MAX, from: value, to: value, slope: 0.0 }
    }

    #[inline]
    pub(crate) fn new(start: u64, end: u64, from: f32, to: f32) -> Self {
        Self { start, end, from, to, slope: (to - from) / end.wrapping_sub(start) as i64 as f32 }
    }

    #[inline]
    pub(crate) fn at(&self, frame: u64) -> f32 {
        if (self.start..self.end).contains(&frame) {
            self.from + self.slope * (frame - self.start) as i64 as f32
        } else {
            self.to
        }
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        self.from == 0.0 && self.to == 0.0
    }
}

/// The gap when the heard gain is the wanted one.
const NO_GAP: Segment = Segment { end: 0, ..Segment::steady(0.0) };

/// What the next segment has to take in, least urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Pending {
    None,
    Changed,
    Settle,
}

/// Follows a ramp from wherever the gain really is.
#[derive(Clone, Debug)]
pub(crate) struct GainFollower {
    segment: Segment,
    pending: Pending,
    /// Whether the ramp starts later, and has to be taken in again then.
    starts_later: bool,
    /// Whether the ramp is too short to follow, so that only its target counts.
    is_step: bool,
    ramp: GainRamp,
    scale: Gain,
    /// The frame on which the ramp ends.
    arrival: u64,
    /// The frames in a segment along the ramp.
    stride: u16,
    /// The heard gain less the wanted one.
    gap: Segment,
    /// Whether the gap came only from a change in the scale's size, so that ducking may cut it
    /// short.
    gap_yields: bool,
    /// The scale, and the target, that were last taken in.
    applied: (Gain, Gain),
    ducks: bool,
}

impl GainFollower {
    /// A silent follower, with a scale of one.
    pub(crate) const SILENT: Self = Self {
        segment: Segment::steady(0.0),
        pending: Pending::None,
        starts_later: false,
        is_step: true,
        ramp: GainRamp::steady(Gain::OFF),
        scale: Gain::UNITY,
        arrival: 0,
        stride: LONGEST_SEGMENT as u16,
        gap: NO_GAP,
        gap_yields: false,
        applied: (Gain::UNITY, Gain::OFF),
        ducks: false,
    };

    /// A silent follower whose scale, when it shrinks, does so within [`DUCKING`].
    pub(crate) const DUCKING: Self = Self { ducks: true, ..Self::SILENT };

    /// Sets the ramp to follow, and returns whether it differs from the last.
    #[inline]
    pub(crate) fn set_ramp(&mut self, ramp: GainRamp) -> bool {
        let changed = ramp != self.ramp;
        self.ramp = ramp;
        self.mark_if_changed(changed)
    }

    /// Sets the scale, and returns whether it differs from the last.
    #[inline]
    pub(crate) fn set_scale(&mut self, scale: Gain) -> bool {
        let changed = scale != self.scale;
        self.scale = scale;
        self.mark_if_changed(changed)
    }

    #[inline]
    fn mark_if_changed(&mut self, changed: bool) -> bool {
        if changed {
            self.pending = self.pending.max(Pending::Changed);
        }
        changed
    }

    /// Makes the next segment start on the ramp, with no smoothing.
    pub(crate) fn settle(&mut self) {
        self.pending = Pending::Settle;
    }

    /// Makes the next segment start from zero.
    pub(crate) fn fall_silent(&mut self) {
        (self.segment, self.pending) = (Segment::steady(0.0), Pending::Changed);
    }

    /// Whether the gain is zero and will stay so.
    #[inline]
    pub(crate) fn is_silent(&self) -> bool {
        match self.pending {
            Pending::None => self.segment.is_zero() && self.segment.end == u64::MAX,
            Pending::Changed => self.segment.is_zero() && self.wants_silence(),
            Pending::Settle => self.wants_silence(),
        }
    }

    /// The gain, if it will stay as it is.
    #[inline]
    pub(crate) fn at_rest(&self) -> Option<Gain> {
        (self.pending == Pending::None && self.segment.end == u64::MAX)
            .then_some(Gain(self.segment.to))
    }

    /// The gain at a frame of the present segment, or at its end.
    #[inline]
    pub(crate) fn gain_at(&self, frame: u64) -> Gain {
        Gain(self.segment.at(frame))
    }

    fn wants_silence(&self) -> bool {
        self.scale == Gain::OFF || [self.ramp.origin(), self.ramp.target()] == [Gain::OFF; 2]
    }

    /// The segment on which frame `now` lies.
    #[inline]
    pub(crate) fn segment(&mut self, now: u64, rate: SampleRate, table: &GainTable) -> &Segment {
        if self.pending != Pending::None || !(self.segment.start..self.segment.end).contains(&now) {
            self.start_segment(now, rate, table);
        }
        &self.segment
    }

    fn start_segment(&mut self, now: u64, rate: SampleRate, table: &GainTable) {
        let mut actual = self.segment.at(now);
        // If the last segment does not end here, the caller has skipped some frames.
        if self.pending != Pending::None || self.starts_later || now != self.segment.end {
            actual = self.apply_change(actual, now, rate, table);
        }
        let mut end = if now < self.gap.end { self.gap.end } else { u64::MAX };
        if self.starts_later {
            end = end.min(rate.frame_from(self.ramp.start()));
        } else if !self.is_step && now < self.arrival {
            // Ending on the grid keeps a run in one piece. Strides are powers of two.
            let stride = u64::from(self.stride);
            let grid = stride.min(BLOCK_FRAMES as u64);
            end = end.min(self.arrival).min((now + stride) & !(grid - 1));
        }
        self.segment = match end {
            u64::MAX => Segment::steady(actual),
            _ => Segment::new(now, end, actual, self.ideal(end, rate, table) + self.gap.at(end)),
        };
    }

    /// Starts afresh from `actual`, and returns the gain for frame `now`.
    fn apply_change(
        &mut self,
        mut actual: f32,
        now: u64,
        rate: SampleRate,
        table: &GainTable,
    ) -> f32 {
        let settling = rate.frames(SETTLING);
        let settle = std::mem::replace(&mut self.pending, Pending::None) == Pending::Settle;
        self.arrival = rate.frame_from(self.ramp.end());
        self.starts_later = rate.time(now) < self.ramp.start();
        self.is_step =
            self.wants_silence() || self.arrival < now + if settle { 1 } else { settling };
        if !self.is_step {
            let chord = |time| rate.frames(time).clamp(SHORTEST_SEGMENT, LONGEST_SEGMENT);
            self.stride = 1 << self.ramp.chord().map_or(LONGEST_SEGMENT, chord).ilog2();
        }

        let ideal = self.ideal(now, rate, table);
        if settle {
            actual = ideal;
        }
        let (scale, target) =
            std::mem::replace(&mut self.applied, (self.scale, self.ramp.target()));
        let tolerance =
            if self.is_step || self.starts_later { 0.0 } else { NEGLIGIBLE_GAP * ideal.abs() };
        if (actual - ideal).abs() <= tolerance {
            self.gap = NO_GAP;
            return actual;
        }
        let resized = self.scale.0 * scale.0 > 0.0 && self.scale != scale;
        let steps =
            now < self.gap.end && !self.gap_yields || self.is_step && target != self.ramp.target();
        self.gap_yields = resized && !steps;
        let ducks = self.ducks && self.gap_yields && self.scale.0.abs() < scale.0.abs();
        let closing = if ducks { rate.frames(DUCKING) } else { settling };
        self.gap = Segment::new(now, now + closing, actual - ideal, 0.0);
        actual
    }

    #[inline]
    fn ideal(&self, frame: u64, rate: SampleRate, table: &GainTable) -> f32 {
        let level = match (self.starts_later, self.is_step) {
            (true, _) => self.ramp.origin(),
            (_, true) => self.ramp.target(),
            _ => self.ramp.at(rate.time(frame), table),
        };
        (level * self.scale).0
    }
}
