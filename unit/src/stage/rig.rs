//! The built-in rigs. Heights are from the ears of a seated listener.

use super::Point;
use crate::CHANNELS;

/// A set of loudspeakers to start from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rig {
    /// Left and right.
    Stereo,
    /// L, R, C, LFE, Ls, Rs. The panner leaves the LFE alone.
    Surround51,
    /// L, R, C, LFE, two at the sides, two behind and four above.
    Surround714,
    /// A theatre of 600 seats, with front fills, stage effects, two rows of delays and surrounds.
    Proscenium,
    /// A round stage, with a ring over its edge and a ring of delays over the audience.
    InTheRound,
    /// 64 in a circle, clockwise from the front.
    Ring,
}

/// Azimuth and elevation of each output, 3 m from the listener, in the order of a DAW's channels.
const SURROUND_51: [Option<[f32; 2]>; 6] = [
    Some([30.0, 0.0]),
    Some([-30.0, 0.0]),
    Some([0.0, 0.0]),
    None,
    Some([110.0, 0.0]),
    Some([-110.0, 0.0]),
];
/// Azimuth and elevation of outputs 5 to 12 of the 7.1.4 rig, for the left of each pair.
const PAIRS_714: [[f32; 2]; 4] = [[90.0, 0.0], [135.0, 0.0], [45.0, 45.0], [135.0, 45.0]];
const STUDIO_RADIUS: f32 = 3.0;

/// Rows of loudspeakers: the x of each, then y and z. The edge of the stage is at y = 6.
const PROSCENIUM: [(&[f32], f32, f32); 9] = [
    (&[-6.0, 6.0], 6.5, 3.0),
    (&[0.0], 6.5, 6.0),
    (&[-4.5, -1.5, 1.5, 4.5], 6.0, 0.0),
    (&[-4.0, 0.0, 4.0], 14.0, 1.5),
    (&[-5.0, 0.0, 5.0], -2.0, 5.0),
    (&[-5.0, 0.0, 5.0], -9.0, 2.5),
    (&[-9.0, 9.0], 1.0, 2.0),
    (&[-9.0, 9.0], -7.0, 2.0),
    (&[-4.0, 4.0], -14.0, 2.0),
];

impl Rig {
    /// Every rig.
    pub const ALL: [Self; 6] = [
        Self::Stereo,
        Self::Surround51,
        Self::Surround714,
        Self::Proscenium,
        Self::InTheRound,
        Self::Ring,
    ];

    /// Where each output's loudspeaker is.
    pub fn speakers(self) -> [Option<Point>; CHANNELS] {
        std::array::from_fn(|output| self.speaker(output))
    }

    fn speaker(self, output: usize) -> Option<Point> {
        let in_studio = |[azimuth, elevation]: [f32; 2]| {
            let (up, level) = elevation.to_radians().sin_cos();
            on_circle(azimuth, STUDIO_RADIUS * level, STUDIO_RADIUS * up)
        };
        let in_ring = |place: usize, count: usize, radius, height| {
            on_circle(-360.0 * place as f32 / count as f32, radius, height)
        };
        match (self, output) {
            (Self::Stereo, 0..2) | (Self::Surround51, 0..6) | (Self::Surround714, 0..4) => {
                SURROUND_51[output].map(in_studio)
            }
            (Self::Surround714, 4..12) => {
                let [azimuth, elevation] = PAIRS_714[output / 2 - 2];
                Some(in_studio([[azimuth, -azimuth][output % 2], elevation]))
            }
            (Self::Proscenium, _) => PROSCENIUM
                .iter()
                .flat_map(|&(row, y, z)| row.iter().map(move |&x| Point { x, y, z }))
                .nth(output),
            (Self::InTheRound, 0..8) => Some(in_ring(output, 8, 4.0, 4.0)),
            (Self::InTheRound, 8..20) => Some(in_ring(output - 8, 12, 9.0, 4.5)),
            (Self::Ring, _) => Some(in_ring(output, CHANNELS, 8.0, 0.0)),
            _ => None,
        }
    }
}

/// A point on a circle, to the nearest centimetre so that the figures read well when written out.
fn on_circle(azimuth: f32, radius: f32, height: f32) -> Point {
    let (left, ahead) = azimuth.to_radians().sin_cos();
    [-left * radius, ahead * radius, height]
        .map(|metres| (metres * 100.0).round() / 100.0 + 0.0)
        .into()
}
