//! What each clock command affects.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Clock, ClockCommand};
use crate::State;
use crate::value::{Behaviour, Effect, Property as P};

impl Behaviour for ClockCommand {
    /// The reading of a list's clock is no value: a chase always works that out.
    fn effect(&self, state: &State) -> Effect {
        let effect = Effect::none();
        match *self {
            Self::Start(clock) | Self::Stop(clock) | Self::Set(clock, _) => match clock {
                Clock::Generator => effect.sets_all(&[P::Generator]),
                Clock::All | Clock::EnabledGenerator => {
                    effect.adjusts(state.clocks.enabled_generator())
                }
                Clock::List(_) => effect,
            },
            Self::Chase { list, .. } => state.show.on_lists(&[P::ListClockRouting], list),
            Self::Source { list, .. } | Self::Slave { list, .. } => {
                state.show.on_lists(&[P::ListClockRouting], Some(list))
            }
            Self::EnableGenerator(_) | Self::RunGenerator(_) => effect.sets_all(&[P::Generator]),
            Self::SetShowClock(_) | Self::RunShowClock(_) => effect.sets_all(&[P::ShowClock]),
            Self::ShowClockRunning(_) => effect.adjusts(Effect::none().sets_all(&[P::ShowClock])),
            // These clocks lie outside the show.
            Self::SetDate(_)
            | Self::QuarterFrame(_)
            | Self::FullFrame(_)
            | Self::Transport { .. } => effect,
        }
    }
}

impl super::Clocks {
    /// The generator, if it is enabled.
    pub(crate) fn enabled_generator(&self) -> Effect {
        Effect::none().sets_all(if self.generator_enabled { &[P::Generator] } else { &[] })
    }
}
