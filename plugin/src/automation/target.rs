//! The values of the unit that a host can automate, and the command that sets each.

use haasbox_unit::eq::{self, Band, Design, EqCommand, FilterKind, Hertz, Octaves};
use haasbox_unit::group::GroupCommand;
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::image::ImageCommand;
use haasbox_unit::master::MasterCommand;
use haasbox_unit::mixer::{DelayMove, MixCommand, Switch};
use haasbox_unit::reverb::{Knob, Preset, ReverbChange, ReverbCommand};
use haasbox_unit::stage::{Place, StageCommand};
use haasbox_unit::{Channel, Command, Decibels, Delay, Engine, Fade, Group, Side, State};
use haasbox_unit::{Strips, Time};
use haasbox_wrapper::scale::{OFF, SHAPES, Scale, decibels};

/// What a band becomes when one of its values is moved and it has no parameters of its own.
const BLANK_BAND: Design = Design {
    kind: FilterKind::Bell,
    frequency: Hertz(1000.0),
    gain: Decibels::UNITY,
    width: Octaves(1.0),
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    Master,
    Bypass,
    Headphones,
    HeadphonesLevel,
    Level(Side, Channel),
    Mute(Side, Channel),
    OutputDelay(Channel),
    /// An input's position along axis 0, 1 or 2: x, y or z.
    Position(Channel, usize),
    Width(Channel),
    Image(Channel),
    Send(Channel, Engine),
    GroupLevel(Group),
    GroupMute(Group),
    Reverb(Engine, ReverbValue),
    Crosspoint(Channel, Channel, CrosspointValue),
    Eq(Side, Channel, eq::Slot, EqValue),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ReverbValue {
    Preset,
    Level,
    Decay,
    Size,
    PreDelay,
    Damping,
    Modulation,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CrosspointValue {
    Level,
    Delay,
    Invert,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum EqValue {
    Frequency,
    Gain,
    Width,
    Shape,
    On,
}

impl Target {
    pub(super) fn scale(self) -> Scale {
        match self {
            Self::Bypass | Self::Headphones | Self::Mute(..) | Self::GroupMute(_) => Scale::Switch,
            Self::Master | Self::Level(..) | Self::GroupLevel(_) => Scale::LEVEL,
            Self::HeadphonesLevel => Scale::HEADPHONES,
            Self::OutputDelay(_) => Scale::DELAY,
            Self::Position(..) => Scale::POSITION,
            Self::Width(_) => Scale::PERCENT,
            Self::Image(_) => Scale::IMAGE,
            Self::Send(..) => Scale::CUT,
            Self::Reverb(_, value) => match value {
                ReverbValue::Preset => Scale::PRESET,
                ReverbValue::Level => Scale::CUT,
                ReverbValue::Decay => Scale::DECAY,
                ReverbValue::Size => Scale::SIZE,
                ReverbValue::PreDelay => Scale::DELAY,
                ReverbValue::Damping | ReverbValue::Modulation => Scale::PERCENT,
            },
            Self::Crosspoint(.., value) => match value {
                CrosspointValue::Level => Scale::CUT,
                CrosspointValue::Delay => Scale::DELAY,
                CrosspointValue::Invert => Scale::Switch,
            },
            Self::Eq(.., value) => match value {
                EqValue::Frequency => Scale::FREQUENCY,
                EqValue::Gain => Scale::EQ_GAIN,
                EqValue::Width => Scale::EQ_WIDTH,
                EqValue::Shape => Scale::SHAPE,
                EqValue::On => Scale::Switch,
            },
        }
    }

    /// The value in a new instance.
    pub(super) fn initial(self) -> f32 {
        let reverb = Preset::Hall.character();
        match self {
            Self::Send(..) | Self::Reverb(_, ReverbValue::Level) => OFF,
            Self::Reverb(_, ReverbValue::Decay) => reverb.decay.seconds() as f32,
            Self::Reverb(_, ReverbValue::Size) => reverb.size,
            Self::Reverb(_, ReverbValue::Damping) => 100.0 * reverb.damping,
            Self::Reverb(_, ReverbValue::Modulation) => 100.0 * reverb.modulation,
            _ => 0.0,
        }
    }

    /// The command that sets this target to `value` and leaves the rest of `state` alone. There is
    /// none if the value is the choice called "None", or if it is part of an EQ band and there is
    /// no `state`.
    pub(super) fn command(self, value: f32, state: Option<&State>) -> Option<Command> {
        let (level, on, fade, time) = (decibels(value), value != 0.0, Fade::NONE, Time::ZERO);
        let delay = Delay::clamped(milliseconds(value));
        Some(match self {
            Self::Master => MasterCommand::Level { level, fade }.into(),
            Self::Bypass => MasterCommand::Bypass(on).into(),
            Self::Headphones => HeadphonesCommand::Enable(on).into(),
            Self::HeadphonesLevel => HeadphonesCommand::Level(level).into(),
            Self::Level(side, channel) => {
                let strips = Strips::on(side, channel);
                MixCommand::Level { strips, level: level.into(), fade }.into()
            }
            Self::Mute(side, channel) => {
                let strips = Strips::on(side, channel);
                MixCommand::Switch { strips, switch: Switch::Mute, on }.into()
            }
            Self::OutputDelay(output) => {
                MixCommand::Delay { strips: Strips::on(Side::Output, output), delay }.into()
            }
            Self::Position(input, axis) => {
                let to = Place::Metres([0, 1, 2].map(|each| (each == axis).then_some(value)));
                StageCommand::Move { inputs: input.into(), to, time }.into()
            }
            Self::Width(input) => {
                StageCommand::Width { inputs: input.into(), width: value / 100.0 }.into()
            }
            Self::Image(input) => {
                let number = on.then_some(value as u32)?;
                ImageCommand::Recall { input, number, time: None, tracked: false }.into()
            }
            Self::Send(input, engine) => {
                let send = ReverbChange::Send { inputs: input.into(), level, fade };
                ReverbCommand::Change(engine, send).into()
            }
            Self::GroupLevel(group) => {
                GroupCommand::Level { groups: group.into(), level: level.into(), fade }.into()
            }
            Self::GroupMute(group) => GroupCommand::Mute { groups: group.into(), on }.into(),
            Self::Reverb(engine, which) => {
                ReverbCommand::Change(engine, which.change(value)?).into()
            }
            Self::Crosspoint(input, output, which) => {
                let (inputs, outputs, style) = (input.into(), output.into(), DelayMove::Glide);
                Command::Mix(match which {
                    CrosspointValue::Level => {
                        MixCommand::CrosspointLevel { inputs, outputs, level: level.into(), fade }
                    }
                    CrosspointValue::Delay => {
                        MixCommand::CrosspointDelay { inputs, outputs, delay, time, style }
                    }
                    CrosspointValue::Invert => MixCommand::CrosspointInvert { inputs, outputs, on },
                })
            }
            Self::Eq(side, channel, slot, which) => which.change(
                value,
                Strips::on(side, channel),
                slot,
                state?.eq.strip(side, channel),
            )?,
        })
    }
}

impl ReverbValue {
    fn change(self, value: f32) -> Option<ReverbChange> {
        Some(match self {
            Self::Preset => {
                ReverbChange::Preset(*Preset::ALL.get((value as usize).checked_sub(1)?)?)
            }
            Self::Level => ReverbChange::MixLevel(decibels(value)),
            Self::Decay => ReverbChange::Knob(Knob::Decay(milliseconds(1000.0 * value))),
            Self::Size => ReverbChange::Knob(Knob::Size(value)),
            Self::PreDelay => ReverbChange::PreDelay(milliseconds(value)),
            Self::Damping => ReverbChange::Knob(Knob::Damping(value / 100.0)),
            Self::Modulation => ReverbChange::Knob(Knob::Modulation(value / 100.0)),
        })
    }
}

impl EqValue {
    fn change(
        self,
        value: f32,
        strips: Strips,
        slot: eq::Slot,
        eq: &eq::StripEq,
    ) -> Option<Command> {
        let band = eq.bands[slot.index()];
        let mut design = band.design.filter(|design| design.check().is_ok()).unwrap_or(BLANK_BAND);
        match self {
            Self::Frequency => design.frequency = Hertz(value),
            Self::Gain => design.gain = Decibels(value),
            Self::Width => design.width = Octaves(value),
            Self::Shape => design.kind = *SHAPES.get(value as usize)?,
            Self::On => {
                let mut slots = eq.active;
                slots.set(slot, value != 0.0);
                return Some(EqCommand::ActiveBands { strips, slots }.into());
            }
        }
        // A band that somebody has switched out stays out.
        let switch_in = band == Band::FLAT;
        Some(EqCommand::Set { strips, slot, band: design.into(), switch_in }.into())
    }
}

/// Rounds to the parameters' step of 10 µs, which an `f32` does not hold exactly.
fn milliseconds(value: f32) -> Time {
    Time::from_units((value * 100.0).round() as u64, 100_000)
}
