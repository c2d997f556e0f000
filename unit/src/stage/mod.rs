//! The plan of the stage: where the loudspeakers, the sources and the listener are.
//!
//! A source that is moved writes its own row of the matrix, like any other command. So the latest
//! command still wins, and every dialect reads back what the panner has set.

mod apply;
mod behaviour;
mod command;
mod notes;
mod panner;
mod placed_image;
mod rig;
mod space;
mod steer;
mod trackers;
mod trajectory;

pub use command::{Method, PannerSetting, Route, StageCommand, Subspace};
pub use notes::{Label, Note, Notes};
pub use panner::Panner;
pub use placed_image::PlacedImage;
pub(crate) use placed_image::are_blended;
pub use rig::Rig;
pub use space::{Facing, Listener, Place, Point, Room, Spot};
pub use trackers::{Axis, TrackerId, Trackers};

pub use crate::released::stage::*;

use self::panner::Row;
use self::trajectory::Trajectory;
use crate::image::Image;
use crate::{CHANNELS, Channel, Channels, Command, Gain, Time};

/// Where everything is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stage {
    /// Where each output's loudspeaker is, if it has one.
    pub speakers: [Option<Point>; CHANNELS],
    /// The room, if it is other than the bounds of the rig.
    pub stated_room: Option<Room>,
    /// How positions become levels and delays.
    pub panner: Panner,
    /// The source on each input.
    pub sources: [Placement; CHANNELS],
    /// The seat of the headphone preview.
    pub listener: Listener,
    /// How a tracking system is tied to the room.
    pub trackers: Trackers,
    /// The scene that an ADM-OSC sender last named. It is only stored.
    pub scene: Label,
    /// The sources whose row follows their position.
    pub panned: Channels,
    /// The panned sources whose row is to be written again at `next_step`.
    unsettled: Channels,
    next_step: Time,
    /// How long after zero the first step falls.
    step_phase: Time,
}

/// An input on the plan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// Where it is, or is going, once it has been placed.
    pub spot: Option<Spot>,
    /// Its width, from 0 (a point) to 1 (all loudspeakers alike).
    pub width: f32,
    /// The loudspeakers that it may use.
    pub subset: Channels,
    /// How it is panned.
    pub method: Method,
    /// What ADM-OSC has said about it, which is only stored.
    pub notes: Notes,
    trajectory: Option<Trajectory>,
    /// When its row was last written.
    steered: Time,
}

impl Placement {
    const NOWHERE: Self = Self {
        spot: None,
        width: 0.0,
        subset: Channels::ALL,
        method: Method::Geometry,
        notes: Notes::BLANK,
        trajectory: None,
        steered: Time::ZERO,
    };

    /// Where it is at `now`, if it has been placed.
    pub fn position(&self, now: Time) -> Option<Point> {
        self.trajectory
            .as_ref()
            .map(|trajectory| trajectory.at(now))
            .or(self.spot.map(|spot| spot.point))
    }
}

impl Default for Stage {
    fn default() -> Self {
        Self {
            speakers: [None; CHANNELS],
            stated_room: None,
            panner: Panner::DEFAULT,
            sources: [Placement::NOWHERE; CHANNELS],
            listener: Listener::default(),
            trackers: Trackers::default(),
            scene: Label::new(),
            panned: Channels::NONE,
            unsettled: Channels::NONE,
            next_step: Time::ZERO,
            step_phase: Time::ZERO,
        }
    }
}

impl Stage {
    /// The box across which relative coordinates run.
    pub fn room(&self) -> Room {
        let bounds = || Room::around(self.speakers.iter().flatten().copied());
        self.stated_room.or_else(bounds).unwrap_or(Room::EMPTY)
    }

    /// The speed of sound in metres a second, at the air temperature that is set.
    pub fn speed_of_sound(&self) -> f32 {
        self.panner.speed_of_sound()
    }

    /// The image definition that the geometry gives for a source at `position`, with no reverb.
    pub fn image_at(&self, position: Point, width: f32) -> Image {
        let row = self.pan(position, width, Channels::ALL);
        Image {
            levels: row.gains.map(|gain| Gain(gain).decibels()),
            delays: std::array::from_fn(|output| row.delay(output)),
            ..Image::SILENT
        }
    }

    /// Whether a source's row has yet to catch up with where it is going.
    pub fn is_steering(&self, input: Channel) -> bool {
        self.sources[input.index()].trajectory.is_some() || self.unsettled.contains(input)
    }

    /// Takes every source off the plan. The loudspeakers stay.
    pub(crate) fn clear_sources(&mut self) {
        self.sources = [Placement::NOWHERE; CHANNELS];
        (self.panned, self.unsettled) = Default::default();
    }

    /// The outputs that have a loudspeaker.
    pub(crate) fn rigged(&self) -> Channels {
        Channel::all().filter(|output| self.speakers[output.index()].is_some()).collect()
    }

    fn pan(&self, position: Point, width: f32, subset: Channels) -> Row {
        let speaker = |output: Channel| Some((output.index(), self.speakers[output.index()]?));
        self.panner.pan(position, width, subset.iter().filter_map(speaker))
    }

    /// Adds the commands that rebuild the stage. They must follow the mixer's, whose rows they
    /// leave as they are unless a source is moving.
    pub(crate) fn describe(&self, commands: &mut Vec<Command>) {
        let mut push = |command: StageCommand| commands.push(command.into());
        for (output, position) in Channel::all().zip(self.speakers).filter(|(_, at)| at.is_some()) {
            push(StageCommand::Speaker { output, position });
        }
        if self.stated_room.is_some() {
            push(StageCommand::Room(self.stated_room));
        }
        for (setting, usual) in self.panner.settings().into_iter().zip(Panner::DEFAULT.settings()) {
            if setting != usual {
                push(StageCommand::Panner(setting));
            }
        }
        if self.listener != Listener::default() {
            push(StageCommand::Seat(self.listener.position.into()));
            let Facing { yaw, pitch, roll } = self.listener.facing;
            push(StageCommand::Face([yaw, pitch, roll].map(Some)));
        }
        if !self.scene.is_empty() {
            push(StageCommand::Scene(self.scene));
        }
        self.trackers.describe(&mut push);
        for input in Channel::all() {
            self.describe_source(input, &mut push);
        }
    }

    fn describe_source(&self, input: Channel, push: &mut impl FnMut(StageCommand)) {
        let Placement { spot, width, subset, method, notes, .. } = self.sources[input.index()];
        let inputs = input.into();
        if width != Placement::NOWHERE.width {
            push(StageCommand::Width { inputs, width });
        }
        if subset != Placement::NOWHERE.subset {
            push(StageCommand::Subset { inputs, outputs: subset });
        }
        if method != Placement::NOWHERE.method {
            push(StageCommand::Method { inputs, method });
        }
        for note in notes.written() {
            push(StageCommand::Note { inputs, note });
        }
        if let Some(Spot { point, .. }) = spot {
            let panned = self.panned.contains(input);
            push(match self.is_steering(input) {
                true => StageCommand::Move { inputs, to: point.into(), time: Time::ZERO },
                false => StageCommand::Mark { input, position: Some(point), panned },
            });
        }
    }
}
