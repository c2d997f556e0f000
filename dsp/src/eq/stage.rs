//! One band on sixteen channels, and its changes.
//!
//! A change is a crossfade between the old filter and the new, so nothing is heard on the way but
//! those two. A change that comes during a crossfade waits for it; only the latest is kept.

use super::section::{Filter, Section};
use crate::crossfade::{Crossfade, lerp};
use crate::simd::{LANES, LaneArray, Lanes};

#[derive(Clone, Copy)]
pub(super) struct BandStage {
    pub(super) current: Section,
    incoming: Section,
    /// Frames of each lane's crossfade so far.
    elapsed: LaneArray,
    /// What each frame adds to `elapsed`: 1 in the lanes that are in a crossfade, and 0 in the
    /// rest.
    fade_step: LaneArray,
    /// What each lane is running, or fading to.
    target: [Filter; LANES],
    pending: [Filter; LANES],
    /// A bit for each lane that is in a crossfade.
    fading: u16,
    /// A bit for each lane that is not flat, or is in a crossfade.
    used: u16,
}

impl BandStage {
    pub(super) fn flat() -> Self {
        Self {
            current: Section::flat(),
            incoming: Section::flat(),
            elapsed: LaneArray::ZERO,
            fade_step: LaneArray::ZERO,
            target: [Filter::FLAT; LANES],
            pending: [Filter::FLAT; LANES],
            fading: 0,
            used: 0,
        }
    }

    pub(super) fn used(&self) -> u16 {
        self.used
    }

    pub(super) fn is_fading(&self) -> bool {
        self.fading != 0
    }

    pub(super) fn follow(&mut self, lane: usize, filter: Filter) {
        self.pending[lane] = filter;
        // A crossfade that has not been heard yet can still be redirected.
        if self.elapsed[lane] == 0.0 {
            self.start(lane);
        }
    }

    /// Ends the crossfades that are over, and starts those that were waiting for them.
    pub(super) fn finish_due_crossfades(&mut self, crossfade: Crossfade) {
        for lane in 0..LANES {
            if crossfade.is_over(self.elapsed[lane]) {
                self.finish(lane);
                self.start(lane);
            }
        }
    }

    pub(super) fn settle(&mut self) {
        for lane in 0..LANES {
            self.finish(lane);
            self.start(lane);
            self.finish(lane);
        }
    }

    pub(super) fn clear(&mut self) {
        self.current.clear();
        self.incoming.clear();
    }

    fn start(&mut self, lane: usize) {
        let pending = self.pending[lane];
        if pending == self.target[lane] {
            return;
        }
        // A narrow, low band takes longer to build up than a crossfade lasts, so a sweep hands on
        // its states from step to step.
        let latest = if self.fading >> lane & 1 == 1 { &self.incoming } else { &self.current };
        let inherits = pending.resembles(&self.target[lane]);
        let states = if inherits { latest.states(lane) } else { [0.0; 2] };
        self.incoming.set(lane, &pending, states);
        self.target[lane] = pending;
        self.fade_step[lane] = 1.0;
        self.fading |= 1 << lane;
        self.used |= 1 << lane;
    }

    fn finish(&mut self, lane: usize) {
        if self.fading >> lane & 1 == 0 {
            return;
        }
        self.current.set(lane, &self.target[lane], self.incoming.states(lane));
        self.incoming.set(lane, &Filter::FLAT, [0.0; 2]);
        (self.elapsed[lane], self.fade_step[lane]) = (0.0, 0.0);
        self.fading &= !(1 << lane);
        if self.target[lane] == Filter::FLAT {
            self.used &= !(1 << lane);
        }
    }

    #[inline(always)]
    pub(super) fn crossfade<L: Lanes>(&mut self, crossfade: Crossfade, frames: &mut [LaneArray]) {
        let (mut old, mut new) = (self.current.load::<L>(), self.incoming.load::<L>());
        let (mut elapsed, fade_step) = (L::load(&self.elapsed), L::load(&self.fade_step));
        for frame in frames {
            let input = L::load(frame);
            elapsed = elapsed + fade_step;
            lerp(old.tick(input), new.tick(input), crossfade.weight(elapsed)).store(frame);
        }
        elapsed.store(&mut self.elapsed);
        self.current.store(&old);
        self.incoming.store(&new);
    }
}
