//! All of the program's printing.
//!
//! Names, addresses and files' contents come from outside, so their control characters are printed
//! as escapes. A reader that stops early, such as `head`, changes neither the work nor the exit code.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context, Result};
use haasbox_protocol::Printable;

static IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// `text` made printable, keeping its own line breaks. Each line ends with one.
pub(crate) fn escaped_lines(text: impl Display) -> String {
    text.to_string().split_terminator('\n').map(|line| format!("{}\n", Printable(line))).collect()
}

/// Prints one line on standard output.
pub(crate) fn print_line(line: impl Display) -> Result<()> {
    print_lines(Printable(line))
}

/// Prints any number of lines on standard output.
pub(crate) fn print_lines(text: impl Display) -> Result<()> {
    print_document(&escaped_lines(text))
}

/// Prints a file's text as it is, since it may be piped into one. Whoever wrote the text must have
/// escaped its control characters, in the way of its own format.
pub(crate) fn print_document(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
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
