//! Finds the parameters that set the same values as a command, so that a host can record an edit.

use haasbox_unit::eq::EqCommand;
use haasbox_unit::group::GroupCommand;
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::image::ImageCommand;
use haasbox_unit::master::MasterCommand;
use haasbox_unit::mixer::{MixCommand, Switch};
use haasbox_unit::reverb::{Knob, Preset, ReverbChange, ReverbCommand};
use haasbox_unit::stage::{Place, StageCommand};
use haasbox_unit::{Command, Decibels, Engine, Fade, Level, Side, Time};
use haasbox_wrapper::Parameter;
use haasbox_wrapper::scale::{OFF, SHAPES};

use super::Automation;
use super::definitions::Role;

use super::target::{CrosspointValue, EqValue, ReverbValue, Target};

/// A parameter, and the normalised value to give it.
pub(crate) struct Gesture<'a> {
    pub(crate) parameter: &'a Parameter,
    /// The value, from 0 to 1.
    pub(crate) normalised: f32,
}

impl Automation {
    /// The moves of parameters, slots included, that match an edit.
    ///
    /// An editor makes these and also submits the command, since a parameter that is already at its
    /// value does nothing. A fade matches none, and nor does a value beyond a parameter's range.
    pub(crate) fn gestures<'a>(&'a self, command: &Command) -> Vec<Gesture<'a>> {
        let gesture = |(role, parameter): (Role, &'a Parameter)| {
            let target = self.target(role)?;
            let (value, [min, max]) = (target.value_in(command)?, target.scale().ends());
            let normalised = target.scale().fraction_of(value);
            (min..=max).contains(&value).then_some(Gesture { parameter, normalised })
        };
        self.parameters
            .iter()
            .map(|(definition, parameter)| (definition.role, parameter))
            .filter_map(gesture)
            .collect()
    }

    /// A move that changes nothing, except that the host takes its project as changed.
    pub(crate) fn touch(&self) -> Option<Gesture<'_>> {
        let (_, switch) =
            self.parameters.iter().find(|(definition, _)| definition.role == Role::Edited)?;
        Some(Gesture { parameter: switch, normalised: 1.0 - switch.value() })
    }
}

impl Target {
    /// The value to which `command` sets this target at once, if it does.
    fn value_in(self, command: &Command) -> Option<f32> {
        match (self, command) {
            (_, Command::Mix(command)) => self.value_in_mix(command),
            (_, Command::Reverb(ReverbCommand::Change(engine, change))) => {
                self.value_in_reverb(*engine, change)
            }
            (Self::Master, &Command::Master(MasterCommand::Level { level, fade })) => {
                instant_level(level.into(), fade)
            }
            (Self::Bypass, &Command::Master(MasterCommand::Bypass(on)))
            | (Self::Headphones, &Command::Headphones(HeadphonesCommand::Enable(on))) => {
                Some(on.into())
            }
            (Self::HeadphonesLevel, &Command::Headphones(HeadphonesCommand::Level(level))) => {
                Some(fader(level))
            }
            (
                Self::GroupLevel(group),
                &Command::Group(GroupCommand::Level { groups, level, fade }),
            ) => instant_level(level, fade).filter(|_| groups.contains(group)),
            (Self::GroupMute(group), &Command::Group(GroupCommand::Mute { groups, on })) => {
                groups.contains(group).then_some(on.into())
            }
            (
                Self::Position(input, axis),
                &Command::Stage(StageCommand::Move {
                    inputs,
                    to: Place::Metres(to),
                    time: Time::ZERO,
                }),
            ) => to[axis].filter(|_| inputs.contains(input)),
            (Self::Width(input), &Command::Stage(StageCommand::Width { inputs, width })) => {
                inputs.contains(input).then_some(100.0 * width)
            }
            (
                Self::Image(own),
                &Command::Image(ImageCommand::Recall { input, number, time: None, .. }),
            ) => (input == own).then_some(number as f32),
            (Self::Eq(side, channel, own, value), &Command::Eq(command)) => match command {
                EqCommand::Set { strips, slot, band, switch_in } if slot == own => {
                    let design = band.design.filter(|_| strips.side(side).contains(channel))?;
                    match value {
                        EqValue::Frequency => Some(design.frequency.0),
                        EqValue::Gain => Some(design.gain.0),
                        EqValue::Width => Some(design.width.0),
                        EqValue::Shape => index_in(&SHAPES, design.kind),
                        EqValue::On => switch_in.then_some(1.0),
                    }
                }
                EqCommand::ActiveBands { strips, slots } if value == EqValue::On => {
                    strips.side(side).contains(channel).then_some(slots.contains(own).into())
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn value_in_mix(self, command: &MixCommand) -> Option<f32> {
        use CrosspointValue as Value;

        match (self, command) {
            (Self::Level(side, channel), &MixCommand::Level { strips, level, fade }) => {
                instant_level(level, fade).filter(|_| strips.side(side).contains(channel))
            }
            (
                Self::Mute(side, channel),
                &MixCommand::Switch { strips, switch: Switch::Mute, on },
            ) => strips.side(side).contains(channel).then_some(on.into()),
            (Self::OutputDelay(output), &MixCommand::Delay { strips, delay }) => {
                strips.side(Side::Output).contains(output).then_some(milliseconds(delay.time()))
            }
            (Self::Crosspoint(input, output, value), _) => {
                let (inputs, outputs, value) = match (value, command) {
                    (
                        Value::Level,
                        &MixCommand::CrosspointLevel { inputs, outputs, level, fade },
                    ) => (inputs, outputs, instant_level(level, fade)?),
                    (
                        Value::Delay,
                        &MixCommand::CrosspointDelay {
                            inputs,
                            outputs,
                            delay,
                            time: Time::ZERO,
                            ..
                        },
                    ) => (inputs, outputs, milliseconds(delay.time())),
                    (Value::Invert, &MixCommand::CrosspointInvert { inputs, outputs, on }) => {
                        (inputs, outputs, on.into())
                    }
                    _ => return None,
                };
                (inputs.contains(input) && outputs.contains(output)).then_some(value)
            }
            _ => None,
        }
    }

    fn value_in_reverb(self, engine: Engine, change: &ReverbChange) -> Option<f32> {
        let (which, value) = match *change {
            ReverbChange::Send { inputs, level, fade } => {
                let is_sent = inputs.iter().any(|input| self == Self::Send(input, engine));
                return instant_level(level.into(), fade).filter(|_| is_sent);
            }
            ReverbChange::Preset(preset) => {
                (ReverbValue::Preset, index_in(&Preset::ALL, preset)? + 1.0)
            }
            ReverbChange::MixLevel(level) => (ReverbValue::Level, fader(level)),
            ReverbChange::PreDelay(time) => (ReverbValue::PreDelay, milliseconds(time)),
            ReverbChange::Knob(Knob::Decay(time)) => (ReverbValue::Decay, time.seconds() as f32),
            ReverbChange::Knob(Knob::Size(metres)) => (ReverbValue::Size, metres),
            ReverbChange::Knob(Knob::Damping(amount)) => (ReverbValue::Damping, 100.0 * amount),
            ReverbChange::Knob(Knob::Modulation(amount)) => {
                (ReverbValue::Modulation, 100.0 * amount)
            }
            _ => return None,
        };
        (self == Self::Reverb(engine, which)).then_some(value)
    }
}

fn fader(level: Decibels) -> f32 {
    level.0.max(OFF)
}

fn instant_level(level: Level, fade: Fade) -> Option<f32> {
    match level {
        Level::Decibels(level) if fade.time == Time::ZERO => Some(fader(level)),
        _ => None,
    }
}

fn milliseconds(time: Time) -> f32 {
    (1000.0 * time.seconds()) as f32
}

fn index_in<T: PartialEq>(list: &[T], item: T) -> Option<f32> {
    list.iter().position(|each| *each == item).map(|place| place as f32)
}
