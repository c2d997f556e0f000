//! The commands that are MIDI Show Control's SET: a control number, a value, and perhaps a time.

use haasbox_unit::clock::{ClockCommand, ClockSource};
use haasbox_unit::device::{DeviceCommand, Drive, Echo, FrontPanel, Gpi};
use haasbox_unit::eq::{BANDS, BandSet, EqCommand};
use haasbox_unit::group::{GroupCommand, Sensitivity};
use haasbox_unit::mixer::{BuiltInTable, MixCommand, Pattern, Switch, TableKind};
use haasbox_unit::show::{AllOffActions, ListNumber, ResetActions, ShowCommand};
use haasbox_unit::{
    Channels, Command, Decibels, Delay, Fade, FadeCurve, Group, Side, Strips, Time,
};

use super::values::{self, ALL_OUTPUTS, MATRIX_PAD, amplitude, channel, input, output, strip};
use crate::midi_message::fields::Fields;
use crate::midi_message::form::{CommandTable, form};
use crate::{Invalid, msc};

/// The command byte, the control number, the value and the time.
pub(super) const TIMED_LENGTH: usize = 10;
const TIME_LENGTH: usize = 5;

pub(super) const SENSITIVITIES: [Sensitivity; 4] = [
    Sensitivity::EveryFourSteps,
    Sensitivity::EveryTwoSteps,
    Sensitivity::EveryStep,
    Sensitivity::TwiceEveryStep,
];
/// The last is an older default table, which the specification does not print.
pub(super) const INSTALLS: [(TableKind, Option<BuiltInTable>); 6] = [
    (TableKind::Strip, None),
    (TableKind::Crosspoint, None),
    (TableKind::Strip, Some(BuiltInTable::Default)),
    (TableKind::Crosspoint, Some(BuiltInTable::Default)),
    (TableKind::Strip, Some(BuiltInTable::EqualDb)),
    (TableKind::Strip, Some(BuiltInTable::Default)),
];
pub(super) const DRIVES: [Drive; 2] = [Drive::Main, Drive::Backup];
pub(super) const MTC_SOURCES: [ClockSource; 2] = [ClockSource::Mtc, ClockSource::Generator];

pub(super) const SET: CommandTable = CommandTable {
    name: "MSC SET",
    overhead: msc::OVERHEAD,
    padded: true,
    forms: &[
        // Device
        form("SET GPI", &[0x06, 0x09], gpi),
        form("SET GPO", &[0x06, 0x00, 0x1F], |f| {
            let (output, on) = (f.index("the output")?, f.flag("the state")?);
            untimed(f, DeviceCommand::Gpo { output, on })
        }),
        form("PUSH FRONT PANEL BUTTON", &[0x06, 0x00, 0x1E], front_panel),
        form("SELECT DRIVE", &[0x06, 0x00, 0x22], |f| {
            let drive = f.byte().and_then(|_| f.choice("the drive", DRIVES))?;
            untimed(f, DeviceCommand::SelectDrive(drive))
        }),
        // Gain
        form("SET INPUT LEVEL", &[0x06, 0x00, 0x00], |f| level(f, Side::Input)),
        form("SET INPUT LEVEL w/ NOTIFY", &[0x06, 0x10, 0x00], |f| level(f, Side::Input)),
        form("SET OUTPUT LEVEL", &[0x06, 0x00, 0x03], |f| level(f, Side::Output)),
        form("SET OUTPUT LEVEL w/ NOTIFY", &[0x06, 0x10, 0x03], |f| level(f, Side::Output)),
        form("SET CROSSPOINT LEVEL", &[0x06, 0x01], crosspoint_level),
        form("SET CROSSPOINT LEVEL w/ NOTIFY", &[0x06, 0x11], crosspoint_level),
        form("SET CROSSPOINT PHASE", &[0x06, 0x08], |f| {
            let (inputs, outputs, on) = (input(f)?.into(), output(f)?.into(), f.flag("the state")?);
            untimed(f, MixCommand::CrosspointInvert { inputs, outputs, on })
        }),
        form("SET PAN", &[0x06, 0x00, 0x1A], |f| {
            Ok(MixCommand::Pan { input: input(f)?, position: f.byte()?, fade: fade(f)? }.into())
        }),
        form("ENABLE PAN", &[0x06, 0x15], |f| {
            let (input, output, on) = (input(f)?, output(f)?, f.flag("the state")?);
            Ok(MixCommand::EnablePan { input, output, on, fade: fade(f)? }.into())
        }),
        form("DISABLE PANNING", &[0x06, 0x00, 0x1B], |f| {
            f.bytes::<2>().and_then(|_| untimed(f, MixCommand::DisablePanning))
        }),
        form("SET MATRIX", &[0x06, 0x00, 0x16], matrix),
        form("INSTALL GAIN TABLE", &[0x06, 0x00, 0x13], |f| {
            let (kind, built_in) = f.choice("the table", INSTALLS)?;
            spare(f, MixCommand::InstallTable { kind, built_in })
        }),
        // Submasters
        form("ASSIGN SUBMASTER", &[0x06, 0x06], |f| {
            let (group, strips) = (submaster(f)?, strip(f)?);
            match f.flag("the state")? {
                true => untimed(f, GroupCommand::Join { group, strips }),
                false => untimed(f, GroupCommand::Leave { group, strips }),
            }
        }),
        form("DEASSIGN SUBMASTER", &[0x06, 0x00, 0x1D], |f| {
            let group = submaster(f)?;
            spare(f, GroupCommand::Leave { group, strips: Strips::ALL })
        }),
        form("DEASSIGN SUBMASTER I/O", &[0x06, 0x00, 0x20], |f| {
            let (group, side) = (submaster(f)?, f.choice("the side", Side::BOTH)?);
            untimed(f, GroupCommand::Leave { group, strips: Strips::on(side, Channels::ALL) })
        }),
        form("SET SUBMASTER GAIN", &[0x06, 0x00, 0x11], |f| {
            let sensitivity = f.choice("the gain", SENSITIVITIES)?;
            spare(f, GroupCommand::Sensitivity(sensitivity))
        }),
        form("SET SUBMASTER ZERO", &[0x06, 0x00, 0x12], |f| {
            f.byte().and_then(|step| spare(f, GroupCommand::Zero(step)))
        }),
        form("SET SUBMASTER LEVEL", &[0x06, 0x00, 0x06], |f| {
            let (groups, level) = (submaster(f)?.into(), amplitude(f)?);
            untimed(f, GroupCommand::Level { groups, level, fade: Fade::NONE })
        }),
        form("ASSIGN CONTROLLER", &[0x06, 0x07], |f| {
            let (controller, group, on) = (f.byte()?, submaster(f), f.flag("the state")?);
            untimed(
                f,
                GroupCommand::Controller { controller, group: on.then_some(group).transpose()? },
            )
        }),
        form("SET MIDI CHANNEL", &[0x06, 0x00, 0x17], |f| {
            let (channel, only) = (f.index("the channel")?, f.flag("the mode")?);
            match only {
                true => untimed(f, DeviceCommand::ControllerChannel(channel)),
                false => untimed(f, DeviceCommand::MidiChannel(None)),
            }
        }),
        // Mute and solo
        form("MUTE INPUT CHANNEL", &[0x06, 0x00, 0x07], |f| switch(f, Side::Input, Switch::Mute)),
        form("MUTE OUTPUT CHANNEL", &[0x06, 0x00, 0x08], |f| switch(f, Side::Output, Switch::Mute)),
        form("SOLO INPUT CHANNEL", &[0x06, 0x00, 0x09], |f| switch(f, Side::Input, Switch::Solo)),
        form("SOLO OUTPUT CHANNEL", &[0x06, 0x00, 0x0A], |f| switch(f, Side::Output, Switch::Solo)),
        // Delay and EQ
        form("SET DELAY", &[0x06, 0x00, 0x10], |f| {
            let (strips, _spare, time) = (strip(f)?, f.byte()?, f.time()?.time());
            let delay = Delay::new(time).ok_or(f.malformed("the delay is longer than 2.5 s"))?;
            Ok(MixCommand::Delay { strips, delay }.into())
        }),
        form("ALLOCATE DELAY", &[0x06, 0x00, 0x23], |f| {
            let inputs = f.byte_in("the number of inputs", 0..=0x40)?;
            spare(f, MixCommand::AllocateDelay(inputs))
        }),
        form("ENABLE DELAY", &[0x06, 0x00, 0x0B], |f| {
            let (strips, enabled) = (strip(f)?, f.flag("the state")?);
            untimed(f, MixCommand::Switch { strips, switch: Switch::BypassDelay, on: !enabled })
        }),
        form("SET EQ BANDS", &[0x06, 0x00, 0x0C], |f| {
            let (strips, count) = (strip(f)?, f.byte_in("the number of bands", 0..=BANDS as u8)?);
            untimed(
                f,
                EqCommand::ActiveBands { strips, slots: BandSet::from_bits((1 << count) - 1) },
            )
        }),
        // Show control
        form("SET DEFAULT SHOW", &[0x06, 0x00, 0x0E], |f| {
            f.byte_in("the show", 1..=127).and_then(|show| spare(f, ShowCommand::DefaultShow(show)))
        }),
        form("SET MTC SOURCE", &[0x06, 0x00, 0x14], |f| {
            let (list, source) = (list(f)?, f.choice("the source", MTC_SOURCES)?);
            untimed(f, ClockCommand::Source { list, source })
        }),
        form("SET SLAVE MODE", &[0x06, 0x00, 0x1C], |f| {
            let (list, on) = (list(f)?, f.flag("the state")?);
            untimed(f, ClockCommand::Slave { list, on })
        }),
        form("SET ALL_OFF ACTIONS", &[0x06, 0x00, 0x19], |f| {
            let actions = AllOffActions::from_bits_truncate(f.byte()?);
            spare(f, ShowCommand::AllOffActions(actions))
        }),
        form("SET RESET ACTIONS", &[0x06, 0x00, 0x15], |f| {
            let actions = ResetActions::from_bits_truncate(f.unsigned::<2>()? as u16);
            untimed(f, ShowCommand::ResetActions(actions))
        }),
        form("SET MIDI ECHO", &[0x06, 0x00, 0x18], |f| {
            let midi = f.flag("the echo")?;
            let [scsi, filter_show, filter_stop_notices] = bits(f.byte_in("the flags", 0..=7)?);
            untimed(f, DeviceCommand::Echo(Echo { midi, scsi, filter_show, filter_stop_notices }))
        }),
    ],
};

/// The standard makes the time optional.
fn fade(f: &mut Fields<'_>) -> Result<Fade, Invalid> {
    match f.peek() {
        [] | [0] => Ok(Fade { time: Time::ZERO, curve: FadeCurve::Table }),
        _ => values::fade(f),
    }
}

/// The standard also has a time ignored where it means nothing.
fn untimed(f: &mut Fields<'_>, command: impl Into<Command>) -> Result<Command, Invalid> {
    if f.peek().len() >= TIME_LENGTH {
        f.bytes::<TIME_LENGTH>()?;
    }
    Ok(command.into())
}

/// Ends a command that does not use the second byte of its value.
fn spare(f: &mut Fields<'_>, command: impl Into<Command>) -> Result<Command, Invalid> {
    f.byte().and_then(|_| untimed(f, command))
}

fn bits<const N: usize>(byte: u8) -> [bool; N] {
    std::array::from_fn(|bit| byte >> bit & 1 == 1)
}

fn submaster(f: &mut Fields<'_>) -> Result<Group, Invalid> {
    f.index("the submaster")
}

fn list(f: &mut Fields<'_>) -> Result<ListNumber, Invalid> {
    let number = f.byte()?;
    ListNumber::numbered(number).ok_or(f.out_of_range("the list", number, 1, 127))
}

fn level(f: &mut Fields<'_>, side: Side) -> Result<Command, Invalid> {
    let strips = Strips::on(side, channel(f, side)?);
    Ok(MixCommand::Level { strips, level: amplitude(f)?, fade: fade(f)? }.into())
}

fn crosspoint_level(f: &mut Fields<'_>) -> Result<Command, Invalid> {
    let (inputs, outputs) = (input(f)?.into(), output(f)?.into());
    Ok(MixCommand::CrosspointLevel { inputs, outputs, level: amplitude(f)?, fade: fade(f)? }.into())
}

fn switch(f: &mut Fields<'_>, side: Side, switch: Switch) -> Result<Command, Invalid> {
    let channels = match (side, switch, f.peek()) {
        (Side::Output, Switch::Mute, [ALL_OUTPUTS, ..]) => f.byte().map(|_| Channels::ALL)?,
        _ => channel(f, side)?.into(),
    };
    let on = f.flag("the state")?;
    untimed(f, MixCommand::Switch { strips: Strips::on(side, channels), switch, on })
}

fn matrix(f: &mut Fields<'_>) -> Result<Command, Invalid> {
    let [on, padded, full] = bits(f.byte_in("the pattern", 0..=7)?);
    let pattern = match (on, full) {
        (false, _) => Pattern::Off,
        (true, false) => Pattern::Diagonal,
        (true, true) => Pattern::Full,
    };
    let level = if on && padded { MATRIX_PAD } else { Decibels::UNITY };
    spare(f, MixCommand::Matrix { pattern, level, zero_delays: false })
}

fn gpi(f: &mut Fields<'_>) -> Result<Command, Invalid> {
    let [starts_playback, offsets_cue, swapped, locks_by_address] =
        bits(f.byte_in("the mode", 0..=0x0F)?);
    let lockout = Time::from_millis(f.unsigned::<2>()?.into());
    let gpi = Gpi { starts_playback, offsets_cue, swapped, locks_by_address, lockout };
    untimed(f, DeviceCommand::Gpi(gpi))
}

fn front_panel(f: &mut Fields<'_>) -> Result<Command, Invalid> {
    let (button, page) = (f.index("the button"), f.byte_in("the page", 0..=5)?);
    let action = if page == 0 { FrontPanel::Button(button?) } else { FrontPanel::Page(page) };
    untimed(f, DeviceCommand::FrontPanel(action))
}
