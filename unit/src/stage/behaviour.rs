//! What each stage command affects, and how long it takes.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Method, Note, PannerSetting, Stage, StageCommand};
use crate::value::{Behaviour, Effect, Members, Property as P};
use crate::{Channel, Channels, Command, State, Time};

const ROW: &[P] = &[P::CrosspointLevel, P::CrosspointDelay];

impl Behaviour for StageCommand {
    fn effect(&self, state: &State) -> Effect {
        let (effect, stage) = (Effect::none(), &state.stage);
        let rigged = || stage.rigged();
        let repanned = |inputs: Channels, outputs| stage.on_rows(inputs & stage.panned, outputs);
        let moved =
            |inputs| stage.on_rows(inputs, rigged()).sets(&[P::Position, P::Panned], inputs);
        match *self {
            Self::Speaker { output, .. } => effect
                .sets(&[P::Speaker], output)
                .adjusts(repanned(Channels::ALL, rigged() | output.into())),
            Self::Rig(rig) => {
                let speakers = rig.map_or([None; _], |rig| rig.speakers());
                let added = Channel::all().filter(|output| speakers[output.index()].is_some());
                effect
                    .sets_all(&[P::Speaker])
                    .adjusts(repanned(Channels::ALL, rigged() | added.collect()))
            }
            Self::Room(_) => effect.sets_all(&[P::Room]),
            Self::Panner(setting) => effect
                .sets(&[P::Panner], setting.column())
                .adjusts(repanned(Channels::ALL, rigged())),
            Self::Move { inputs, time, .. } | Self::Travel { inputs, time, .. } => {
                moved(inputs).over(time)
            }
            Self::Sighted { tracker, .. } => moved(state.tracked_by(tracker)),
            Self::Mark { input, .. } => effect.sets(&[P::Position, P::Panned], input),
            Self::Width { inputs, .. } => {
                effect.sets(&[P::Width], inputs).adjusts(repanned(inputs, rigged()))
            }
            Self::Subset { inputs, .. } => {
                effect.sets(&[P::Subset], inputs).adjusts(repanned(inputs, rigged()))
            }
            Self::Method { inputs, method } => effect.sets(&[P::PanMethod], inputs).adjusts({
                let blended = if method == Method::Geometry { Channels::NONE } else { inputs };
                on_rows(inputs & stage.panned, rigged(), blended)
            }),
            Self::Note { inputs, note } => effect.sets_cells(&[P::SourceNote], note.row(), inputs),
            Self::Scene(_) => effect.sets_all(&[P::Scene]),
            Self::Follow { input, .. } => effect.sets(&[P::FollowedTracker], input),
            Self::TrackerOrigin(_) => effect.sets_all(&[P::TrackerOrigin]),
            Self::TrackerAxes(_) => effect.sets_all(&[P::TrackerAxes]),
            Self::Seat(_) => effect.sets_all(&[P::Seat]),
            Self::Face(_) => effect.sets_all(&[P::Facing]),
        }
    }

    fn set_duration(&mut self, duration: Time) {
        match self {
            Self::Move { time, .. } | Self::Travel { time, .. } => *time = duration,
            Self::Speaker { .. }
            | Self::Rig(_)
            | Self::Room(_)
            | Self::Panner(_)
            | Self::Sighted { .. }
            | Self::Mark { .. }
            | Self::Width { .. }
            | Self::Subset { .. }
            | Self::Method { .. }
            | Self::Note { .. }
            | Self::Scene(_)
            | Self::Follow { .. }
            | Self::TrackerOrigin(_)
            | Self::TrackerAxes(_)
            | Self::Seat(_)
            | Self::Face(_) => {}
        }
    }

    /// GO_OFF leaves a source where it is.
    fn fade_out(&self, _state: &State) -> Option<Command> {
        None
    }
}

impl Stage {
    /// What the panner writes for `inputs`.
    fn on_rows(&self, inputs: Channels, rigged: Channels) -> Effect {
        let blends = |input: &Channel| self.sources[input.index()].method != Method::Geometry;
        on_rows(inputs, rigged, inputs.iter().filter(blends).collect())
    }
}

/// Geometry sets the crosspoints that lead to a loudspeaker. A blend of images sets the whole row,
/// and the sends.
fn on_rows(inputs: Channels, rigged: Channels, blended: Channels) -> Effect {
    let blended = inputs & blended;
    Effect::none()
        .sets_cells(ROW, inputs, rigged)
        .sets_rows(ROW, blended)
        .sets(&[P::ReverbSend], blended)
}

impl PannerSetting {
    /// Its place in [`Panner::settings`](super::Panner::settings).
    fn column(self) -> Members {
        Members::one(match self {
            Self::RollOff(_) => 0,
            Self::DelayAmount(_) => 1,
            Self::Offset(_) => 2,
            Self::Celsius(_) => 3,
            Self::Smoothing(_) => 4,
        })
    }
}

impl Note {
    /// Its place in [`Notes::each`](super::Notes::each).
    fn row(self) -> Members {
        Members::one(match self {
            Self::Name(_) => 0,
            Self::ReferenceDistance(_) => 1,
            Self::MaxDistance(_) => 2,
        })
    }
}
