//! One engine: when it works, and how it takes on new settings.

use super::outputs::signed;
use super::tank::{Pass, Tank};
use super::tuning::Tuning;
use super::{LINES, Network};
use crate::blend::Blend;
use crate::meter::peak;
use crate::mix::mix;
use crate::simd::Row;
use crate::{BLOCK_FRAMES, Block, CHANNELS, Decibels, Gain, InstructionSet, Run, SampleRate};

/// −140 dB. A tail below this is over, and an input below it starts none.
const INAUDIBLE: f32 = 1e-7;

/// A reverb with one input and [`CHANNELS`] outputs.
pub struct Reverb {
    tank: Box<Tank>,
    tunings: Box<Tunings>,
    /// Frames of the crossfade so far, if there is one.
    elapsed: Option<f32>,
    /// Whether the settings have changed again since it began.
    waiting: bool,
    /// The end of the last block in which anything audible was stored; `None` while at rest.
    last_sound: Option<u64>,
    rate: SampleRate,
    blend: Blend,
    set: InstructionSet,
}

struct Tunings {
    from: Tuning,
    to: Tuning,
    wanted: Tuning,
    /// The levels behind `wanted.outputs`, which are too many to convert at every change.
    levels: [[Decibels; CHANNELS]; LINES],
}

impl Reverb {
    /// An engine set to [`Network::OFF`].
    pub fn new(rate: SampleRate, set: InstructionSet) -> Self {
        let levels = Network::OFF.outputs;
        let off = Tuning::new(&Network::OFF, signed(&levels), rate);
        Self {
            tank: Box::new(Tank::new(rate)),
            tunings: Box::new(Tunings { from: off, to: off, wanted: off, levels }),
            elapsed: None,
            waiting: false,
            last_sound: None,
            rate,
            blend: Blend::new(rate),
            set,
        }
    }

    /// Crossfades to `network`, after any crossfade that is under way. An engine at rest jumps.
    pub fn follow(&mut self, network: &Network) {
        let Tunings { wanted, levels, .. } = &mut *self.tunings;
        if *levels != network.outputs {
            *levels = network.outputs;
            wanted.outputs = signed(levels);
        }
        *wanted = Tuning::new(network, wanted.outputs, self.rate);
        self.tank.modulation.follow(&network.modulator);
        self.waiting = true;
        if self.last_sound.is_none() {
            self.settle();
        }
    }

    /// Jumps to the settings last given, with no crossfade.
    pub fn settle(&mut self) {
        self.tunings.to = self.tunings.wanted;
        (self.elapsed, self.waiting) = (None, false);
    }

    /// Forgets the tail, at once.
    pub fn clear(&mut self) {
        if self.last_sound.take().is_some() {
            self.settle();
        }
    }

    /// Whether there is any sound in the engine.
    pub fn is_sounding(&self) -> bool {
        self.last_sound.is_some()
    }

    /// Takes a run of input. Returns the peak of that and of the lines, for a meter.
    pub fn process(&mut self, run: Run, input: &Block) -> Gain {
        if run.starts_block() {
            self.review(run.start());
        }
        let block_end = run.end().next_multiple_of(BLOCK_FRAMES as u64);
        if self.last_sound.is_none() {
            let peak = peak(&input[..run.frames()]);
            if peak <= INAUDIBLE || !self.tunings.to.takes_input() {
                return Gain(peak);
            }
            self.tank.restart(run);
            self.last_sound = Some(block_end);
        }

        let Tunings { from, to, wanted, .. } = &mut *self.tunings;
        if self.elapsed.is_none() && std::mem::take(&mut self.waiting) && wanted != to {
            (*from, *to) = (*to, *wanted);
            self.elapsed = Some(0.0);
        }
        let (tank, blend, from, to) = (&mut *self.tank, self.blend, &*from, &*to);
        let peaks = match self.elapsed {
            Some(elapsed) => {
                self.elapsed = Some(elapsed + run.frames() as f32);
                self.set.run(Pass::<true> { tank, from, to, blend, elapsed, run, input })
            }
            None => self.set.run(Pass::<false> { tank, from, to, blend, elapsed: 0.0, run, input }),
        };
        if peaks.lines > INAUDIBLE || (peaks.pre > INAUDIBLE && to.takes_input()) {
            self.last_sound = Some(block_end);
        }
        Gain(peaks.pre.max(peaks.lines))
    }

    /// Writes one output of the run that was just processed, unless it is silent. Returns whether
    /// it did.
    pub fn render(&self, run: Run, output: usize, into: &mut Block) -> bool {
        let (old, gains) = (&self.tunings.from.outputs[output], &self.tunings.to.outputs[output]);
        let audible = self.is_sounding() && (*gains != Row::ZERO || self.is_fading(old, gains));
        if audible {
            *into = Block::SILENT;
            self.mix(run, output, Gain::UNITY, into);
        }
        audible
    }

    /// Adds one output of the run that was just processed, at `level`, to `into`.
    pub fn mix(&self, run: Run, output: usize, level: Gain, into: &mut Block) {
        if !self.is_sounding() {
            return;
        }
        let add = |gains: &Row, into: &mut Block| {
            let gains = gains.map(|gain| Gain(gain) * level);
            mix(self.set, run, self.tank.taps.iter().zip(gains.iter().copied()), into);
        };
        let (old, gains) = (&self.tunings.from.outputs[output], &self.tunings.to.outputs[output]);
        if !self.is_fading(old, gains) {
            return add(gains, into);
        }
        let mut change = Block::SILENT;
        add(old, into);
        add(&Row(std::array::from_fn(|line| gains[line] - old[line])), &mut change);
        for ((sum, change), weight) in into.iter_mut().zip(*change).zip(*self.tank.weights) {
            *sum += change * weight;
        }
    }

    fn is_fading(&self, old: &Row, new: &Row) -> bool {
        self.elapsed.is_some() && old != new
    }

    /// Ends a crossfade that is over, and comes to rest once the last sound has left.
    fn review(&mut self, now: u64) {
        self.elapsed = self.elapsed.filter(|&elapsed| !self.blend.is_over(elapsed));
        // With no feedback, what a slow filter still holds never shows in the lines.
        if self.is_sounding() && self.tank.ringing(&self.tunings.to) > INAUDIBLE {
            self.last_sound = Some(now + BLOCK_FRAMES as u64);
        }
        if let (Some(last_sound), None, false) = (self.last_sound, self.elapsed, self.waiting) {
            let reach = self.tunings.to.reach() + self.tank.modulation.depth() + BLOCK_FRAMES;
            if now > last_sound + reach as u64 {
                self.clear();
            }
        }
    }
}
