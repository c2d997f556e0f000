//! Panning as a TiMax does it: between image definitions that have a place on the plan.

use arrayvec::ArrayVec;
use haasbox_dsp::{BLOCK_FRAMES, Block, InstructionSet, Run, mix};

use super::panner::Row;
use super::{Point, Subspace};
use crate::image::Image;
use crate::{CHANNELS, Decibels, Engine, Gain, Set};

/// This many metres are added to each distance, so that no image's weight is infinite.
const MIN_DISTANCE: f32 = 1e-3;
/// The weight of a silent image in a blended delay, so that the delay is defined where all are
/// silent.
const SILENT_WEIGHT: f32 = 1e-12;
/// The most images in one blend. All 64 sources may need one in the same block, and together then
/// take about a microsecond for each image.
const MAX_BLENDED: usize = 512;
/// The most images that are searched to find those of a subspace.
const MAX_SEARCHED: usize = 2048;

/// An image definition at its place on the plan, in the form in which it is blended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlacedImage {
    position: Point,
    subspaces: Set<64>,
    /// Each output's power, and then each output's delay in seconds times its weight. They are held
    /// as a block so that the mixing kernel can sum them.
    terms: Block,
    send_powers: [f32; Engine::COUNT],
}

const _: () = assert!(BLOCK_FRAMES == 2 * CHANNELS);

impl PlacedImage {
    /// Prepares an image for blending. It belongs to the first subspace, whatever others are named.
    pub fn new(image: &Image, position: Point, subspaces: Set<64>) -> Self {
        let power = |level: Decibels| level.gain().0.powi(2);
        let mut terms = Block::SILENT;
        for output in 0..CHANNELS {
            let seconds = image.delays[output].time().seconds() as f32;
            terms[output] = power(image.levels[output]);
            terms[CHANNELS + output] = (terms[output] + SILENT_WEIGHT) * seconds;
        }
        Self {
            position,
            subspaces: subspaces | Subspace::FIRST.into(),
            terms,
            send_powers: image.sends.map(power),
        }
    }
}

/// Takes the subspaces of each placed image in turn, and says whether any of their blends has room
/// for it.
pub(crate) fn are_blended(images: impl Iterator<Item = Set<64>>) -> impl Iterator<Item = bool> {
    let mut members = [0; 64];
    images.enumerate().map(move |(place, subspaces)| {
        let subspaces = subspaces | Subspace::FIRST.into();
        for subspace in subspaces.iter() {
            members[subspace.index()] += 1;
        }
        place < MAX_SEARCHED
            && subspaces.iter().any(|subspace| members[subspace.index()] <= MAX_BLENDED)
    })
}

/// The row and the reverb sends at `source`, unless the subspace is empty.
///
/// Each image is weighted by the inverse fourth power of its distance, so it dominates near its own
/// place without a jump anywhere. Powers are blended, so the loudness holds between images; and an
/// output's delay comes from the images in which that output is heard.
pub(super) fn blend(
    images: &[PlacedImage],
    subspace: Subspace,
    source: Point,
) -> Option<(Row, [Decibels; Engine::COUNT])> {
    let members =
        images.iter().take(MAX_SEARCHED).filter(|image| image.subspaces.contains(subspace));
    let mut weighted = ArrayVec::<_, MAX_BLENDED>::new();
    let (mut total, mut send_powers) = (0.0, [0.0; Engine::COUNT]);
    for image in members.take(MAX_BLENDED) {
        let weight = (source.distance(image.position) + MIN_DISTANCE).powi(-4);
        weighted.push((&image.terms, Gain(weight)));
        total += weight;
        for (sum, send) in send_powers.iter_mut().zip(image.send_powers) {
            *sum += weight * send;
        }
    }
    if weighted.is_empty() {
        return None;
    }
    let (whole, mut sums) = (Run::first_of(0..BLOCK_FRAMES as u64)?, Block::SILENT);
    mix(InstructionSet::best(), whole, weighted.iter().copied(), &mut sums);

    let (powers, delays) = sums.split_at(CHANNELS);
    let gain = |power: f32| (power / total).sqrt().min(1.0);
    let row = Row {
        gains: std::array::from_fn(|output| gain(powers[output])),
        seconds: std::array::from_fn(|output| {
            delays[output] / (powers[output] + total * SILENT_WEIGHT)
        }),
    };
    Some((row, send_powers.map(|power| Gain(gain(power)).decibels())))
}
