//! The master fader and the bypass switch. The hardware has neither, so none of its commands,
//! not even a restart, resets them.

use haasbox_dsp::ramp::{Curve, GainRamp, GainTable};

use crate::level::decibels_of;
use crate::value::{Behaviour, Effect, Property};
use crate::{Command, Control, Decibels, Fade, Gain, Level, Refusal, State, Time};

/// What applies to every output at once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Master {
    /// Offsets the level of every output.
    pub level: GainRamp,
    /// Whether each host input goes untouched to the output of its number. The unit runs on unheard.
    pub bypassed: bool,
}

/// A change to the [`Master`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum MasterCommand {
    /// Sets the fader, up to [`Level::MAX`].
    Level { level: Decibels, fade: Fade },
    /// Turns the bypass on or off.
    Bypass(bool),
}

#[deny(clippy::wildcard_enum_match_arm)]
impl Behaviour for MasterCommand {
    fn effect(&self, _state: &State) -> Effect {
        match self {
            Self::Level { fade, .. } => {
                Effect::none().sets_all(&[Property::MasterLevel]).over(fade.time)
            }
            Self::Bypass(_) => Effect::none().sets_all(&[Property::Bypass]),
        }
    }

    fn set_duration(&mut self, time: Time) {
        match self {
            Self::Level { fade, .. } => fade.time = time,
            Self::Bypass(_) => {}
        }
    }

    /// GO_OFF must not silence the whole unit.
    fn fade_out(&self, _state: &State) -> Option<Command> {
        None
    }
}

impl Default for Master {
    fn default() -> Self {
        Self { level: GainRamp::steady(Gain::UNITY), bypassed: false }
    }
}

impl Master {
    /// Where the fader is at `now`.
    pub fn gain(&self, now: Time) -> Gain {
        self.level.at(now, &GainTable::SQUARE)
    }

    pub(crate) fn stop_ramp(&mut self, now: Time) {
        self.level = GainRamp::steady(self.gain(now));
    }

    pub(crate) fn describe(&self, commands: &mut Vec<Command>) {
        let level = decibels_of(self.level.target());
        if level != Decibels::UNITY {
            commands.push(MasterCommand::Level { level, fade: Fade::NONE }.into());
        }
        if self.bypassed {
            commands.push(MasterCommand::Bypass(true).into());
        }
    }
}

impl Control {
    pub(crate) fn master(&mut self, command: MasterCommand) -> Result<(), Refusal> {
        let master = &mut self.state.master;
        match command {
            MasterCommand::Level { level, fade } => {
                Level::from(level).check(Level::MAX)?;
                let shape = (Curve::Square, &GainTable::SQUARE);
                fade.start(&mut master.level, level.into(), self.state.now, shape);
            }
            MasterCommand::Bypass(on) => master.bypassed = on,
        }
        self.changes.strips = true;
        Ok(())
    }
}
