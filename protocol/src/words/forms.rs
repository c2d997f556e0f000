//! Ways for a rule to say a field: as a flag, after a keyword, within limits, or not at all.

use super::grammar::Form;
use super::{Reader, Term, Writer, grammar};

grammar! { bool:
    ["on|yes|true|1"] => ON,
    ["off|no|false|0"] => OFF,
}

const ON: bool = true;
const OFF: bool = false;

/// One keyword for `true` and another for `false`. Either may have an empty choice.
pub(super) struct Either(pub &'static str, pub &'static str);

/// A keyword that is there for `true`, and left out for `false`.
pub(super) const fn flag(keyword: &'static str) -> Either {
    Either(keyword, "|")
}

impl Form<bool> for Either {
    fn read(&self, reader: &mut Reader<'_>) -> Option<bool> {
        if reader.take(self.1) {
            return Some(false);
        }
        reader.keyword(self.0).map(|()| true).or_else(|| reader.keyword(self.1).map(|()| false))
    }

    fn write(&self, value: &bool, writer: &mut Writer) {
        writer.keyword(if *value { self.0 } else { self.1 });
    }
}

/// A switch, which is on if nothing is said.
pub(super) const SWITCH: Either = Either("on|yes|true|1|", "off|no|false|0");

/// A keyword and a value, or nothing for `None`. With an empty keyword, the value stands alone.
pub(super) struct After(pub &'static str);

impl<T: Term> Form<Option<T>> for After {
    fn read(&self, reader: &mut Reader<'_>) -> Option<Option<T>> {
        match self.0 {
            "" => Some(reader.attempt(T::read)),
            keyword if reader.take(keyword) => T::read(reader).map(Some),
            _ => Some(None),
        }
    }

    fn write(&self, value: &Option<T>, writer: &mut Writer) {
        if let Some(value) = value {
            writer.keyword(self.0);
            value.write(writer);
        }
    }
}

/// A keyword and a value, or nothing for the usual value.
pub(super) struct Usually<T>(pub &'static str, pub T);

impl<T: Term + Copy + PartialEq> Form<T> for Usually<T> {
    fn read(&self, reader: &mut Reader<'_>) -> Option<T> {
        After(self.0).read(reader).map(|value| value.unwrap_or(self.1))
    }

    fn write(&self, value: &T, writer: &mut Writer) {
        After(self.0).write(&Some(*value).filter(|value| *value != self.1), writer);
    }
}

/// A value, or this keyword for `None`.
pub(super) struct Or(pub &'static str);

impl<T: Term> Form<Option<T>> for Or {
    fn read(&self, reader: &mut Reader<'_>) -> Option<Option<T>> {
        if reader.take(self.0) { Some(None) } else { T::read(reader).map(Some) }
    }

    fn write(&self, value: &Option<T>, writer: &mut Writer) {
        match value {
            Some(value) => value.write(writer),
            None => writer.keyword(self.0),
        }
    }
}

/// A whole number from the first figure to the second.
pub(super) struct Within(pub i64, pub i64);

/// What one MIDI data byte can hold.
pub(super) const SEVEN_BITS: Within = Within(0, 127);

impl<T: TryFrom<i64> + Into<i64> + Copy> Form<T> for Within {
    fn read(&self, reader: &mut Reader<'_>) -> Option<T> {
        reader.integer(self.0, self.1)?.try_into().ok()
    }

    fn write(&self, value: &T, writer: &mut Writer) {
        writer.word((*value).into());
    }
}

/// One of this many places, which people count from 1 and the command from 0.
pub(super) struct Ordinal(pub i64);

impl<T: TryFrom<i64> + Into<i64> + Copy> Form<T> for Ordinal {
    fn read(&self, reader: &mut Reader<'_>) -> Option<T> {
        (reader.integer(1, self.0)? - 1).try_into().ok()
    }

    fn write(&self, value: &T, writer: &mut Writer) {
        writer.word((*value).into() + 1);
    }
}

/// The names of those switches that are on, in any order, or `none` or `all`.
pub(super) struct Named<const N: usize>(pub [&'static str; N]);

impl<const N: usize> Form<[bool; N]> for Named<N> {
    fn read(&self, reader: &mut Reader<'_>) -> Option<[bool; N]> {
        if let Some(all) = Either("all", "none|off").read(reader) {
            return Some([all; N]);
        }
        let mut switches = [false; N];
        loop {
            switches[self.0.iter().position(|name| reader.take(name))?] = true;
            let is_next = |reader: &mut Reader<'_>| self.0.iter().find(|name| reader.skip(name));
            if !reader.skip(",|and") && reader.peek(is_next).is_none() {
                return Some(switches);
            }
        }
    }

    fn write(&self, switches: &[bool; N], writer: &mut Writer) {
        let on = self.0.iter().zip(switches).filter(|(_, on)| **on);
        let names: Vec<_> = on.map(|(name, _)| *name).collect();
        writer.word(if names.is_empty() { "none".to_owned() } else { names.join(", ") });
    }
}
