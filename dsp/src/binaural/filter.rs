//! A delayed pair of impulse responses, cut into blocks.

use std::ops::Range;

use super::EARS;
use super::spectrum::{Spectrum, Transform, Window};
use crate::{BLOCK_FRAMES, Block};

/// Only the blocks that a response reaches are kept, so the silence before it costs nothing.
pub(super) struct Filter {
    /// The first block, if the responses reach it. It is needed before its input is complete, and
    /// so cannot be applied as a spectrum.
    pub direct: Option<[Block; EARS]>,
    /// The later blocks that the responses reach, numbered from the first.
    lags: Range<usize>,
    spectra: Box<[[Spectrum; EARS]]>,
}

impl Filter {
    /// Makes a silent filter, with room for responses of `length` frames.
    pub(super) fn new(length: usize) -> Self {
        let spectra = vec![[Spectrum::ZERO; EARS]; length.div_ceil(BLOCK_FRAMES) + 1].into();
        Self { direct: None, lags: 0..0, spectra }
    }

    pub(super) fn silence(&mut self) {
        (self.direct, self.lags) = (None, 0..0);
    }

    /// Takes on `responses`, which begin `start` frames late.
    pub(super) fn set(
        &mut self,
        start: usize,
        responses: [&[f32]; EARS],
        transform: &mut Transform,
    ) {
        let end = start + responses[0].len();
        let cut = |response: &[f32], lag: usize| {
            let (mut block, edge) = (Block::SILENT, lag * BLOCK_FRAMES);
            let (from, to) = (start.max(edge), end.min(edge + BLOCK_FRAMES));
            block[from - edge..to - edge].copy_from_slice(&response[from - start..to - start]);
            block
        };
        self.direct = (start < BLOCK_FRAMES).then(|| responses.map(|response| cut(response, 0)));
        self.lags = (start / BLOCK_FRAMES).max(1)..end.div_ceil(BLOCK_FRAMES);
        for (lag, spectra) in self.lags.clone().zip(&mut self.spectra) {
            for (response, spectrum) in responses.into_iter().zip(spectra) {
                let mut window: Window = [0.0; _];
                let taps = cut(response, lag).map(|tap| tap / window.len() as f32);
                window[..BLOCK_FRAMES].copy_from_slice(&taps);
                transform.forward(window, spectrum);
            }
        }
    }

    /// Each block but the first, and how many blocks ago its input was.
    #[inline(always)]
    pub(super) fn partitions(&self) -> impl Iterator<Item = (usize, &[Spectrum; EARS])> {
        self.lags.clone().zip(&self.spectra)
    }
}
