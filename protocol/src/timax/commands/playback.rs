//! The players. Every place in a file is counted in blocks.

use std::ops::RangeInclusive;

use haasbox_unit::playback::{FileName, FileRef, Loop, PlaybackCommand, Track};
use haasbox_unit::{Channel, Time};

use crate::timax::encoding::{Encoding, only};
use crate::timax::fields::{Fields, LONGEST, Read};
use crate::timax::table::PlaybackOp as Op;
use crate::timax::units::{playback_blocks, playback_time};

/// The loop count that never runs out.
const FOR_EVER: u32 = 0x3FFF;
/// In milliseconds.
const CROSSFADES: RangeInclusive<u32> = 5..=85;
const RANGE: [&str; 2] = ["low", "high"];

pub(super) fn read(op: Op, fields: &mut Fields) -> Read<PlaybackCommand> {
    use PlaybackCommand as Playback;

    Ok(match op {
        Op::Load => Playback::Load { channel: fields.channel()?, track: track(fields, named)? },
        Op::LoadNumber => {
            Playback::Load { channel: fields.channel()?, track: track(fields, numbered)? }
        }
        Op::LoadLoop => Playback::Load { channel: fields.channel()?, track: looped(fields)? },
        Op::Go => Playback::Go { channel: fields.channel()?, track: track(fields, named)? },
        Op::GoLoop => Playback::Go { channel: fields.channel()?, track: looped(fields)? },
        Op::GoSet => Playback::Resume(fields.channel_flags()?),
        Op::Pause => Playback::Pause(fields.span(RANGE)?),
        Op::Queue => Playback::Queue { channel: fields.channel()?, track: track(fields, named)? },
        Op::Resume => Playback::Resume(fields.span(RANGE)?),
        Op::StopLooping => Playback::StopLooping(fields.channel()?.into()),
        Op::Unload => Playback::Unload(fields.span(RANGE)?),
    })
}

fn place(fields: &mut Fields, field: &'static str) -> Read<Time> {
    fields.int(field, 0..=LONGEST).map(playback_time)
}

/// Zero is the end of the track.
fn end(fields: &mut Fields, field: &'static str) -> Read<Option<Time>> {
    Ok(Some(place(fields, field)?).filter(|&time| time > Time::ZERO))
}

fn named(fields: &mut Fields) -> Read<FileRef> {
    let bytes = fields.bytes();
    // Without this check, a loop that is out of range could pass for narrower fields and a nonsensical name.
    if bytes.iter().skip_while(|&&byte| byte != 0).any(|&byte| byte != 0) {
        return Err(fields.malformed("the name has a zero within it"));
    }
    let name = FileName::new(&fields.check_name::<60>(&bytes)?);
    name.map(FileRef::Name).ok_or(fields.malformed("the file has no name"))
}

fn numbered(fields: &mut Fields) -> Read<FileRef> {
    fields.int("fileNumber", 0..=LONGEST).map(FileRef::Number)
}

fn track(fields: &mut Fields, file: fn(&mut Fields) -> Read<FileRef>) -> Read<Track> {
    Ok(Track { start: place(fields, "start")?, ..Track::whole(file(fields)?) })
}

fn looped(fields: &mut Fields) -> Read<Track> {
    let (start, stop) = (place(fields, "start")?, end(fields, "stop")?);
    let count = fields.int("loopCount", 0..=FOR_EVER)?;
    let crossfades = if count == 0 { 0..=*CROSSFADES.end() } else { CROSSFADES };
    let repeat = Loop {
        jumps: Some(count).filter(|&count| count != FOR_EVER),
        crossfade: Time::from_millis(fields.int("xfade", crossfades)?.into()),
        end: end(fields, "loopFrom")?,
        start: place(fields, "loopTo")?,
    };
    Ok(Track { start, stop, repeat: (count > 0).then_some(repeat), ..Track::whole(named(fields)?) })
}

pub(super) fn write(command: &PlaybackCommand) -> Option<Encoding> {
    match *command {
        PlaybackCommand::Load { channel, track } => match track.file {
            FileRef::Number(_) => with_track(Op::LoadNumber, None, channel, track),
            FileRef::Name(_) => with_track(Op::Load, Some(Op::LoadLoop), channel, track),
        },
        PlaybackCommand::Go { channel, track } => {
            with_track(Op::Go, Some(Op::GoLoop), channel, track)
        }
        PlaybackCommand::Queue { channel, track } => with_track(Op::Queue, None, channel, track),
        PlaybackCommand::Resume(channels) => Encoding::new(Op::Resume)
            .with_span(channels)
            .or_else(|| Encoding::new(Op::GoSet).with_flags(channels)),
        PlaybackCommand::Pause(channels) => Encoding::new(Op::Pause).with_span(channels),
        PlaybackCommand::Unload(channels) => Encoding::new(Op::Unload).with_span(channels),
        PlaybackCommand::StopLooping(channels) => {
            Some(Encoding::on(Op::StopLooping, only(channels)?))
        }
        _ => None,
    }
}

/// `looping` is the form of the command that can also say a stop and a loop.
fn with_track(plain: Op, looping: Option<Op>, channel: Channel, track: Track) -> Option<Encoding> {
    let Track { file, only: None, start, stop, repeat } = track else { return None };
    let encoding = if stop.is_none() && repeat.is_none() {
        Encoding::on(plain, channel).with(playback_blocks(start))?
    } else {
        let head =
            Encoding::on(looping?, channel).with_each([playback_blocks(start), end_block(stop)])?;
        head.with_each(repeat.map_or(Some([0, *CROSSFADES.start(), 0, 0]), loop_fields)?)?
    };
    match file {
        FileRef::Number(number) => encoding.with(number).filter(|_| plain == Op::LoadNumber),
        FileRef::Name(name) => encoding.with_name(name.as_str()),
    }
}

fn end_block(end: Option<Time>) -> u32 {
    end.map_or(0, |time| playback_blocks(time).max(1))
}

/// A loop without a crossfade gets the shortest.
fn loop_fields(Loop { start, end, jumps, crossfade }: Loop) -> Option<[u32; 4]> {
    let count = jumps.map_or(Some(FOR_EVER), |jumps| (jumps < FOR_EVER).then_some(jumps))?;
    let millis = u32::try_from(crossfade.millis()).ok()?.max(*CROSSFADES.start());
    Some([count, millis, end_block(end), playback_blocks(start)])
}
