//! Gives each stem its inputs: by its name, by its number, or else the next that are free.

use std::iter::zip;

use haasbox_show::{Named, ShowFile};
use haasbox_unit::{CHANNELS, Channel, Channels};

use crate::names;
use crate::note::Notes;
use crate::stem::Stem;
use crate::track::Track;

/// Why a stem has the inputs that it has.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Name,
    Number,
    Order,
}

#[derive(Clone, Copy)]
struct Match {
    /// The index of its first input.
    first: usize,
    width: usize,
    rule: Rule,
}

/// The tracks for `stems`, and an empty one for each named input that is left, in order of input.
/// `routed` are the inputs that the show sends anywhere.
pub(crate) fn tracks(
    stems: Vec<Stem>,
    show: &ShowFile,
    routed: Channels,
    notes: &mut Notes,
) -> Vec<Track> {
    let name_of = |index: usize| show.names.get(&Named::Input(index as u8 + 1));
    let names = std::array::from_fn(|index| name_of(index).map_or("", |name| name.trim()));
    let mut inputs = Inputs { names, routed, is_taken: [false; CHANNELS] };

    let (matches, mut lines) = (inputs.assign(&stems), Vec::new());
    for (stem, found) in zip(stems, matches) {
        match found {
            Some(found) => lines.push(inputs.track_for(stem, found)),
            None => notes.warn(format!(
                "{} is left out: the {CHANNELS} inputs have no room for it",
                stem.file_name()
            )),
        }
    }
    for (input, name) in zip(Channel::all(), names) {
        if !name.is_empty() && !inputs.is_taken[input.index()] {
            let track = Track { name: names::printable(name), input, width: 1, stem: None };
            let line = format!("Input {input}: an empty track, as {} has no stem", track.name);
            lines.push((track, line));
        }
    }
    lines.sort_by_key(|(track, _)| track.input);
    let (tracks, lines): (_, Vec<_>) = lines.into_iter().unzip();
    for line in lines {
        notes.tell(line);
    }
    tracks
}

struct Inputs<'a> {
    /// What the show calls each. One that it has not named has an empty name.
    names: [&'a str; CHANNELS],
    routed: Channels,
    is_taken: [bool; CHANNELS],
}

impl Inputs<'_> {
    fn assign(&mut self, stems: &[Stem]) -> Vec<Option<Match>> {
        let mut matches = vec![None; stems.len()];
        self.match_names_and_numbers(stems, &mut matches);
        // A stereo stem gets a second input only if that leaves room for every other stem.
        let waiting = zip(stems, &matches).filter(|(_, found)| found.is_none());
        let needed: usize = waiting.map(|(stem, _)| least_width(stem)).sum();
        let unnamed = (0..CHANNELS).filter(|&index| self.are_unused(index, 1)).count();
        let mut spare = unnamed.saturating_sub(needed);
        for (stem, found) in zip(stems, &mut matches) {
            if let Some(found) = found
                && self.has_right_side(stem, found.first, &mut spare)
            {
                *found = self.take(found.first, 2, found.rule);
            }
        }
        self.match_in_order(stems, &mut matches, spare);
        matches
    }

    fn match_names_and_numbers(&mut self, stems: &[Stem], matches: &mut [Option<Match>]) {
        // Narrow stems choose first, so that a wide one cannot take the inputs of several others.
        let mut by_width: Vec<_> = zip(stems, matches).collect();
        by_width.sort_by_key(|(stem, _)| least_width(stem));
        for rule in [Rule::Name, Rule::Number] {
            for (stem, found) in by_width.iter_mut().filter(|(_, found)| found.is_none()) {
                let width = least_width(stem);
                let first = (0..CHANNELS)
                    .find(|&first| self.suits(stem, first, rule) && self.are_free(first, width));
                **found = first.map(|first| self.take(first, width, rule));
            }
        }
    }

    /// `spare` is the number of stereo stems that may still have a second input.
    fn match_in_order(&mut self, stems: &[Stem], matches: &mut [Option<Match>], mut spare: usize) {
        for (stem, found) in zip(stems, matches).filter(|(_, found)| found.is_none()) {
            let least = least_width(stem);
            let widest = if spare > 0 { stem.channels } else { least };
            let unused =
                |width| Some(((0..CHANNELS).find(|&first| self.are_unused(first, width))?, width));
            // Another's name is better than no input at all.
            let named = || Some(((0..CHANNELS).find(|&first| self.are_free(first, least))?, least));
            if let Some((first, width)) = unused(widest).or_else(|| unused(least)).or_else(named) {
                spare -= width - least;
                *found = Some(self.take(first, width, Rule::Order));
            }
        }
    }

    fn suits(&self, stem: &Stem, index: usize, rule: Rule) -> bool {
        if rule == Rule::Number {
            return stem.number() == Some(index + 1);
        }
        let name = self.names[index];
        let whole = names::whole_of(name, 0).filter(|_| stem.channels > 1);
        let is_its_name =
            |name| names::are_alike(name, &stem.title()) || names::are_alike(name, &stem.label());
        !name.is_empty() && (is_its_name(name) || whole.is_some_and(is_its_name))
    }

    /// Whether the input after `left` can carry the right of a stereo stem. It cannot if the show
    /// would move the left and leave it behind. One that has no name uses up one of the `spare`.
    fn has_right_side(&self, stem: &Stem, left: usize, spare: &mut usize) -> bool {
        if stem.channels != 2 || !self.are_free(left + 1, 1) {
            return false;
        }
        let (left_name, right_name) = (self.names[left], self.names[left + 1]);
        if !right_name.is_empty() {
            // "Mic 1" and "Mic 2" are the sides of a stem called "Mic", but not of one called "Mic 1".
            let whole = names::whole_of(left_name, 0)
                .filter(|_| !names::are_alike(left_name, &stem.label()));
            let whole = whole.unwrap_or(left_name);
            return names::are_alike(whole, names::whole_of(right_name, 1).unwrap_or(right_name));
        }
        let is_routed = |index| Channel::new(index).is_some_and(|own| self.routed.contains(own));
        let is_wanted = is_routed(left + 1) || !is_routed(left) && left_name.is_empty();
        let has_one = is_wanted && *spare > 0;
        *spare -= usize::from(has_one);
        has_one
    }

    /// Whether no stem has any of these inputs.
    fn are_free(&self, first: usize, width: usize) -> bool {
        self.is_taken.get(first..first + width).is_some_and(|inputs| !inputs.contains(&true))
    }

    /// Whether they are free, and have no names either.
    fn are_unused(&self, first: usize, width: usize) -> bool {
        self.are_free(first, width)
            && self.names[first..first + width].iter().all(|name| name.is_empty())
    }

    fn take(&mut self, first: usize, width: usize, rule: Rule) -> Match {
        self.is_taken[first..first + width].fill(true);
        Match { first, width, rule }
    }

    /// The stem's track, and the line that tells the user of it.
    fn track_for(&self, stem: Stem, Match { first, width, rule }: Match) -> (Track, String) {
        let input = Channel::new(first).expect("a match is among the inputs");
        let shows_name = self.names[first];
        let mut line = match width {
            1 => format!("Input {input}: {}", stem.file_name()),
            _ => format!("Inputs {input}-{}: {}", first + width, stem.file_name()),
        };
        line += match rule {
            Rule::Name => ", by its name",
            Rule::Number => ", by its number",
            Rule::Order => ", in order",
        };
        if let Some(number) = stem.number().filter(|_| rule == Rule::Order) {
            line += &format!(", as there is no room at input {number}");
        }
        if width < stem.channels {
            line += ", mixed to mono";
        }
        if rule != Rule::Name && !shows_name.is_empty() {
            line += &format!(" (the show calls this input {})", names::printable(shows_name));
        }
        let name = match rule {
            Rule::Name if names::whole_of(shows_name, 0).is_none() => names::printable(shows_name),
            _ => stem.label(),
        };
        (Track { name, input, width, stem: Some(stem) }, line)
    }
}

/// The fewest inputs on which a stem can go. Only stereo is ever mixed to mono.
fn least_width(stem: &Stem) -> usize {
    if stem.channels == 2 { 1 } else { stem.channels }
}
