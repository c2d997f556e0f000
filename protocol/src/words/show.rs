//! Words for shows and their cues.

use haasbox_unit::Time;
use haasbox_unit::show::{
    AllOffActions, ChaseTarget, CueNumber, CueRef, GpiInput, PathNumber, ResetActions, ShowCommand,
    ShowRef, Step,
};

use super::forms::{After, Named, SEVEN_BITS, Usually};
use super::grammar::Form;
use super::{Reader, Term, Writer, grammar};

grammar! { ShowCommand:
    ["go" cue (from: Usually("from", Time::ZERO))] => Self::Go { cue, from },
    ["cue" cue "go"] => Self::Go { cue, from: Time::ZERO },
    ["go" cue "over|in" time] => Self::TimedGo { cue, time },
    ["go" "jam" cue] => Self::GoJam(cue),
    ["go" "off" cue] => Self::GoOff(cue),
    ["load" cue] => Self::Load(cue),
    ["load" "after" cue "list" list "path" path] => Self::LoadAfter { cue, list, path },
    ["standby" step (list: After("list"))] => Self::Standby { list, step },
    ["standby" cue] => Self::Load(cue),
    ["pause" cue] => Self::Pause(cue),
    ["resume" cue] => Self::Resume(cue),
    ["cancel" cue] => Self::Cancel(cue),
    ["stop all"] => Self::StopAll,
    ["stop" cue] => Self::Cancel(cue),
    ["cue clock" cue "at" time] => Self::SetCueClock { cue, time },
    ["fire" "|macro" (number: SEVEN_BITS)] => Self::Fire(number),
    ["gpi" input (address: Usually("address", 0))] => Self::Gpi { input, address },
    ["chase" target] => Self::Chase(target),

    ["all off"] => Self::AllOff,
    ["restore"] => Self::Restore,
    ["reset"] => Self::Reset,
    ["all off" "does" actions] => Self::AllOffActions(actions),
    ["reset" "does" actions] => Self::ResetActions(actions),
    ["default show" (show: SEVEN_BITS)] => Self::DefaultShow(show),

    ["open" "show" show] => Self::OpenShow(show),
    ["close" "show"] => Self::CloseShow,
    ["open" "list" list (show: After("of show"))] => Self::OpenList { show, list: Some(list) },
    ["open" "lists" (show: After("of show"))] => Self::OpenList { show, list: None },
    ["open" "list" "or show" (number: SEVEN_BITS)] => Self::OpenListOrShow(number),
    ["close" "list" list] => Self::CloseList(list),
    ["open" "path" path (list: After("list"))] => Self::OpenPath { list, path },
    ["close" "path" path (list: After("list"))] => Self::ClosePath { list, path },
}

grammar! { CueRef:
    ["|cue" (number: After("")) (or: After("or")) (list: After("list")) (path: After("path"))]
        => Self { number, or, list, path },
}

grammar! { Step:
    ["next"] => Self::Next,
    ["previous"] => Self::Previous,
    ["next" "parent"] => Self::NextParent,
    ["previous" "parent"] => Self::PreviousParent,
}

grammar! { GpiInput:
    ["cue"] => Self::Cue,
    ["playback"] => Self::Playback,
}

grammar! { ChaseTarget:
    [timecode] => Self::Timecode(timecode),
    [cue (into: After("plus"))] => Self::Cue { cue, into },
}

grammar! { ShowRef:
    [number] => Self::Number(number),
    [file] => Self::File(file),
}

impl Term for CueNumber {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.value("a cue number", |reader| {
            let text = reader.run(|c| c.is_ascii_digit() || c == '.')?;
            Self::parse(text).or_else(|| {
                reader.reject("a cue number is up to five numbers below 65536, with points between")
            })
        })
    }

    fn write(&self, writer: &mut Writer) {
        writer.word(self);
    }
}

impl Term for PathNumber {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Self::new(reader.integer(1, Self::MAX.into())?)
    }

    fn write(&self, writer: &mut Writer) {
        writer.word(self);
    }
}

/// Says a set of flags by their names, which are given from bit 0 up.
macro_rules! actions {
    ($type:ty: $($name:literal),+ $(,)?) => {
        impl Term for $type {
            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                let switches = Named([$($name),+]).read(reader)?;
                let chosen = Self::all().iter().zip(switches).filter(|&(_, on)| on);
                Some(chosen.map(|(action, _)| action).collect())
            }

            fn write(&self, writer: &mut Writer) {
                let switches = std::array::from_fn(|bit| self.bits() >> bit & 1 == 1);
                Named([$($name),+]).write(&switches, writer);
            }
        }
    };
}

actions! { AllOffActions:
    "mute outputs", "stop playback", "stop clocks", "notes off", "clear stop notices",
    "clear resume points",
}

actions! { ResetActions:
    "zero levels", "clear mutes", "stop playback", "clear stop notices", "zero groups",
    "reopen show", "clear delays", "clear eq", "notes off",
}
