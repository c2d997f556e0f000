//! The unit's own set-up, and what it is told to send on its ports.

use std::net::{Ipv4Addr, SocketAddrV4};

use haasbox_unit::clock::{ClockCommand, Date};
use haasbox_unit::device::{Clear, DeviceCommand, Packet, Triggers};
use haasbox_unit::{Command, Index, MidiPort};

use crate::timax::encoding::Encoding;
use crate::timax::fields::{Fields, Read};
use crate::timax::table::DeviceOp as Op;

pub(super) fn read(op: Op, fields: &mut Fields) -> Read<Command> {
    let command = match op {
        Op::Reboot => DeviceCommand::Reboot,
        Op::Defaults => DeviceCommand::Clear(Clear::Everything),
        Op::MidiChannel => {
            let channel = fields.index("ch")?;
            DeviceCommand::MidiChannel(fields.flag("set")?.then_some(channel))
        }
        Op::IpAddress => {
            DeviceCommand::FixedIp(Some(address(fields)?).filter(|ip| !ip.is_unspecified()))
        }
        Op::Time => return Ok(ClockCommand::SetDate(date(fields)?).into()),
        Op::Name => DeviceCommand::Name(fields.name()?),
        Op::SendMidi => DeviceCommand::SendMidi {
            port: fields.choice("port", MidiPort::BOTH)?,
            bytes: counted_bytes(fields, 264)?,
        },
        Op::SendUdp => DeviceCommand::SendUdp {
            to: SocketAddrV4::new(address(fields)?, fields.int("port", 1..=u16::MAX)?),
            bytes: counted_bytes(fields, 260)?,
        },
        Op::Triggers => DeviceCommand::Triggers(Triggers {
            tracking: fields.flag("trk")?,
            playback: fields.flag("plbk")?,
            cues: fields.flag("cue")?,
        }),
    };
    Ok(command.into())
}

pub(super) fn write(command: &DeviceCommand) -> Option<Encoding> {
    let counted =
        |encoding: Encoding, bytes: &Packet| encoding.with(bytes.len())?.with_each(bytes.clone());
    match *command {
        DeviceCommand::Reboot => Some(Encoding::new(Op::Reboot)),
        DeviceCommand::Clear(Clear::Everything) => Some(Encoding::new(Op::Defaults)),
        DeviceCommand::MidiChannel(only) => {
            Encoding::new(Op::MidiChannel).with(only.unwrap_or(Index::FIRST))?.with(only.is_some())
        }
        DeviceCommand::FixedIp(ip) => Encoding::new(Op::IpAddress).with(ip.map_or(0, u32::from)),
        DeviceCommand::Name(name) => Encoding::new(Op::Name).with_name(&name),
        DeviceCommand::SendMidi { port, ref bytes } => {
            counted(Encoding::new(Op::SendMidi).with(port.index())?, bytes)
        }
        DeviceCommand::SendUdp { to, ref bytes } => {
            counted(Encoding::new(Op::SendUdp).with(to.ip().to_bits())?.with(to.port())?, bytes)
        }
        DeviceCommand::Triggers(Triggers { tracking, playback, cues }) => {
            Encoding::new(Op::Triggers).with_each([tracking, playback, cues])
        }
        _ => None,
    }
}

fn address(fields: &mut Fields) -> Read<Ipv4Addr> {
    Ok(fields.value()?.unsigned.into())
}

/// A length, that many bytes, and perhaps padding.
fn counted_bytes(fields: &mut Fields, most: u16) -> Read<Packet> {
    let length = fields.int("len", 0..=most)?;
    match fields.bytes().split_at_checked(length.into()) {
        Some((bytes, [] | [0] | [0, 0] | [0, 0, 0])) => Ok(bytes.iter().copied().collect()),
        _ => Err(fields.malformed("len is not the number of bytes that follow it")),
    }
}

fn date(fields: &mut Fields) -> Read<Date> {
    let year = 2000 + fields.int("yr", 0..=255)?;
    let month = 1 + fields.int("mn", 0..=11)?;
    // The range has 32 days in it: 0 is taken for the first, like 1.
    let day = fields.int("d", 0..=31)?.max(1);
    // The weekday follows from the date.
    fields.int("dw", 1..=7)?;
    let (hour, minute) = (fields.int("h", 0..=23)?, fields.int("m", 0..=59)?);
    Ok(Date { year, month, day, hour, minute, second: fields.int("s", 0..=59)? })
}

pub(super) fn write_date(date: Date) -> Option<Encoding> {
    let Date { year, month, day, hour, minute, second } = date;
    let encoding =
        Encoding::new(Op::Time).with(year.checked_sub(2000)?)?.with(month.checked_sub(1)?)?;
    encoding.with_each([day, date.weekday(), hour, minute, second])
}
