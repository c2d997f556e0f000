//! The commands that come in the AudioBox's own system exclusive.

use haasbox_unit::device::{Clear, DeviceCommand, Packet};
use haasbox_unit::mixer::{DelayMove, List, MixCommand, TableKind};
use haasbox_unit::{CHANNELS, Command, Gain, MidiPort};

use super::set::DRIVES;
use super::values::{FULL_ON, amplitude, delay_in_samples, fade, input, output, strip};
use super::{OVERHEAD, eq};
use crate::Invalid;
use crate::midi_message::fields::Fields;
use crate::midi_message::form::{CommandTable, form};
use crate::midi_message::{END, START, length_of};

pub(super) const ROW_WITH_NOTIFY: u8 = 0x1E;
/// A row has this many levels for each DSP card.
pub(super) const OUTPUTS_PER_CARD: usize = 16;
const LONGEST_STRING: usize = 120;

/// The keys of CLEAR DATA, but for that of the delays.
pub(super) const CLEAR_KEYS: [([u8; 3], Clear); 5] = [
    ([0x51, 0x78, 0x33], Clear::Assignments),
    ([0x65, 0x5A, 0x04], Clear::Files),
    ([0x75, 0x4A, 0x08], Clear::UserData),
    ([0x76, 0x49, 0x09], Clear::Settings),
    ([0x11, 0x63, 0x29], Clear::Statistics),
];
pub(super) const DELAYS_KEY: [u8; 3] = [0x43, 0x1B, 0x68];

pub(super) const EXCLUSIVE: CommandTable = CommandTable {
    name: "AudioBox",
    overhead: OVERHEAD,
    padded: false,
    forms: &[
        form("SET DEVICE ID", &[0x00], |f| {
            let (id, on) = (f.byte_in("the ID", 0..=0x7D)?, f.flag("the state")?);
            Ok(DeviceCommand::Id { id, on }.into())
        }),
        form("SEND MIDI", &[0x1C], send_midi),
        form("CLEAR DATA", &[0x0C], clear),
        form("SAVE SETTINGS", &[0x3E], |f| {
            key(f, [0x59, 0x00]).map(|()| DeviceCommand::SaveSettings.into())
        }),
        form("LOAD SETTINGS", &[0x3F], |f| {
            key(f, [0x27, 0x00]).map(|()| DeviceCommand::LoadSettings.into())
        }),
        form("SET COBRANET", &[0x53], cobranet),
        form("COPY DRIVE", &[0x56], |f| {
            key(f, [0x2D, 0x15, 0x64, 0x5E])?;
            Ok(DeviceCommand::CopyDrive(f.choice("the drive", DRIVES)?).into())
        }),
        form("SET CROSSPOINT ROW", &[0x1D], |f| row(f, false)),
        form("SET CROSSPOINT ROW w/ NOTIFY", &[ROW_WITH_NOTIFY], |f| row(f, false)),
        form("SET CROSSPOINT ROW EXCL PAN", &[0x3D], |f| row(f, true)),
        form("SET SOURCE MIX", &[0x1A], |f| {
            let (input, levels) = (input(f)?, [amplitude(f)?, amplitude(f)?, amplitude(f)?]);
            Ok(MixCommand::SourceMix { input, levels }.into())
        }),
        form("DOWNLOAD GAIN TABLE", &[0x0B], gain_table),
        form("SET DELAY SAMPLES", &[0x1B], |f| {
            Ok(MixCommand::Delay { strips: strip(f)?, delay: delay_in_samples(f)? }.into())
        }),
        form("SET XPT DELAY", &[0x16], |f| {
            let (inputs, outputs) = (input(f)?.into(), output(f)?.into());
            let (delay, time, style) =
                (delay_in_samples(f)?, f.time()?.time(), DelayMove::Crossfade);
            Ok(MixCommand::CrosspointDelay { inputs, outputs, delay, time, style }.into())
        }),
        form("SET EQ COEFFICIENTS", &[0x02], eq::read),
    ],
};

const WRONG_KEY: &str = "its key bytes are wrong";

/// Commands that are hard to undo carry fixed bytes, so that no slip can send them.
fn key<const N: usize>(f: &mut Fields<'_>, key: [u8; N]) -> Result<(), Invalid> {
    (f.bytes()? == key).then_some(()).ok_or(f.malformed(WRONG_KEY))
}

fn clear(f: &mut Fields<'_>) -> Result<Command, Invalid> {
    let given = f.bytes()?;
    match CLEAR_KEYS.into_iter().find(|&(key, _)| key == given) {
        Some((_, what)) => Ok(DeviceCommand::Clear(what).into()),
        None if given == DELAYS_KEY => Ok(MixCommand::ZeroDelays { inputs_too: true }.into()),
        None => Err(f.malformed(WRONG_KEY)),
    }
}

/// The string lacks the top bit of its status, and its F7 if it would have one.
fn send_midi(f: &mut Fields<'_>) -> Result<Command, Invalid> {
    let (status, data) = (f.byte()? | 0x80, f.rest());
    if data.len() >= LONGEST_STRING {
        return Err(f.wrong_length());
    } else if status != START && (status == END || 1 + data.len() != length_of(status)) {
        return Err(f.malformed("its string is not one whole MIDI message"));
    }
    let end = (status == START).then_some(END);
    let bytes: Packet = [status].into_iter().chain(data.iter().copied()).chain(end).collect();
    Ok(DeviceCommand::SendMidi { port: MidiPort::One, bytes }.into())
}

fn cobranet(f: &mut Fields<'_>) -> Result<Command, Invalid> {
    let mut bundles = [0; 16];
    for bundle in &mut bundles {
        let number = f.unsigned::<3>()?;
        *bundle = f.check("a bundle", number, 0..=65_279)? as u16;
    }
    Ok(DeviceCommand::Cobranet(bundles).into())
}

fn row(f: &mut Fields<'_>, except_panned: bool) -> Result<Command, Invalid> {
    let inputs = input(f)?.into();
    let count = f.peek().len() / OUTPUTS_PER_CARD * OUTPUTS_PER_CARD;
    let levels = (0..count.clamp(OUTPUTS_PER_CARD, CHANNELS)).map(|_| amplitude(f));
    let levels = levels.collect::<Result<List<_>, _>>()?;
    Ok(MixCommand::RowLevels { inputs, levels, fade: fade(f)?, except_panned }.into())
}

fn gain_table(f: &mut Fields<'_>) -> Result<Command, Invalid> {
    let code = f.byte_in("the table code", 0..=7)?;
    let kind = if code < 4 { TableKind::Strip } else { TableKind::Crosspoint };
    let mut gains = [Gain::OFF; 32];
    for gain in &mut gains {
        let entry = f.unsigned::<3>()?;
        *gain = Gain(f.check("an entry", entry, 0..=FULL_ON)? as f32 / FULL_ON as f32);
    }
    Ok(MixCommand::LoadTable { kind, quarter: code % 4, gains }.into())
}
