//! All of the program's printing.
//!
//! Names, addresses and files' contents come from outside, so their control characters are printed
//! as escapes. A reader that stops early, such as `head`, changes neither the work nor the exit code.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context, Result};

static IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// `text` as one line that a terminal will only show, with `\u{1b}` for an escape and so on.
fn escaped(text: impl Display) -> String {
    let mut safe = String::new();
    for letter in text.to_string().chars() {
        if letter.is_control() && letter != '\t' {
            safe.extend(letter.escape_unicode());
        } else {
            safe.push(letter);
        }
    }
    safe
}

/// As [`escaped`], for text whose line breaks are its own. Each line ends with one.
pub(crate) fn escaped_lines(text: impl Display) -> String {
    text.to_string().split_terminator('\n').map(|line| escaped(line) + "\n").collect()
}

/// Prints one line on standard output.
pub(crate) fn print_line(line: impl Display) -> Result<()> {
    print_lines(escaped(line))
}

/// Prints any number of lines on standard output.
pub(crate) fn print_lines(text: impl Display) -> Result<()> {
    match io::stdout().write_all(escaped_lines(text).as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            IS_CLOSED.store(true, Relaxed);
            Ok(())
        }
        written => written.context("cannot write to standard output"),
    }
}

/// Whether nobody reads standard output any more.
pub(crate) fn is_closed() -> bool {
    IS_CLOSED.load(Relaxed)
}

/// Prints any number of lines on standard error. If that fails, there is nowhere left to say so.
pub(crate) fn complain(text: impl Display) {
    let _ = io::stderr().write_all(escaped_lines(text).as_bytes());
}

/// Prints a warning on standard error.
pub(crate) fn warn(warning: impl Display) {
    complain(format_args!("warning: {warning}"));
}
