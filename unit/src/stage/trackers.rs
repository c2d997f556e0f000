//! From a tracking system's numbers and axes to inputs and places in the room.

use super::{Point, StageCommand};
use crate::{CHANNELS, Channel, Channels};

/// The number by which a tracking system knows one of its tags.
pub type TrackerId = u16;

/// One of a tracking system's axes, as the source of one of the room's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Axis {
    X,
    Y,
    Z,
    MinusX,
    MinusY,
    MinusZ,
}

impl Axis {
    /// Which of the three it is, whatever its sign.
    pub(super) fn index(self) -> usize {
        self as usize % 3
    }

    fn of(self, coordinates: [f32; 3]) -> f32 {
        let is_reversed = matches!(self, Self::MinusX | Self::MinusY | Self::MinusZ);
        if is_reversed { -coordinates[self.index()] } else { coordinates[self.index()] }
    }
}

/// How a tracking system is tied to the room.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trackers {
    /// The tracker that each input follows.
    pub followed: [Option<TrackerId>; CHANNELS],
    /// Where the system's zero is in the room.
    pub origin: Point,
    /// The system's axes that give the room's x, y and z.
    pub axes: [Axis; 3],
}

impl Default for Trackers {
    /// Each input follows the tracker of its own number, and y is up, as in PosiStageNet.
    fn default() -> Self {
        Self {
            followed: std::array::from_fn(|index| Some(index as TrackerId + 1)),
            origin: Point::default(),
            axes: [Axis::X, Axis::Z, Axis::Y],
        }
    }
}

impl Trackers {
    pub(super) fn followers(&self, tracker: TrackerId) -> Channels {
        Channel::all().filter(|input| self.followed[input.index()] == Some(tracker)).collect()
    }

    pub(super) fn in_room(&self, coordinates: [f32; 3]) -> Point {
        let origin = self.origin.to_array();
        std::array::from_fn(|axis| origin[axis] + self.axes[axis].of(coordinates)).into()
    }

    pub(super) fn describe(&self, push: &mut impl FnMut(StageCommand)) {
        let usual = Self::default();
        for (input, tracker) in Channel::all().zip(self.followed) {
            if tracker != usual.followed[input.index()] {
                push(StageCommand::Follow { input, tracker });
            }
        }
        if self.origin != usual.origin {
            push(StageCommand::TrackerOrigin(self.origin));
        }
        if self.axes != usual.axes {
            push(StageCommand::TrackerAxes(self.axes));
        }
    }
}
