//! Text from outside, made safe for a terminal or a log.

use std::fmt::{self, Display, Write};

/// Prints its text with each control character as an escape such as `\u{1b}`. Otherwise a name or
/// an address could move a terminal's cursor, forge a line of the log, or reverse the text after it.
#[derive(Clone, Copy, Debug)]
pub struct Printable<T>(pub T);

impl<T: Display> Printable<T> {
    /// The text with its line breaks kept, for a message that is meant to have several lines.
    pub fn lines(&self) -> String {
        let text = self.0.to_string();
        let lines: Vec<_> = text.split('\n').map(|line| Printable(line).to_string()).collect();
        lines.join("\n")
    }
}

impl<T: Display> Display for Printable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(Escaper(f), "{}", self.0)
    }
}

struct Escaper<'a, 'f>(&'a mut fmt::Formatter<'f>);

impl Write for Escaper<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            match needs_escape(character) {
                true => write!(self.0, "{}", character.escape_unicode())?,
                false => self.0.write_char(character)?,
            }
        }
        Ok(())
    }
}

/// Whether `character` is C0, DEL or C1, separates lines, or changes the direction of writing.
pub(crate) fn needs_escape(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}'
        )
}

/// `text` made printable, and ended with an ellipsis if it has more than `most` characters.
pub(crate) fn excerpt(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", Printable(&text[..end])),
        None => Printable(text).to_string(),
    }
}
