//! One engine: when it works, and how it takes on new settings.

use super::outputs::signed_gains;
use super::parameters::Parameters;
use super::tank::{ProcessTank, Tank};
use super::{LINES, Network};
use crate::crossfade::Crossfade;
use crate::meter::peak;
use crate::mix::mix;
use crate::simd::LaneArray;
use crate::{BLOCK_FRAMES, Block, CHANNELS, Decibels, Gain, InstructionSet, Run, SampleRate};

/// A tail below this level, −140 dB, is over, and an input below it starts none.
const INAUDIBLE: f32 = 1e-7;

/// A reverb with one input and [`CHANNELS`] outputs.
pub struct Reverb {
    tank: Box<Tank>,
    parameters: Box<ParameterSets>,
    /// Frames of the crossfade so far, if there is one.
    elapsed: Option<f32>,
    /// Whether the settings have changed again since the crossfade began.
    has_pending: bool,
    /// The end of the last block in which anything audible was stored; `None` while at rest.
    last_sound: Option<u64>,
    rate: SampleRate,
    crossfade: Crossfade,
    instructions: InstructionSet,
}

struct ParameterSets {
    from: Parameters,
    to: Parameters,
    pending: Parameters,
    /// The levels from which `pending.outputs` came, which are too many to convert at every change.
    levels: [[Decibels; CHANNELS]; LINES],
}

impl Reverb {
    /// An engine set to [`Network::OFF`].
    pub fn new(rate: SampleRate, instructions: InstructionSet) -> Self {
        let levels = Network::OFF.outputs;
        let off = Parameters::new(&Network::OFF, signed_gains(&levels), rate);
        Self {
            tank: Box::new(Tank::new(rate)),
            parameters: Box::new(ParameterSets { from: off, to: off, pending: off, levels }),
            elapsed: None,
            has_pending: false,
            last_sound: None,
            rate,
            crossfade: Crossfade::new(rate),
            instructions,
        }
    }

    /// Crossfades to `network`, after any crossfade that is under way. An engine at rest jumps.
    pub fn follow(&mut self, network: &Network) {
        let ParameterSets { pending, levels, .. } = &mut *self.parameters;
        if *levels != network.outputs {
            *levels = network.outputs;
            pending.outputs = signed_gains(levels);
        }
        *pending = Parameters::new(network, pending.outputs, self.rate);
        self.tank.modulation.follow(&network.modulator);
        self.has_pending = true;
        if self.last_sound.is_none() {
            self.settle();
        }
    }

    /// Jumps to the settings last given, with no crossfade.
    pub fn settle(&mut self) {
        self.parameters.to = self.parameters.pending;
        (self.elapsed, self.has_pending) = (None, false);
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
            self.begin_block(run.start());
        }
        let block_end = run.end().next_multiple_of(BLOCK_FRAMES as u64);
        if self.last_sound.is_none() {
            let peak = peak(&input[..run.frames()]);
            if peak <= INAUDIBLE || !self.parameters.to.takes_input() {
                return Gain(peak);
            }
            self.tank.restart(run);
            self.last_sound = Some(block_end);
        }

        let ParameterSets { from, to, pending, .. } = &mut *self.parameters;
        if self.elapsed.is_none() && std::mem::take(&mut self.has_pending) && pending != to {
            (*from, *to) = (*to, *pending);
            self.elapsed = Some(0.0);
        }
        let (tank, crossfade, from, to) = (&mut *self.tank, self.crossfade, &*from, &*to);
        let peaks = match self.elapsed {
            Some(elapsed) => {
                self.elapsed = Some(elapsed + run.frames() as f32);
                self.instructions.run(ProcessTank::<true> {
                    tank,
                    from,
                    to,
                    crossfade,
                    elapsed,
                    run,
                    input,
                })
            }
            None => self.instructions.run(ProcessTank::<false> {
                tank,
                from,
                to,
                crossfade,
                elapsed: 0.0,
                run,
                input,
            }),
        };
        if peaks.lines > INAUDIBLE || (peaks.pre > INAUDIBLE && to.takes_input()) {
            self.last_sound = Some(block_end);
        }
        Gain(peaks.pre.max(peaks.lines))
    }

    /// Writes one output of the run that was just processed, unless it is silent. Returns whether
    /// it did.
    pub fn render(&self, run: Run, output: usize, into: &mut Block) -> bool {
        let (old, gains) =
            (&self.parameters.from.outputs[output], &self.parameters.to.outputs[output]);
        let audible =
            self.is_sounding() && (*gains != LaneArray::ZERO || self.is_fading(old, gains));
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
        let add = |gains: &LaneArray, into: &mut Block| {
            let gains = gains.map(|gain| Gain(gain) * level);
            mix(self.instructions, run, self.tank.taps.iter().zip(gains.iter().copied()), into);
        };
        let (old, gains) =
            (&self.parameters.from.outputs[output], &self.parameters.to.outputs[output]);
        if !self.is_fading(old, gains) {
            return add(gains, into);
        }
        let mut change = Block::SILENT;
        add(old, into);
        add(&LaneArray(std::array::from_fn(|line| gains[line] - old[line])), &mut change);
        for ((sum, change), weight) in into.iter_mut().zip(*change).zip(*self.tank.weights) {
            *sum += change * weight;
        }
    }

    fn is_fading(&self, old: &LaneArray, new: &LaneArray) -> bool {
        self.elapsed.is_some() && old != new
    }

    /// Ends a crossfade that is over, and comes to rest once the last sound has left.
    fn begin_block(&mut self, now: u64) {
        self.elapsed = self.elapsed.filter(|&elapsed| !self.crossfade.is_over(elapsed));
        // With no feedback, what a slow filter still holds never shows in the lines.
        if self.is_sounding() && self.tank.ringing(&self.parameters.to) > INAUDIBLE {
            self.last_sound = Some(now + BLOCK_FRAMES as u64);
        }
        if let (Some(last_sound), None, false) = (self.last_sound, self.elapsed, self.has_pending) {
            let longest_delay =
                self.parameters.to.longest_delay() + self.tank.modulation.depth() + BLOCK_FRAMES;
            if now > last_sound + longest_delay as u64 {
                self.clear();
            }
        }
    }
}
