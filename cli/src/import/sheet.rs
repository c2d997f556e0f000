//! Finds the table in a CSV file: under a title, with any delimiter, among empty rows.

use std::fmt::Display;

use haasbox_show::Mistake;

use super::number::DecimalMarks;

/// What a column is for, and the headings that it may have, between bars.
pub(super) type Column = (&'static str, &'static str);

pub(super) struct Sheet {
    /// For each column: what it is for, and what its heading has in brackets, such as a unit.
    columns: Vec<Option<(&'static str, String)>>,
    pub(super) rows: Vec<Row>,
    /// The headings that mean nothing here.
    pub(super) unused: Vec<String>,
}

pub(super) struct Row {
    pub(super) line: usize,
    cells: Vec<String>,
}

/// A cell beyond the last heading, which makes its whole row doubtful.
#[derive(Debug, thiserror::Error)]
#[error("\"{0}\" has no heading; put quotes around a cell that has a comma")]
pub(super) struct Overflow(String);

/// What the user is to be told of a sheet's rows.
#[derive(Default)]
pub(super) struct Findings {
    /// The rows that cannot be imported.
    pub(super) faults: Vec<Mistake>,
    /// The values of the show that a row has replaced.
    pub(super) changes: Vec<Mistake>,
}

impl Findings {
    pub(super) fn fault(&mut self, row: &Row, fault: impl Display) {
        self.faults.push(Mistake { line: row.line, message: fault.to_string() });
    }

    pub(super) fn change(&mut self, row: &Row, change: impl Display) {
        self.changes.push(Mistake { line: row.line, message: change.to_string() });
    }
}

impl Sheet {
    /// The table under the row that has all the `needed` columns and the most of the others.
    pub(super) fn find(text: &str, columns: &[Column], needed: &[&str]) -> Option<Self> {
        let sheets = [b'|', b'\t', b';', b','].into_iter().filter_map(|delimiter| {
            let mut rows = rows(text, delimiter);
            let known = |row: &Row| -> Vec<_> {
                row.cells.iter().map(|cell| column(cell, columns)).collect()
            };
            let score = |row: &Row| {
                let known: Vec<_> = known(row).into_iter().flatten().map(|(key, _)| key).collect();
                needed.iter().all(|key| known.contains(key)).then_some(known.len())
            };
            let scores =
                rows.iter().enumerate().filter_map(|(place, row)| Some((score(row)?, place)));
            let (count, place) = scores.rev().max_by_key(|&(count, _)| count)?;
            let heading = rows.drain(..=place).next_back()?;
            let columns = known(&heading);
            // A long sheet may repeat its headings on each page.
            rows.retain(|row| row.cells != heading.cells);
            let unused = heading.cells.into_iter().zip(&columns);
            let unused = unused
                .filter(|(cell, column)| column.is_none() && !cell.is_empty())
                .map(|(cell, _)| cell)
                .collect();
            Some((count, Self { columns, rows, unused }))
        });
        sheets.max_by_key(|&(count, _)| count).map(|(_, sheet)| sheet)
    }

    /// The cells of a row that are for `key` and not empty, each with its heading's unit.
    pub(super) fn cells<'a>(
        &'a self,
        row: &'a Row,
        key: &'a str,
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.columns.iter().zip(&row.cells).filter_map(move |(column, cell)| {
            let (_, unit) = column.as_ref().filter(|(own, _)| *own == key && !cell.is_empty())?;
            Some((cell.as_str(), unit.as_str()))
        })
    }

    pub(super) fn cell<'a>(&'a self, row: &'a Row, key: &'a str) -> Option<&'a str> {
        self.cells(row, key).next().map(|(cell, _)| cell)
    }

    /// The decimal marks that are used in the columns for `keys`.
    pub(super) fn decimal_marks(&self, keys: &[&str]) -> DecimalMarks {
        let cells =
            self.rows.iter().flat_map(|row| keys.iter().flat_map(|key| self.cells(row, key)));
        DecimalMarks::of(cells.map(|(cell, _)| cell))
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.columns.iter().flatten().any(|(own, _)| *own == key)
    }

    pub(super) fn check_width(&self, row: &Row) -> Result<(), Overflow> {
        let extra = row.cells.iter().skip(self.columns.len()).find(|cell| !cell.is_empty());
        extra.map_or(Ok(()), |cell| Err(Overflow(cell.clone())))
    }
}

impl Row {
    /// Whether it has just one cell, as the title of a scene does.
    pub(super) fn is_title(&self) -> bool {
        self.cells.iter().filter(|cell| !cell.is_empty()).count() == 1
    }
}

fn rows(text: &str, delimiter: u8) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new();
    let reader =
        reader.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let rows = reader.into_records().map_while(Result::ok).map(|record| {
        // The reader's position is before any empty lines that it skipped.
        let (line, start) =
            record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let skipped = text[start..].bytes().take_while(|&byte| byte == b'\n').count();
        Row { line: line + skipped, cells: record.iter().map(tidy).collect() }
    });
    rows.filter(|row| row.cells.iter().any(|cell| !cell.is_empty())).collect()
}

/// Undoes what a spreadsheet does to keep text as text, and what its autocorrect does.
fn tidy(cell: &str) -> String {
    let cell = cell.trim();
    let quoted = cell.strip_prefix("=\"").and_then(|cell| cell.strip_suffix('"'));
    let cell =
        quoted.or(cell.strip_prefix('\'').filter(|text| !text.contains('\''))).unwrap_or(cell);
    let cell = cell.replace(['\u{A0}', '\u{202F}'], " ").replace('−', "-");
    // These control characters come only from a wrong code page, and TOML would not escape them.
    cell.replace(|letter| matches!(letter, '\u{80}'..='\u{9F}'), "\u{FFFD}")
}

fn column(heading: &str, columns: &[Column]) -> Option<(&'static str, String)> {
    let heading = heading.to_lowercase();
    let (name, unit) = heading.split_once(['(', '[', '/']).unwrap_or((&heading, ""));
    // "Action 2" is another column of actions.
    let name: String = name.chars().filter(|&c| c.is_alphabetic() || c == '#').collect();
    let (key, _) = columns.iter().find(|(_, names)| names.split('|').any(|known| known == name))?;
    Some((key, unit.trim_matches([')', ']', ' ']).to_owned()))
}
