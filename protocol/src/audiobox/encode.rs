//! Commands as an AudioBox takes them. One that names several channels has no single message.

use haasbox_unit::clock::ClockCommand;
use haasbox_unit::device::{DeviceCommand, Echo, FrontPanel, Gpi};
use haasbox_unit::eq::EqCommand;
use haasbox_unit::group::{GroupCommand, GroupSetup};
use haasbox_unit::mixer::{GainTable, MixCommand, Pattern, Switch, TableKind};
use haasbox_unit::show::ShowCommand;
use haasbox_unit::{Channels, Command, Decibels, Delay, Fade, Index, Level, MidiPort, Set};
use haasbox_unit::{Side, Strips, Time};

use super::exclusive::{CLEAR_KEYS, DELAYS_KEY, OUTPUTS_PER_CARD};
use super::set::{DRIVES, INSTALLS, MTC_SOURCES, SENSITIVITIES};
use super::values::{ALL_OUTPUTS, FULL_ON, MATRIX_PAD, SAMPLES_PER_SECOND};
use super::values::{amplitude_byte, fade_bytes, only, strip_byte};
use super::{envelope, eq};
use crate::midi_message::fields::{
    duration_bytes, exact_septets, nearest_label, septets, time_bytes,
};
use crate::midi_message::{END, START};
use crate::msc;

/// A command byte and its data.
type Data = Option<Vec<u8>>;

pub(crate) fn encode(command: &Command, device: u8) -> Option<Vec<u8>> {
    let data = match *command {
        Command::Mix(ref command) => mix(command),
        Command::Group(command) => group(command),
        Command::Eq(command) => equaliser(command),
        Command::Device(ref command) => self::device(command),
        Command::Show(ShowCommand::DefaultShow(show @ 1..)) => set([0x00, 0x0E, show, 0]),
        Command::Show(ShowCommand::AllOffActions(actions)) => set([0x00, 0x19, actions.bits(), 0]),
        Command::Show(ShowCommand::ResetActions(actions)) => {
            let [low, high] = septets(actions.bits().into());
            set([0x00, 0x15, low, high])
        }
        Command::Clock(ClockCommand::Source { list, source }) => {
            set([0x00, 0x14, byte(list) + 1, place(source, &MTC_SOURCES)?])
        }
        Command::Clock(ClockCommand::Slave { list, on }) => {
            set([0x00, 0x1C, byte(list) + 1, on.into()])
        }
        _ => None,
    };
    Some(envelope(&data?, device))
}

fn mix(command: &MixCommand) -> Data {
    use MixCommand as Mix;

    let strip_step = |level| amplitude_byte(level, &GainTable::SQUARE);
    let crosspoint_step = |level| amplitude_byte(level, &GainTable::SINE);
    match *command {
        Mix::SourceMix { input, levels: [live, playback, network] } => Some(vec![
            0x1A,
            byte(input),
            strip_step(live)?,
            strip_step(playback)?,
            strip_step(network)?,
        ]),
        Mix::Level { strips, level, fade } => {
            let (side, channel) = only(strips.iter())?;
            faded([0x00, [0x00, 0x03][side.index()], byte(channel), strip_step(level)?], fade)
        }
        Mix::Delay { strips, delay } => self::delay(strip_byte(strips)?, delay),
        Mix::Switch { strips, switch, on } => self::switch(strips, switch, on),
        Mix::CrosspointLevel { inputs, outputs, level, fade } => {
            faded([0x01, member(inputs)?, member(outputs)?, crosspoint_step(level)?], fade)
        }
        Mix::CrosspointDelay { inputs, outputs, delay, time, style: _ } => {
            let head = [0x16, member(inputs)?, member(outputs)?];
            join(&[&head, &samples(delay)?, &duration_bytes(time)?])
        }
        Mix::CrosspointInvert { inputs, outputs, on } => {
            set([0x08, member(inputs)?, member(outputs)?, on.into()])
        }
        Mix::RowLevels { inputs, ref levels, fade, except_panned }
            if levels.len().is_multiple_of(OUTPUTS_PER_CARD) =>
        {
            let steps: Option<Vec<_>> = levels.iter().copied().map(crosspoint_step).collect();
            let head = [if except_panned { 0x3D } else { 0x1D }, member(inputs)?];
            join(&[&head, &steps?, &fade_bytes(fade)?])
        }
        Mix::Matrix { pattern, level, zero_delays: false } => {
            let pad = place(level, &[Decibels::UNITY, MATRIX_PAD]);
            let code = match pattern {
                Pattern::Off => 0,
                Pattern::Diagonal => 1 | pad? << 1,
                Pattern::Full => 5 | pad? << 1,
            };
            set([0x00, 0x16, code, 0])
        }
        Mix::ZeroDelays { inputs_too: true } => join(&[&[0x0C], &DELAYS_KEY]),
        Mix::Pan { input, position, fade } => faded([0x00, 0x1A, byte(input), position], fade),
        Mix::EnablePan { input, output, on, fade } => {
            faded([0x15, byte(input), byte(output), on.into()], fade)
        }
        Mix::DisablePanning => set([0x00, 0x1B, 0, 0]),
        Mix::LoadTable { kind, quarter: quarter @ ..4, gains } => {
            let entries = gains.map(|gain| septets::<3>((gain.0 * FULL_ON as f32).round() as u32));
            let code = if kind == TableKind::Strip { quarter } else { 4 + quarter };
            join(&[&[0x0B, code], entries.as_flattened()])
        }
        Mix::InstallTable { kind, built_in } => {
            set([0x00, 0x13, place((kind, built_in), &INSTALLS)?, 0])
        }
        Mix::AllocateDelay(inputs) => set([0x00, 0x23, inputs, 0]),
        _ => None,
    }
}

/// A delay is sent in samples, unless only timecode can state it exactly.
fn delay(strip: u8, delay: Delay) -> Data {
    let time = delay.time();
    let in_samples = Time::from_units(time.units(SAMPLES_PER_SECOND), SAMPLES_PER_SECOND);
    match nearest_label(time) {
        label if in_samples != time && label.time() == time => {
            join(&[&[msc::SET, 0x00, 0x10, strip, 0], &time_bytes(label)])
        }
        _ => join(&[&[0x1B, strip], &samples(delay)?]),
    }
}

fn switch(strips: Strips, switch: Switch, on: bool) -> Data {
    if switch == Switch::Mute && strips == Strips::on(Side::Output, Channels::ALL) {
        return set([0x00, 0x08, ALL_OUTPUTS, on.into()]);
    }
    let (side, channel) = only(strips.iter())?;
    match switch {
        Switch::Mute => set([0x00, [0x07, 0x08][side.index()], byte(channel), on.into()]),
        Switch::Solo => set([0x00, [0x09, 0x0A][side.index()], byte(channel), on.into()]),
        Switch::BypassDelay => set([0x00, 0x0B, strip_byte(strips)?, (!on).into()]),
        Switch::Invert => None,
    }
}

fn group(command: GroupCommand) -> Data {
    match command {
        GroupCommand::Level { groups, level, fade: Fade { time: Time::ZERO, .. } } => {
            set([0x00, 0x06, member(groups)?, submaster_step(level)?])
        }
        GroupCommand::Join { group, strips } => set([0x06, byte(group), strip_byte(strips)?, 1]),
        GroupCommand::Leave { group, strips: Strips::ALL } => set([0x00, 0x1D, byte(group), 0]),
        GroupCommand::Leave { group, strips } => {
            match place(strips, &Side::BOTH.map(|side| Strips::on(side, Channels::ALL))) {
                Some(side) => set([0x00, 0x20, byte(group), side]),
                None => set([0x06, byte(group), strip_byte(strips)?, 0]),
            }
        }
        GroupCommand::Controller { controller, group } => {
            set([0x07, controller, group.map_or(0, byte), group.is_some().into()])
        }
        GroupCommand::Sensitivity(gain) => set([0x00, 0x11, place(gain, &SENSITIVITIES)?, 0]),
        GroupCommand::Zero(step) => set([0x00, 0x12, step, 0]),
        _ => None,
    }
}

/// The step that means `level` at the factory's submaster gain and zero, if one comes near.
fn submaster_step(level: Level) -> Option<u8> {
    const HALF_A_STEP: f32 = 0.375;
    match level {
        Level::Step(step) => Some(step),
        Level::Decibels(level) => (0..=127)
            .find(|&step| (GroupSetup::DEFAULT.decibels(step).0 - level.0).abs() <= HALF_A_STEP),
    }
}

fn equaliser(command: EqCommand) -> Data {
    match command {
        EqCommand::Set { strips, slot, band, switch_in: _ } => {
            join(&[&[0x02, strip_byte(strips)?, byte(slot)], &eq::band_bytes(&band)?])
        }
        EqCommand::ActiveBands { strips, slots } if (slots.bits() + 1).is_power_of_two() => {
            set([0x00, 0x0C, strip_byte(strips)?, slots.bits().count_ones() as u8])
        }
        _ => None,
    }
}

fn device(command: &DeviceCommand) -> Data {
    use DeviceCommand as Device;

    match *command {
        Device::Id { id, on } => Some(vec![0x00, id, on.into()]),
        Device::SendMidi { port: MidiPort::One, ref bytes } => match **bytes {
            [status @ START, ref data @ .., END]
            | [status @ (0x80..=0xEF | 0xF1..), ref data @ ..] => {
                join(&[&[0x1C, status & 0x7F], data])
            }
            _ => None,
        },
        Device::Gpi(Gpi { starts_playback, offsets_cue, swapped, locks_by_address, lockout }) => {
            let [low, high] = exact_septets(lockout.millis())?;
            set([0x09, flags([starts_playback, offsets_cue, swapped, locks_by_address]), low, high])
        }
        Device::Gpo { output, on } => set([0x00, 0x1F, byte(output), on.into()]),
        Device::FrontPanel(FrontPanel::Button(button)) => set([0x00, 0x1E, byte(button), 0]),
        Device::FrontPanel(FrontPanel::Page(page @ 1..)) => set([0x00, 0x1E, 0, page]),
        Device::Clear(what) => {
            join(&[&[0x0C], &CLEAR_KEYS.into_iter().find(|&(_, cleared)| cleared == what)?.0])
        }
        Device::SaveSettings => Some(vec![0x3E, 0x59, 0x00]),
        Device::LoadSettings => Some(vec![0x3F, 0x27, 0x00]),
        Device::Cobranet(bundles) => {
            join(&[&[0x53], bundles.map(|bundle| septets::<3>(bundle.into())).as_flattened()])
        }
        Device::SelectDrive(drive) => set([0x00, 0x22, 0, place(drive, &DRIVES)?]),
        Device::CopyDrive(from) => Some(vec![0x56, 0x2D, 0x15, 0x64, 0x5E, place(from, &DRIVES)?]),
        Device::MidiChannel(only) => set([0x00, 0x17, only.map_or(0, byte), only.is_some().into()]),
        Device::ControllerChannel(only) => set([0x00, 0x17, byte(only), 1]),
        Device::Echo(Echo { midi, scsi, filter_show, filter_stop_notices }) => {
            set([0x00, 0x18, midi.into(), flags([scsi, filter_show, filter_stop_notices])])
        }
        _ => None,
    }
}

fn join(parts: &[&[u8]]) -> Data {
    Some(parts.concat())
}

fn set(control_and_value: [u8; 4]) -> Data {
    join(&[&[msc::SET], &control_and_value])
}

fn faded(control_and_value: [u8; 4], fade: Fade) -> Data {
    join(&[&[msc::SET], &control_and_value, &fade_bytes(fade)?])
}

fn byte<const N: usize>(index: Index<N>) -> u8 {
    index.index() as u8
}

fn member<const N: usize>(set: Set<N>) -> Option<u8> {
    only(set.iter()).map(byte)
}

fn place<T: PartialEq>(choice: T, choices: &[T]) -> Option<u8> {
    choices.iter().position(|other| *other == choice).map(|place| place as u8)
}

/// Packs flags, with the first in bit 0.
fn flags<const N: usize>(flags: [bool; N]) -> u8 {
    flags.into_iter().rfold(0, |byte, flag| byte << 1 | u8::from(flag))
}

fn samples(delay: Delay) -> Option<[u8; 3]> {
    exact_septets(delay.time().units(SAMPLES_PER_SECOND))
}
