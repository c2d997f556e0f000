//! What can be done on the plan of the stage.

use arrayvec::ArrayVec;

use super::{Axis, Label, Note, Place, Point, Rig, Room, TrackerId};
use crate::{Channel, Channels, Decibels, Delay, Index, Refusal, Time};

/// The places that a source passes, in order, after the one where it is.
pub type Route = ArrayVec<Point, ROUTE_POINTS>;
/// A subset of the image definitions on the plan. The first holds them all.
pub type Subspace = Index<64>;

pub(super) const ROUTE_POINTS: usize = 32;

/// A change to the loudspeakers, the sources among them, or the listener.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum StageCommand {
    /// Says where an output's loudspeaker is, or that the panner is to leave that output alone.
    Speaker { output: Channel, position: Option<Point> },
    /// Replaces all the loudspeakers with a built-in rig, or with none.
    Rig(Option<Rig>),
    /// Sets the room, or lets it be the bounds of the rig.
    Room(Option<Room>),
    /// Changes how positions become levels and delays.
    Panner(PannerSetting),

    /// Moves some sources in a straight line.
    Move { inputs: Channels, to: Place, time: Time },
    /// Moves some sources along a route, at one speed.
    Travel { inputs: Channels, route: Route, time: Time },
    /// Says where a source is without touching its row. If it is `panned`, its row follows later
    /// changes to the rig and the panner.
    Mark { input: Channel, position: Option<Point>, panned: bool },
    /// Spreads some sources, from 0 (a point) to 1 (all loudspeakers alike).
    Width { inputs: Channels, width: f32 },
    /// Keeps some sources to these loudspeakers.
    Subset { inputs: Channels, outputs: Channels },
    /// Chooses how some sources are panned.
    Method { inputs: Channels, method: Method },
    /// Stores something about some sources.
    Note { inputs: Channels, note: Note },
    /// Stores the name of the scene.
    Scene(Label),

    /// Makes an input follow a tracker, or none.
    Follow { input: Channel, tracker: Option<TrackerId> },
    /// Says where the tracking system's zero is in the room.
    TrackerOrigin(Point),
    /// Says which of its axes give the room's x, y and z.
    TrackerAxes([Axis; 3]),
    /// A tracker is here, in the system's own metres. Its followers move if tracking is enabled.
    Sighted { tracker: TrackerId, at: [f32; 3] },

    /// Moves the listener.
    Seat(Place),
    /// Turns the listener's head: yaw, pitch and roll. An angle that is left out stays.
    Face([Option<f32>; 3]),
}

/// How a source's position becomes its row of the matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The row comes from the distance to each loudspeaker.
    Geometry,
    /// The row is a blend of the open show's image definitions that have a place on the plan.
    Images(Subspace),
}

/// One of the [`Panner`](super::Panner)'s settings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "each is the field of the same name")]
pub enum PannerSetting {
    RollOff(Decibels),
    DelayAmount(f32),
    Offset(Delay),
    Celsius(f32),
    Smoothing(Time),
}

impl StageCommand {
    /// Checks the command's values. Those that depend on where a source is are checked when it is
    /// applied.
    pub(super) fn check(&self) -> Result<(), Refusal> {
        let within = |value: f32, min, max, complaint| match (min..=max).contains(&value) {
            true => Ok(()),
            false => Err(Refusal::OutOfRange(complaint)),
        };
        match *self {
            Self::Speaker { position: Some(point), .. }
            | Self::Mark { position: Some(point), .. }
            | Self::TrackerOrigin(point) => check_point(point),
            Self::Sighted { at, .. } => check_point(at.into()),
            Self::TrackerAxes(axes)
                if (0..3).any(|i| axes.iter().all(|axis| axis.index() != i)) =>
            {
                Err(Refusal::OutOfRange("name each of the tracker's three axes once"))
            }
            Self::Note { note: Note::ReferenceDistance(distance), .. } => {
                within(distance, 0.0, 1.0, "a reference distance runs from 0 to 1")
            }
            Self::Note { note: Note::MaxDistance(metres), .. } => {
                within(metres, 0.0, Point::LIMIT, "a maximum distance runs from 0 to 1000 m")
            }
            Self::Room(Some(room @ Room { min, max })) => {
                check_point(min).and(check_point(max))?;
                (Room::around([min, max].into_iter()) == Some(room)).then_some(()).ok_or(
                    Refusal::OutOfRange("a room runs from its lowest x, y and z to its highest"),
                )
            }
            Self::Travel { ref route, .. } if route.is_empty() => {
                Err(Refusal::OutOfRange("a route needs at least one place"))
            }
            Self::Travel { ref route, .. } => route.iter().copied().try_for_each(check_point),
            Self::Width { width, .. } => within(width, 0.0, 1.0, "a width runs from 0 to 100%"),
            Self::Panner(PannerSetting::RollOff(slope)) => {
                within(slope.0, 0.0, 24.0, "the roll-off runs from 0 to 24 dB")
            }
            Self::Panner(PannerSetting::DelayAmount(amount)) => {
                within(amount, 0.0, 1.0, "the delay amount runs from 0 to 100%")
            }
            Self::Panner(PannerSetting::Celsius(degrees)) => {
                within(degrees, -40.0, 60.0, "the air temperature runs from -40 to 60 °C")
            }
            Self::Panner(PannerSetting::Smoothing(time)) => {
                within(time.seconds() as f32, 0.0, 10.0, "the smoothing can be at most 10 s")
            }
            Self::Face(angles) => angles.iter().flatten().try_for_each(|&angle| {
                within(angle, -360.0, 360.0, "an angle runs from -360 to 360 degrees")
            }),
            _ => Ok(()),
        }
    }
}

pub(super) fn check_point(point: Point) -> Result<(), Refusal> {
    let complaint = "a place can be at most 1000 m from the room's centre on each axis";
    point.is_within_limit().then_some(()).ok_or(Refusal::OutOfRange(complaint))
}
