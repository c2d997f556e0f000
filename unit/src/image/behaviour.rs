//! What each image command affects, and how long it takes.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{ImageCommand, RecallRamp};
use crate::mixer::MixCommand;
use crate::value::{Behaviour, Effect, Property as P};
use crate::{Channel, Channels, Command, Fade, Level, State, Time};

impl Behaviour for ImageCommand {
    fn effect(&self, state: &State) -> Effect {
        match *self {
            Self::Set { input, time, point: None, .. } => on_row(input).over(time),
            Self::Set { input, time, point: Some(_), .. } => {
                on_row(input).sets(&[P::Position, P::LastImage], input).over(time)
            }
            Self::Recall { input, time, .. } => on_row(input)
                .sets(&[P::LastImage], input)
                .over(time.unwrap_or(state.tracking.ramp.duration())),
            Self::Tracking(_) => Effect::none().sets_all(&[P::Tracking]),
            Self::RecallRamp(_) => Effect::none().sets_all(&[P::RecallRamp]),
        }
    }

    fn set_duration(&mut self, duration: Time) {
        match self {
            Self::Set { time, .. } => *time = duration,
            Self::Recall { time, .. } => *time = Some(duration),
            Self::Tracking(_) | Self::RecallRamp(_) => {}
        }
    }

    fn fade_out(&self, state: &State) -> Option<Command> {
        match *self {
            Self::Set { input, .. } | Self::Recall { input, .. } => {
                let (inputs, outputs) = (input.into(), Channels::ALL);
                let fade = Fade::over(self.effect(state).duration()?);
                Some(
                    MixCommand::CrosspointLevel { inputs, outputs, level: Level::OFF, fade }.into(),
                )
            }
            Self::Tracking(_) | Self::RecallRamp(_) => None,
        }
    }
}

fn on_row(input: Channel) -> Effect {
    Effect::none()
        .sets_rows(&[P::CrosspointLevel, P::CrosspointDelay], input)
        .sets(&[P::ReverbSend, P::Panned], input)
}

impl RecallRamp {
    fn duration(self) -> Time {
        if self.levels || self.delays { self.time } else { Time::ZERO }
    }
}
