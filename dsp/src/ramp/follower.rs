//! The gain that is really heard: a ramp times a scale, drawn in straight legs that never jump.
//!
//! Legs end on frames that depend only on the ramp and on when it was handed over, so the host's
//! block size cannot move them. Whatever gap a change opens between the heard gain and the wanted
//! one closes in a straight line.

use super::{GainRamp, GainTable};
use crate::{BLOCK_FRAMES, Gain, SampleRate, Time};

/// A step takes this long: slow enough not to click, and inside the 5 ms that feels immediate.
pub(crate) const SETTLING: Time = Time::from_units(45, 10_000);
/// A scale that holds a rising level under a ceiling has to get out of its way sooner.
const DUCKING: Time = Time::from_millis(1);
/// One vector. Shorter legs would follow nothing that can be heard.
const SHORTEST_LEG: u64 = 16;
/// Longer legs would save nothing, and let rounding errors build up along them.
const LONGEST_LEG: u64 = 4096;
/// A gap of 0.01 dB needs no leg of its own: the next one along the ramp takes it up.
const NEGLIGIBLE: f32 = 1e-3;

/// A straight line from one frame to a later one, and level from there on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub(crate) start: u64,
    /// [`u64::MAX`] for a value that stays.
    pub(crate) end: u64,
    pub(crate) from: f32,
    pub(crate) to: f32,
    /// The change per frame.
    pub(crate) slope: f32,
}

impl Leg {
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

/// A gap that is over.
const CLOSED: Leg = Leg { end: 0, ..Leg::steady(0.0) };

/// What the next leg has to take in, least pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum News {
    None,
    Changed,
    Settle,
}

/// Follows a ramp from wherever the gain really is.
#[derive(Clone, Debug)]
pub(crate) struct Follower {
    leg: Leg,
    news: News,
    /// The ramp starts later, and has to be taken in again then.
    early: bool,
    /// The ramp is too short to follow, so only its target counts.
    step: bool,
    ramp: GainRamp,
    scale: Gain,
    /// The frame on which the ramp ends.
    arrival: u64,
    /// The frames in a leg along the ramp.
    stride: u16,
    /// The heard gain less the wanted one.
    gap: Leg,
    /// The gap came of a change in the scale's size alone, so ducking may cut it short.
    gap_yields: bool,
    /// The scale, and the target, that were last taken in.
    taken: (Gain, Gain),
    ducks: bool,
}

impl Follower {
    /// Silent, with a scale of one.
    pub(crate) const SILENT: Self = Self {
        leg: Leg::steady(0.0),
        news: News::None,
        early: false,
        step: true,
        ramp: GainRamp::steady(Gain::OFF),
        scale: Gain::UNITY,
        arrival: 0,
        stride: LONGEST_LEG as u16,
        gap: CLOSED,
        gap_yields: false,
        taken: (Gain::UNITY, Gain::OFF),
        ducks: false,
    };

    /// As [`Self::SILENT`], but a scale that shrinks does so within [`DUCKING`].
    pub(crate) const DUCKING: Self = Self { ducks: true, ..Self::SILENT };

    /// Returns whether this is a change.
    #[inline]
    pub(crate) fn set_ramp(&mut self, ramp: GainRamp) -> bool {
        let changed = ramp != self.ramp;
        self.ramp = ramp;
        self.note(changed)
    }

    /// Returns whether this is a change.
    #[inline]
    pub(crate) fn set_scale(&mut self, scale: Gain) -> bool {
        let changed = scale != self.scale;
        self.scale = scale;
        self.note(changed)
    }

    #[inline]
    fn note(&mut self, changed: bool) -> bool {
        if changed {
            self.news = self.news.max(News::Changed);
        }
        changed
    }

    /// The next leg starts on the ramp.
    pub(crate) fn settle(&mut self) {
        self.news = News::Settle;
    }

    /// The next leg starts from zero.
    pub(crate) fn fall_silent(&mut self) {
        (self.leg, self.news) = (Leg::steady(0.0), News::Changed);
    }

    /// Whether the gain is zero and will stay so.
    #[inline]
    pub(crate) fn is_silent(&self) -> bool {
        match self.news {
            News::None => self.leg.is_zero() && self.leg.end == u64::MAX,
            News::Changed => self.leg.is_zero() && self.wants_silence(),
            News::Settle => self.wants_silence(),
        }
    }

    /// The gain, if it will stay as it is.
    #[inline]
    pub(crate) fn at_rest(&self) -> Option<Gain> {
        (self.news == News::None && self.leg.end == u64::MAX).then_some(Gain(self.leg.to))
    }

    /// The gain at a frame of the present leg, or at its end.
    #[inline]
    pub(crate) fn heard_at(&self, frame: u64) -> Gain {
        Gain(self.leg.at(frame))
    }

    fn wants_silence(&self) -> bool {
        self.scale == Gain::OFF || [self.ramp.origin(), self.ramp.target()] == [Gain::OFF; 2]
    }

    /// The leg on which frame `now` lies.
    #[inline]
    pub(crate) fn leg(&mut self, now: u64, rate: SampleRate, table: &GainTable) -> &Leg {
        if self.news != News::None || !(self.leg.start..self.leg.end).contains(&now) {
            self.turn(now, rate, table);
        }
        &self.leg
    }

    fn turn(&mut self, now: u64, rate: SampleRate, table: &GainTable) {
        let mut heard = self.leg.at(now);
        // A leg that does not end here means that the caller skipped some frames.
        if self.news != News::None || self.early || now != self.leg.end {
            heard = self.take_in(heard, now, rate, table);
        }
        let mut end = if now < self.gap.end { self.gap.end } else { u64::MAX };
        if self.early {
            end = end.min(rate.frame_from(self.ramp.start()));
        } else if !self.step && now < self.arrival {
            // Ending on the grid keeps a run in one piece. Strides are powers of two.
            let stride = u64::from(self.stride);
            let grid = stride.min(BLOCK_FRAMES as u64);
            end = end.min(self.arrival).min((now + stride) & !(grid - 1));
        }
        self.leg = match end {
            u64::MAX => Leg::steady(heard),
            _ => Leg::new(now, end, heard, self.wanted(end, rate, table) + self.gap.at(end)),
        };
    }

    /// Starts afresh from `heard`, and returns the gain for frame `now`.
    fn take_in(&mut self, mut heard: f32, now: u64, rate: SampleRate, table: &GainTable) -> f32 {
        let settling = rate.frames(SETTLING);
        let settle = std::mem::replace(&mut self.news, News::None) == News::Settle;
        self.arrival = rate.frame_from(self.ramp.end());
        self.early = rate.time(now) < self.ramp.start();
        self.step = self.wants_silence() || self.arrival < now + if settle { 1 } else { settling };
        if !self.step {
            let chord = |time| rate.frames(time).clamp(SHORTEST_LEG, LONGEST_LEG);
            self.stride = 1 << self.ramp.chord().map_or(LONGEST_LEG, chord).ilog2();
        }

        let wanted = self.wanted(now, rate, table);
        if settle {
            heard = wanted;
        }
        let (scale, target) = std::mem::replace(&mut self.taken, (self.scale, self.ramp.target()));
        let tolerance = if self.step || self.early { 0.0 } else { NEGLIGIBLE * wanted.abs() };
        if (heard - wanted).abs() <= tolerance {
            self.gap = CLOSED;
            return heard;
        }
        let resized = self.scale.0 * scale.0 > 0.0 && self.scale != scale;
        let steps =
            now < self.gap.end && !self.gap_yields || self.step && target != self.ramp.target();
        self.gap_yields = resized && !steps;
        let ducks = self.ducks && self.gap_yields && self.scale.0.abs() < scale.0.abs();
        let closing = if ducks { rate.frames(DUCKING) } else { settling };
        self.gap = Leg::new(now, now + closing, heard - wanted, 0.0);
        heard
    }

    #[inline]
    fn wanted(&self, frame: u64, rate: SampleRate, table: &GainTable) -> f32 {
        let level = match (self.early, self.step) {
            (true, _) => self.ramp.origin(),
            (_, true) => self.ramp.target(),
            _ => self.ramp.at(rate.time(frame), table),
        };
        (level * self.scale).0
    }
}
