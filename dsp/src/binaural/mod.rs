//! Loudspeakers as two ears hear them.
//!
//! ```text
//! each loudspeaker ─ travel time ─ distance loss ─ head-related filters ─┬─ left ear
//!                                                                        └─ right ear
//! ```
//!
//! Nothing is added to the travel time. A new scene is designed a few loudspeakers at a time, so
//! that no block takes much longer than another, and is then reached by a crossfade.

mod convolver;
mod designer;
mod diffuse;
mod filter;
mod head;
mod measured;
mod model;
mod spectrum;

pub use head::{Direction, Head};
pub use measured::{HeadError, Measurement};

use self::convolver::Convolver;
use self::designer::ResponseDesigner;
use crate::{BLOCK_FRAMES, Block, Bus, CHANNELS, Gain, InstructionSet, Run, SampleRate, Time};

/// The number of ears. Arrays hold the left, then the right.
const EARS: usize = 2;
/// The designing of a scene is spread over this long.
const DESIGN_TIME: Time = Time::from_millis(15);

/// How one loudspeaker's sound reaches the middle of the head.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrival {
    /// Where it comes from.
    pub direction: Direction,
    /// How long it takes. It is heard as no less than 1 ms, and no more than 300 ms.
    pub travel: Time,
    /// Its gain after the loss over distance.
    pub gain: Gain,
}

/// Each channel's arrival, if it has a loudspeaker.
pub type Scene = [Option<Arrival>; CHANNELS];

/// Turns a bus of loudspeaker feeds into the sound at two ears.
pub struct Binaural {
    convolver: Convolver,
    designer: ResponseDesigner,
    /// The latest scene, until its designing begins.
    pending: Option<Scene>,
    /// The scene that is being designed, and its channels that are still to be done.
    designing: (Scene, std::ops::Range<usize>),
    channels_per_block: usize,
}

impl Binaural {
    /// Makes one with no loudspeakers.
    pub fn new(rate: SampleRate, instructions: InstructionSet) -> Self {
        let designer = ResponseDesigner::new(rate);
        Self {
            convolver: Convolver::new(
                designer.latest_start(),
                designer.length(),
                rate,
                instructions,
            ),
            designer,
            pending: None,
            designing: ([None; CHANNELS], 0..0),
            channels_per_block: (CHANNELS * BLOCK_FRAMES)
                .div_ceil(rate.frames(DESIGN_TIME) as usize),
        }
    }

    /// Heads for `scene`, after any change that is under way. A new head needs this call too.
    pub fn follow(&mut self, scene: &Scene) {
        self.pending = Some(*scene);
    }

    /// Jumps to the scene last given, with no crossfade.
    pub fn settle(&mut self, head: &Head) {
        if let Some(scene) = self.pending.take() {
            self.designing = (scene, 0..CHANNELS);
        }
        self.design(head, CHANNELS);
        self.convolver.settle();
    }

    /// Does a block's share of the designing. Call it before each run that starts a block.
    pub fn prepare(&mut self, head: &Head) {
        if self.convolver.is_fading() {
            return;
        }
        if self.designing.1.is_empty()
            && let Some(scene) = self.pending.take()
        {
            self.designing = (scene, 0..CHANNELS);
        }
        self.design(head, self.channels_per_block);
    }

    /// Forgets the sound that is on its way.
    pub fn clear(&mut self) {
        self.convolver.clear();
    }

    /// Whether any sound is on its way. While none is, runs of silence may be skipped.
    pub fn is_sounding(&self) -> bool {
        self.convolver.is_sounding()
    }

    /// Plays a run of `feeds`, each frame times its `weight`, and writes what the ears hear.
    pub fn process(&mut self, run: Run, feeds: &Bus, weights: &Block, ears: &mut [Block; EARS]) {
        self.convolver.process(run, feeds, weights, ears);
    }

    fn design(&mut self, head: &Head, max_channels: usize) {
        let (scene, remaining) = &mut self.designing;
        if remaining.start == remaining.end {
            return;
        }
        for channel in remaining.take(max_channels) {
            match &scene[channel] {
                Some(arrival) => {
                    let (start, responses) = self.designer.design(head, arrival);
                    self.convolver.set_next_filter(channel, start, responses);
                }
                None => self.convolver.silence_next_filter(channel),
            }
        }
        if remaining.start == remaining.end {
            self.convolver.start_crossfade();
        }
    }
}
