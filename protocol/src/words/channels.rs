//! Channel numbers, and sets of them such as `1-8,12`.

use haasbox_unit::{Channels, Index, Set, Side, Strips};

use super::grammar::Form;
use super::reader::DASHES;
use super::{Reader, Term, Writer, grammar};

impl<const N: usize> Term for Index<N> {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Self::numbered(reader.integer(1, N as i64)?)
    }

    fn write(&self, writer: &mut Writer) {
        writer.word(self);
    }
}

/// `through` are the words that make a range, as a dash does.
fn read_set<const N: usize>(reader: &mut Reader<'_>, through: &str) -> Option<Set<N>> {
    if reader.take("all|*") {
        return Some(Set::ALL);
    }
    if reader.take("none") {
        return Some(Set::NONE);
    }
    let mut set = Set::NONE;
    loop {
        let first = Index::read(reader)?;
        let is_range = reader.run(|c| DASHES.contains(&c)).is_some() || reader.skip(through);
        let last = if is_range { Index::read(reader)? } else { first };
        if last < first {
            return reader.reject(format!("a range runs upwards, as in {last}-{first}"));
        }
        set |= Set::span(first, last);
        let goes_on = |reader: &mut Reader<'_>| {
            (reader.skip(",|+|and") && reader.rest().starts_with(|c: char| c.is_ascii_digit()))
                .then_some(())
        };
        if reader.attempt(goes_on).is_none() {
            return Some(set);
        }
    }
}

impl<const N: usize> Term for Set<N> {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        read_set(reader, "to|thru|through|..")
    }

    fn write(&self, writer: &mut Writer) {
        let members: Vec<_> = self.iter().collect();
        let runs = members.chunk_by(|a, b| a.index() + 1 == b.index()).map(|run| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
        match members.len() {
            0 => writer.word("none"),
            count if count == N => writer.word("all"),
            _ => writer.word(runs.collect::<Vec<_>>().join(",")),
        }
    }
}

/// The inputs of some crosspoints, after which `to` leads to their outputs.
pub(super) struct Rows;

impl Form<Channels> for Rows {
    fn read(&self, reader: &mut Reader<'_>) -> Option<Channels> {
        reader.skip("input");
        let inputs = read_set(reader, "thru|through|..")?;
        reader.skip("to");
        reader.skip("output");
        Some(inputs)
    }

    fn write(&self, inputs: &Channels, writer: &mut Writer) {
        inputs.write(writer);
    }
}

grammar! { Side:
    ["input"] => Self::Input,
    ["output"] => Self::Output,
}

fn one_side(reader: &mut Reader<'_>) -> Option<Strips> {
    let all = reader.skip("all");
    let side = Side::read(reader)?;
    Some(Strips::on(side, if all { Channels::ALL } else { Channels::read(reader)? }))
}

impl Term for Strips {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let mut strips = one_side(reader)?;
        // Without the "and", `input 1 output 4` would pass for a crosspoint and set two strips.
        while reader.take("and") {
            strips.set(one_side(reader)?, true);
        }
        Some(strips)
    }

    fn write(&self, writer: &mut Writer) {
        let has_inputs = !self.inputs.is_empty() || self.outputs.is_empty();
        if has_inputs {
            Side::Input.write(writer);
            self.inputs.write(writer);
        }
        if !self.outputs.is_empty() {
            writer.word(if has_inputs { "and output" } else { "output" });
            self.outputs.write(writer);
        }
    }
}
