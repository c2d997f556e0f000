//! The delay that is really heard: one tap at rest, or a linear crossfade between two.

use super::frame_ramp::{FrameRamp, frames};
use super::glide::{CREEP_FADE, Glide, Step};
use super::pitch::Pitch;
use super::pitch_tracker::Accuracy;
use crate::ramp::{DelayMove, DelayRamp, SETTLING, Segment};
use crate::{BLOCK_FRAMES, Delay, SampleRate};

/// The frames in a region crossfade, as on the hardware: too slow to click, too quick to hear as
/// an echo.
pub(super) const REGION_FADE: u64 = 2048;

/// Follows a delay ramp from wherever the delay really is.
#[derive(Clone, Debug)]
pub(super) struct DelayFollower {
    /// The delay being left and the delay being reached, in frames. At rest they are equal.
    pub(super) delays: [u32; 2],
    /// The second delay's share of the sound. The next decision is due when this segment ends.
    pub(super) share: Segment,
    /// The single-sample crossfades, up or down, that are to follow this one.
    pub(super) creeps: i32,
    /// Whether nothing has been heard since the last decision, so that the delay may jump.
    pub(super) may_jump: bool,
    changed: bool,
    gliding: bool,
    glide: Glide,
    ramp: DelayRamp,
    /// The style of the ramp that was last taken in.
    style: DelayMove,
}

impl DelayFollower {
    pub(super) const DIRECT: Self = Self {
        delays: [0; 2],
        share: Segment::steady(1.0),
        creeps: 0,
        may_jump: true,
        changed: false,
        gliding: false,
        glide: Glide::on(FrameRamp::DIRECT),
        ramp: DelayRamp::steady(Delay::ZERO),
        style: DelayMove::Glide,
    };

    /// Sets the ramp to follow, and returns whether it differs from the last.
    #[inline]
    pub(super) fn set_ramp(&mut self, ramp: DelayRamp) -> bool {
        let changed = std::mem::replace(&mut self.ramp, ramp) != ramp;
        self.changed |= changed;
        changed
    }

    /// Goes straight to where the ramp is, which only a silent tap can do.
    fn jump(&mut self, now: u64, rate: SampleRate) {
        let [start, end] = self.span(rate);
        (self.changed, self.gliding, self.style) = (false, false, self.ramp.style());
        (self.glide, self.creeps) = (Glide::on(FrameRamp::of(&self.ramp, rate)), 0);
        if self.ramp.style() == DelayMove::Crossfade && (start..end).contains(&now) {
            self.delays = [self.ramp.origin(), self.ramp.target()].map(|delay| frames(delay, rate));
            self.share = Segment::new(start, end.max(now + rate.frames(SETTLING)), 0.0, 1.0);
        } else {
            self.delays = [frames(self.ramp.at(rate.time(now)), rate); 2];
            self.changed = now < end;
            self.rest_until(now);
        }
    }

    /// Takes whatever decision is due at frame `now`. `pitch_at` tells what is playing at a delay.
    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        now: u64,
        rate: SampleRate,
        pitch_at: impl FnMut(u32, Accuracy) -> Option<Pitch>,
    ) {
        if std::mem::take(&mut self.may_jump) {
            self.jump(now, rate);
        }
        if self.creeps != 0 && now > self.share.end {
            // The column has been repeating the creeps by itself, so the follower catches up.
            let begun = (now - self.share.end).div_ceil(CREEP_FADE);
            self.creep(begun.min(self.creeps.unsigned_abs().into()), self.share.end);
        }
        if std::mem::take(&mut self.changed) {
            self.apply_change(now, rate);
        }
        if now >= self.share.end {
            self.delays[0] = self.delays[1];
            if self.creeps != 0 {
                self.creep(1, now);
            } else if self.gliding && rate.time(now) >= self.ramp.start() {
                self.glide_on(now, rate, pitch_at);
            } else {
                self.crossfade(now, rate);
            }
        }
    }

    #[inline]
    fn apply_change(&mut self, now: u64, rate: SampleRate) {
        let frame_ramp = FrameRamp::of(&self.ramp, rate);
        let glides = self.glide.retarget(frame_ramp, now, rate);
        let previous = std::mem::replace(&mut self.style, self.ramp.style());
        let stops_crossfade = previous == DelayMove::Crossfade && frame_ramp.end <= now;
        self.creeps = 0;
        self.gliding = glides && self.style == DelayMove::Glide && !stops_crossfade;

        if self.delays[0] == self.delays[1] {
            self.rest_until(now);
        } else if self.share.end > now + REGION_FADE && self.share.end > self.span(rate)[0] {
            // The ramp does not wait for this long crossfade, so the crossfade ends now, at its
            // nearer delay.
            let share = self.share.at(now);
            if share < 0.5 {
                self.delays.reverse();
            }
            self.share =
                Segment::new(now, now + rate.frames(SETTLING), share.max(1.0 - share), 1.0);
        }
    }

    /// Starts one crossfade to the ramp's target, or to its origin if the ramp has yet to start.
    fn crossfade(&mut self, now: u64, rate: SampleRate) {
        let [start, end] = self.span(rate);
        let (goal, by, next) = match now < start {
            true => (self.ramp.origin(), start, start),
            false => (self.ramp.target(), end, u64::MAX),
        };
        match frames(goal, rate) {
            goal if goal == self.delays[0] => self.rest_until(next),
            goal if now < by => self.fade(goal, now, (by - now).max(rate.frames(SETTLING))),
            goal => self.fade(goal, now, REGION_FADE),
        }
    }

    /// Takes a glide's next step. Steps fall on the grid, where every block size has the same audio
    /// to judge by.
    #[inline(always)]
    fn glide_on(
        &mut self,
        now: u64,
        rate: SampleRate,
        mut pitch_at: impl FnMut(u32, Accuracy) -> Option<Pitch>,
    ) {
        const BLOCK: u64 = BLOCK_FRAMES as u64;
        if !now.is_multiple_of(BLOCK) {
            return self.rest_until(now.next_multiple_of(BLOCK));
        }
        let delay = self.delays[0];
        match self.glide.step(delay, now, rate, |accuracy| pitch_at(delay, accuracy)) {
            Step::Creep(frames) => {
                self.creeps = frames;
                self.creep(1, now);
            }
            Step::Splice(to) => self.fade(to, now, REGION_FADE),
            Step::Wait(frames) => self.rest_until(now + frames.max(1).next_multiple_of(BLOCK)),
            Step::Arrived => self.rest_until(u64::MAX),
        }
    }

    /// Takes `count` of the creeps from frame `start` on, and stays in the last of them.
    #[inline]
    fn creep(&mut self, count: u64, start: u64) {
        let direction = self.creeps.signum();
        let to = self.delays[1].wrapping_add_signed(direction * count as i32);
        self.creeps -= direction * count as i32;
        self.delays[0] = to.wrapping_add_signed(-direction);
        self.fade(to, start + (count - 1) * CREEP_FADE, CREEP_FADE);
    }

    #[inline]
    fn fade(&mut self, to: u32, now: u64, frames: u64) {
        self.delays[1] = to;
        self.share = Segment::new(now, now + frames, 0.0, 1.0);
    }

    #[inline]
    fn rest_until(&mut self, end: u64) {
        self.share = Segment { end, ..Segment::steady(1.0) };
    }

    /// The frames on which the ramp starts and ends.
    fn span(&self, rate: SampleRate) -> [u64; 2] {
        [self.ramp.start(), self.ramp.end()].map(|time| rate.frame_from(time))
    }
}
