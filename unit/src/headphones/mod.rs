//! The preview: every loudspeaker as it is heard from the listener's seat, on outputs 1 and 2.

mod scene;

pub use haasbox_dsp::binaural::{Direction, Head, HeadError, Measurement};
pub(crate) use scene::scene;

use crate::value::{Behaviour, Effect, Property};
use crate::{Command, Control, Decibels, Level, Refusal, State};

/// The preview's settings. They belong to whoever is listening, so a reboot leaves them alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Headphones {
    /// Whether outputs 1 and 2 carry the preview in place of their own sound.
    pub on: bool,
    /// At 0 dB, a loudspeaker one metre ahead is heard at the level of its output.
    pub level: Decibels,
}

/// A change to the preview.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HeadphonesCommand {
    /// Switches it on or off.
    Enable(bool),
    /// Sets its level, up to [`Headphones::LOUDEST`].
    Level(Decibels),
}

#[deny(clippy::wildcard_enum_match_arm)]
impl Behaviour for HeadphonesCommand {
    fn effect(&self, _state: &State) -> Effect {
        Effect::none().sets_all(match self {
            Self::Enable(_) => &[Property::Headphones],
            Self::Level(_) => &[Property::HeadphonesLevel],
        })
    }
}

impl Default for Headphones {
    fn default() -> Self {
        Self { on: false, level: Decibels::UNITY }
    }
}

impl Headphones {
    /// The highest level, which makes up for a seat 30 m from the nearest loudspeaker.
    pub const LOUDEST: Decibels = Decibels(30.0);

    pub(crate) fn describe(&self, commands: &mut Vec<Command>) {
        if self.level != Decibels::UNITY {
            commands.push(HeadphonesCommand::Level(self.level).into());
        }
        if self.on {
            commands.push(HeadphonesCommand::Enable(true).into());
        }
    }
}

impl Control {
    pub(crate) fn headphones(&mut self, command: HeadphonesCommand) -> Result<(), Refusal> {
        match command {
            HeadphonesCommand::Enable(on) => self.state.headphones.on = on,
            HeadphonesCommand::Level(level) => {
                Level::from(level).check(Headphones::LOUDEST)?;
                self.state.headphones.level = level;
            }
        }
        Ok(())
    }
}
