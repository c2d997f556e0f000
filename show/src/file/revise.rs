//! Reads an edited text without reading the cues that the edit has not touched.
//!
//! Those are blanked out, which leaves every other line where it was, and what was read of them
//! before is kept. So an edit of a long show costs little more than one of a short show.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use super::cues::MOST_CUES;
use super::fields::Reader;
use super::{CueKey, MOST_BYTES, Mistake, Named, ShowFile, in_order};

use crate::difference::shared_ends;

/// Which cues an edit may have touched, and how far it has moved the lines after them.
struct Extent {
    cues: Range<usize>,
    added_lines: isize,
}

impl ShowFile {
    /// Becomes what [`ShowFile::parse`] would make of `text`, or else stays as it is and
    /// returns the mistakes that would keep it from opening.
    pub(crate) fn revise(&mut self, text: String) -> Result<(), Vec<Mistake>> {
        if self.revise_in_part(&text).is_none() {
            let (file, mistakes) = Self::read_through(text);
            if !mistakes.is_empty() {
                return Err(in_order(mistakes));
            }
            *self = file;
        }
        Ok(())
    }

    /// `None`, with nothing changed, if all of the text has to be read. That includes any with a
    /// mistake, so that its mistakes are told in the usual way.
    fn revise_in_part(&mut self, text: &str) -> Option<()> {
        if self.cue_lines.len() != self.show.cues.len() || text.len() > MOST_BYTES {
            return None;
        }
        let Extent { cues: touched, added_lines } = self.extent_of_edit(text);
        let moved = |line: usize| line.saturating_add_signed(added_lines);
        let before = &self.cue_lines[..touched.start];
        let after = self.cue_lines[touched.end..].iter();
        let after: Vec<_> =
            after.map(|lines| moved(*lines.start())..=moved(*lines.end())).collect();

        let excerpt = blanked(text, before.iter().chain(&after));
        let mut reader = Reader::new(&excerpt);
        let (mut show, floor_plan, _) = reader.read_show();
        let is_valid = reader.mistakes.is_empty()
            && reader.cue_lines.len() == show.cues.len()
            // A list's rate decides how its cues' timecodes are read.
            && show.lists == self.show.lists
            && self.can_take(&touched, show.cues.iter().map(CueKey::of).collect());
        is_valid.then_some(())?;

        let is_kept = |line: usize| {
            let place = self.cue_lines.partition_point(|lines| *lines.end() < line);
            let is_in_cue = self.cue_lines.get(place).is_some_and(|lines| lines.contains(&line));
            let new_line = if place < touched.start { line } else { moved(line) };
            (is_in_cue && !touched.contains(&place)).then_some(new_line)
        };
        reader
            .audio
            .extend(self.audio.iter().filter_map(|&(line, file)| Some((is_kept(line)?, file))));
        reader.audio.sort_by_key(|&(line, _)| line);
        for mut reference in std::mem::take(&mut self.references) {
            if let Some(line) = is_kept(reference.line) {
                reference.line = line;
                reader.references.push(reference);
            }
        }
        reader.references.sort_by_key(|reference| reference.line);

        for cue in &self.show.cues[touched.clone()] {
            self.names.remove(&Named::Cue(CueKey::of(cue)));
        }
        self.names.retain(|named, _| matches!(named, Named::Cue(_)));
        self.names.extend(std::mem::take(&mut reader.names));
        self.cue_lines.splice(touched.start.., reader.cue_lines.drain(..).chain(after));
        self.show.cues.splice(touched, show.cues);
        show.cues = std::mem::take(&mut self.show.cues);

        self.flaws = in_order(reader.check_references(&show));
        (self.audio, self.references) = (reader.audio, reader.references);
        (self.show, self.floor_plan, self.text) = (show, floor_plan, text.into());
        Some(())
    }

    fn extent_of_edit(&self, text: &str) -> Extent {
        let (old, (same_start, same_end)) = (&*self.text, shared_ends(&self.text, text));
        let line_ends = |part: &str| part.bytes().filter(|&byte| byte == b'\n').count();
        let head = line_ends(&old[..same_start]);
        let [removed, added] =
            [old, text].map(|text| line_ends(&text[same_start..text.len() - same_end]));
        let last_changed = head + removed + 1;
        // The cue before the change counts as touched, since new lines may be keys of it.
        let first =
            self.cue_lines.partition_point(|lines| *lines.start() <= head).saturating_sub(1);
        let end = self.cue_lines.partition_point(|lines| *lines.start() <= last_changed);
        Extent { cues: first..end, added_lines: added as isize - removed as isize }
    }

    /// Whether cues with `keys` can take the place of those that are `touched`.
    fn can_take(&self, touched: &Range<usize>, keys: BTreeSet<CueKey>) -> bool {
        let mut kept = self.show.cues[..touched.start].iter().chain(&self.show.cues[touched.end..]);
        self.show.cues.len() - touched.len() + keys.len() <= MOST_CUES
            && !kept.any(|cue| keys.contains(&CueKey::of(cue)))
    }
}

/// `text` with nothing on the lines of `ranges`, which are in order.
fn blanked<'a>(text: &str, ranges: impl Iterator<Item = &'a RangeInclusive<usize>>) -> String {
    let (mut excerpt, mut ranges) = (String::new(), ranges.peekable());
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        while ranges.next_if(|range| *range.end() < number).is_some() {}
        let is_blanked = ranges.peek().is_some_and(|range| range.contains(&number));
        excerpt.push_str(if is_blanked { "\n" } else { line });
    }
    excerpt
}
