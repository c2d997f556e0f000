//! Which parts of the state an action can change. A chase leaves the rest as they are.

use super::{Action, ShowCommand};
use crate::clock::{Clock, ClockCommand};
use crate::device::{DeviceCommand, MidiCommand};
use crate::group::{GroupCommand, GroupSet};
use crate::image::ImageCommand;
use crate::master::MasterCommand;
use crate::mixer::MixCommand;
use crate::reverb::{Engines, ReverbChange, ReverbCommand};
use crate::stage::StageCommand;
use crate::{Channels, Command, Side, Strips};

/// Errs on the side of too much.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    /// The inputs whose source mix it sets.
    pub(crate) sources: Channels,
    /// The strips whose level or delay it sets.
    pub(crate) strips: Strips,
    /// The strips that it mutes, solos, inverts or bypasses.
    pub(crate) switches: Strips,
    /// The crosspoints from each of these to each of `columns`, and these sources' places.
    pub(crate) rows: Channels,
    pub(crate) columns: Channels,
    pub(crate) groups: GroupSet,
    /// The sends from these inputs to `engines`, and the returns from those to `returns`.
    pub(crate) sends: Channels,
    pub(crate) returns: Channels,
    pub(crate) engines: Engines,
    pub(crate) parts: Parts,
}

bitflags::bitflags! {
    /// What is taken whole or not at all.
    #[derive(Clone, Copy, Debug, Default)]
    pub(crate) struct Parts: u8 {
        const EQ = 1;
        /// All of a reverb but its sends.
        const REVERB = 1 << 1;
        const MASTER = 1 << 2;
        /// The loudspeakers and the panner's settings.
        const RIG = 1 << 3;
        const PLAYBACK = 1 << 4;
        /// The show clock and the generator.
        const CLOCKS = 1 << 5;
        const GPO = 1 << 6;
        const TRACKING = 1 << 7;
    }
}

impl Reach {
    pub(crate) const ALL: Self = Self {
        sources: Channels::ALL,
        strips: Strips::ALL,
        switches: Strips::ALL,
        rows: Channels::ALL,
        columns: Channels::ALL,
        groups: GroupSet::ALL,
        sends: Channels::ALL,
        returns: Channels::ALL,
        engines: Engines::ALL,
        parts: Parts::all(),
    };

    pub(super) fn of(action: &Action) -> Self {
        let none = Self::default();
        let Some(request) = &action.request else { return none };
        match request.command {
            Command::Mix(ref command) => Self::of_mix(command),
            Command::Group(
                GroupCommand::Level { groups, .. } | GroupCommand::Members { groups, .. },
            ) => Self { groups, ..none },
            Command::Group(_) => Self { groups: GroupSet::ALL, ..none },
            Command::Master(MasterCommand::Level { .. }) => Self::whole(Parts::MASTER),
            Command::Image(
                ImageCommand::Set { input, .. } | ImageCommand::Recall { input, .. },
            ) => Self::placing(input.into()),
            Command::Image(_) => Self::whole(Parts::TRACKING),
            Command::Stage(ref command) => Self::of_stage(command),
            Command::Eq(_) => Self::whole(Parts::EQ),
            Command::Reverb(ReverbCommand::Change(engine, ref change)) => {
                let (engines, rest) = (engine.into(), Self::whole(Parts::REVERB));
                match *change {
                    ReverbChange::Send { inputs, .. } => Self { engines, sends: inputs, ..none },
                    ReverbChange::Return { outputs, .. } => {
                        Self { engines, returns: outputs, ..rest }
                    }
                    _ => rest,
                }
            }
            Command::Reverb(_) => Self::whole(Parts::REVERB),
            Command::Playback(_) | Command::Show(ShowCommand::Gpi { .. }) => {
                Self::whole(Parts::PLAYBACK)
            }
            Command::Clock(
                ClockCommand::Start(Clock::All | Clock::List(_))
                | ClockCommand::Stop(Clock::All | Clock::List(_))
                | ClockCommand::Set(Clock::All | Clock::List(_), _),
            ) => none,
            Command::Clock(_) => Self::whole(Parts::CLOCKS),
            Command::Device(DeviceCommand::Gpo { .. }) => Self::whole(Parts::GPO),
            Command::Midi(MidiCommand::Controller { .. }) => {
                Self { groups: GroupSet::ALL, ..Self::placing(Channels::ALL) }
            }
            Command::Device(DeviceCommand::Reboot | DeviceCommand::Clear(_))
            | Command::Show(ShowCommand::Reset) => Self::ALL,
            _ => none,
        }
    }

    fn of_mix(command: &MixCommand) -> Self {
        use MixCommand as Mix;

        let none = Self::default();
        let crosspoints = |rows, columns| Self { rows, columns, ..Self::default() };
        match *command {
            Mix::SourceLevel { inputs, .. } => Self { sources: inputs, ..none },
            Mix::SourceLevels { .. } => Self { sources: Channels::ALL, ..none },
            Mix::SourceMix { input, .. } | Mix::Patch { input, .. } => {
                Self { sources: input.into(), ..none }
            }
            Mix::Level { strips, .. } | Mix::Delay { strips, .. } => Self { strips, ..none },
            Mix::Levels { side, .. } | Mix::Delays { side, .. } => {
                Self { strips: Strips::on(side, Channels::ALL), ..none }
            }
            Mix::Switch { strips, .. } => Self { switches: strips, ..none },
            Mix::CrosspointLevel { inputs, outputs, .. }
            | Mix::CrosspointDelay { inputs, outputs, .. }
            | Mix::CrosspointInvert { inputs, outputs, .. } => crosspoints(inputs, outputs),
            Mix::RowLevels { inputs, .. } | Mix::RowDelays { inputs, .. } => {
                crosspoints(inputs, Channels::ALL)
            }
            Mix::Pan { input, .. } | Mix::EnablePan { input, .. } => {
                crosspoints(input.into(), Channels::ALL)
            }
            Mix::ZeroDelays { inputs_too: false } => Self {
                strips: Strips::on(Side::Output, Channels::ALL),
                ..crosspoints(Channels::ALL, Channels::ALL)
            },
            Mix::StopRamps | Mix::SingleSolo(_) | Mix::AllocateDelay(_) => none,
            _ => Self { strips: Strips::ALL, ..crosspoints(Channels::ALL, Channels::ALL) },
        }
    }

    fn of_stage(command: &StageCommand) -> Self {
        match *command {
            StageCommand::Move { inputs, .. }
            | StageCommand::Travel { inputs, .. }
            | StageCommand::Width { inputs, .. }
            | StageCommand::Subset { inputs, .. }
            | StageCommand::Method { inputs, .. } => Self::placing(inputs),
            StageCommand::Mark { input, .. } => Self::placing(input.into()),
            StageCommand::Speaker { .. }
            | StageCommand::Rig(_)
            | StageCommand::Room(_)
            | StageCommand::Panner(_) => Self { parts: Parts::RIG, ..Self::placing(Channels::ALL) },
            _ => Self::default(),
        }
    }

    fn whole(parts: Parts) -> Self {
        Self { parts, ..Self::default() }
    }

    fn placing(rows: Channels) -> Self {
        Self { rows, columns: Channels::ALL, sends: rows, engines: Engines::ALL, ..Self::default() }
    }

    pub(super) fn union(mut self, other: Self) -> Self {
        self.sources |= other.sources;
        self.strips.set(other.strips, true);
        self.switches.set(other.switches, true);
        self.rows |= other.rows;
        self.columns |= other.columns;
        self.groups |= other.groups;
        self.sends |= other.sends;
        self.returns |= other.returns;
        self.engines |= other.engines;
        self.parts |= other.parts;
        self
    }
}
