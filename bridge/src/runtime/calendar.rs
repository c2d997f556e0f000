//! Keeps the unit's calendar clock, which counts samples, in step with the computer's.

use std::time::{Duration, Instant};

use chrono::{Datelike, Local, Timelike};
use haasbox_unit::clock::Date;

/// Says when the clock is to be set: at once, and then as each minute turns.
pub(super) struct Calendar {
    next: Instant,
}

impl Calendar {
    pub(super) fn new() -> Self {
        Self { next: Instant::now() }
    }

    pub(super) fn due(&mut self) -> Option<Date> {
        let now = Some(Instant::now()).filter(|&now| now >= self.next)?;
        let local = Local::now();
        let into_minute = Duration::new(local.second().into(), local.nanosecond());
        self.next = now + Duration::from_secs(60).saturating_sub(into_minute);
        let [month, day, hour, minute, second] =
            [local.month(), local.day(), local.hour(), local.minute(), local.second()]
                .map(|field| field as u8);
        Some(Date { year: local.year().try_into().ok()?, month, day, hour, minute, second })
    }
}
