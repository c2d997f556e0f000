//! Numbers, levels and fades.

use std::fmt::Display;
use std::str::FromStr;

use haasbox_unit::eq::{Hertz, Octaves};
use haasbox_unit::{Decibels, Fade, FadeCurve, Gain, Level};

use super::forms::SEVEN_BITS;
use super::grammar::Form;
use super::reader::DASHES;
use super::time::OVER;
use super::{Reader, Term, Writer, grammar};

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// Whether `text` begins with a minus sign, and what follows its sign.
fn sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(DASHES) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

impl Reader<'_> {
    /// A whole number, in decimal or after `0x` in hexadecimal.
    pub(super) fn integer(&mut self, min: i64, max: i64) -> Option<i64> {
        self.value("a whole number", |reader| {
            let (negative, rest) = sign(reader.rest());
            let (radix, rest) = rest.strip_prefix("0x").map_or((10, rest), |rest| (16, rest));
            let length = rest.find(|c: char| !c.is_digit(radix)).unwrap_or(rest.len());
            let number = i64::from_str_radix(rest.get(..length).filter(|_| length > 0)?, radix);
            reader.advance(reader.rest().len() - rest.len() + length);
            let number = number.ok().map(|number| if negative { -number } else { number });
            (number.filter(|number| (min..=max).contains(number)))
                .or_else(|| reader.reject(format!("this number runs from {min} to {max}")))
        })
    }

    /// A number as Rust would write it, however it was typed.
    pub(super) fn decimal(&mut self) -> Option<String> {
        let (negative, rest) = sign(self.rest());
        let (whole, rest) = rest.split_at(digits(rest));
        let (mark, (fraction, rest)) = match rest.strip_prefix(['.', ',']) {
            Some(after) if digits(after) > 0 => (&rest[..1], after.split_at(digits(after))),
            _ => ("", ("", rest)),
        };
        if whole.is_empty() && mark != "." {
            return None;
        }
        let power = rest.strip_prefix(['e', 'E']).map(|rest| rest.trim_start_matches(['-', '+']));
        let power = power.filter(|power| digits(power) > 0);
        let (exponent, rest) = rest.split_at(power.map_or(0, |p| rest.len() - p.len() + digits(p)));
        self.advance(self.rest().len() - rest.len());

        if mark == "," && self.in_list {
            return self.reject("in a list, write a point for decimals and a space between values");
        }
        if mark == "," && fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0') {
            return self.reject(format!("write either {whole}{fraction} or {whole}.{fraction}"));
        }
        if rest.strip_prefix('.').is_some_and(|rest| digits(rest) > 0) {
            return self
                .reject("a number has one decimal point, and nothing between its thousands");
        }
        Some(format!("{}0{whole}.{fraction}{exponent}", if negative { "-" } else { "" }))
    }

    /// A finite number, which is called `what` in an error.
    pub(super) fn number<T: FromStr + Into<f64> + Copy>(
        &mut self,
        what: &'static str,
    ) -> Option<T> {
        self.value(what, |reader| {
            let number: T = reader.decimal()?.parse().ok()?;
            if number.into().is_finite() {
                Some(number)
            } else {
                reader.reject("that is too large")
            }
        })
    }
}

/// `number` × 10^`places`, by moving the point, which unlike a product rounds nothing.
fn shifted<T: FromStr>(number: impl Display, places: i32) -> Option<T> {
    format!("{number}e{places}").parse().ok()
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Term for $type {
            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                reader.integer(Self::MIN.into(), Self::MAX.into())?.try_into().ok()
            }

            fn write(&self, writer: &mut Writer) {
                writer.word(self);
            }
        }
    )*};
}

macro_rules! floats {
    ($($type:ty),*) => {$(
        impl Term for $type {
            fn read(reader: &mut Reader<'_>) -> Option<Self> {
                reader.number("a number")
            }

            fn write(&self, writer: &mut Writer) {
                writer.word(self);
            }
        }
    )*};
}

integers!(u8, u16, u32, i16, i32);
floats!(f32, f64);

impl Term for Decibels {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let level = if reader.take("off|-inf") {
            Self::OFF
        } else if reader.take("|unity") {
            Self::UNITY
        } else {
            Self(reader.number("a level in dB")?)
        };
        reader.take("|dB");
        Some(level)
    }

    fn write(&self, writer: &mut Writer) {
        if self.is_off() { writer.word("off") } else { writer.quantity(self.0, "dB") }
    }
}

grammar! { Level:
    [level] => Self::Decibels(level),
    ["step" (step: SEVEN_BITS)] => Self::Step(step),
}

grammar! { Gain:
    [factor] => Self(factor),
}

grammar! { Fade:
    [(time: OVER) curve] => Self { time, curve },
}

grammar! { FadeCurve:
    ["|standard"] => Self::Standard,
    ["table"] => Self::Table,
    ["exponential|exp"] => Self::Exponential,
}

impl Term for Hertz {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let number: f64 = reader.number("a frequency in Hz or kHz")?;
        let places = if !reader.take("Hz") && reader.take("kHz|k") { 3 } else { 0 };
        shifted(number, places).map(Self)
    }

    fn write(&self, writer: &mut Writer) {
        writer.quantity(self.0, "Hz");
    }
}

impl Term for Octaves {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        if reader.take("Q") {
            let q: f32 = reader.number("a number")?;
            let width = Some(Self::from_fraction(q.recip())).filter(|w| q > 0.0 && w.0.is_finite());
            return width.or_else(|| reader.reject("Q must be above 0"));
        }
        let width = reader.number("a width in octaves")?;
        reader.keyword("oct|octave|octaves").map(|()| Self(width))
    }

    fn write(&self, writer: &mut Writer) {
        writer.quantity(self.0, "oct");
    }
}

/// A share from 0 to 1, which is printed in per cent.
pub(super) struct Percent;

impl Form<f32> for Percent {
    fn read(&self, reader: &mut Reader<'_>) -> Option<f32> {
        let percent: f64 = reader.number("a percentage")?;
        if reader.take("%|per cent") {
            shifted(percent, -2)
        } else {
            Some(percent as f32).filter(|share| (0.0..=1.0).contains(share))
        }
    }

    fn write(&self, share: &f32, writer: &mut Writer) {
        writer.word(format_args!("{}%", shifted(share, 2).unwrap_or(f64::NAN)));
    }
}

/// The keyword for metres.
pub(super) const METRES: &str = "m|metre|metres|meter|meters";

/// A length in metres.
pub(super) struct Metres;

impl Form<f32> for Metres {
    fn read(&self, reader: &mut Reader<'_>) -> Option<f32> {
        let metres = reader.number("a length in metres")?;
        reader.skip(METRES);
        Some(metres)
    }

    fn write(&self, metres: &f32, writer: &mut Writer) {
        writer.quantity(metres, "m");
    }
}
