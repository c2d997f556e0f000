//! Format 13H, which works the players: the cue is a file's number and the list is a channel.

use haasbox_unit::playback::{FileRef, PlaybackCommand, Track};
use haasbox_unit::show::CueNumber;
use haasbox_unit::{CHANNELS, Channel, Channels};

use super::OVERHEAD;
use super::numbers::cue;
use crate::Invalid;
use crate::midi_message::fields::Fields;
use crate::midi_message::form::{CommandTable, form};

pub(super) const FORMAT: u8 = 0x13;

pub(super) const PLAYBACK: CommandTable = CommandTable {
    name: "MSC playback",
    overhead: OVERHEAD,
    padded: true,
    forms: &[
        form("PLAYBACK GO", &[0x01], |f| {
            let target = Target::read(f)?;
            Ok(match target.track {
                Some(track) => PlaybackCommand::Go { channel: target.channel(), track }.into(),
                None => PlaybackCommand::Resume(target.channels()).into(),
            })
        }),
        form("PLAYBACK STOP", &[0x02], |f| {
            Ok(PlaybackCommand::Pause(Target::read(f)?.channels()).into())
        }),
        form("PLAYBACK RESUME", &[0x03], |f| {
            Ok(PlaybackCommand::Resume(Target::read(f)?.channels()).into())
        }),
        form("PLAYBACK LOAD", &[0x05], |f| {
            let target = Target::read(f)?;
            let track = target.track.ok_or(f.malformed("it needs a file number"))?;
            Ok(PlaybackCommand::Load { channel: target.channel(), track }.into())
        }),
        form("PLAYBACK ALL_OFF", &[0x08], |_| Ok(PlaybackCommand::AllOff.into())),
        form("PLAYBACK RESTORE", &[0x09], |_| Ok(PlaybackCommand::Restore.into())),
    ],
};

struct Target {
    track: Option<Track>,
    channel: Option<Channel>,
}

impl Target {
    fn read(f: &mut Fields<'_>) -> Result<Self, Invalid> {
        let cue = cue(f)?;
        let track = cue.number.map(|number| match number {
            CueNumber([file, 0, 0, 0, 0]) => Ok(Track::whole(FileRef::Number(file.into()))),
            _ => Err(f.malformed("a file's number has no points")),
        });
        let channel = cue.list.map(|list| {
            let number = list.index() as i64 + 1;
            Channel::numbered(number).ok_or(f.out_of_range(
                "the channel",
                number,
                1,
                CHANNELS as i64,
            ))
        });
        Ok(Self { track: track.transpose()?, channel: channel.transpose()? })
    }

    fn channel(&self) -> Channel {
        self.channel.unwrap_or(Channel::FIRST)
    }

    fn channels(&self) -> Channels {
        self.channel.map_or(Channels::ALL, Channels::from)
    }
}

/// The command byte and its data.
pub(super) fn encode(command: PlaybackCommand) -> Option<Vec<u8>> {
    let file = |channel: Channel, track: Track| match track.file {
        FileRef::Number(file @ 1..) if track == Track::whole(track.file) => {
            Some(format!("{file}\0{channel}"))
        }
        _ => None,
    };
    let channels = |channels: Channels| match channels.iter().collect::<Vec<_>>()[..] {
        [channel] => Some(format!("\0{channel}")),
        _ => (channels == Channels::ALL).then(String::new),
    };
    let (code, text) = match command {
        PlaybackCommand::Go { channel, track } => (0x01, file(channel, track)?),
        PlaybackCommand::Pause(paused) => (0x02, channels(paused)?),
        PlaybackCommand::Resume(resumed) => (0x03, channels(resumed)?),
        PlaybackCommand::Load { channel, track } => (0x05, file(channel, track)?),
        PlaybackCommand::AllOff => (0x08, String::new()),
        PlaybackCommand::Restore => (0x09, String::new()),
        _ => return None,
    };
    Some([&[code], text.as_bytes()].concat())
}
