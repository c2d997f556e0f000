//! Bytes as hexadecimal text.

use std::fmt;

/// Why some text is not bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum HexError {
    #[error("{0:?} is not a hex digit; write bytes as in F0 7F 01")]
    Digit(char),
    #[error("there are {0} hex digits, but each byte takes two")]
    Odd(usize),
}

/// Reads pairs of digits. Spaces, commas, colons, and a `0x` before a group do not matter.
pub fn parse(text: &str) -> Result<Vec<u8>, HexError> {
    let groups = text.split(|c: char| c.is_whitespace() || matches!(c, ',' | ':'));
    let bare = groups.map(|group| group.strip_prefix("0x").unwrap_or(group));
    let digit = |c: char| c.to_digit(16).map(|digit| digit as u8).ok_or(HexError::Digit(c));
    let digits = bare.flat_map(str::chars).map(digit).collect::<Result<Vec<_>, _>>()?;
    match digits.as_chunks() {
        (pairs, []) => Ok(pairs.iter().map(|[high, low]| high << 4 | low).collect()),
        _ => Err(HexError::Odd(digits.len())),
    }
}

/// Prints bytes as `F0 7F 01`.
#[derive(Clone, Copy, Debug)]
pub struct Hex<'a>(pub &'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.0.split_first() else { return Ok(()) };
        write!(f, "{first:02X}")?;
        rest.iter().try_for_each(|byte| write!(f, " {byte:02X}"))
    }
}
