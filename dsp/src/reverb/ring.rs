//! Delay memory that can be forgotten without being wiped.

use crate::simd::{LANES, LaneArray, Lanes, prefetch};

/// The engines read over a hundred places in memory, so each is prefetched this far in advance.
const PREFETCH_FRAMES: usize = 3 * LANES;

/// Where all of an engine's rings are being written.
#[derive(Clone, Copy)]
pub(super) struct WriteHead {
    pub position: usize,
    /// How many of the frames before `position` are valid. Older ones are read as silence.
    pub age: usize,
}

pub(super) struct Ring {
    /// The ring from `start`, and room for a vector that is written at its very end.
    samples: Box<[f32]>,
    start: usize,
    length: usize,
}

impl Ring {
    /// Makes a ring. Rings are written in step, so each `number` starts at another place in the
    /// cache.
    pub(super) fn new(length: usize, number: usize) -> Self {
        let stagger = 2 * LANES * number;
        // The memory is written, not just reserved, so that the audio thread never takes a page
        // fault.
        let samples: Box<[f32]> = vec![-0.0; stagger + length + 2 * LANES].into();
        let aligned = samples.as_ptr().align_offset(align_of::<LaneArray>()).min(LANES);
        Self { samples, start: aligned + stagger, length }
    }

    #[inline(always)]
    pub(super) fn write<L: Lanes>(&mut self, head: WriteHead, samples: L) {
        prefetch(&self.samples, self.start + head.position + PREFETCH_FRAMES);
        if let Some(to) = self.samples[self.start + head.position..].first_chunk_mut() {
            samples.store(to);
        }
    }

    /// What was written `delay` frames ago.
    #[inline(always)]
    pub(super) fn read<L: Lanes>(&self, head: WriteHead, delay: usize) -> L {
        match self.window(head, delay) {
            Some(window) => L::load(window),
            None => L::load(&self.gather(head, delay)),
        }
    }

    /// What was written `delay + fraction` frames ago, for fractions from 0 to 1.
    ///
    /// A cubic through the four nearest frames never adds level, and takes far less treble from a
    /// tail than a straight line between two.
    #[inline(always)]
    pub(super) fn read_between<L: Lanes>(&self, head: WriteHead, delay: usize, fraction: L) -> L {
        let gathered: [f32; LANES + 3];
        let window = match self.window(head, delay + 2) {
            Some(window) => window,
            None => {
                gathered = self.gather(head, delay + 2);
                &gathered
            }
        };
        let mut nearest = [fraction; 4];
        for (samples, from) in nearest.iter_mut().zip(window.array_windows()) {
            *samples = L::load(from);
        }
        let [oldest, older, newer, newest] = nearest;
        let (one, step) = (L::splat(1.0), older - newer);
        let (bend_newer, bend_older) = (newest - newer + step, oldest - older - step);
        let bend = bend_newer.mul_add(L::splat(2.0) - fraction, bend_older * (one + fraction));
        bend.mul_add((fraction - one) * L::splat(1.0 / 6.0), step).mul_add(fraction, newer)
    }

    /// `N` frames from `delay` ago, if they are all valid and lie in one piece.
    #[inline(always)]
    fn window<const N: usize>(&self, head: WriteHead, delay: usize) -> Option<&[f32; N]> {
        let first = self.index(head, delay);
        prefetch(&self.samples, self.start + first + PREFETCH_FRAMES);
        if delay > head.age || first + N > self.length {
            return None;
        }
        self.samples.get(self.start + first..)?.first_chunk()
    }

    #[cold]
    fn gather<const N: usize>(&self, head: WriteHead, delay: usize) -> [f32; N] {
        let mut window = [0.0; N];
        let first = self.index(head, delay);
        for (at, sample) in window.iter_mut().enumerate().skip(delay.saturating_sub(head.age)) {
            *sample = self.samples[self.start + (first + at) % self.length];
        }
        window
    }

    #[inline(always)]
    fn index(&self, head: WriteHead, delay: usize) -> usize {
        head.position + if delay > head.position { self.length } else { 0 } - delay
    }
}
