//! One band on sixteen channels, and its changes.
//!
//! A change is a crossfade between the old filter and the new, so nothing is heard on the way but
//! those two. A change that comes during a crossfade waits for it; only the latest is kept.

use super::section::{Filter, Section};
use crate::blend::{Blend, between};
use crate::simd::{LANES, Lanes, Row};

#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub(super) heard: Section,
    incoming: Section,
    /// Frames of each lane's crossfade so far.
    elapsed: Row,
    /// 1 in the lanes that are in a crossfade.
    pace: Row,
    /// What each lane is running, or fading to.
    started: [Filter; LANES],
    wanted: [Filter; LANES],
    /// A bit for each lane that is in a crossfade.
    fading: u16,
    /// A bit for each lane that is not flat, or is in a crossfade.
    used: u16,
}

impl Stage {
    pub(super) fn flat() -> Self {
        Self {
            heard: Section::flat(),
            incoming: Section::flat(),
            elapsed: Row::ZERO,
            pace: Row::ZERO,
            started: [Filter::FLAT; LANES],
            wanted: [Filter::FLAT; LANES],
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
        self.wanted[lane] = filter;
        // A crossfade of which nothing has been heard yet can still go elsewhere.
        if self.elapsed[lane] == 0.0 {
            self.start(lane);
        }
    }

    /// Ends the crossfades that are over, and starts those that were waiting for them.
    pub(super) fn review(&mut self, blend: Blend) {
        for lane in 0..LANES {
            if blend.is_over(self.elapsed[lane]) {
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
        self.heard.clear();
        self.incoming.clear();
    }

    fn start(&mut self, lane: usize) {
        let wanted = self.wanted[lane];
        if wanted == self.started[lane] {
            return;
        }
        // A narrow, low band takes longer to build up than a crossfade lasts, so a sweep hands on
        // its states from step to step.
        let latest = if self.fading >> lane & 1 == 1 { &self.incoming } else { &self.heard };
        let inherits = wanted.resembles(&self.started[lane]);
        let states = if inherits { latest.states(lane) } else { [0.0; 2] };
        self.incoming.set(lane, &wanted, states);
        self.started[lane] = wanted;
        self.pace[lane] = 1.0;
        self.fading |= 1 << lane;
        self.used |= 1 << lane;
    }

    fn finish(&mut self, lane: usize) {
        if self.fading >> lane & 1 == 0 {
            return;
        }
        self.heard.set(lane, &self.started[lane], self.incoming.states(lane));
        self.incoming.set(lane, &Filter::FLAT, [0.0; 2]);
        (self.elapsed[lane], self.pace[lane]) = (0.0, 0.0);
        self.fading &= !(1 << lane);
        if self.started[lane] == Filter::FLAT {
            self.used &= !(1 << lane);
        }
    }

    #[inline(always)]
    pub(super) fn crossfade<L: Lanes>(&mut self, blend: Blend, frames: &mut [Row]) {
        let (mut old, mut new) = (self.heard.load::<L>(), self.incoming.load::<L>());
        let (mut elapsed, pace) = (L::load(&self.elapsed), L::load(&self.pace));
        for frame in frames {
            let input = L::load(frame);
            elapsed = elapsed + pace;
            between(old.tick(input), new.tick(input), blend.weight(elapsed)).store(frame);
        }
        elapsed.store(&mut self.elapsed);
        self.heard.store(&old);
        self.incoming.store(&new);
    }
}
