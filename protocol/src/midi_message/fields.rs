//! The seven-bit fields that system-exclusive messages are made of.

use std::ops::RangeInclusive;

use haasbox_unit::clock::{FrameRate, Timecode};
use haasbox_unit::{Index, Time};

use crate::Invalid;

/// The colour-frame flag, in a time's byte of minutes.
pub(crate) const COLOUR_FRAME: u8 = 0x40;
/// The sign, in a time's byte of frames.
const NEGATIVE: u8 = 0x40;
/// This flag in a time's byte of frames says that the last byte holds status flags, not subframes.
const HAS_STATUS: u8 = 0x20;

/// The data of one message, read from the front. Every error names the command and the field.
pub(crate) struct Fields<'a> {
    command: &'static str,
    /// The length of the whole message, as the specifications count it.
    length: usize,
    rest: &'a [u8],
}

impl<'a> Fields<'a> {
    pub(crate) fn new(command: &'static str, length: usize, data: &'a [u8]) -> Self {
        Self { command, length, rest: data }
    }

    /// What has not been read.
    pub(crate) fn peek(&self) -> &'a [u8] {
        self.rest
    }

    pub(crate) fn rest(&mut self) -> &'a [u8] {
        std::mem::take(&mut self.rest)
    }

    pub(crate) fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Invalid> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or(self.wrong_length())?;
        self.rest = rest;
        Ok(*bytes)
    }

    pub(crate) fn byte(&mut self) -> Result<u8, Invalid> {
        self.bytes().map(|[byte]| byte)
    }

    /// A number in `N` bytes, the lowest seven bits first.
    pub(crate) fn unsigned<const N: usize>(&mut self) -> Result<u32, Invalid> {
        Ok(self.bytes::<N>()?.iter().rfold(0, |number, &byte| number << 7 | u32::from(byte)))
    }

    /// As [`Fields::unsigned`], in two's complement.
    pub(crate) fn signed<const N: usize>(&mut self) -> Result<i32, Invalid> {
        let unused = 32 - 7 * N;
        Ok((self.unsigned::<N>()? << unused).cast_signed() >> unused)
    }

    pub(crate) fn byte_in(
        &mut self,
        field: &'static str,
        range: RangeInclusive<u8>,
    ) -> Result<u8, Invalid> {
        let byte = self.byte()?;
        self.check(field, byte, range)
    }

    pub(crate) fn flag(&mut self, field: &'static str) -> Result<bool, Invalid> {
        Ok(self.byte_in(field, 0..=1)? == 1)
    }

    pub(crate) fn index<const N: usize>(
        &mut self,
        field: &'static str,
    ) -> Result<Index<N>, Invalid> {
        let byte = self.byte()?;
        Index::new(byte).ok_or(self.out_of_range(field, byte, 0, N as i64 - 1))
    }

    /// Reads a byte as an index into some choices.
    pub(crate) fn choice<T: Copy, const N: usize>(
        &mut self,
        field: &'static str,
        choices: [T; N],
    ) -> Result<T, Invalid> {
        Ok(choices[self.index::<N>(field)?.index()])
    }

    /// A standard time: hours and rate, minutes, seconds, frames, subframes.
    pub(crate) fn time(&mut self) -> Result<Timecode, Invalid> {
        let bytes = self.bytes()?;
        self.timecode(bytes)
    }

    pub(crate) fn timecode(&self, bytes: [u8; 5]) -> Result<Timecode, Invalid> {
        let [hours, minutes, seconds, frames, last] = bytes;
        if frames & NEGATIVE != 0 {
            return Err(self.malformed("the time is negative"));
        }
        let rate = FrameRate::ALL[usize::from(hours >> 5 & 3)];
        let subframes = if frames & HAS_STATUS == 0 { last } else { 0 };
        Ok(Timecode {
            hours: self.check("the hour", hours & 0x1F, 0..=23)?,
            minutes: self.check("the minute", minutes & !COLOUR_FRAME, 0..=59)?,
            seconds: self.check("the second", seconds, 0..=59)?,
            frames: self.check("the frame", frames & !HAS_STATUS, 0..=rate.labels() - 1)?,
            subframes: self.check("the subframe", subframes, 0..=99)?,
            rate,
        })
    }

    pub(crate) fn check<T: Copy + PartialOrd + Into<i64>>(
        &self,
        field: &'static str,
        value: T,
        range: RangeInclusive<T>,
    ) -> Result<T, Invalid> {
        let (min, max) = ((*range.start()).into(), (*range.end()).into());
        range.contains(&value).then_some(value).ok_or(self.out_of_range(field, value, min, max))
    }

    /// Refuses whatever is left over, unless it is `padding`.
    pub(crate) fn finish(&self, padding: bool) -> Result<(), Invalid> {
        let done = self.rest.iter().all(|&byte| padding && byte == 0);
        done.then_some(()).ok_or(self.wrong_length())
    }

    pub(crate) fn out_of_range(
        &self,
        field: &'static str,
        value: impl Into<i64>,
        min: i64,
        max: i64,
    ) -> Invalid {
        Invalid::Range { command: self.command, field, value: value.into(), min, max }
    }

    pub(crate) fn wrong_length(&self) -> Invalid {
        Invalid::Length { command: self.command, length: self.length }
    }

    pub(crate) fn malformed(&self, problem: &'static str) -> Invalid {
        Invalid::Malformed { command: self.command, problem }
    }
}

/// The low bits of `number` in `N` bytes, the lowest seven first.
pub(crate) fn septets<const N: usize>(number: u32) -> [u8; N] {
    std::array::from_fn(|place| (number >> (7 * place)) as u8 & 0x7F)
}

/// As [`septets`], if that loses nothing.
pub(crate) fn exact_septets<const N: usize>(number: impl TryInto<u32>) -> Option<[u8; N]> {
    number.try_into().ok().filter(|number| number >> (7 * N) == 0).map(septets)
}

pub(crate) fn time_bytes(time: Timecode) -> [u8; 5] {
    [(time.rate as u8) << 5 | time.hours, time.minutes, time.seconds, time.frames, time.subframes]
}

/// A duration as timecode, at whichever rate states it most nearly.
pub(crate) fn nearest_label(time: Time) -> Timecode {
    let rates = [FrameRate::Fps25, FrameRate::Fps24, FrameRate::Fps30Drop];
    let labels = rates.map(|rate| Timecode::from_time(time, rate));
    labels.into_iter().fold(Timecode::from_time(time, FrameRate::Fps30), |nearest, label| {
        if label.time() > nearest.time() { label } else { nearest }
    })
}

/// A duration of a day or more cannot be stated, and gives `None`.
pub(crate) fn duration_bytes(time: Time) -> Option<[u8; 5]> {
    let label = nearest_label(time);
    (time.since(label.time()) < FrameRate::Fps24.frames(1)).then(|| time_bytes(label))
}
