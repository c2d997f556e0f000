//! Lists of values, in which `12x off` stands for twelve that are the same.

use arrayvec::ArrayVec;

use super::grammar::Form;
use super::writer::Place;
use super::{Reader, Term, Writer};

/// Fewer values in a row are easier to read written out.
const SHORTEST_RUN: usize = 3;

fn repeats(reader: &mut Reader<'_>) -> Option<usize> {
    let count = reader.run(|c| c.is_ascii_digit())?.parse().ok().filter(|&count| count > 0)?;
    reader.run(|c| matches!(c, 'x' | 'X' | '×' | '*')).map(|_| count)
}

fn read_values<T: Term + Clone, const N: usize>(reader: &mut Reader<'_>) -> Option<ArrayVec<T, N>> {
    let mut values = ArrayVec::new();
    while let Some((count, value)) = reader.attempt(|reader| {
        if !values.is_empty() {
            reader.skip(",");
        }
        Some((reader.attempt(repeats).unwrap_or(1), T::read(reader)?))
    }) {
        if count > values.remaining_capacity() {
            return reader.reject(format!("this list holds at most {N} values"));
        }
        values.extend(std::iter::repeat_n(value, count));
    }
    (!values.is_empty()).then_some(values)
}

fn write_values<T: Term + PartialEq>(values: &[T], writer: &mut Writer) {
    if values.is_empty() {
        writer.word("none");
    }
    let mut rest = values;
    while let Some(value) = rest.first() {
        let run = rest.iter().take_while(|other| *other == value).count();
        if run >= SHORTEST_RUN {
            writer.word(format_args!("{run}x"));
        }
        rest = &rest[if run >= SHORTEST_RUN { run } else { 1 }..];
        writer.place = if rest.is_empty() { Place::EndOfList } else { Place::InList };
        value.write(writer);
    }
    writer.place = Place::Alone;
}

impl<T: Term + Clone + PartialEq, const N: usize> Term for ArrayVec<T, N> {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        if reader.skip("none") {
            return Some(Self::new());
        }
        reader.in_list = true;
        let values = read_values(reader);
        reader.in_list = false;
        values
    }

    fn write(&self, writer: &mut Writer) {
        write_values(self, writer);
    }
}

impl<T: Term + Clone + PartialEq, const N: usize> Term for [T; N] {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        match ArrayVec::read(reader)?.into_inner() {
            Ok(values) => Some(values),
            Err(values) => reader.reject(format!("this needs {N} values, not {}", values.len())),
        }
    }

    fn write(&self, writer: &mut Writer) {
        write_values(self, writer);
    }
}

/// A list that may stop short, and then goes on with this value.
pub(super) struct Padded<T>(pub T);

impl<T: Term + Copy + PartialEq, const N: usize> Form<[T; N]> for Padded<T> {
    fn read(&self, reader: &mut Reader<'_>) -> Option<[T; N]> {
        let values = ArrayVec::<T, N>::read(reader)?;
        Some(std::array::from_fn(|index| values.get(index).copied().unwrap_or(self.0)))
    }

    fn write(&self, values: &[T; N], writer: &mut Writer) {
        let last = values.iter().rposition(|value| *value != self.0).unwrap_or(0);
        write_values(&values[..=last], writer);
    }
}
