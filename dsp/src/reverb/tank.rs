//! The delays and filters through which the sound goes round.
//!
//! No line is shorter than a vector of frames, so a whole vector can be read from every line before
//! any is written. Only the filters go frame by frame, with a line in each lane.

use super::LINES;
use super::Network;
use super::modulator::Modulation;
use super::ring::{Head, Ring};
use super::tuning::Tuning;
use crate::blend::{Blend, between};
use crate::meter::peak;
use crate::simd::{Kernel, LANES, Lanes, Row};
use crate::{BLOCK_FRAMES, Block, Run, SampleRate};

/// A vector, and the one newer frame that interpolation needs.
const SHORTEST_LINE: usize = LANES + 1;
/// 18 dB over full scale: out of the way of any usable sound, and the end of any build-up.
const CEILING: f32 = 8.0;

pub(super) struct Tank {
    pre: Ring,
    lines: [Ring; LINES],
    posts: [Ring; LINES],
    length: usize,
    age: usize,
    low_state: Row,
    high_state: Row,
    pub modulation: Modulation,
    /// The last run of each line, after its post delay.
    pub taps: [Block; LINES],
    /// How far the crossfade was at each frame of the last run, if there was one.
    pub weights: Block,
}

impl Tank {
    pub(super) fn new(rate: SampleRate) -> Self {
        let modulation = Modulation::new(rate);
        let longest = rate.frames(Network::LONGEST) as usize + modulation.depth();
        let length = (longest + 2 * LANES).next_multiple_of(BLOCK_FRAMES);
        Self {
            pre: Ring::new(length, 2 * LINES),
            lines: std::array::from_fn(|line| Ring::new(length, line)),
            posts: std::array::from_fn(|line| Ring::new(length, LINES + line)),
            length,
            age: 0,
            low_state: Row::ZERO,
            high_state: Row::ZERO,
            modulation,
            taps: [Block::SILENT; LINES],
            weights: Block::SILENT,
        }
    }

    /// Empties the tank for a first `run`, as if it had been started where that block begins.
    pub(super) fn restart(&mut self, run: Run) {
        (self.age, self.low_state, self.high_state) = (0, Row::ZERO, Row::ZERO);
        self.modulation.restart();
        for _ in 0..(run.start() % BLOCK_FRAMES as u64).div_ceil(LANES as u64) {
            self.modulation.advance();
        }
    }

    /// The most that any filter would still give if its line were silent.
    pub(super) fn ringing(&self, tuning: &Tuning) -> f32 {
        peak(&std::array::from_fn::<_, LINES, _>(|line| {
            (self.low_state[line] * tuning.low_pole[line]).abs()
                + (self.high_state[line] * tuning.high_drain[line]).abs()
        }))
    }
}

/// The highest samples stored during a run.
pub(super) struct Peaks {
    pub pre: f32,
    pub lines: f32,
}

/// One run of a tank. Unless `FADING`, only `to` is heard.
pub(super) struct Pass<'a, const FADING: bool> {
    pub tank: &'a mut Tank,
    pub from: &'a Tuning,
    pub to: &'a Tuning,
    pub blend: Blend,
    /// Frames of the crossfade before this run.
    pub elapsed: f32,
    pub run: Run,
    pub input: &'a Block,
}

/// The frames of a run that lie within one vector of the grid.
#[derive(Clone, Copy)]
struct Stretch<L> {
    head: Head,
    frames: usize,
    /// Each frame's distance from the start of that vector.
    places: L,
    weights: L,
}

impl<const FADING: bool> Kernel for Pass<'_, FADING> {
    type Output = Peaks;

    #[inline(always)]
    fn run<L: Lanes>(mut self) -> Peaks {
        let position = (self.run.start() % self.tank.length as u64) as usize;
        let (mut pre_peak, mut line_peak) = (L::splat(0.0), L::splat(0.0));
        let mut done = 0;
        while done < self.run.frames()
            && let Some(input) = self.input[done..].first_chunk()
        {
            let head = Head { position: position + done, age: self.tank.age + done };
            let place = head.position % LANES;
            if place == 0 {
                self.tank.modulation.advance();
            }
            let count = L::load(&Row::COUNT);
            let stretch = Stretch {
                head,
                frames: (LANES - place).min(self.run.frames() - done),
                places: count + L::splat(place as f32),
                weights: self.blend.weight(count + L::splat(self.elapsed + (done + 1) as f32)),
            };
            if FADING {
                put(stretch.weights, &mut self.tank.weights, done);
            }

            let (stored, delayed) = self.pre_delay(stretch, L::load(input));
            let lines = self.read_lines(stretch);
            let lines = self.filter(stretch, lines);
            for (ring, samples) in self.tank.posts.iter_mut().zip(lines) {
                ring.write(head, samples);
            }
            let highest = self.feed_back(stretch, lines, delayed);
            // Last, since a short post delay has to wait for what was just written.
            self.read_posts(stretch, done);

            let in_run = Row::first::<L>(stretch.frames);
            pre_peak = pre_peak.max(stored.abs() * in_run);
            line_peak = line_peak.max(highest * in_run);
            done += stretch.frames;
        }
        self.tank.age = (self.tank.age + done).min(self.tank.length);
        Peaks { pre: highest_lane(pre_peak), lines: highest_lane(line_peak) }
    }
}

impl<const FADING: bool> Pass<'_, FADING> {
    /// What is stored, and what comes out.
    #[inline(always)]
    fn pre_delay<L: Lanes>(&mut self, at: Stretch<L>, input: L) -> (L, L) {
        let (from, to, ring) = (self.from, self.to, &mut self.tank.pre);
        let echo = Self::tap(at, ring, from.pre_delay.max(LANES), to.pre_delay.max(LANES));
        let feedback = Self::gain(at, from.pre_feedback, to.pre_feedback);
        let stored = saturate(echo.mul_add(feedback, input.within(L::splat(f32::MAX))));
        ring.write(at.head, stored);
        (stored, Self::tap(at, ring, from.pre_delay, to.pre_delay))
    }

    #[inline(always)]
    fn read_lines<L: Lanes>(&self, at: Stretch<L>) -> [L; LINES] {
        let mut lines = [L::splat(0.0); LINES];
        for (line, samples) in lines.iter_mut().enumerate() {
            let (from, to) = (self.from.delays[line], self.to.delays[line]);
            *samples = self.read_line(at, line, to);
            if FADING && from != to {
                *samples = between(self.read_line(at, line, from), *samples, at.weights);
            }
        }
        lines
    }

    #[inline(always)]
    fn read_line<L: Lanes>(&self, at: Stretch<L>, line: usize, delay: usize) -> L {
        let (ring, offsets) = (&self.tank.lines[line], &self.tank.modulation.offsets);
        let delay = delay.saturating_add_signed(offsets.whole[line] as isize);
        let (fraction, slope) = (offsets.fraction[line], offsets.slope[line]);
        if delay < SHORTEST_LINE || (fraction == 0.0 && slope == 0.0) {
            return ring.read(at.head, delay.max(SHORTEST_LINE));
        }
        ring.read_between(at.head, delay, at.places.mul_add(L::splat(slope), L::splat(fraction)))
    }

    #[inline(always)]
    fn filter<L: Lanes>(&mut self, at: Stretch<L>, lines: [L; LINES]) -> [L; LINES] {
        let (from, to, tank) = (self.from, self.to, &mut *self.tank);
        let (mut low, mut high) = (L::load(&tank.low_state), L::load(&tank.high_state));
        let mut weights = Row::ZERO;
        at.weights.store(&mut weights);
        let mut frames = L::transpose(lines);
        for (frame, &weight) in frames.iter_mut().zip(&*weights).take(at.frames) {
            let low_pole = Self::row::<L>(&from.low_pole, &to.low_pole, weight);
            let high_pole = Self::row::<L>(&from.high_pole, &to.high_pole, weight);
            let through = Self::row::<L>(&from.high_through, &to.high_through, weight);
            let drain = Self::row::<L>(&from.high_drain, &to.high_drain, weight);
            low = low_pole.mul_add(low, (L::splat(1.0) - low_pole) * *frame);
            *frame = through * low - drain * high;
            high = high_pole.mul_add(high, (L::splat(1.0) - high_pole) * low);
        }
        low.store(&mut tank.low_state);
        high.store(&mut tank.high_state);
        L::transpose(frames)
    }

    #[inline(always)]
    fn read_posts<L: Lanes>(&mut self, at: Stretch<L>, done: usize) {
        for (line, ring) in self.tank.posts.iter().enumerate() {
            let (from, to) = (self.from.post_delays[line], self.to.post_delays[line]);
            put(Self::tap(at, ring, from, to), &mut self.tank.taps[line], done);
        }
    }

    /// Mixes the lines into one another and adds the input. Returns each frame's highest sample.
    #[inline(always)]
    fn feed_back<L: Lanes>(&mut self, at: Stretch<L>, mut lines: [L; LINES], input: L) -> L {
        for (line, samples) in lines.iter_mut().enumerate() {
            *samples = *samples * Self::gain(at, self.from.feedback[line], self.to.feedback[line]);
        }
        let lines = butterflies(butterflies(butterflies(butterflies(lines))));
        let mut highest = L::splat(0.0);
        for (line, ring) in self.tank.lines.iter_mut().enumerate() {
            let gain = Self::gain(at, self.from.inputs[line], self.to.inputs[line]);
            let stored = saturate(input.mul_add(gain, lines[line]));
            ring.write(at.head, stored);
            highest = highest.max(stored.abs());
        }
        highest
    }

    #[inline(always)]
    fn tap<L: Lanes>(at: Stretch<L>, ring: &Ring, from: usize, to: usize) -> L {
        let new = ring.read(at.head, to);
        if FADING && from != to { between(ring.read(at.head, from), new, at.weights) } else { new }
    }

    #[inline(always)]
    fn gain<L: Lanes>(at: Stretch<L>, from: f32, to: f32) -> L {
        if FADING { between(L::splat(from), L::splat(to), at.weights) } else { L::splat(to) }
    }

    #[inline(always)]
    fn row<L: Lanes>(from: &Row, to: &Row, weight: f32) -> L {
        if FADING { between(L::load(from), L::load(to), L::splat(weight)) } else { L::load(to) }
    }
}

/// Four rounds of this multiply by the 16 × 16 Hadamard matrix.
#[inline(always)]
fn butterflies<L: Lanes>(lines: [L; LINES]) -> [L; LINES] {
    let mut mixed = lines;
    for (pair, &[a, b]) in lines.as_chunks().0.iter().enumerate() {
        (mixed[pair], mixed[pair + LINES / 2]) = (a + b, a - b);
    }
    mixed
}

#[inline(always)]
fn saturate<L: Lanes>(samples: L) -> L {
    samples.min(L::splat(CEILING)).max(L::splat(-CEILING))
}

#[inline(always)]
fn put<L: Lanes>(samples: L, block: &mut Block, at: usize) {
    if let Some(to) = block[at..].first_chunk_mut() {
        samples.store(to);
    }
}

#[inline(always)]
fn highest_lane<L: Lanes>(samples: L) -> f32 {
    let mut row = Row::ZERO;
    samples.store(&mut row);
    peak(&*row)
}
