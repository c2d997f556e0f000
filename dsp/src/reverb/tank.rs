//! The delays and filters through which the sound goes round.
//!
//! No line is shorter than a vector of frames, so a whole vector can be read from every line before
//! any is written. Only the filters go frame by frame, with a line in each lane.

use super::LINES;
use super::Network;
use super::modulator::Modulation;
use super::parameters::Parameters;
use super::ring::{Ring, WriteHead};
use crate::crossfade::{Crossfade, lerp};
use crate::meter::peak;
use crate::simd::{Kernel, LANES, LaneArray, Lanes};
use crate::{BLOCK_FRAMES, Block, Run, SampleRate};

/// The shortest line holds a vector, and the one newer frame that interpolation needs.
const SHORTEST_LINE: usize = LANES + 1;
/// Samples saturate 18 dB over full scale, which spares any usable sound and ends any build-up.
const CEILING: f32 = 8.0;

pub(super) struct Tank {
    pre: Ring,
    lines: [Ring; LINES],
    posts: [Ring; LINES],
    length: usize,
    age: usize,
    low_state: LaneArray,
    high_state: LaneArray,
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
            low_state: LaneArray::ZERO,
            high_state: LaneArray::ZERO,
            modulation,
            taps: [Block::SILENT; LINES],
            weights: Block::SILENT,
        }
    }

    /// Empties the tank for a first `run`, as if it had been started where that block begins.
    pub(super) fn restart(&mut self, run: Run) {
        (self.age, self.low_state, self.high_state) = (0, LaneArray::ZERO, LaneArray::ZERO);
        self.modulation.restart();
        for _ in 0..(run.start() % BLOCK_FRAMES as u64).div_ceil(LANES as u64) {
            self.modulation.advance();
        }
    }

    /// The most that any filter would still give if its line were silent.
    pub(super) fn ringing(&self, parameters: &Parameters) -> f32 {
        peak(&std::array::from_fn::<_, LINES, _>(|line| {
            (self.low_state[line] * parameters.low_pole[line]).abs()
                + (self.high_state[line] * parameters.high_drain[line]).abs()
        }))
    }
}

/// The highest samples stored during a run.
pub(super) struct Peaks {
    pub pre: f32,
    pub lines: f32,
}

/// The kernel for one run of a tank. Unless `FADING`, only the parameters `to` are heard.
pub(super) struct ProcessTank<'a, const FADING: bool> {
    pub tank: &'a mut Tank,
    pub from: &'a Parameters,
    pub to: &'a Parameters,
    pub crossfade: Crossfade,
    /// Frames of the crossfade before this run.
    pub elapsed: f32,
    pub run: Run,
    pub input: &'a Block,
}

/// The frames of a run that lie within one vector of the grid.
#[derive(Clone, Copy)]
struct Chunk<L> {
    head: WriteHead,
    frames: usize,
    /// Each frame's distance from the start of that vector.
    places: L,
    weights: L,
}

impl<const FADING: bool> Kernel for ProcessTank<'_, FADING> {
    type Output = Peaks;

    #[inline(always)]
    fn run<L: Lanes>(mut self) -> Peaks {
        let position = (self.run.start() % self.tank.length as u64) as usize;
        let (mut pre_peak, mut line_peak) = (L::splat(0.0), L::splat(0.0));
        let mut done = 0;
        while done < self.run.frames()
            && let Some(input) = self.input[done..].first_chunk()
        {
            let head = WriteHead { position: position + done, age: self.tank.age + done };
            let place = head.position % LANES;
            if place == 0 {
                self.tank.modulation.advance();
            }
            let count = L::load(&LaneArray::INDICES);
            let chunk = Chunk {
                head,
                frames: (LANES - place).min(self.run.frames() - done),
                places: count + L::splat(place as f32),
                weights: self.crossfade.weight(count + L::splat(self.elapsed + (done + 1) as f32)),
            };
            if FADING {
                store_at(chunk.weights, &mut self.tank.weights, done);
            }

            let (stored, delayed) = self.pre_delay(chunk, L::load(input));
            let lines = self.read_lines(chunk);
            let lines = self.filter(chunk, lines);
            for (ring, samples) in self.tank.posts.iter_mut().zip(lines) {
                ring.write(head, samples);
            }
            let highest = self.feed_back(chunk, lines, delayed);
            // The post delays are read last, since a short one needs what was just written.
            self.read_posts(chunk, done);

            let in_run = LaneArray::first::<L>(chunk.frames);
            pre_peak = pre_peak.max(stored.abs() * in_run);
            line_peak = line_peak.max(highest * in_run);
            done += chunk.frames;
        }
        self.tank.age = (self.tank.age + done).min(self.tank.length);
        Peaks { pre: highest_lane(pre_peak), lines: highest_lane(line_peak) }
    }
}

impl<const FADING: bool> ProcessTank<'_, FADING> {
    /// Runs the pre-delay. Returns what was stored in it, and what comes out.
    #[inline(always)]
    fn pre_delay<L: Lanes>(&mut self, chunk: Chunk<L>, input: L) -> (L, L) {
        let (from, to, ring) = (self.from, self.to, &mut self.tank.pre);
        let echo = Self::tap(chunk, ring, from.pre_delay.max(LANES), to.pre_delay.max(LANES));
        let feedback = Self::gain(chunk, from.pre_feedback, to.pre_feedback);
        let stored = saturate(echo.mul_add(feedback, input.within(L::splat(f32::MAX))));
        ring.write(chunk.head, stored);
        (stored, Self::tap(chunk, ring, from.pre_delay, to.pre_delay))
    }

    #[inline(always)]
    fn read_lines<L: Lanes>(&self, chunk: Chunk<L>) -> [L; LINES] {
        let mut lines = [L::splat(0.0); LINES];
        for (line, samples) in lines.iter_mut().enumerate() {
            let (from, to) = (self.from.delays[line], self.to.delays[line]);
            *samples = self.read_line(chunk, line, to);
            if FADING && from != to {
                *samples = lerp(self.read_line(chunk, line, from), *samples, chunk.weights);
            }
        }
        lines
    }

    #[inline(always)]
    fn read_line<L: Lanes>(&self, chunk: Chunk<L>, line: usize, delay: usize) -> L {
        let (ring, offsets) = (&self.tank.lines[line], &self.tank.modulation.offsets);
        let delay = delay.saturating_add_signed(offsets.whole[line] as isize);
        let (fraction, slope) = (offsets.fraction[line], offsets.slope[line]);
        if delay < SHORTEST_LINE || (fraction == 0.0 && slope == 0.0) {
            return ring.read(chunk.head, delay.max(SHORTEST_LINE));
        }
        ring.read_between(
            chunk.head,
            delay,
            chunk.places.mul_add(L::splat(slope), L::splat(fraction)),
        )
    }

    #[inline(always)]
    fn filter<L: Lanes>(&mut self, chunk: Chunk<L>, lines: [L; LINES]) -> [L; LINES] {
        let (from, to, tank) = (self.from, self.to, &mut *self.tank);
        let (mut low, mut high) = (L::load(&tank.low_state), L::load(&tank.high_state));
        let mut weights = LaneArray::ZERO;
        chunk.weights.store(&mut weights);
        let mut frames = L::transpose(lines);
        for (frame, &weight) in frames.iter_mut().zip(&*weights).take(chunk.frames) {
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
    fn read_posts<L: Lanes>(&mut self, chunk: Chunk<L>, done: usize) {
        for (line, ring) in self.tank.posts.iter().enumerate() {
            let (from, to) = (self.from.post_delays[line], self.to.post_delays[line]);
            store_at(Self::tap(chunk, ring, from, to), &mut self.tank.taps[line], done);
        }
    }

    /// Mixes the lines into one another and adds the input. Returns each frame's highest sample.
    #[inline(always)]
    fn feed_back<L: Lanes>(&mut self, chunk: Chunk<L>, mut lines: [L; LINES], input: L) -> L {
        for (line, samples) in lines.iter_mut().enumerate() {
            *samples =
                *samples * Self::gain(chunk, self.from.feedback[line], self.to.feedback[line]);
        }
        let lines = butterflies(butterflies(butterflies(butterflies(lines))));
        let mut highest = L::splat(0.0);
        for (line, ring) in self.tank.lines.iter_mut().enumerate() {
            let gain = Self::gain(chunk, self.from.inputs[line], self.to.inputs[line]);
            let stored = saturate(input.mul_add(gain, lines[line]));
            ring.write(chunk.head, stored);
            highest = highest.max(stored.abs());
        }
        highest
    }

    #[inline(always)]
    fn tap<L: Lanes>(chunk: Chunk<L>, ring: &Ring, from: usize, to: usize) -> L {
        let new = ring.read(chunk.head, to);
        if FADING && from != to {
            lerp(ring.read(chunk.head, from), new, chunk.weights)
        } else {
            new
        }
    }

    #[inline(always)]
    fn gain<L: Lanes>(chunk: Chunk<L>, from: f32, to: f32) -> L {
        if FADING { lerp(L::splat(from), L::splat(to), chunk.weights) } else { L::splat(to) }
    }

    #[inline(always)]
    fn row<L: Lanes>(from: &LaneArray, to: &LaneArray, weight: f32) -> L {
        if FADING { lerp(L::load(from), L::load(to), L::splat(weight)) } else { L::load(to) }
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
fn store_at<L: Lanes>(samples: L, block: &mut Block, offset: usize) {
    if let Some(to) = block[offset..].first_chunk_mut() {
        samples.store(to);
    }
}

#[inline(always)]
fn highest_lane<L: Lanes>(samples: L) -> f32 {
    let mut row = LaneArray::ZERO;
    samples.store(&mut row);
    peak(&*row)
}
