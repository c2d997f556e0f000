//! Compares and orders names as a person would.

use unicode_normalization::UnicodeNormalization;

/// What follows a name to mark the left and the right of a pair.
const SIDES: [[&str; 2]; 2] = [["l", "left"], ["r", "right"]];

/// A name without its case, accents, spaces and punctuation.
fn simplified(name: &str) -> String {
    name.nfkd().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether two names are the same but for case, accents, spaces and punctuation.
pub(crate) fn are_alike(one: &str, other: &str) -> bool {
    let one = simplified(one);
    !one.is_empty() && one == simplified(other)
}

/// If `name` is that of this zero-based channel of something, as "Choir R" and "Choir 2" are for
/// channel 1, the name of the whole.
pub(crate) fn whole_of(name: &str, channel: usize) -> Option<&str> {
    let is_separator = |letter: char| !letter.is_alphanumeric();
    let (whole, last) = name.trim_end_matches(is_separator).rsplit_once(is_separator)?;
    let is_side = SIDES.get(channel).is_some_and(|words| words.contains(&&*last.to_lowercase()));
    (is_side || last.parse() == Ok(channel + 1)).then_some(whole)
}

/// The name for one zero-based channel of a sound that is `width` channels wide.
pub(crate) fn of_channel(whole: &str, channel: usize, width: usize) -> String {
    match width {
        1 => whole.into(),
        2 => format!("{whole} {}", ["L", "R"][channel]),
        _ => format!("{whole} {}", channel + 1),
    }
}

/// The number that stands apart at the start of a name, and what follows it.
pub(crate) fn split_number(name: &str) -> Option<(usize, &str)> {
    let rest = name.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let number = name[..name.len() - rest.len()].parse().ok()?;
    let is_separator = |letter: char| letter.is_whitespace() || "_-–.)".contains(letter);
    (rest.is_empty() || rest.starts_with(is_separator))
        .then(|| (number, rest.trim_start_matches(is_separator)))
}

/// A key by which "Gun 2" comes before "gun 10".
pub(crate) fn natural_order(name: &str) -> Vec<(u64, String)> {
    let letters: Vec<_> = name.nfkd().flat_map(char::to_lowercase).collect();
    let runs = letters.chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
    runs.map(String::from_iter).map(|run| (run.parse().unwrap_or(u64::MAX), run)).collect()
}

/// A name as hosts can show it: on one line, and with each accent joined to its letter.
pub(crate) fn printable(name: &str) -> String {
    let is_unprintable = |letter: char| letter.is_control() || "\u{FFFE}\u{FFFF}".contains(letter);
    String::from_iter(name.nfc()).replace(is_unprintable, " ").trim().into()
}

/// `name`, with a number after it if it is already `taken`.
pub(crate) fn unique(name: &str, taken: &[String]) -> String {
    let (mut unique, mut number) = (name.to_owned(), 1);
    while taken.contains(&unique) {
        number += 1;
        unique = format!("{name} ({number})");
    }
    unique
}
