//! The room, and the sources in it.

use super::Diff;
use crate::image::ImageCommand;
use crate::stage::{Facing, Method, Point, Stage, StageCommand};
use crate::value::{Members, Property};
use crate::{Channel, Channels, Index};

impl Diff<'_> {
    pub(super) fn venue(&mut self) {
        self.one_by_one(self.values.columns(Property::Speaker), |state, output: Channel| {
            StageCommand::Speaker { output, position: state.stage.speakers[output.index()] }
        });
        self.single(Property::Room, |state| StageCommand::Room(state.stage.stated_room));
        self.one_by_one(self.values.columns(Property::Panner), |state, setting: Index<5>| {
            StageCommand::Panner(state.stage.panner.settings()[setting.index()])
        });
        self.single(Property::TrackerOrigin, |state| {
            StageCommand::TrackerOrigin(state.stage.trackers.origin)
        });
        self.single(Property::TrackerAxes, |state| {
            StageCommand::TrackerAxes(state.stage.trackers.axes)
        });
        self.single(Property::Seat, |state| {
            StageCommand::Seat(state.stage.listener.position.into())
        });
        self.single(Property::Facing, |state| {
            let Facing { yaw, pitch, roll } = state.stage.listener.facing;
            StageCommand::Face([yaw, pitch, roll].map(Some))
        });
    }

    /// Moves the sources whose rows follow their positions. The panner then sees to those rows.
    pub(super) fn sources(&mut self) {
        self.unpan_before_panning();
        self.panning();
        self.tracking();
        let (to, time) = (self.to, self.fade.time);
        for input in self.values.columns(Property::Position).iter() {
            let (Some(position), true) =
                (place(&to.stage, input).0, to.stage.gives_row(&to.mixer, input))
            else {
                continue;
            };
            self.settle();
            let had = &self.scratch.state;
            let is_there = place(&had.stage, input) == place(&to.stage, input);
            if self.states_all || !is_there || !had.stage.gives_row(&had.mixer, input) {
                self.say(StageCommand::Move { inputs: input.into(), to: position.into(), time });
            }
            let is_blend = to.stage.sources[input.index()].method != Method::Geometry;
            let outputs = if is_blend { Channels::ALL } else { to.stage.rigged() };
            for property in [Property::CrosspointLevel, Property::CrosspointDelay] {
                self.values.set(property, input.into(), outputs.into(), false);
            }
            if is_blend {
                self.values.set(Property::ReverbSend, Members::ALL, input.into(), false);
            }
            for property in [Property::Position, Property::Panned] {
                self.values.set(property, Members::ALL, input.into(), false);
            }
        }
        self.settle();
    }

    /// Says where the other sources are. It comes after their rows, which may unpan them.
    pub(super) fn unpanned_sources(&mut self) {
        let wanted = self.wanted();
        let inputs: Channels =
            self.values.columns(Property::Position) | self.values.columns(Property::Panned);
        for input in inputs.iter() {
            let (position, panned) = place(&wanted.stage, input);
            if (position, panned) != place(&self.scratch.state.stage, input) {
                self.say(StageCommand::Mark { input, position, panned });
            }
        }
    }

    /// A new width would pan a row that is to be taken from the panner. So the row is taken first,
    /// and then stated whole, since the width may or may not have changed it before.
    fn unpan_before_panning(&mut self) {
        let properties = [Property::Width, Property::Subset, Property::PanMethod];
        let repanned =
            properties.iter().fold(Channels::NONE, |all, &own| all | self.values.columns(own));
        let released = self.values.columns(Property::Panned) & !self.to.stage.panned;
        for input in (repanned & released & self.scratch.state.stage.panned).iter() {
            let (position, _) = place(&self.scratch.state.stage, input);
            self.say(StageCommand::Mark { input, position, panned: false });
            for property in [Property::CrosspointLevel, Property::CrosspointDelay] {
                self.values.insert(property, input.into(), self.to.stage.rigged().into());
            }
        }
    }

    fn panning(&mut self) {
        self.grouped(
            self.values.columns(Property::Width),
            |state, input: Channel| state.stage.sources[input.index()].width,
            |inputs, width| StageCommand::Width { inputs, width },
        );
        self.grouped(
            self.values.columns(Property::Subset),
            |state, input: Channel| state.stage.sources[input.index()].subset,
            |inputs, outputs| StageCommand::Subset { inputs, outputs },
        );
        self.grouped(
            self.values.columns(Property::PanMethod),
            |state, input: Channel| state.stage.sources[input.index()].method,
            |inputs, method| StageCommand::Method { inputs, method },
        );
    }

    fn tracking(&mut self) {
        self.one_by_one(self.values.columns(Property::FollowedTracker), |state, input: Channel| {
            StageCommand::Follow { input, tracker: state.stage.trackers.followed[input.index()] }
        });
        self.single(Property::Tracking, |state| ImageCommand::Tracking(state.tracking.enabled));
        self.single(Property::RecallRamp, |state| ImageCommand::RecallRamp(state.tracking.ramp));
        self.single(Property::Scene, |state| StageCommand::Scene(state.stage.scene));
        for row in 0..3 {
            self.grouped(
                self.values.row(Property::SourceNote, row),
                |state, input: Channel| state.stage.sources[input.index()].notes.each()[row],
                |inputs, note| StageCommand::Note { inputs, note },
            );
        }
    }
}

/// Where a source is going, and whether the panner has its row.
fn place(stage: &Stage, input: Channel) -> (Option<Point>, bool) {
    let position = stage.sources[input.index()].spot.map(|spot| spot.point);
    (position, position.is_some() && stage.panned.contains(input))
}
