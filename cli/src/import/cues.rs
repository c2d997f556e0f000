//! A cue sheet: a row for each cue, and further rows without a number for more of its actions.

use std::collections::BTreeMap;

use haasbox_show::{CueKey, Mistake, ShowEditor};
use haasbox_unit::show::{CueNumber, ListNumber, PathNumber};

use super::number::{self, Ambiguous};
use super::sheet::{Column, Findings, Overflow, Row, Sheet};

pub(super) const COLUMNS: &[Column] = &[
    ("number", "cue|q|sq|number|no|#|cuenumber|cueno|cue#|q#|qno|qnumber"),
    ("list", "list|cuelist"),
    ("path", "path"),
    ("do", "do|action|actions|command|commands"),
    ("at", "at|wait|prewait|delay"),
    ("name", "name|cuename|label|title|description"),
    ("notes", "notes|comment|comments"),
    ("timecode", "timecode|tc|mtc|smpte"),
    ("follow", "follow|autofollow"),
    ("show_clock", "showclock"),
    ("time_of_day", "timeofday"),
    ("usually_after", "usuallyafter"),
    ("note", "note|midinote"),
    ("program", "program|programchange"),
    ("channel", "channel|midichannel"),
];
/// From here on, each column is the cue's key of the same name.
const FIRST_KEY: usize = 5;
/// The columns that hold a length of time.
const TIMES: [&str; 4] = ["at", "follow", "show_clock", "usually_after"];

#[derive(Debug, thiserror::Error)]
enum RowError {
    #[error(transparent)]
    Overflow(#[from] Overflow),
    #[error("{0} is on line {1} already; if one was like 1.10, format the column as text")]
    Repeated(CueKey, usize),
    #[error("this row has no cue number")]
    Unnumbered,
    #[error("\"{0}\" is not a cue number such as 12.4")]
    Number(String),
    #[error("a list is a number from 1 to 127")]
    List,
    #[error("a path is a number from 1 to 2047")]
    Path,
    #[error("a time is \"{0}\"; {1}")]
    Time(String, Ambiguous),
}

/// A cue that the show has already keeps its actions, and whatever the sheet leaves empty.
pub(super) fn add(sheet: &Sheet, show: &mut ShowEditor) -> Findings {
    let mut findings = Findings::default();
    check_times(sheet, &mut findings);
    for (cue, rows) in group_rows(sheet, &mut findings) {
        // The cue is written by itself first, so that a mistake can be traced to its row.
        let (mut alone, line) = (ShowEditor::new(""), rows[0].line);
        write(sheet, cue, &rows, &mut alone, &mut Findings::default());
        let mistakes = alone.check_values().into_iter();
        findings.faults.extend(mistakes.map(|mistake| Mistake { line, ..mistake }));
        write(sheet, cue, &rows, show, &mut findings);
    }
    findings.faults.sort_by_key(|fault| fault.line);
    findings
}

fn check_times(sheet: &Sheet, findings: &mut Findings) {
    let marks = sheet.decimal_marks(&TIMES);
    for row in &sheet.rows {
        for (cell, unit) in TIMES.iter().flat_map(|key| sheet.cells(row, key)) {
            if let Err(ambiguous) = marks.check(cell, unit) {
                findings.fault(row, RowError::Time(cell.to_owned(), ambiguous));
            }
        }
    }
}

/// Each cue of the sheet, with its rows.
fn group_rows<'a>(sheet: &'a Sheet, findings: &mut Findings) -> Vec<(CueKey, Vec<&'a Row>)> {
    let (mut cues, mut lines) = (Vec::<(CueKey, Vec<&Row>)>::new(), BTreeMap::new());
    for row in &sheet.rows {
        let has_action = sheet.cell(row, "do").is_some();
        match (key(sheet, row), cues.last_mut()) {
            (Ok(Some(key)), _) => match *lines.entry(key).or_insert(row.line) {
                first if first == row.line => cues.push((key, vec![row])),
                first => findings.fault(row, RowError::Repeated(key, first)),
            },
            (Ok(None), Some((_, rows))) if has_action => rows.push(row),
            _ if row.is_title() && !has_action => {}
            (Ok(None), _) => findings.fault(row, RowError::Unnumbered),
            (Err(error), _) => findings.fault(row, error),
        }
    }
    cues
}

fn key(sheet: &Sheet, row: &Row) -> Result<Option<CueKey>, RowError> {
    sheet.check_width(row)?;
    let Some(cell) = sheet.cell(row, "number") else { return Ok(None) };
    let digits = cell.trim_start_matches(char::is_alphabetic);
    let is_prefix =
        ["", "q", "sq", "cue"].contains(&&*cell[..cell.len() - digits.len()].to_lowercase());
    let number = CueNumber::parse(number::plain(digits)).filter(|_| is_prefix);
    let whole = |key| {
        let cell = sheet.cell(row, key).unwrap_or("1");
        cell.strip_suffix(".0").unwrap_or(cell).parse::<u16>().ok()
    };
    Ok(Some(CueKey {
        number: number.ok_or_else(|| RowError::Number(cell.to_owned()))?,
        list: whole("list").and_then(ListNumber::numbered).ok_or(RowError::List)?,
        path: whole("path").and_then(PathNumber::new).ok_or(RowError::Path)?,
    }))
}

fn write(sheet: &Sheet, cue: CueKey, rows: &[&Row], show: &mut ShowEditor, found: &mut Findings) {
    // None of these edits can fail once the cue is there, whether it is new or not.
    _ = show.add_cue(cue);
    for &(key, _) in &COLUMNS[FIRST_KEY..] {
        let Some((cell, unit)) = sheet.cells(rows[0], key).next() else { continue };
        let (key, new) = match key {
            "note" if cell.parse::<u8>().is_err() => ("notes", cell.to_owned()),
            _ if TIMES.contains(&key) => (key, time(cell, unit)),
            _ => (key, cell.to_owned()),
        };
        if let Some(old) = show.cue_text(cue, key).filter(|old| *old != new) {
            found.change(
                rows[0],
                format_args!("the {key} of {cue} was \"{old}\", and is now \"{new}\""),
            );
        }
        _ = show.set_cue(cue, key, Some(&new));
    }

    let old = show.actions(cue);
    let added = lacking(&old, rows.iter().flat_map(|row| actions(sheet, row)));
    if !added.is_empty() {
        _ = show.set_actions(cue, &[old, added].concat());
    }
}

fn actions(sheet: &Sheet, row: &Row) -> Vec<String> {
    let wait = sheet.cells(row, "at").next();
    let at = wait.map(|(cell, unit)| format!("at {}: ", time(cell, unit))).unwrap_or_default();
    let lines = sheet.cells(row, "do").flat_map(|(cell, _)| cell.lines()).map(str::trim);
    let action = |line: &str| format!("{at}{}", line.replace(['“', '”'], "\""));
    lines.filter(|line| !line.is_empty()).map(action).collect()
}

/// Those of `wanted` that `present` lacks, so that importing a sheet again adds nothing. An action
/// that is wanted twice has to be present twice.
fn lacking(present: &[String], wanted: impl Iterator<Item = String>) -> Vec<String> {
    let mut unmatched = BTreeMap::<&str, usize>::new();
    for action in present {
        *unmatched.entry(action.trim()).or_default() += 1;
    }
    let mut is_present = |action: &str| match unmatched.get_mut(action) {
        Some(count @ 1..) => {
            *count -= 1;
            true
        }
        _ => false,
    };
    wanted.filter(|action| !is_present(action)).collect()
}

/// A bare number takes the unit in its heading.
fn time(cell: &str, unit: &str) -> String {
    let cell = number::plain(cell);
    if cell.parse::<f64>().is_ok() && !unit.is_empty() { format!("{cell} {unit}") } else { cell }
}
