//! SMPTE timecode at its four rates.

use std::fmt;

use crate::Time;

/// Drop-frame code leaves out two labels a minute, except every tenth minute.
const DROP_MINUTE: u64 = 60 * 30 - 2;
const DROP_TEN_MINUTES: u64 = 10 * DROP_MINUTE + 2;
const SUBFRAMES: u64 = 100;

/// How frames are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum FrameRate {
    /// 24 frames a second.
    Fps24,
    /// 25 frames a second.
    Fps25,
    /// 29.97 frames a second, labelled as 30 with some labels left out.
    Fps30Drop,
    /// 30 frames a second.
    #[default]
    Fps30,
}

impl FrameRate {
    /// All four, in the order of their codes in MIDI; `rate as u8` is the code.
    pub const ALL: [Self; 4] = [Self::Fps24, Self::Fps25, Self::Fps30Drop, Self::Fps30];

    /// How many frame labels a second has.
    pub const fn labels(self) -> u8 {
        match self {
            Self::Fps24 => 24,
            Self::Fps25 => 25,
            Self::Fps30Drop | Self::Fps30 => 30,
        }
    }

    /// How long `count` frames last.
    pub const fn frames(self, count: u64) -> Time {
        let ticks = match self {
            Self::Fps30Drop => Time::TICKS_PER_SECOND * 1001 / 30_000,
            _ => Time::TICKS_PER_SECOND / self.labels() as u64,
        };
        Time::from_ticks(ticks.saturating_mul(count))
    }

    /// The time between two quarter-frame messages.
    pub(super) const fn quarter(self) -> Time {
        Time::from_ticks(self.frames(1).ticks() / 4)
    }

    /// A clock that moves further than this has jumped, as an AudioBox sees it.
    pub(crate) const fn leeway(self) -> Time {
        self.frames(20)
    }

    /// How long 24 hours of timecode last.
    pub(crate) const fn day(self) -> Time {
        self.frames(match self {
            Self::Fps30Drop => 24 * 6 * DROP_TEN_MINUTES,
            _ => 24 * 3600 * self.labels() as u64,
        })
    }
}

/// The label of a frame. It is shown as `01:00:10:00`, with `.50` after it for half a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timecode {
    /// The hours, from 0 to 23.
    pub hours: u8,
    /// The minutes, from 0 to 59.
    pub minutes: u8,
    /// The seconds, from 0 to 59.
    pub seconds: u8,
    /// The frames, from 0.
    pub frames: u8,
    /// Hundredths of a frame.
    pub subframes: u8,
    /// How its frames are counted.
    pub rate: FrameRate,
}

impl Timecode {
    /// Makes one from hours, minutes, seconds, frames and subframes, if all are in range.
    pub fn new(fields: [u8; 5], rate: FrameRate) -> Option<Self> {
        let [hours, minutes, seconds, frames, subframes] = fields;
        let limits = [24, 60, 60, rate.labels(), SUBFRAMES as u8];
        (fields.iter().zip(limits).all(|(&field, limit)| field < limit)).then_some(Self {
            hours,
            minutes,
            seconds,
            frames,
            subframes,
            rate,
        })
    }

    /// Reads what [`Display`](fmt::Display) writes. A semicolon may stand before the frames.
    pub fn parse(text: &str, rate: FrameRate) -> Option<Self> {
        let (whole, subframes) = text.split_once('.').unwrap_or((text, "00"));
        let mut parts = whole.split([':', ';']).chain([subframes]);
        let mut fields = [0; 5];
        for field in &mut fields {
            let digits =
                parts.next().filter(|part| part.bytes().all(|byte| byte.is_ascii_digit()))?;
            *field = digits.parse().ok()?;
        }
        Self::new(fields, rate).filter(|_| parts.next().is_none() && subframes.len() == 2)
    }

    /// The label that a clock shows `time` after midnight.
    pub fn from_time(time: Time, rate: FrameRate) -> Self {
        let (ticks, frame) = (time.ticks() % rate.day().ticks(), rate.frames(1).ticks());
        let mut count = ticks / frame;
        if rate == FrameRate::Fps30Drop {
            let (tens, rest) = (count / DROP_TEN_MINUTES, count % DROP_TEN_MINUTES);
            count += 18 * tens + 2 * (rest.saturating_sub(2) / DROP_MINUTE);
        }
        let seconds = count / u64::from(rate.labels());
        Self {
            hours: (seconds / 3600) as u8,
            minutes: (seconds / 60 % 60) as u8,
            seconds: (seconds % 60) as u8,
            frames: (count % u64::from(rate.labels())) as u8,
            subframes: (ticks % frame * SUBFRAMES / frame) as u8,
            rate,
        }
    }

    /// The time since midnight. A label that its rate lacks stands for the next one that exists.
    pub fn time(self) -> Time {
        let labels = self.rate.labels();
        let minutes = u64::from(self.hours) * 60 + u64::from(self.minutes);
        let drops = self.rate == FrameRate::Fps30Drop;
        let first = if drops && self.seconds == 0 && minutes % 10 != 0 { 2 } else { 0 };
        let frames = self.frames.clamp(first, labels);
        let exists = frames == self.frames && frames < labels;
        let dropped = if drops { 2 * (minutes - minutes / 10) } else { 0 };
        let seconds = minutes * 60 + u64::from(self.seconds);
        let count = seconds * u64::from(labels) + u64::from(frames) - dropped;
        let part = self.rate.frames(if exists { self.subframes.into() } else { 0 });
        self.rate.frames(count) + Time::from_ticks(part.ticks().div_ceil(SUBFRAMES))
    }

    /// The bytes that MIDI carries: the rate with the hours, then minutes, seconds and frames.
    pub(super) fn to_midi(self) -> [u8; 4] {
        [(self.rate as u8) << 5 | self.hours, self.minutes, self.seconds, self.frames]
    }

    /// Reads what [`Timecode::to_midi`] gives, and ignores the reserved bits.
    pub(super) fn from_midi([hours, minutes, seconds, frames]: [u8; 4]) -> Option<Self> {
        let rate = FrameRate::ALL[usize::from(hours >> 5 & 3)];
        Self::new([hours & 0x1F, minutes & 0x3F, seconds & 0x3F, frames & 0x1F, 0], rate)
    }

    /// The same label, counted at another rate.
    #[must_use]
    pub const fn at(self, rate: FrameRate) -> Self {
        Self { rate, ..self }
    }
}

impl fmt::Display for Timecode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { hours, minutes, seconds, frames, subframes, .. } = self;
        write!(f, "{hours:02}:{minutes:02}:{seconds:02}:{frames:02}")?;
        if *subframes > 0 { write!(f, ".{subframes:02}") } else { Ok(()) }
    }
}
