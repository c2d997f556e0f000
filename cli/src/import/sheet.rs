//! Finds the table in a CSV file: under a title, with any delimiter, among empty rows.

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

impl Sheet {
    /// The table under the row that has all the `needed` columns and the most of the others.
    pub(super) fn find(text: &str, columns: &[Column], needed: &[&str]) -> Option<Self> {
        let sheets = [b'|', b'\t', b';', b','].into_iter().filter_map(|delimiter| {
            let mut rows = rows(text, delimiter);
            let known =
                |row: &Row| -> Vec<_> { row.cells.iter().map(|it| column(it, columns)).collect() };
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
                .filter(|(cell, it)| it.is_none() && !cell.is_empty())
                .map(|it| it.0)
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

    pub(super) fn has(&self, key: &str) -> bool {
        self.columns.iter().flatten().any(|(own, _)| *own == key)
    }

    /// Why a row cannot be trusted, if it has more cells than there are headings.
    pub(super) fn overflow(&self, row: &Row) -> Result<(), String> {
        match row.cells.iter().skip(self.columns.len()).find(|cell| !cell.is_empty()) {
            Some(cell) => {
                Err(format!("\"{cell}\" has no heading; put quotes around a cell that has a comma"))
            }
            None => Ok(()),
        }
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
    let cell = quoted.or(cell.strip_prefix('\'').filter(|it| !it.contains('\''))).unwrap_or(cell);
    cell.replace(['\u{A0}', '\u{202F}'], " ").replace('−', "-")
}

fn column(heading: &str, columns: &[Column]) -> Option<(&'static str, String)> {
    let heading = heading.to_lowercase();
    let (name, unit) = heading.split_once(['(', '[', '/']).unwrap_or((&heading, ""));
    // "Action 2" is another column of actions.
    let name: String = name.chars().filter(|&c| c.is_alphabetic() || c == '#').collect();
    let (key, _) = columns.iter().find(|(_, names)| names.split('|').any(|known| known == name))?;
    Some((key, unit.trim_matches([')', ']', ' ']).to_owned()))
}
