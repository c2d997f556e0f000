//! Durations and delays, in decimals that are exact to the tick.

use haasbox_unit::{Delay, Time};

use super::forms::Usually;
use super::grammar::Form;
use super::quantities::METRES;
use super::writer::Place;
use super::{Reader, Term, Writer};

/// How long a change takes: no time, if nothing is said.
pub(super) const OVER: Usually<Time> = Usually("over|in", Time::ZERO);

/// A keyword, and how many ticks there are in how many of it.
type Unit = (&'static str, (u64, u64));

const SECOND: u64 = Time::TICKS_PER_SECOND;
const MILLISECOND: u64 = SECOND / 1000;
/// In metres a second, at 20 °C.
const SPEED_OF_SOUND: u64 = 343;

const MILLISECONDS: Unit = ("ms|msec|millisecond|milliseconds", (SECOND, 1000));
const SECONDS: Unit = ("s|sec|secs|second|seconds", (SECOND, 1));
const TIME_UNITS: [Unit; 3] = [SECONDS, MILLISECONDS, ("min|minute|minutes", (60 * SECOND, 1))];
const DELAY_UNITS: [Unit; 4] = [
    MILLISECONDS,
    SECONDS,
    (METRES, (SECOND, SPEED_OF_SOUND)),
    ("ft|foot|feet", (SECOND * 3048, SPEED_OF_SOUND * 10_000)),
];

/// Decimals beyond these are far below a tick.
const MOST_DECIMALS: usize = 18;

/// `number` × `unit` ÷ `per`, to the nearest tick. An `f64` would lose ticks after some months.
fn ticks(number: &str, (unit, per): (u64, u64)) -> Option<u64> {
    let (whole, fraction) = number.split_once('.')?;
    if fraction.contains(['e', 'E']) {
        let ticks = (number.parse::<f64>().ok()? * unit as f64 / per as f64).round();
        return (0.0..u64::MAX as f64).contains(&ticks).then_some(ticks as u64);
    }
    let fraction = &fraction[..fraction.len().min(MOST_DECIMALS)];
    let scale = 10_u128.pow(fraction.len() as u32) * u128::from(per);
    let scaled = format!("{whole}{fraction}").parse::<u128>().ok()?.checked_mul(unit.into())?;
    (scaled.checked_add(scale / 2)? / scale).try_into().ok()
}

/// The shortest decimal that gives `time` back.
fn decimal(time: Time, unit: u64) -> String {
    let (exact, unit) = (u128::from(time.ticks()), u128::from(unit));
    let mut places = 0;
    loop {
        let scale = 10_u128.pow(places as u32);
        let scaled = (exact * scale + unit / 2) / unit;
        if (scaled * unit + scale / 2) / scale == exact {
            return match places {
                0 => scaled.to_string(),
                _ => format!("{}.{:0places$}", scaled / scale, scaled % scale),
            };
        }
        places += 1;
    }
}

/// A bare number is in the first of the `units`.
fn read(reader: &mut Reader<'_>, what: &'static str, units: &[Unit]) -> Option<Time> {
    let number = reader.value(what, Reader::decimal)?;
    let unit = |reader: &mut Reader<'_>| Some(units.iter().find(|unit| reader.take(unit.0))?.1);
    let shared = |reader: &mut Reader<'_>| {
        reader.run(|c| c.is_ascii_digit() || c.is_whitespace() || ".,x×*".contains(c));
        unit(reader)
    };
    let unit = unit(reader).or_else(|| reader.in_list.then(|| reader.peek(shared))?);
    if number.starts_with('-') {
        return reader.reject("a time cannot be negative");
    }
    let ticks = ticks(&number, unit.unwrap_or(units[0].1));
    ticks.map(Time::from_ticks).or_else(|| reader.reject("that is too long"))
}

/// A time that is a delay of some kind, and so in milliseconds unless it says otherwise.
pub(super) struct Millis;

impl Form<Time> for Millis {
    fn read(&self, reader: &mut Reader<'_>) -> Option<Time> {
        read(reader, "a delay in ms or metres", &DELAY_UNITS)
    }

    fn write(&self, time: &Time, writer: &mut Writer) {
        writer.quantity(decimal(*time, MILLISECOND), "ms");
    }
}

impl Term for Time {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        // The only times that come in lists are the reverbs' delays.
        if reader.in_list {
            Millis.read(reader)
        } else {
            read(reader, "a time in s or ms", &TIME_UNITS)
        }
    }

    fn write(&self, writer: &mut Writer) {
        if writer.place == Place::Alone && !(1..SECOND).contains(&self.ticks()) {
            writer.quantity(decimal(*self, SECOND), "s");
        } else {
            Millis.write(self, writer);
        }
    }
}

impl Term for Delay {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Self::new(Millis.read(reader)?).or_else(|| {
            reader.reject(format!("a delay can be at most {} ms", Self::MAX.time().millis()))
        })
    }

    fn write(&self, writer: &mut Writer) {
        Millis.write(&self.time(), writer);
    }
}

/// A time as a bare number of seconds, which [`parse_time`](super::parse_time) reads back exactly.
pub fn seconds(time: Time) -> String {
    decimal(time, SECOND)
}
