//! From a source's position to a level and a delay for each loudspeaker.
//!
//! Sound leaves each loudspeaker as the source's own wavefront passes it. So, from any seat, none
//! is heard before the source itself would be, and the precedence effect does the rest. Levels fall
//! with the distance from the source, and their powers add up to one.

use super::{PannerSetting, Point, Room};
use crate::{CHANNELS, Decibels, Delay, Time};

/// The blur of a point source, as a share of the rig's size. Without any, a source that passes
/// through a loudspeaker would snap to it.
const MIN_BLUR: f32 = 0.005;
/// The blur at full width, which leaves all loudspeakers within 1 dB at the usual roll-off.
const MAX_BLUR: f32 = 2.0;
/// Levels treat the nearest loudspeaker as no further off than this share of the rig's size, so
/// that a source in a part of the room that has none does not spread over all the others.
const MAX_NEAREST_DISTANCE: f32 = 0.25;
/// The size, in metres, that a rig of one loudspeaker is taken to have.
const MIN_RIG_SIZE: f32 = 0.1;
/// A factor of two in amplitude.
const DOUBLING: Decibels = Decibels(6.0206);

/// How positions become levels and delays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Panner {
    /// How much quieter a loudspeaker is for being twice as far from the source.
    pub roll_off: Decibels,
    /// The share of the true delays that is used, from 0 (level only) to 1.
    pub delay_amount: f32,
    /// The time added to every delay, so that a live voice stays ahead of its loudspeakers.
    pub offset: Delay,
    /// The air temperature.
    pub celsius: f32,
    /// How long a move takes if it names no time, as those from a tracker or an automation lane do
    /// not.
    pub smoothing: Time,
}

/// A source's row of the matrix, by output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Row {
    pub(super) gains: [f32; CHANNELS],
    pub(super) seconds: [f32; CHANNELS],
}

impl Row {
    pub(super) const SILENT: Self = Self { gains: [0.0; CHANNELS], seconds: [0.0; CHANNELS] };

    pub(super) fn delay(&self, output: usize) -> Delay {
        Delay::clamped(Time::from_seconds(self.seconds[output].into()))
    }
}

impl Panner {
    pub(super) const DEFAULT: Self = Self {
        roll_off: Decibels(6.0),
        delay_amount: 1.0,
        offset: Delay::ZERO,
        celsius: 20.0,
        smoothing: Time::from_millis(50),
    };

    /// The speed of sound in dry air, in metres a second.
    pub(super) fn speed_of_sound(&self) -> f32 {
        331.3 * (1.0 + self.celsius / 273.15).sqrt()
    }

    pub(crate) fn set(&mut self, setting: PannerSetting) {
        match setting {
            PannerSetting::RollOff(slope) => self.roll_off = slope,
            PannerSetting::DelayAmount(amount) => self.delay_amount = amount,
            PannerSetting::Offset(offset) => self.offset = offset,
            PannerSetting::Celsius(degrees) => self.celsius = degrees,
            PannerSetting::Smoothing(time) => self.smoothing = time,
        }
    }

    pub(crate) fn settings(&self) -> [PannerSetting; 5] {
        [
            PannerSetting::RollOff(self.roll_off),
            PannerSetting::DelayAmount(self.delay_amount),
            PannerSetting::Offset(self.offset),
            PannerSetting::Celsius(self.celsius),
            PannerSetting::Smoothing(self.smoothing),
        ]
    }

    /// The row for a source among `speakers`, each with the index of its output.
    pub(super) fn pan(
        &self,
        source: Point,
        width: f32,
        speakers: impl Iterator<Item = (usize, Point)> + Clone,
    ) -> Row {
        let mut row = Row::SILENT;
        let Some(rig) = Room::around(speakers.clone().map(|(_, position)| position)) else {
            return row;
        };
        let size = rig.min.distance(rig.max).max(MIN_RIG_SIZE);
        // From far outside, all loudspeakers are about equally far. Levels keep the direction by
        // stopping at the edge, where the source only grows wider; the delays tell the distance.
        let inside = rig.nearest_to(source);
        let distances = speakers.clone().map(|(_, position)| inside.distance(position));
        let nearest = distances.fold(f32::MAX, f32::min);
        let excess = (nearest - size * MAX_NEAREST_DISTANCE).max(0.0);
        let beyond = source.distance(inside).min(size * MAX_NEAREST_DISTANCE);
        let blur = beyond.hypot(size * (MIN_BLUR + MAX_BLUR * width * width));
        let blurred_square = |distance: f32| (distance - excess).powi(2) + blur * blur;

        let exponent = self.roll_off.0 / DOUBLING.0;
        let (speed, offset) = (self.speed_of_sound(), self.offset.time().seconds() as f32);
        let mut powers = [0.0; CHANNELS];
        for (output, position) in speakers {
            let closeness = blurred_square(nearest) / blurred_square(inside.distance(position));
            powers[output] = closeness.powf(exponent);
            row.seconds[output] = self.delay_amount * (source.distance(position) / speed + offset);
        }
        let total: f32 = powers.iter().sum();
        row.gains = powers.map(|power| (power / total).sqrt());
        row
    }
}
