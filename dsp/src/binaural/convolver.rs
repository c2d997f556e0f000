//! Uniformly partitioned convolution of every channel into two, with no latency.
//!
//! When a block begins, all that earlier blocks add to it is worked out from their spectra. What it
//! adds to itself is convolved directly, and only a loudspeaker within about a metre has any such
//! part. Two sets of filters share the one history, so a crossfade between them is exact.

use super::EARS;
use super::filter::Filter;
use super::spectrum::{Spectrum, Transform, Window};
use crate::blend::{Blend, between};
use crate::simd::{Kernel, LANES, Lanes, Row};
use crate::{BLOCK_FRAMES, Block, Bus, CHANNELS, InstructionSet, Run, SampleRate};

pub(super) struct Convolver {
    heard: Bank,
    /// The filters that are being left during a crossfade, and drafted at other times.
    spare: Bank,
    /// Frames of the crossfade before this block, if there is one.
    elapsed: Option<f32>,
    history: History,
    /// The last block of each channel, and as much of this one as has come.
    windows: Box<[Window; CHANNELS]>,
    /// For each of those two blocks, a bit for each channel that is not silent.
    loud: [u64; 2],
    transform: Transform,
    blend: Blend,
    set: InstructionSet,
}

struct Bank {
    filters: Box<[Filter]>,
    /// What earlier blocks add to this one.
    carried: [Block; EARS],
}

/// A ring of past windows.
struct History {
    spectra: Box<[[Spectrum; CHANNELS]]>,
    /// A bit for each channel that has a spectrum. The others were silent.
    loud: Box<[u64]>,
    newest: usize,
    /// Blocks until nothing in it can be heard.
    lasts: usize,
}

impl Convolver {
    /// Silent, with room for responses of `length` frames that start as late as `latest`.
    pub(super) fn new(latest: usize, length: usize, rate: SampleRate, set: InstructionSet) -> Self {
        let blocks = (latest + length).div_ceil(BLOCK_FRAMES);
        let bank = || Bank {
            filters: (0..CHANNELS).map(|_| Filter::new(length)).collect(),
            carried: [Block::SILENT; EARS],
        };
        Self {
            heard: bank(),
            spare: bank(),
            elapsed: None,
            history: History {
                spectra: vec![[Spectrum::ZERO; CHANNELS]; blocks].into(),
                loud: vec![0; blocks].into(),
                newest: 0,
                lasts: 0,
            },
            windows: Box::new([[0.0; _]; _]),
            loud: [0; 2],
            transform: Transform::new(),
            blend: Blend::new(rate),
            set,
        }
    }

    pub(super) fn is_fading(&self) -> bool {
        self.elapsed.is_some()
    }

    pub(super) fn is_sounding(&self) -> bool {
        self.history.lasts > 0 || self.loud != [0; 2]
    }

    /// Sets a channel's next filter. There must be no crossfade.
    pub(super) fn draft(&mut self, channel: usize, start: usize, responses: [&[f32]; EARS]) {
        self.spare.filters[channel].set(start, responses, &mut self.transform);
    }

    pub(super) fn draft_silence(&mut self, channel: usize) {
        self.spare.filters[channel].silence();
    }

    /// Starts a crossfade with the next block. Every channel must have been drafted.
    pub(super) fn fade_to_draft(&mut self) {
        std::mem::swap(&mut self.heard, &mut self.spare);
        self.heard.carried = [Block::SILENT; EARS];
        self.elapsed = Some(-(BLOCK_FRAMES as f32));
    }

    pub(super) fn settle(&mut self) {
        self.elapsed = None;
    }

    pub(super) fn clear(&mut self) {
        if self.is_sounding() {
            self.history.loud.fill(0);
            self.windows.as_flattened_mut().fill(0.0);
            (self.history.lasts, self.loud) = (0, [0; 2]);
            self.heard.carried = [Block::SILENT; EARS];
            self.spare.carried = [Block::SILENT; EARS];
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
        let place = (run.start() % BLOCK_FRAMES as u64) as usize;
        let frames = place..place + run.frames();
        for (channel, (window, input)) in self.windows.iter_mut().zip(inputs).enumerate() {
            let mut bits = 0;
            let samples = input.iter().zip(weights.iter());
            for (to, (sample, weight)) in
                window[BLOCK_FRAMES..][frames.clone()].iter_mut().zip(samples)
            {
                *to = sample * weight;
                bits |= to.to_bits();
            }
            self.loud[1] |= u64::from(bits << 1 != 0) << channel;
        }
        let vectors = frames.start / LANES..frames.end.div_ceil(LANES);
        self.set.run(Finish { convolver: self, vectors, outputs });
        outputs.iter_mut().for_each(|output| output.copy_within(frames.clone(), 0));
    }

    fn begin_block(&mut self) {
        let (history, loud) = (&mut self.history, self.loud[0] | self.loud[1]);
        history.newest = history.newest.checked_sub(1).unwrap_or(history.loud.len() - 1);
        history.loud[history.newest] = loud;
        history.lasts =
            if loud == 0 { history.lasts.saturating_sub(1) } else { history.loud.len() };
        for (channel, window) in self.windows.iter_mut().enumerate() {
            if loud >> channel & 1 == 1 {
                self.transform.forward(*window, &mut history.spectra[history.newest][channel]);
                window.copy_within(BLOCK_FRAMES.., 0);
            }
        }
        self.loud = [self.loud[1], 0];

        let elapsed = self.elapsed.map(|elapsed| elapsed + BLOCK_FRAMES as f32);
        self.elapsed = elapsed.filter(|&elapsed| !self.blend.is_over(elapsed));
        let leaving = self.elapsed.map(|_| &mut self.spare);
        for bank in std::iter::once(&mut self.heard).chain(leaving) {
            let sums = self.set.run(Carry { filters: &bank.filters, history });
            for (sum, carried) in sums.iter().zip(&mut bank.carried) {
                self.transform.inverse(sum, carried);
            }
        }
    }

    /// One vector of one ear, through one bank.
    #[inline(always)]
    fn hear<L: Lanes>(&self, bank: &Bank, ear: usize, vector: usize) -> L {
        // Four sums, so that none waits for another.
        let mut sums = [L::splat(0.0); 4];
        for (filter, window) in bank.filters.iter().zip(self.windows.iter()) {
            let Some(direct) = &filter.direct else { continue };
            let reach = &window[vector * LANES + 1..][..BLOCK_FRAMES + LANES - 1];
            for (four, taps) in direct[ear].as_chunks::<4>().0.iter().enumerate() {
                for (index, sum) in sums.iter_mut().enumerate() {
                    if let Some(samples) =
                        reach[BLOCK_FRAMES - 1 - 4 * four - index..].first_chunk()
                    {
                        *sum = L::load(samples).mul_add(L::splat(taps[index]), *sum);
                    }
                }
            }
        }
        L::load(&bank.carried[ear].as_chunks().0[vector])
            + (sums[0] + sums[1])
            + (sums[2] + sums[3])
    }
}

/// Sums what earlier blocks add to the one that is beginning.
struct Carry<'a> {
    filters: &'a [Filter],
    history: &'a History,
}

impl Kernel for Carry<'_> {
    type Output = [Spectrum; EARS];

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let History { spectra, loud, newest, .. } = self.history;
        let mut sums = [Spectrum::ZERO; EARS];
        for (channel, filter) in self.filters.iter().enumerate() {
            for (lag, partitions) in filter.partitions() {
                let block = (newest + lag - 1) % loud.len();
                if loud[block] >> channel & 1 == 1 {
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
struct Finish<'a> {
    convolver: &'a Convolver,
    vectors: std::ops::Range<usize>,
    outputs: &'a mut [Block; EARS],
}

impl Kernel for Finish<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { convolver, vectors, outputs } = self;
        for vector in vectors {
            for (ear, output) in outputs.iter_mut().enumerate() {
                let mut samples = convolver.hear::<L>(&convolver.heard, ear, vector);
                if let Some(elapsed) = convolver.elapsed {
                    let frames = L::load(&Row::COUNT) + L::splat(elapsed + (vector * LANES) as f32);
                    let old = convolver.hear(&convolver.spare, ear, vector);
                    samples = between(old, samples, convolver.blend.weight(frames));
                }
                samples.store(&mut output.as_chunks_mut().0[vector]);
            }
        }
    }
}
