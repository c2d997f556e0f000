//! Words for the players and the recorder.

use arrayvec::ArrayString;
use haasbox_unit::Time;
use haasbox_unit::playback::{FileName, FileRef, Loop, PlaybackCommand, Track, Transport};

use super::forms::{After, Usually};
use super::text::write_quoted;
use super::{Reader, Term, Writer, grammar};

grammar! { PlaybackCommand:
    ["playback" channel "load" track] => Self::Load { channel, track },
    ["playback" channel "play|go" track] => Self::Go { channel, track },
    ["playback" channel "queue" track] => Self::Queue { channel, track },
    ["playback" channels "play|go|resume"] => Self::Resume(channels),
    ["playback" channels "pause"] => Self::Pause(channels),
    ["playback" channels "unload"] => Self::Unload(channels),
    ["playback" channels "stop looping"] => Self::StopLooping(channels),
    ["playback" channels "stop"] => Self::Pause(channels),
    ["playback" "all off"] => Self::AllOff,
    ["playback" "restore"] => Self::Restore,
    ["song" file] => Self::Song(file),
    ["transport" key] => Self::Transport(key),
}

grammar! { Transport:
    ["play"] => Self::Play,
    ["pause"] => Self::Pause,
    ["stop"] => Self::Stop,
    ["record"] => Self::Record,
    ["end record"] => Self::EndRecord,
}

grammar! { FileRef:
    ["file|" number] => Self::Number(number),
    [name] => Self::Name(name),
    ["file" name] => Self::Name(name),
}

grammar! { Track:
    [
        file (only: After("channel")) (start: Usually("from", Time::ZERO)) (stop: After("to"))
        (repeat: After("loop"))
    ] => Self { file, only, start, stop, repeat },
}

grammar! { Loop:
    [
        (start: Usually("from", Time::ZERO)) (end: After("to")) (jumps: After("repeats"))
        "|for ever" (crossfade: Usually("crossfade", Time::ZERO))
    ] => Self { start, end, jumps, crossfade },
}

type Text = ArrayString<{ FileName::LONGEST }>;

impl Term for FileName {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Self::new(&Text::read(reader)?).or_else(|| reader.reject("a file's name cannot be blank"))
    }

    fn write(&self, writer: &mut Writer) {
        write_quoted(self.as_str(), writer);
    }
}
