//! A cue sheet: a row for each cue, and further rows without a number for more of its actions.

use std::collections::BTreeMap;

use haasbox_show::{CueKey, Mistake, ShowEditor};
use haasbox_unit::show::{CueNumber, ListNumber, PathNumber};

use super::sheet::{Column, Row, Sheet};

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

/// A cue that the show has already keeps whatever the sheet leaves empty.
pub(super) fn add(sheet: &Sheet, show: &mut ShowEditor) -> Vec<Mistake> {
    let (mut faults, mut cues) = (Vec::new(), Vec::<(CueKey, Vec<&Row>)>::new());
    let mut lines = BTreeMap::new();
    for row in &sheet.rows {
        let fault = match (sheet.overflow(row).and_then(|()| key(sheet, row)), cues.last_mut()) {
            (Ok(Some(key)), _) => match lines.get(&key) {
                Some(line) => format!(
                    "{key} is on line {line} already; if one was like 1.10, format the column as text"
                ),
                None => {
                    lines.insert(key, row.line);
                    cues.push((key, vec![row]));
                    continue;
                }
            },
            (Ok(None), Some((_, rows))) if sheet.cell(row, "do").is_some() => {
                rows.push(row);
                continue;
            }
            _ if row.is_title() && sheet.cell(row, "do").is_none() => continue,
            (Ok(None), _) => "this row has no cue number".to_owned(),
            (Err(fault), _) => fault,
        };
        faults.push(Mistake { line: row.line, message: fault });
    }
    for (key, rows) in cues {
        // Written by itself first, so that a mistake can be traced to its row.
        let mut alone = ShowEditor::new("");
        write(sheet, key, &rows, &mut alone);
        let mistakes = alone.check_values().into_iter();
        faults.extend(mistakes.map(|mistake| Mistake { line: rows[0].line, ..mistake }));
        write(sheet, key, &rows, show);
    }
    faults.sort_by_key(|fault| fault.line);
    faults
}

fn key(sheet: &Sheet, row: &Row) -> Result<Option<CueKey>, String> {
    let Some(cell) = sheet.cell(row, "number") else { return Ok(None) };
    let digits = cell.trim_start_matches(char::is_alphabetic);
    let is_prefix =
        ["", "q", "sq", "cue"].contains(&&*cell[..cell.len() - digits.len()].to_lowercase());
    let number = CueNumber::parse(digits.trim().replace(',', ".")).filter(|_| is_prefix);
    let whole = |key| {
        let cell = sheet.cell(row, key).unwrap_or("1");
        cell.strip_suffix(".0").unwrap_or(cell).parse::<u16>().ok()
    };
    Ok(Some(CueKey {
        number: number.ok_or(format!("\"{cell}\" is not a cue number such as 12.4"))?,
        list: whole("list")
            .and_then(ListNumber::numbered)
            .ok_or("a list is a number from 1 to 127")?,
        path: whole("path").and_then(PathNumber::new).ok_or("a path is a number from 1 to 2047")?,
    }))
}

fn write(sheet: &Sheet, cue: CueKey, rows: &[&Row], show: &mut ShowEditor) {
    // None of these edits can fail once the cue is there, whether it is new or not.
    _ = show.add_cue(cue);
    for &(key, _) in &COLUMNS[FIRST_KEY..] {
        if let Some((cell, unit)) = sheet.cells(rows[0], key).next() {
            let (key, cell) = match key {
                "note" if cell.parse::<u8>().is_err() => ("notes", cell.to_owned()),
                "follow" | "show_clock" | "usually_after" => (key, time(cell, unit)),
                _ => (key, cell.to_owned()),
            };
            _ = show.set_cue(cue, key, Some(&cell));
        }
    }
    let mut actions = Vec::new();
    for row in rows {
        let at =
            sheet.cells(row, "at").next().map(|(cell, unit)| format!("at {}: ", time(cell, unit)));
        let lines = sheet.cells(row, "do").flat_map(|(cell, _)| cell.lines()).map(str::trim);
        actions.extend(lines.filter(|line| !line.is_empty()).map(|line| {
            format!("{}{}", at.as_deref().unwrap_or_default(), line.replace(['“', '”'], "\""))
        }));
    }
    if !actions.is_empty() {
        _ = show.set_actions(cue, &actions);
    }
}

/// A bare number takes the unit in its heading.
fn time(cell: &str, unit: &str) -> String {
    let cell = cell.replace(',', ".");
    if cell.parse::<f64>().is_ok() && !unit.is_empty() { format!("{cell} {unit}") } else { cell }
}
