//! Words for clocks and timecode.

use haasbox_unit::clock::{Clock, ClockCommand, ClockSource, Date, FrameRate, Timecode};

use super::forms::{After, Either, SEVEN_BITS, SWITCH};
use super::grammar::Form;
use super::{Reader, Term, Writer, grammar};

grammar! { ClockCommand:
    [clock "start"] => Self::Start(clock),
    [clock "stop"] => Self::Stop(clock),
    [clock "set" timecode] => Self::Set(clock, timecode),
    [(list: After("list")) "clock" "chase" (on: SWITCH)] => Self::Chase { list, on },
    ["list" list "clock" "source" source] => Self::Source { list, source },
    ["list" list "standby follows clock" (on: SWITCH)] => Self::Slave { list, on },

    ["generator" "enable" rate] => Self::EnableGenerator(Some(rate)),
    ["generator" "disable"] => Self::EnableGenerator(None),
    ["generator" "run" timecode] => Self::RunGenerator(timecode),

    ["show clock" "set" time] => Self::SetShowClock(time),
    ["show clock" "run" time] => Self::RunShowClock(time),
    ["show clock" (running: Either("start", "stop"))] => Self::ShowClockRunning(running),
    ["date" date] => Self::SetDate(date),

    ["mtc" "quarter frame" (data: SEVEN_BITS)] => Self::QuarterFrame(data),
    ["mtc" "full frame" timecode] => Self::FullFrame(timecode),
    ["transport" (playing: Either("playing", "stopped")) "at" position]
        => Self::Transport { position, playing },
}

grammar! { Clock:
    ["clock|clocks"] => Self::All,
    ["list" list "clock"] => Self::List(list),
    ["generator"] => Self::Generator,
    ["enabled generator"] => Self::EnabledGenerator,
}

grammar! { ClockSource:
    ["mtc"] => Self::Mtc,
    ["generator"] => Self::Generator,
    ["host"] => Self::Host,
}

grammar! { FrameRate:
    ["24 fps"] => Self::Fps24,
    ["25 fps"] => Self::Fps25,
    ["29.97 fps|29,97 fps|30 drop"] => Self::Fps30Drop,
    ["30 fps"] => Self::Fps30,
}

impl Term for Timecode {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let label = reader.value("a timecode such as 01:00:10:00", |reader| {
            reader.run(|c| c.is_ascii_digit() || ":;.".contains(c)).filter(|run| run.contains(':'))
        })?;
        let usual = if label.contains(';') { FrameRate::Fps30Drop } else { FrameRate::Fps30 };
        let rate = After("at").read(reader)?.or_else(|| FrameRate::read(reader)).unwrap_or(usual);
        Self::parse(label, rate).or_else(|| {
            reader.reject(format!(
                "a timecode runs from 00:00:00:00 to 23:59:59:{}",
                rate.labels() - 1
            ))
        })
    }

    fn write(&self, writer: &mut Writer) {
        writer.word(format_args!("{self} at"));
        self.rate.write(writer);
    }
}

fn three_numbers(text: &str, separator: char) -> Option<(u16, u8, u8)> {
    let (first, rest) = text.split_once(separator)?;
    let (second, third) = rest.split_once(separator)?;
    Some((first.parse().ok()?, second.parse().ok()?, third.parse().ok()?))
}

impl Term for Date {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        reader.value("a date and time such as 2026-12-21 19:30:00", |reader| {
            let (year, month, day) = three_numbers(reader.word()?, '-')?;
            let (hour, minute, second) = three_numbers(reader.word()?, ':')?;
            Some(Self { year, month, day, hour: hour.try_into().ok()?, minute, second })
        })
    }

    fn write(&self, writer: &mut Writer) {
        writer.word(self);
    }
}
