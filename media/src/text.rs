//! Text files as editors save them: UTF-8, UTF-16 or Windows-1252, with any line ending.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::FileError;
use crate::file::AtomicFile;

/// The largest text file that is read, in bytes: 256 MiB, some five million script lines.
pub const MAX_BYTES: u64 = 256 << 20;

/// Why a file gave no text.
pub type TextError = FileError<TextProblem>;

/// What is wrong with a text file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum TextProblem {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("it is larger than the {} MiB that a text file may be", MAX_BYTES >> 20)]
    TooLarge,
    #[error("it is not a text file; save it as plain text, in UTF-8")]
    NotText,
}

/// The text of a file, without a byte-order mark and with `\n` for every line ending.
pub fn read(path: &Path) -> Result<String, TextError> {
    let text = bytes(path).and_then(|bytes| decode(&bytes).ok_or(TextProblem::NotText));
    text.map_err(|problem| TextError::new(path, problem))
}

/// As [`read`], for bytes that are at hand. `None` if they are not text.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])?;
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1A');
    (!text.contains('\0')).then(|| text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Writes `text` in UTF-8, in place of any file at `path`, as an [`AtomicFile`].
///
/// # Errors
/// If it cannot be written. The old file is then as it was.
pub fn replace(path: &Path, text: &str) -> io::Result<()> {
    AtomicFile::replacing(path)?.commit_with(text)
}

fn bytes(path: &Path) -> Result<Vec<u8>, TextProblem> {
    let file = File::open(path)?;
    let mut bytes = Vec::new();
    // A pipe or a device states no length, so the read is limited too.
    let fits = file.metadata()?.len() <= MAX_BYTES
        && file.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 <= MAX_BYTES;
    if fits { Ok(bytes) } else { Err(TextProblem::TooLarge) }
}

/// Our files are mostly ASCII, so in UTF-16 every other byte of them is mostly zero.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let mostly_zero = |place: usize| {
        let zeros = bytes.iter().skip(place).step_by(2).filter(|&&byte| byte == 0).count();
        zeros > bytes.len() / 4
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
