//! Carries out stage commands.

use super::command::check_point;
use super::{
    Facing, Place, Placement, Point, Rig, Spot, Stage, StageCommand, TrackerId, Trajectory,
};
use crate::image::PanspacePoint;
use crate::{CHANNELS, Channel, Channels, Control, Fade, Level, Outcome, Refusal, State, Time};

impl Stage {
    /// Resolves `place` for `input`. A source that was never placed starts from the middle of the
    /// room.
    fn resolve(&self, input: Channel, place: Place) -> Spot {
        let room = self.room();
        self.sources[input.index()].spot.unwrap_or(room.centre().into()).moved_to(place, room)
    }
}

impl State {
    /// The inputs that a tracker moves.
    pub(super) fn tracked_by(&self, tracker: TrackerId) -> Channels {
        self.stage.trackers.followers(tracker) & self.tracking.enabled
    }
}

impl Control {
    pub(crate) fn stage(&mut self, command: &StageCommand) -> Outcome {
        match *command {
            // A tracking system reports every tag that it sees, and most are followed by no input.
            StageCommand::Sighted { tracker, .. } if self.state.tracked_by(tracker).is_empty() => {
                Outcome::Ignored
            }
            _ => self.change_stage(command).into(),
        }
    }

    fn change_stage(&mut self, command: &StageCommand) -> Result<(), Refusal> {
        command.check()?;
        let stage = &mut self.state.stage;
        match *command {
            StageCommand::Speaker { output, position } => {
                let mut speakers = stage.speakers;
                speakers[output.index()] = position;
                self.replace_speakers(speakers);
            }
            StageCommand::Rig(rig) => {
                self.replace_speakers(rig.map_or([None; CHANNELS], Rig::speakers))
            }
            StageCommand::Room(room) => stage.stated_room = room,
            StageCommand::Panner(setting) => {
                stage.panner.set(setting);
                self.steer_soon(Channels::ALL);
            }

            StageCommand::Move { inputs, to, time } => {
                inputs.iter().try_for_each(|input| check_point(stage.resolve(input, to).point))?;
                for input in inputs.iter() {
                    let spot = self.state.stage.resolve(input, to);
                    self.start_trajectory(input, &[spot.point], spot, time);
                }
            }
            StageCommand::Travel { inputs, ref route, time } => {
                for (input, &end) in inputs.iter().filter_map(|input| Some((input, route.last()?)))
                {
                    self.start_trajectory(input, route, end.into(), time);
                }
            }
            StageCommand::Mark { input, position, panned } => {
                self.release_from_stage(input.into());
                let stage = &mut self.state.stage;
                stage.sources[input.index()].spot = position.map(Spot::from);
                stage.panned.set(input, panned && position.is_some());
            }
            StageCommand::Width { inputs, width } => {
                self.change_sources(inputs, |source| source.width = width)
            }
            StageCommand::Subset { inputs, outputs } => {
                self.change_sources(inputs, |source| source.subset = outputs)
            }
            StageCommand::Method { inputs, method } => {
                self.change_sources(inputs, |source| source.method = method)
            }
            StageCommand::Note { inputs, note } => {
                for input in inputs.iter() {
                    stage.sources[input.index()].notes.set(note);
                }
            }
            StageCommand::Scene(name) => stage.scene = name,

            StageCommand::Follow { input, tracker } => {
                stage.trackers.followed[input.index()] = tracker
            }
            StageCommand::TrackerOrigin(origin) => stage.trackers.origin = origin,
            StageCommand::TrackerAxes(axes) => stage.trackers.axes = axes,
            StageCommand::Sighted { tracker, at } => {
                let (to, inputs) =
                    (stage.trackers.in_room(at).into(), self.state.tracked_by(tracker));
                self.change_stage(&StageCommand::Move { inputs, to, time: Time::ZERO })?;
            }

            StageCommand::Seat(place) => {
                let seat = Spot::from(stage.listener.position).moved_to(place, stage.room()).point;
                check_point(seat)?;
                stage.listener.position = seat;
            }
            StageCommand::Face(angles) => {
                let Facing { yaw, pitch, roll } = &mut stage.listener.facing;
                for (angle, stated) in [yaw, pitch, roll].into_iter().zip(angles) {
                    *angle = stated.unwrap_or(*angle);
                }
            }
        }
        self.changes.stage |= matches!(
            command,
            StageCommand::Speaker { .. }
                | StageCommand::Rig(_)
                | StageCommand::Panner(_)
                | StageCommand::Seat(_)
                | StageCommand::Face(_)
        );
        Ok(())
    }

    /// Stops some sources where they have got to.
    pub(crate) fn halt_sources(&mut self, inputs: Channels) {
        let (now, stage) = (self.state.now, &mut self.state.stage);
        for input in inputs.iter() {
            let source = &mut stage.sources[input.index()];
            if let Some(trajectory) = source.trajectory.take() {
                source.spot = Some(trajectory.at(now).into());
                stage.unsettled.set(input, false);
            }
        }
    }

    /// Takes the rows of some sources away from the panner, until they are next moved.
    pub(crate) fn release_from_stage(&mut self, inputs: Channels) {
        self.halt_sources(inputs);
        self.state.stage.panned.set(inputs, false);
        self.state.stage.unsettled.set(inputs, false);
    }

    /// Shows a source where TiMax software has put it, measuring from the corner of the room.
    pub(crate) fn show_on_plan(&mut self, input: Channel, point: PanspacePoint) {
        let corner = self.state.stage.room().min.to_array();
        let metres = std::array::from_fn(|axis| {
            (corner[axis] + f32::from(point.decimetres[axis]) / 10.0).min(Point::LIMIT)
        });
        self.state.stage.sources[input.index()].spot = Some(Point::from(metres).into());
    }

    /// Replaces the rig. The crosspoints to a loudspeaker that is removed are shut.
    fn replace_speakers(&mut self, speakers: [Option<Point>; CHANNELS]) {
        let before = self.state.stage.rigged();
        self.state.stage.speakers = speakers;
        for output in (before & !self.state.stage.rigged()).iter() {
            for input in self.state.stage.panned.iter() {
                self.fade_crosspoint(input, output, Level::OFF, Fade::NONE);
            }
        }
        self.steer_soon(Channels::ALL);
    }

    fn change_sources(&mut self, inputs: Channels, change: impl Fn(&mut Placement)) {
        for input in inputs.iter() {
            change(&mut self.state.stage.sources[input.index()]);
        }
        for input in (inputs & self.state.stage.panned).iter() {
            self.steer(input);
        }
    }

    /// Starts a source along `route`. One that was never placed starts from the route's first
    /// point.
    fn start_trajectory(&mut self, input: Channel, route: &[Point], end: Spot, time: Time) {
        let (now, source) = (self.state.now, &mut self.state.stage.sources[input.index()]);
        let from = source.position(now).or(route.first().copied()).filter(|_| time > Time::ZERO);
        source.trajectory = from.map(|from| Trajectory::new(from, route, now, time));
        source.spot = Some(end);
        self.steer(input);
    }
}
