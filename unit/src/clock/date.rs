//! The calendar clock.

use std::fmt;

use crate::Time;

pub(crate) const DAY: Time = Time::from_units(86_400, 1);

/// A date and a time of day, shown as `2026-12-21 19:30:00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    /// The year, from 2000.
    pub year: u16,
    /// The month, from 1 to 12.
    pub month: u8,
    /// The day of the month, from 1 to 31.
    pub day: u8,
    /// The hour, from 0 to 23.
    pub hour: u8,
    /// The minute, from 0 to 59.
    pub minute: u8,
    /// The second, from 0 to 59.
    pub second: u8,
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day, hour, minute, second } = self;
        write!(f, "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
    }
}

impl Date {
    /// The day of the week, from 1 for Monday to 7 for Sunday.
    pub fn weekday(self) -> u8 {
        // 1 January 2000 was a Saturday.
        ((self.days() + 5) % 7 + 1) as u8
    }

    /// The time since 2000 began, unless there is no such date or time of day.
    pub(super) fn time(self) -> Option<Time> {
        let [hour, minute, second] = [self.hour, self.minute, self.second].map(u64::from);
        let exists = (2000..2256).contains(&self.year)
            && (1..=12).contains(&self.month)
            && (1..=days_in_month(self.year, self.month)).contains(&self.day.into())
            && hour < 24
            && minute.max(second) < 60;
        exists.then(|| Time::from_units(((self.days() * 24 + hour) * 60 + minute) * 60 + second, 1))
    }

    pub(super) fn from_time(time: Time) -> Self {
        let seconds = time.ticks() / Time::TICKS_PER_SECOND;
        let (mut year, mut month, mut days) = (2000, 1, seconds / 86_400);
        while days >= days_in_year(year) {
            days -= days_in_year(year);
            year += 1;
        }
        while days >= days_in_month(year, month) {
            days -= days_in_month(year, month);
            month += 1;
        }
        let [hour, minute, second] =
            [seconds / 3600 % 24, seconds / 60 % 60, seconds % 60].map(|field| field as u8);
        Self { year, month, day: days as u8 + 1, hour, minute, second }
    }

    /// Days since 2000 began.
    fn days(self) -> u64 {
        let years = (2000..self.year).map(days_in_year);
        let months = (1..self.month).map(|month| days_in_month(self.year, month));
        years.chain(months).sum::<u64>() + u64::from(self.day.saturating_sub(1))
    }
}

fn days_in_year(year: u16) -> u64 {
    337 + days_in_month(year, 2)
}

fn days_in_month(year: u16, month: u8) -> u64 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u64::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
