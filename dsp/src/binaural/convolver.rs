//! Uniformly partitioned convolution of every channel into two, with no latency.
//!
//! When a block begins, all that earlier blocks add to it is worked out from their spectra. What it
//! adds to itself is convolved directly, and only a loudspeaker within about a metre has any such
//! part. Two sets of filters share the one history, so a crossfade between them is exact.

use super::EARS;
use super::filter::Filter;
use super::spectrum::{Spectrum, Transform, Window};
use crate::crossfade::{Crossfade, lerp};
use crate::simd::{Kernel, LANES, LaneArray, Lanes};
use crate::{BLOCK_FRAMES, Block, Bus, CHANNELS, InstructionSet, Run, SampleRate};

pub(super) struct Convolver {
    active: FilterBank,
    /// The outgoing filters during a crossfade. At other times, the next filters are built here.
    spare: FilterBank,
    /// Frames of the crossfade before this block, if there is one.
    elapsed: Option<f32>,
    history: History,
    /// The last block of each channel, and as much of this one as has come.
    windows: Box<[Window; CHANNELS]>,
    /// For each of the two blocks in `windows`, a bit for each channel that is not silent.
    non_silent: [u64; 2],
    transform: Transform,
    crossfade: Crossfade,
    instructions: InstructionSet,
}

struct FilterBank {
    filters: Box<[Filter]>,
    /// What earlier blocks add to this one.
    from_history: [Block; EARS],
}

/// A ring of past windows.
struct History {
    spectra: Box<[[Spectrum; CHANNELS]]>,
    /// A bit for each channel that has a spectrum. The others were silent.
    non_silent: Box<[u64]>,
    newest: usize,
    /// How many more blocks the history can be heard for.
    tail_blocks: usize,
}

impl Convolver {
    /// Makes a silent convolver, with room for responses of `length` frames that start as late as
    /// `latest`.
    pub(super) fn new(
        latest: usize,
        length: usize,
        rate: SampleRate,
        instructions: InstructionSet,
    ) -> Self {
        let blocks = (latest + length).div_ceil(BLOCK_FRAMES);
        let bank = || FilterBank {
            filters: (0..CHANNELS).map(|_| Filter::new(length)).collect(),
            from_history: [Block::SILENT; EARS],
        };
        Self {
            active: bank(),
            spare: bank(),
            elapsed: None,
            history: History {
                spectra: vec![[Spectrum::ZERO; CHANNELS]; blocks].into(),
                non_silent: vec![0; blocks].into(),
                newest: 0,
                tail_blocks: 0,
            },
            windows: Box::new([[0.0; _]; _]),
            non_silent: [0; 2],
            transform: Transform::new(),
            crossfade: Crossfade::new(rate),
            instructions,
        }
    }

    pub(super) fn is_fading(&self) -> bool {
        self.elapsed.is_some()
    }

    pub(super) fn is_sounding(&self) -> bool {
        self.history.tail_blocks > 0 || self.non_silent != [0; 2]
    }

    /// Sets a channel's next filter. There must be no crossfade.
    pub(super) fn set_next_filter(
        &mut self,
        channel: usize,
        start: usize,
        responses: [&[f32]; EARS],
    ) {
        self.spare.filters[channel].set(start, responses, &mut self.transform);
    }

    pub(super) fn silence_next_filter(&mut self, channel: usize) {
        self.spare.filters[channel].silence();
    }

    /// Starts a crossfade with the next block. Every channel's next filter must have been set.
    pub(super) fn start_crossfade(&mut self) {
        std::mem::swap(&mut self.active, &mut self.spare);
        self.active.from_history = [Block::SILENT; EARS];
        self.elapsed = Some(-(BLOCK_FRAMES as f32));
    }

    pub(super) fn settle(&mut self) {
        self.elapsed = None;
    }

    pub(super) fn clear(&mut self) {
        if self.is_sounding() {
            self.history.non_silent.fill(0);
            self.windows.as_flattened_mut().fill(0.0);
            (self.history.tail_blocks, self.non_silent) = (0, [0; 2]);
            self.active.from_history = [Block::SILENT; EARS];
            self.spare.from_history = [Block::SILENT; EARS];
        }
    }

    pub(super) fn process(
        &mut self,
        run: Run,
        inputs: &Bus,
        weights: &Block,
        outputs: &mut [Block; EARS],
    ) {
        if run.starts_block() {
            self.begin_block();
        }
        let offset = (run.start() % BLOCK_FRAMES as u64) as usize;
        let frames = offset..offset + run.frames();
        for (channel, (window, input)) in self.windows.iter_mut().zip(inputs).enumerate() {
            let mut bits = 0;
            let samples = input.iter().zip(weights.iter());
            for (to, (sample, weight)) in
                window[BLOCK_FRAMES..][frames.clone()].iter_mut().zip(samples)
            {
                *to = sample * weight;
                bits |= to.to_bits();
            }
            self.non_silent[1] |= u64::from(bits << 1 != 0) << channel;
        }
        let vectors = frames.start / LANES..frames.end.div_ceil(LANES);
        self.instructions.run(AddDirect { convolver: self, vectors, outputs });
        for output in outputs {
            output.copy_within(frames.clone(), 0);
        }
    }

    fn begin_block(&mut self) {
        let (history, non_silent) = (&mut self.history, self.non_silent[0] | self.non_silent[1]);
        history.newest = history.newest.checked_sub(1).unwrap_or(history.non_silent.len() - 1);
        history.non_silent[history.newest] = non_silent;
        history.tail_blocks = if non_silent == 0 {
            history.tail_blocks.saturating_sub(1)
        } else {
            history.non_silent.len()
        };
        for (channel, window) in self.windows.iter_mut().enumerate() {
            if non_silent >> channel & 1 == 1 {
                self.transform.forward(*window, &mut history.spectra[history.newest][channel]);
                window.copy_within(BLOCK_FRAMES.., 0);
            }
        }
        self.non_silent = [self.non_silent[1], 0];

        let elapsed = self.elapsed.map(|elapsed| elapsed + BLOCK_FRAMES as f32);
        self.elapsed = elapsed.filter(|&elapsed| !self.crossfade.is_over(elapsed));
        let outgoing = self.elapsed.map(|_| &mut self.spare);
        for bank in std::iter::once(&mut self.active).chain(outgoing) {
            let sums = self.instructions.run(SumHistory { filters: &bank.filters, history });
            for (sum, from_history) in sums.iter().zip(&mut bank.from_history) {
                self.transform.inverse(sum, from_history);
            }
        }
    }

    /// Convolves one vector of one ear through one bank.
    #[inline(always)]
    fn convolve_vector<L: Lanes>(&self, bank: &FilterBank, ear: usize, vector: usize) -> L {
        // Four separate sums are kept, so that no multiply-add waits for the one before.
        let mut sums = [L::splat(0.0); 4];
        for (filter, window) in bank.filters.iter().zip(self.windows.iter()) {
            let Some(direct) = &filter.direct else { continue };
            let recent = &window[vector * LANES + 1..][..BLOCK_FRAMES + LANES - 1];
            for (four, taps) in direct[ear].as_chunks::<4>().0.iter().enumerate() {
                for (index, sum) in sums.iter_mut().enumerate() {
                    if let Some(samples) =
                        recent[BLOCK_FRAMES - 1 - 4 * four - index..].first_chunk()
                    {
                        *sum = L::load(samples).mul_add(L::splat(taps[index]), *sum);
                    }
                }
            }
        }
        L::load(&bank.from_history[ear].as_chunks().0[vector])
            + (sums[0] + sums[1])
            + (sums[2] + sums[3])
    }
}

/// Sums what earlier blocks add to the one that is beginning.
struct SumHistory<'a> {
    filters: &'a [Filter],
    history: &'a History,
}

impl Kernel for SumHistory<'_> {
    type Output = [Spectrum; EARS];

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let History { spectra, non_silent, newest, .. } = self.history;
        let mut sums = [Spectrum::ZERO; EARS];
        for (channel, filter) in self.filters.iter().enumerate() {
            for (lag, partitions) in filter.partitions() {
                let block = (newest + lag - 1) % non_silent.len();
                if non_silent[block] >> channel & 1 == 1 {
                    for (sum, partition) in sums.iter_mut().zip(partitions) {
                        sum.add_product::<L>(&spectra[block][channel], partition);
                    }
                }
            }
        }
        sums
    }
}

/// Adds the direct parts to some vectors of this block, and crossfades.
struct AddDirect<'a> {
    convolver: &'a Convolver,
    vectors: std::ops::Range<usize>,
    outputs: &'a mut [Block; EARS],
}

impl Kernel for AddDirect<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { convolver, vectors, outputs } = self;
        for vector in vectors {
            for (ear, output) in outputs.iter_mut().enumerate() {
                let mut samples = convolver.convolve_vector::<L>(&convolver.active, ear, vector);
                if let Some(elapsed) = convolver.elapsed {
                    let frames =
                        L::load(&LaneArray::INDICES) + L::splat(elapsed + (vector * LANES) as f32);
                    let old = convolver.convolve_vector(&convolver.spare, ear, vector);
                    samples = lerp(old, samples, convolver.crossfade.weight(frames));
                }
                samples.store(&mut output.as_chunks_mut().0[vector]);
            }
        }
    }
}
