//! Reads a command's fields in order, each as what it means and each within its range.

use std::ops::RangeInclusive;

use arrayvec::{ArrayString, ArrayVec};
use haasbox_unit::{
    Channel, Channels, Decibels, Delay, Fade, Index, SampleRate, Side, Strips, Time,
};

use super::layout::Value;
use super::table::Row;
use super::units;
use crate::Invalid;

pub(super) type Read<T> = Result<T, Invalid>;

/// The highest value of the hardware's signed long integers.
pub(super) const LONGEST: u32 = i32::MAX as u32;

/// The fields that are still to be read.
pub(super) struct Fields<'a> {
    command: &'static str,
    /// The low byte of the code.
    channel: u8,
    values: &'a [Value],
    /// The rate that the sender takes the unit to run at.
    pub(super) rate: SampleRate,
}

impl<'a> Fields<'a> {
    pub(super) fn new(row: &Row, channel: u8, values: &'a [Value], rate: SampleRate) -> Self {
        Self { command: row.name, channel, values, rate: units::reported_rate(rate) }
    }

    pub(super) fn malformed(&self, problem: &'static str) -> Invalid {
        Invalid::Malformed { command: self.command, problem }
    }

    /// Holds a value that has already been read to its range.
    pub(super) fn check<T>(
        &self,
        field: &'static str,
        value: i64,
        range: RangeInclusive<T>,
    ) -> Read<T>
    where
        T: Copy + Into<i64> + TryFrom<i64>,
    {
        let (min, max) = ((*range.start()).into(), (*range.end()).into());
        let within = T::try_from(value).ok().filter(|_| (min..=max).contains(&value));
        within.ok_or(Invalid::Range { command: self.command, field, value, min, max })
    }

    /// The channel in the code.
    pub(super) fn channel(&self) -> Read<Channel> {
        self.check_index("the channel", self.channel.into())
    }

    /// The channel in the code, on one side.
    pub(super) fn channel_on(&self, side: Side) -> Read<Strips> {
        Ok(Strips::on(side, self.channel()?))
    }

    /// The input or output in the code.
    pub(super) fn strip(&self) -> Read<Strips> {
        self.check_strip("the channel", self.channel.into()).map(|(side, at)| Strips::on(side, at))
    }

    pub(super) fn value(&mut self) -> Read<Value> {
        self.values.split_off_first().copied().ok_or(self.malformed("a field is missing"))
    }

    /// A field is signed if its range is.
    pub(super) fn int<T>(&mut self, field: &'static str, range: RangeInclusive<T>) -> Read<T>
    where
        T: Copy + Into<i64> + TryFrom<i64>,
    {
        let (value, is_signed) = (self.value()?, (*range.start()).into() < 0);
        self.check(
            field,
            if is_signed { value.signed().into() } else { value.unsigned.into() },
            range,
        )
    }

    pub(super) fn flag(&mut self, field: &'static str) -> Read<bool> {
        Ok(self.int(field, 0..=1)? == 1)
    }

    /// One of `choices`, by its place.
    pub(super) fn choice<T: Copy, const N: usize>(
        &mut self,
        field: &'static str,
        choices: [T; N],
    ) -> Read<T> {
        Ok(choices[self.index::<N>(field)?.index()])
    }

    pub(super) fn index<const N: usize>(&mut self, field: &'static str) -> Read<Index<N>> {
        let value = self.value()?;
        self.check_index(field, value.unsigned.into())
    }

    /// An input from 0 to 63, or an output from 64 to 127.
    pub(super) fn strip_number(&mut self, field: &'static str) -> Read<(Side, Channel)> {
        let value = self.value()?;
        self.check_strip(field, value.unsigned.into())
    }

    /// Two fields: the first channel and the last.
    pub(super) fn span(&mut self, [start, end]: [&'static str; 2]) -> Read<Channels> {
        let first: Channel = self.index(start)?;
        let last = self.int(end, first.index() as u8..=Channel::LAST.index() as u8)?;
        Ok(Channels::span(first, self.check_index(end, last.into())?))
    }

    /// Two fields of flags: those of the lower 32 channels, then those of the upper.
    pub(super) fn channel_flags(&mut self) -> Read<Channels> {
        let [low, high] = [self.value()?, self.value()?].map(|half| u64::from(half.unsigned));
        Ok(Channels::from_bits(high << 32 | low))
    }

    pub(super) fn millis(&mut self, field: &'static str) -> Read<Time> {
        Ok(Time::from_millis(self.int(field, 0..=LONGEST)?.into()))
    }

    pub(super) fn fade(&mut self) -> Read<Fade> {
        self.millis("ramp").map(Fade::over)
    }

    pub(super) fn level(&mut self, field: &'static str, max: u16) -> Read<Decibels> {
        self.int(field, 0..=max).map(units::decibels)
    }

    /// The specification lets a crosspoint be asked for a boost, which it cannot give.
    pub(super) fn crosspoint_level(&mut self, field: &'static str) -> Read<Decibels> {
        Ok(units::decibels(self.int(field, 0..=units::LOUDEST)?.min(units::UNITY)))
    }

    pub(super) fn delay(&mut self, field: &'static str) -> Read<Delay> {
        self.int(field, 0..=9999).map(units::delay)
    }

    pub(super) fn array<T, const N: usize>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<[T; N]> {
        let values: ArrayVec<T, N> = (0..N).map(|_| read(self)).collect::<Read<_>>()?;
        values.into_inner().map_err(|_| self.malformed("a field is missing"))
    }

    /// All the fields that are left, of which there may be `N`.
    pub(super) fn list<T, const N: usize>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<ArrayVec<T, N>> {
        let length =
            self.check("the length of the list", self.values.len() as i64, 0..=N as u32)?;
        (0..length).map(|_| read(self)).collect()
    }

    /// As [`Fields::list`], made up to `N` with `rest`.
    pub(super) fn full_list<T: Copy, const N: usize>(
        &mut self,
        rest: T,
        read: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<ArrayVec<T, N>> {
        let listed = self.list::<T, N>(read)?;
        Ok(listed.into_iter().chain(std::iter::repeat(rest)).take(N).collect())
    }

    /// All the fields that are left, which are bytes.
    pub(super) fn bytes(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.values).iter().map(|value| value.unsigned as u8).collect()
    }

    /// All the fields that are left, as a name.
    pub(super) fn name<const N: usize>(&mut self) -> Read<ArrayString<N>> {
        let bytes = self.bytes();
        self.check_name(&bytes)
    }

    /// UTF-8, as far as the first zero.
    pub(super) fn check_name<const N: usize>(&self, bytes: &[u8]) -> Read<ArrayString<N>> {
        let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
        self.check("the length of the name", bytes.len() as i64, 0..=N as u32)?;
        let name = str::from_utf8(bytes).ok().and_then(|name| ArrayString::from(name).ok());
        name.ok_or(self.malformed("the name is not UTF-8"))
    }

    pub(super) fn check_index<const N: usize>(
        &self,
        field: &'static str,
        value: i64,
    ) -> Read<Index<N>> {
        Index::new(value).ok_or(self.not_below(N, field, value))
    }

    fn check_strip(&self, field: &'static str, value: i64) -> Read<(Side, Channel)> {
        units::strip(value as usize).ok_or(self.not_below(2 * Channel::COUNT, field, value))
    }

    fn not_below(&self, count: usize, field: &'static str, value: i64) -> Invalid {
        Invalid::Range { command: self.command, field, value, min: 0, max: count as i64 - 1 }
    }
}
