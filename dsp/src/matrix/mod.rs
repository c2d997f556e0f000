//! The 64×64 matrix: a level and a delay from every input to every output.
//!
//! It adds no latency, and a crosspoint or an input that is silent costs nothing. Setters are cheap
//! and may come in any order: what they mean is decided on the first frame of the next run. A level
//! step settles within 5 ms, and a delay step within 2048 frames of the end of any crossfade that
//! is under way. A crosspoint that is silent takes its new delay at once.

mod column;
mod crosspoint;
mod follower;
mod frame_ramp;
mod glide;
mod lines;
mod pitch;
mod pitch_tracker;

use column::{Column, SetBits};
use crosspoint::Crosspoint;
use lines::DelayLines;
use pitch_tracker::PitchTracker;

use crate::ramp::{DelayRamp, GainRamp, GainTable};
use crate::simd::{Kernel, Lanes, prefetch_whole};
use crate::{Block, Bus, CHANNELS, Gain, InstructionSet, Run, SampleRate, Time};

/// The length of a row. One spare crosspoint keeps those of a column out of one another's cache
/// sets.
const ROW: usize = CHANNELS + 1;

/// The level and delay matrix. Inputs and outputs count from 0, and are below [`CHANNELS`].
pub struct Matrix {
    rate: SampleRate,
    instructions: InstructionSet,
    lines: DelayLines,
    pitch_tracker: PitchTracker,
    /// The crosspoints by input, then by output. The sums read only `columns`, which are smaller.
    crosspoints: Box<[[Crosspoint; ROW]]>,
    columns: Box<[Column]>,
    /// The frame on which the next run should start, unless the lines are to be cleared.
    expected: Option<u64>,
}

impl Matrix {
    /// A matrix with every level off and no delay.
    pub fn new(rate: SampleRate, instructions: InstructionSet) -> Self {
        let pitch_tracker = PitchTracker::new(rate);
        Self {
            rate,
            instructions,
            lines: DelayLines::new(rate, pitch_tracker.lookback()),
            pitch_tracker,
            crosspoints: vec![[Crosspoint::OFF; ROW]; CHANNELS].into(),
            columns: vec![Column::OFF; CHANNELS].into(),
            expected: None,
        }
    }

    /// Sets the level that a crosspoint follows.
    #[inline]
    pub fn set_level(&mut self, input: usize, output: usize, ramp: GainRamp) {
        if self.crosspoints[input][output].level.set_ramp(ramp) {
            self.columns[output].invalidate(input);
        }
    }

    /// Sets a signed multiplier on the level. A fall in size alone takes 1 ms instead of 5.
    #[inline]
    pub fn set_trim(&mut self, input: usize, output: usize, trim: Gain) {
        if self.crosspoints[input][output].level.set_scale(trim) {
            self.columns[output].invalidate(input);
        }
    }

    /// Sets the delay that a crosspoint follows, to the nearest frame.
    #[inline]
    pub fn set_delay(&mut self, input: usize, output: usize, ramp: DelayRamp) {
        if self.crosspoints[input][output].delay.set_ramp(ramp) {
            self.columns[output].invalidate(input);
        }
    }

    /// The delay that a crosspoint was last heard at: in a crossfade, the longer of the two.
    #[inline]
    pub fn delay_heard(&self, input: usize, output: usize) -> Time {
        let [old, new] = self.crosspoints[input][output].delay.delays;
        self.rate.time(old.max(new).into())
    }

    /// Makes the next run start on the ramps, with no smoothing.
    pub fn settle(&mut self) {
        for crosspoint in self.crosspoints.as_flattened_mut() {
            crosspoint.settle();
        }
        self.invalidate_all();
    }

    /// Forgets the audio in the lines. Only as much as the taps can reach is ever zeroed.
    pub fn clear(&mut self) {
        self.expected = None;
    }

    /// Mixes one run of `inputs` into `outputs`, which it overwrites.
    ///
    /// A run that does not follow on from the last one clears the lines and starts on the ramps.
    pub fn process(&mut self, run: Run, table: &GainTable, inputs: &Bus, outputs: &mut Bus) {
        let expected = self.expected.replace(run.end());
        if expected != Some(run.start()) {
            if expected.is_some() {
                self.settle();
            }
            self.lines.forget(run.start());
            self.pitch_tracker.forget();
            self.invalidate_all();
        }
        self.instructions.run(Process { matrix: self, run, table, inputs, outputs });
    }

    fn invalidate_all(&mut self) {
        for column in &mut self.columns {
            for input in 0..CHANNELS {
                column.invalidate(input);
            }
        }
    }
}

struct Process<'a> {
    matrix: &'a mut Matrix,
    run: Run,
    table: &'a GainTable,
    inputs: &'a Bus,
    outputs: &'a mut Bus,
}

impl Kernel for Process<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { matrix, run, table, inputs, outputs } = self;
        let Matrix { rate, lines, pitch_tracker, crosspoints, columns, .. } = matrix;
        lines.write(run, inputs);

        let mut next_due = columns[0].due_before(run.end());
        for (index, output) in outputs.iter_mut().enumerate() {
            let due = next_due;
            // What is fetched here arrives while this column is being summed.
            next_due = columns.get(index + 1).map_or(0, |next| next.due_before(run.end()));
            for input in SetBits(next_due) {
                prefetch_whole(&crosspoints[input][index + 1]);
            }
            lines.prefetch_write(index, run);

            let column = &mut columns[index];
            *output = Block::SILENT;
            if run.starts_block() {
                column.next_block(run.start());
            }
            // A crosspoint whose schedule changes inside the run is added piece by piece.
            let mut whole = u64::MAX;
            for input in SetBits(due) {
                let mut now = run.start();
                while now < run.end() {
                    if column.until(input) <= now {
                        let pitch_at = |delay, accuracy| {
                            pitch_tracker.pitch_at(lines, input, now, delay, accuracy)
                        };
                        let schedule =
                            crosspoints[input][index].schedule(now, *rate, table, pitch_at);
                        lines.ensure_readable(input, schedule.longest_delay());
                        column.set_schedule(input, &schedule);
                    }
                    let end = column.until(input).min(run.end());
                    if (now, end) != (run.start(), run.end()) {
                        whole &= !(1 << input);
                        column.add_piece::<L>(input, now..end, run, lines, output);
                    }
                    now = end;
                }
            }
            if due != 0 {
                column.update_earliest();
            }
            column.add::<L>(whole & lines.sounding(), run, lines, output);
        }
    }
}
