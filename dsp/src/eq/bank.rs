//! The EQ of many channels.

use arrayvec::ArrayVec;

use super::section::{Filter, Section, cascade};
use super::stage::BandStage;
use super::{BANDS, Band};
use crate::crossfade::Crossfade;
use crate::simd::{Kernel, LANES, LaneArray, Lanes};
use crate::{BLOCK_FRAMES, Block, InstructionSet, Run, SampleRate};

/// A sample more than 120 dB over full scale is dropped, so that nothing after the EQ can overflow.
const SAMPLE_LIMIT: f32 = 1e6;

/// [`BANDS`] bands on each of some channels.
///
/// Channels are filtered sixteen at a time. A band that none of the sixteen uses costs nothing,
/// nor does silence, and a channel with no band in use is not touched.
pub struct Equaliser {
    groups: Box<[[BandStage; BANDS]]>,
    /// A run of one group, with a channel in each lane.
    frames: Box<[LaneArray; BLOCK_FRAMES]>,
    rate: SampleRate,
    crossfade: Crossfade,
    instructions: InstructionSet,
}

impl Equaliser {
    /// Makes an equaliser that is flat on every channel.
    pub fn new(channels: usize, rate: SampleRate, instructions: InstructionSet) -> Self {
        Self {
            groups: vec![[BandStage::flat(); BANDS]; channels.div_ceil(LANES)].into(),
            frames: Box::new([LaneArray::ZERO; BLOCK_FRAMES]),
            rate,
            crossfade: Crossfade::new(rate),
            instructions,
        }
    }

    /// Crossfades `channel` to `bands`. Any further bands become flat.
    pub fn follow(&mut self, channel: usize, bands: &[Band]) {
        let Some(stages) = self.groups.get_mut(channel / LANES) else { return };
        for (index, stage) in stages.iter_mut().enumerate() {
            let biquad = bands.get(index).unwrap_or(&Band::FLAT).biquad(self.rate);
            stage.follow(channel % LANES, Filter::new(&biquad));
        }
    }

    /// Jumps to the bands last given, with no crossfade.
    pub fn settle(&mut self) {
        for stage in self.groups.as_flattened_mut() {
            stage.settle();
        }
    }

    /// Forgets the audio that has passed through.
    pub fn clear(&mut self) {
        for stage in self.groups.as_flattened_mut() {
            stage.clear();
        }
    }

    /// Filters a block for each channel, in place.
    pub fn process(&mut self, run: Run, blocks: &mut [Block]) {
        for (stages, blocks) in self.groups.iter_mut().zip(blocks.chunks_mut(LANES)) {
            let mut used = 0;
            for stage in stages.iter_mut() {
                if stage.is_fading() && run.starts_block() {
                    stage.finish_due_crossfades(self.crossfade);
                }
                used |= stage.used();
            }
            if used != 0 && !is_at_rest(stages, used, blocks, run) {
                let (frames, crossfade) = (&mut *self.frames, self.crossfade);
                self.instructions.run(FilterGroup {
                    stages,
                    blocks,
                    used,
                    frames,
                    crossfade,
                    length: run.frames(),
                });
            }
        }
    }
}

fn is_at_rest(stages: &[BandStage], used: u16, blocks: &[Block], run: Run) -> bool {
    let is_busy =
        |stage: &BandStage| stage.used() != 0 && (stage.is_fading() || stage.current.is_ringing());
    !stages.iter().any(is_busy)
        && blocks
            .iter()
            .enumerate()
            .all(|(lane, block)| used >> lane & 1 == 0 || block.is_silent(run))
}

/// The kernel that filters one run of one group of channels.
struct FilterGroup<'a> {
    stages: &'a mut [BandStage; BANDS],
    blocks: &'a mut [Block],
    used: u16,
    frames: &'a mut [LaneArray; BLOCK_FRAMES],
    crossfade: Crossfade,
    length: usize,
}

impl Kernel for FilterGroup<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { stages, blocks, used, frames, crossfade, length } = self;
        let (tiles, limit) = (length.div_ceil(LANES), L::splat(SAMPLE_LIMIT));

        let mut sources = [&Block::SILENT; LANES];
        for (source, block) in sources.iter_mut().zip(&*blocks) {
            *source = block;
        }
        for (tile, frames) in frames.as_chunks_mut::<LANES>().0.iter_mut().enumerate().take(tiles) {
            let mut channels = [L::splat(0.0); LANES];
            for (channel, source) in channels.iter_mut().zip(&sources) {
                *channel = L::load(&source.as_chunks().0[tile]).within(limit);
            }
            for (samples, frame) in L::transpose(channels).iter().zip(frames) {
                samples.store(frame);
            }
        }

        let mut steady = ArrayVec::<_, BANDS>::new();
        for stage in stages {
            if stage.is_fading() {
                cascade_all::<L>(&mut steady, &mut frames[..length]);
                steady.clear();
                stage.crossfade::<L>(crossfade, &mut frames[..length]);
            } else if stage.used() != 0 {
                steady.push(&mut stage.current);
            }
        }
        cascade_all::<L>(&mut steady, &mut frames[..length]);

        for (tile, frames) in frames.as_chunks::<LANES>().0.iter().enumerate().take(tiles) {
            let mut samples = [L::splat(0.0); LANES];
            for (samples, frame) in samples.iter_mut().zip(frames) {
                *samples = L::load(frame).within(limit);
            }
            for (lane, channel) in L::transpose(samples).iter().enumerate() {
                if used >> lane & 1 == 1
                    && let Some(block) = blocks.get_mut(lane)
                {
                    channel.store(&mut block.as_chunks_mut().0[tile]);
                }
            }
        }
    }
}

/// Runs as many sections at a time as it takes to keep the processor busy.
#[inline(always)]
fn cascade_all<L: Lanes>(mut sections: &mut [&mut Section], frames: &mut [LaneArray]) {
    if L::REGISTERS >= 32 {
        let (fours, rest) = sections.as_chunks_mut();
        for four in fours {
            cascade::<L, 4>(four, frames);
        }
        sections = rest;
    }
    let (pairs, odd) = sections.as_chunks_mut();
    for pair in pairs {
        cascade::<L, 2>(pair, frames);
    }
    if let [last] = odd {
        cascade::<L, 1>(std::array::from_mut(last), frames);
    }
}
