//! Numbers as spreadsheets write them, in any country.

/// A number such as `1,200`, whose mark may separate thousands or decimals.
#[derive(Debug, thiserror::Error)]
#[error("that could be thousands or decimals, so save it without separators")]
pub(super) struct Ambiguous;

/// The decimal marks that a sheet is seen to use.
#[derive(Clone, Copy, Default)]
pub(super) struct DecimalMarks {
    point: bool,
    comma: bool,
}

impl DecimalMarks {
    /// The marks of those `cells` that can only be decimal fractions.
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut marks = Self::default();
        for cell in cells.filter(|cell| parse(cell).is_some() && thousands_mark(cell).is_none()) {
            marks.point |= cell.contains('.');
            marks.comma |= cell.contains(',');
        }
        marks
    }

    /// Refuses a cell that may be in thousands, if the sheet's fractions have the other mark or if
    /// its `unit` is so small that thousands are likelier than thousandths.
    pub(super) fn check(self, cell: &str, unit: &str) -> Result<(), Ambiguous> {
        let is_doubtful = match thousands_mark(cell) {
            None => false,
            Some(_) if ["mm", "ms"].contains(&unit) => true,
            Some('.') => self.comma && !self.point,
            Some(_) => self.point && !self.comma,
        };
        if is_doubtful { Err(Ambiguous) } else { Ok(()) }
    }
}

/// The mark in `cell`, if it stands where a thousands separator would.
fn thousands_mark(cell: &str) -> Option<char> {
    let digits = cell.trim().trim_start_matches(['-', '–', '+']);
    let (before, after) = digits.split_once(['.', ','])?;
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let fits = (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3;
    digits[before.len()..].chars().next().filter(|_| fits && is_digits(before) && is_digits(after))
}

/// Reads a number with a decimal point or a decimal comma, an exponent, or spaces between thousands.
pub(super) fn parse(cell: &str) -> Option<f64> {
    let text = cell.trim().replace(',', ".").replace('–', "-");
    let is_grouped =
        text.split(' ').skip(1).all(|group| group.split('.').next().map(str::len) == Some(3));
    text.replace(' ', "").parse().ok().filter(|number: &f64| is_grouped && number.is_finite())
}

/// `cell` with a decimal point, and with any exponent or spaces between thousands written out.
/// Other digits stay as they are, since the cue 1.10 is not the cue 1.1.
pub(super) fn plain(cell: &str) -> String {
    match parse(cell) {
        Some(number) if cell.trim().contains(['e', 'E', ' ']) => number.to_string(),
        _ => cell.trim().replace(',', "."),
    }
}
