//! Reads a show's text, and finds its mistakes.

pub(crate) mod action;
mod cues;
mod fields;
mod references;
mod revise;
mod venue;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

pub(crate) use cues::cue_number;
use haasbox_media::text;
use haasbox_unit::playback::{Directory, FileRef};
use haasbox_unit::show::Show;
use toml_edit::{Document, Item};
pub use venue::FloorPlan;

use self::fields::{Fields, Reader};
use self::references::Reference;
use crate::{CueKey, Mistake, Named, ShowError};

/// The format of a new show. It stays so until it uses something that only a later one has.
pub(crate) const FIRST_FORMAT: i64 = 1;
/// The newest format that can be read. It adds the table `[venue]`.
pub(crate) const NEWEST_FORMAT: i64 = 2;
/// Reading a show takes some tens of times its size in memory.
const MOST_BYTES: usize = 16 << 20;
/// Sections with faulty TOML that are passed over to find the mistakes after them.
const MOST_SYNTAX_ERRORS: usize = 20;

/// A show file that can be opened.
#[derive(Clone, Debug)]
pub struct ShowFile {
    /// What the unit acts on.
    pub show: Show,
    /// What people call the things in it.
    pub names: BTreeMap<Named, String>,
    /// The drawing that an editor shows under the stage.
    pub floor_plan: Option<FloorPlan>,
    /// Mistakes that do not keep it from opening, such as a GO for a cue that it lacks.
    pub flaws: Vec<Mistake>,
    text: Arc<str>,
    /// Each use of an audio file, and its line.
    audio: Vec<(usize, FileRef)>,
    references: Vec<Reference>,
    /// The lines of each cue, if every cue is a `[[cue]]` table.
    cue_lines: Vec<RangeInclusive<usize>>,
}

impl ShowFile {
    /// Reads a file in any encoding that an editor saves.
    ///
    /// # Errors
    /// If it cannot be read, or has a mistake other than a [flaw](Self::flaws).
    pub fn read(path: &Path) -> Result<Self, ShowError> {
        Self::parse(text::read(path)?)
            .map_err(|mistakes| ShowError::Mistakes(path.into(), mistakes))
    }

    /// Reads the text of a show.
    ///
    /// # Errors
    /// All of its mistakes, flaws included, in order of line.
    pub fn parse(text: String) -> Result<Self, Vec<Mistake>> {
        let (file, mistakes) = Self::read_through(text);
        if mistakes.is_empty() { Ok(file) } else { Err(in_order([mistakes, file.flaws].concat())) }
    }

    /// As [`ShowFile::parse`], but stricter.
    ///
    /// # Errors
    /// Its mistakes, its flaws and the audio that `directory` lacks, in order of line.
    pub fn check(text: String, directory: &Directory) -> Result<Self, Vec<Mistake>> {
        let (file, mistakes) = Self::read_through(text);
        let all = [mistakes, file.flaws.clone(), file.missing_audio(directory)].concat();
        if all.is_empty() { Ok(file) } else { Err(in_order(all)) }
    }

    /// As much of a show as can be read, and the mistakes that keep it from opening.
    pub(crate) fn read_through(text: String) -> (Self, Vec<Mistake>) {
        let mut reader = Reader::new(&text);
        let (show, floor_plan, is_whole) = reader.read_show();
        let flaws = in_order(if is_whole { reader.check_references(&show) } else { Vec::new() });
        let Reader { mistakes, names, mut audio, references, cue_lines, .. } = reader;
        audio.sort_by_key(|&(line, _)| line);
        let text = text.into();
        (Self { show, names, floor_plan, flaws, text, audio, references, cue_lines }, mistakes)
    }

    /// The same text, to be kept without a copy.
    pub fn shared_text(&self) -> Arc<str> {
        Arc::clone(&self.text)
    }

    /// The text that it was read from.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The audio files that its cues and macros play, once for each use.
    pub fn audio_files(&self) -> impl Iterator<Item = &FileRef> {
        self.audio.iter().map(|(_, file)| file)
    }

    /// Each audio file that it plays and `directory` lacks, at the line that first names it.
    pub fn missing_audio(&self, directory: &Directory) -> Vec<Mistake> {
        let is_there = |file| directory.audio.find(file).is_some_and(|entry| entry.present);
        let describe = |(line, file): &(usize, FileRef)| Mistake {
            line: *line,
            message: format!("the show's folder has no audio {file} that can be played"),
        };
        let missing = self.audio.iter().filter(|(_, file)| !is_there(file)).map(describe);
        let mut listed = BTreeSet::new();
        missing.filter(|mistake| listed.insert(mistake.message.clone())).collect()
    }
}

impl Reader<'_> {
    /// Also returns whether all of the text was valid TOML.
    fn read_show(&mut self) -> (Show, Option<FloorPlan>, bool) {
        let document = parse_around_errors(self.source, self);
        let is_whole = self.mistakes.is_empty();
        let (mut show, mut floor_plan) = (Show::default(), None);
        if let Some(document) = &document
            && let mut top = Fields::new(document.as_table(), "a show", 0)
            && let Some(format) = self.format(&mut top, is_whole)
        {
            show.name = self.text(&mut top, "name").unwrap_or_default().to_owned();
            self.text(&mut top, "notes");
            self.read_venue(&mut top, &mut show);
            self.read_tuning(&mut top, &mut show, format);
            floor_plan = self.floor_plan(&mut top);
            self.read_cues(&mut top, &mut show);
            self.finish(top);
        }
        (show, floor_plan, is_whole)
    }

    /// `None` if the show is too new for the rest of it to be read.
    fn format(&mut self, top: &mut Fields<'_>, is_whole: bool) -> Option<i64> {
        let item = top.get("format");
        let line = self.line(item.and_then(Item::span), 1);
        match item.map(|item| item.as_value().and_then(fields::whole)) {
            Some(Some(FIRST_FORMAT)) => {}
            Some(Some(NEWEST_FORMAT)) => {
                // Without this, format 2 has decimal cue numbers, and would run in another order.
                if top.get("numbering").and_then(Item::as_str) == Some("parts") {
                    return Some(NEWEST_FORMAT);
                }
                self.mistake(line, "format 2 needs `numbering = \"parts\"`, or a newer Haasbox");
                return None;
            }
            Some(Some(newer @ NEWEST_FORMAT..)) => {
                self.mistake(line, format!("format {newer} needs a newer Haasbox"));
                return None;
            }
            None if !is_whole => {}
            _ => self.mistake(line, format!("a show begins with `format = {FIRST_FORMAT}`")),
        }
        Some(FIRST_FORMAT)
    }
}

fn in_order(mut mistakes: Vec<Mistake>) -> Vec<Mistake> {
    mistakes.sort_by_key(|mistake| mistake.line);
    mistakes
}

/// A TOML parser stops at its first error. Blanking the section in which that lies lets it go on,
/// with every later offset as it was.
fn parse_around_errors(text: &str, reader: &mut Reader<'_>) -> Option<Document<String>> {
    if text.len() > MOST_BYTES {
        reader.mistake(1, format!("a show can be at most {} MiB; split it", MOST_BYTES >> 20));
        return None;
    }
    let mut text = text.to_owned();
    for _ in 0..MOST_SYNTAX_ERRORS {
        let error = match Document::parse(text.clone()) {
            Ok(document) => return Some(document),
            Err(error) => error,
        };
        let at = error.span().map_or(0, |span| span.start).min(text.len());
        let line_start = text[..text.floor_char_boundary(at)].rfind('\n').map_or(0, |end| end + 1);
        let hint = remedy(text[line_start..].lines().next().unwrap_or_default());
        let message = format!("this is not valid TOML: {}{hint}", error.message().trim());
        reader.mistake(reader.line(error.span(), 0), message);

        let starts = text.match_indices('\n').map(|(end, _)| end + 1);
        let headers = starts.filter(|&start| is_header(&text[start..]));
        // An array that was never closed is noticed only at the next header.
        let is_unclosed =
            is_header(&text[line_start..]) && Document::parse(&text[..line_start]).is_err();
        let mistake = if is_unclosed { line_start.saturating_sub(1) } else { at };
        let start = headers.clone().rfind(|&start| start <= mistake).unwrap_or(0);
        let end = headers.clone().find(|&start| start > mistake).unwrap_or(text.len());
        if text[start..end].trim().is_empty() {
            break;
        }
        text.replace_range(start..end, &"\n".repeat(end - start));
    }
    None
}

/// For the ways in which people and word processors most often spoil a line of TOML.
fn remedy(line: &str) -> &'static str {
    let is_digits = |text: &str| !text.is_empty() && text.chars().all(|it| it.is_ascii_digit());
    let value = line.split_once('=').and_then(|(_, rest)| rest.split_whitespace().next());
    let parts = value.and_then(|value| value.trim_start_matches('-').split_once(','));
    if line.contains(['“', '”', '‘', '’']) {
        "; use straight quotes, \""
    } else if parts.is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction)) {
        "; write a decimal point, not a comma"
    } else if line.contains('\u{A0}') {
        "; it has a no-break space, so type the spaces again"
    } else if line.starts_with(char::is_alphabetic) && !line.contains('=') {
        "; begin a title or a remark with #"
    } else {
        ""
    }
}

fn is_header(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t']);
    line.starts_with('[') && line.trim_start_matches('[').starts_with(char::is_alphabetic)
}
