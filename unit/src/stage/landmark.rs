//! Panning as a TiMax does it: between image definitions that have a place on the plan.

use super::panner::Row;
use super::{Point, Subspace};
use crate::image::Image;
use crate::{CHANNELS, Decibels, Engine, Gain, Set};

/// A source this many metres from an image definition is as good as on it.
const ON_THE_SPOT: f32 = 1e-3;
/// The say that a silent image has in a delay, so that the delay is defined where all are silent.
const SILENT_SAY: f32 = 1e-12;

/// An image definition at its place on the plan, in the form in which it is blended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Landmark {
    position: Point,
    subspaces: Set<64>,
    powers: [f32; CHANNELS],
    seconds: [f32; CHANNELS],
    send_powers: [f32; Engine::COUNT],
}

impl Landmark {
    /// It belongs to the first subspace, whatever others are named.
    pub fn new(image: &Image, position: Point, subspaces: Set<64>) -> Self {
        let power = |level: Decibels| level.gain().0.powi(2);
        Self {
            position,
            subspaces: subspaces | Subspace::FIRST.into(),
            powers: image.levels.map(power),
            seconds: image.delays.map(|delay| delay.time().seconds() as f32),
            send_powers: image.sends.map(power),
        }
    }
}

/// The row and the reverb sends at `source`, unless the subspace is empty.
///
/// Each image weighs the inverse fourth power of its distance, which gives it the say near its own
/// place without a jump anywhere. Powers are blended, so the loudness holds between images; and
/// an output's delay comes from the images in which that output is heard.
pub(super) fn blend(
    landmarks: &[Landmark],
    subspace: Subspace,
    source: Point,
) -> Option<(Row, [Decibels; Engine::COUNT])> {
    let weighed = landmarks
        .iter()
        .filter(|mark| mark.subspaces.contains(subspace))
        .map(|mark| (mark, (source.distance(mark.position) + ON_THE_SPOT).powi(-4)));
    let total = weighed.clone().map(|(_, weight)| weight).reduce(|sum, weight| sum + weight)?;
    let [mut powers, mut says, mut seconds] = [[0.0; CHANNELS]; 3];
    let mut send_powers = [0.0; Engine::COUNT];
    for (mark, weight) in weighed {
        let share = weight / total;
        for output in 0..CHANNELS {
            let say = share * (mark.powers[output] + SILENT_SAY);
            powers[output] += share * mark.powers[output];
            says[output] += say;
            seconds[output] += say * mark.seconds[output];
        }
        send_powers.iter_mut().zip(mark.send_powers).for_each(|(sum, send)| *sum += share * send);
    }
    let gain = |power: f32| power.sqrt().min(1.0);
    let row = Row {
        gains: powers.map(gain),
        seconds: std::array::from_fn(|output| seconds[output] / says[output]),
    };
    Some((row, send_powers.map(|power| Gain(gain(power)).decibels())))
}
