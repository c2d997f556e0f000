//! What each mixer command affects, and how long it takes.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{MixCommand, Mixer, Switch};
use crate::value::{Behaviour, Effect, Members, Property as P};
use crate::{Channel, Channels, Command, Fade, Level, Side, State, Strips, Time};

/// By [`Side`].
pub(crate) const LEVEL_PROPERTIES: &[P; 2] = &[P::InputLevel, P::OutputLevel];
pub(crate) const DELAY_PROPERTIES: &[P; 2] = &[P::InputDelay, P::OutputDelay];

/// Matches the commands that never take any time.
macro_rules! instant_commands {
    () => {
        Self::SourceLevels { .. }
            | Self::SourceMix { .. }
            | Self::Patch { .. }
            | Self::Delay { .. }
            | Self::Delays { .. }
            | Self::Switch { .. }
            | Self::SingleSolo(_)
            | Self::CrosspointInvert { .. }
            | Self::Matrix { .. }
            | Self::ZeroDelays { .. }
            | Self::StopRamps
            | Self::DisablePanning
            | Self::LoadTable { .. }
            | Self::InstallTable { .. }
            | Self::AllocateDelay(_)
    };
}

impl Behaviour for MixCommand {
    fn effect(&self, state: &State) -> Effect {
        let (effect, mixer) = (Effect::none(), &state.mixer);
        match *self {
            Self::SourceLevel { inputs, source, fade, .. } => effect
                .sets_cells(&[P::SourceLevel], Members::one(source.index()), inputs)
                .over(fade.time),
            Self::SourceLevels { source, ref levels } => {
                effect.sets_cells(&[P::SourceLevel], Members::one(source.index()), listed(levels))
            }
            Self::SourceMix { input, .. } => effect.sets(&[P::SourceLevel], input),
            Self::Patch { input, .. } => effect.sets(&[P::Patch], input),
            Self::Level { strips, fade, .. } => on_strips(LEVEL_PROPERTIES, strips).over(fade.time),
            Self::Levels { side, ref levels, fade } => {
                on_strips(LEVEL_PROPERTIES, Strips::on(side, listed(levels))).over(fade.time)
            }
            Self::Delay { strips, .. } => on_strips(DELAY_PROPERTIES, strips),
            Self::Delays { side, ref delays } => {
                on_strips(DELAY_PROPERTIES, Strips::on(side, listed(delays)))
            }
            Self::Switch { strips, switch, on } => on_strips(switch.properties(), strips)
                .adjusts(mixer.solos_cancelled_by(switch == Switch::Solo && on)),
            Self::SingleSolo(_) => effect.sets_all(&[P::SingleSolo]),
            Self::CrosspointLevel { inputs, outputs, fade, .. } => {
                on_crosspoints(&[P::CrosspointLevel], inputs, outputs).over(fade.time)
            }
            Self::CrosspointDelay { inputs, outputs, time, .. } => {
                on_crosspoints(&[P::CrosspointDelay], inputs, outputs).over(time)
            }
            Self::CrosspointInvert { inputs, outputs, .. } => {
                effect.sets_cells(&[P::CrosspointInvert], inputs, outputs)
            }
            Self::RowLevels { inputs, ref levels, fade, except_panned } => {
                let spared =
                    mixer.panned_outputs(if except_panned { inputs } else { Channels::NONE });
                effect
                    .sets_cells(&[P::CrosspointLevel], inputs, listed(levels) & !spared)
                    .sets(&[P::Panned], inputs)
                    .over(fade.time)
            }
            Self::RowDelays { inputs, ref delays, time } => effect
                .sets_cells(&[P::CrosspointDelay], inputs, listed(delays))
                .sets(&[P::Panned], inputs)
                .over(time),
            Self::Matrix { zero_delays, .. } => effect
                .sets_all(&[P::InputLevel, P::OutputLevel, P::CrosspointLevel, P::Panned])
                .sets_all(match zero_delays {
                    true => &[P::InputDelay, P::OutputDelay, P::CrosspointDelay],
                    false => &[],
                }),
            Self::ZeroDelays { inputs_too } => effect
                .sets_all(&[P::OutputDelay, P::CrosspointDelay, P::Panned])
                .sets_all(if inputs_too { &[P::InputDelay] } else { &[] }),
            // A fade that is stopped still belongs to whoever began it.
            Self::StopRamps => effect,
            Self::Pan { input, fade, .. } => {
                let outputs = mixer.panned_outputs(input.into());
                effect
                    .sets(&[P::StereoPan], input)
                    .adjusts(Effect::none().sets_cells(&[P::CrosspointLevel], input, outputs))
                    .over(fade.time)
            }
            Self::EnablePan { input, output, on, fade } => {
                let moves_level = on || mixer.crosspoint(input, output).panned;
                let properties: &[P] = match moves_level {
                    true => &[P::CrosspointPan, P::CrosspointLevel],
                    false => &[P::CrosspointPan],
                };
                effect.sets_cells(properties, input, output).over(fade.time)
            }
            Self::DisablePanning => {
                let is_panned = |&input: &Channel| !mixer.panned_outputs(input.into()).is_empty();
                let inputs: Channels = Channel::all().filter(is_panned).collect();
                let outputs = Channel::all().filter(|&output| {
                    inputs.iter().any(|input| mixer.crosspoint(input, output).panned)
                });
                effect.sets_all(&[P::CrosspointPan, P::StereoPan]).sets_cells(
                    &[P::CrosspointLevel],
                    inputs,
                    outputs.collect::<Channels>(),
                )
            }
            Self::LoadTable { kind, .. } => {
                effect.sets(&[P::GainTable], Members::one(kind as usize))
            }
            Self::InstallTable { kind, built_in } => {
                let tables: &[P] = match built_in {
                    Some(_) => &[P::InstalledTable, P::GainTable],
                    None => &[P::InstalledTable],
                };
                effect.sets(tables, Members::one(kind as usize))
            }
            Self::AllocateDelay(_) => effect.sets_all(&[P::DelayAllocation]),
        }
    }

    fn set_duration(&mut self, duration: Time) {
        match self {
            Self::SourceLevel { fade: Fade { time, .. }, .. }
            | Self::Level { fade: Fade { time, .. }, .. }
            | Self::Levels { fade: Fade { time, .. }, .. }
            | Self::CrosspointLevel { fade: Fade { time, .. }, .. }
            | Self::RowLevels { fade: Fade { time, .. }, .. }
            | Self::Pan { fade: Fade { time, .. }, .. }
            | Self::EnablePan { fade: Fade { time, .. }, .. }
            | Self::CrosspointDelay { time, .. }
            | Self::RowDelays { time, .. } => *time = duration,
            instant_commands!() => {}
        }
    }

    fn fade_out(&self, _state: &State) -> Option<Command> {
        let mut command = self.clone();
        match &mut command {
            Self::SourceLevel { level, .. }
            | Self::Level { level, .. }
            | Self::CrosspointLevel { level, .. } => *level = Level::OFF,
            Self::Levels { levels, .. } | Self::RowLevels { levels, .. } => levels.fill(Level::OFF),
            Self::Pan { .. }
            | Self::EnablePan { .. }
            | Self::CrosspointDelay { .. }
            | Self::RowDelays { .. }
            | instant_commands!() => return None,
        }
        Some(command.into())
    }
}

/// The channels for which a list has a value.
fn listed<T>(list: &[T]) -> Channels {
    Channel::all().take(list.len()).collect()
}

fn on_strips(by_side: &'static [P; 2], strips: Strips) -> Effect {
    Effect::none().sets_strips(by_side, Members::ALL, strips)
}

/// A command for whole rows also takes them from the panner.
fn on_crosspoints(property: &'static [P], inputs: Channels, outputs: Channels) -> Effect {
    let released = if outputs == Channels::ALL { inputs } else { Channels::NONE };
    Effect::none().sets_cells(property, inputs, outputs).sets(&[P::Panned], released)
}

impl Switch {
    /// Its property on each [`Side`].
    pub fn property(self, side: Side) -> P {
        self.properties()[side.index()]
    }

    fn properties(self) -> &'static [P; 2] {
        match self {
            Self::Mute => &[P::InputMute, P::OutputMute],
            Self::Solo => &[P::InputSolo, P::OutputSolo],
            Self::Invert => &[P::InputInvert, P::OutputInvert],
            Self::BypassDelay => &[P::InputDelayBypass, P::OutputDelayBypass],
        }
    }
}

impl Mixer {
    /// In single-solo mode, a new solo cancels all others.
    pub(crate) fn solos_cancelled_by(&self, is_new_solo: bool) -> Effect {
        match is_new_solo && self.single_solo {
            true => Effect::none().sets_all(&[P::InputSolo, P::OutputSolo, P::GroupSolo]),
            false => Effect::none(),
        }
    }

    /// The outputs at which every one of `inputs` takes part in panning; none, if there is no input.
    fn panned_outputs(&self, inputs: Channels) -> Channels {
        let is_panned = |&output: &Channel| {
            !inputs.is_empty() && inputs.iter().all(|input| self.crosspoint(input, output).panned)
        };
        Channel::all().filter(is_panned).collect()
    }
}
