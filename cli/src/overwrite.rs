//! Keeps a slip in the name of an output from destroying a designer's work.

use std::path::{Path, PathBuf};

use haasbox_bridge::SettingsFile;
use haasbox_media::audio::{Reader, has_audio_extension};
use haasbox_media::directory::{NUMBERS_FILE, is_show};
use haasbox_media::file::real_path;
use haasbox_media::text;
use haasbox_protocol::script::{Line, Payload};

/// A file that the program will not write over.
#[derive(Debug, thiserror::Error)]
#[error("{path} would be overwritten, and {reason}; write to another file")]
pub(crate) struct Protected {
    pub(crate) path: PathBuf,
    pub(crate) reason: Reason,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Reason {
    #[error("this command needs it")]
    InUse,
    #[error("it is a show")]
    Show,
    #[error("Haasbox keeps its settings or its files' numbers in it")]
    Housekeeping,
    #[error("it is not a sound")]
    NotAudio,
    #[error("it is not a script")]
    NotScript,
    #[error("it is a script of commands")]
    Script,
    #[error("{0} plays it")]
    PlayedBy(PathBuf),
    #[error("this render plays it")]
    Played,
}

/// What is to be written.
#[derive(Clone, Copy)]
pub(crate) enum Output {
    /// A render's sound.
    Audio,
    /// A render's replies.
    Replies,
    /// A script of what a live unit hears.
    Recording,
}

/// Checks that writing `output` to `path` would replace at most a file of its own kind, and none
/// of the files that are `in_use`.
pub(crate) fn check<'a>(
    output: Output,
    path: &Path,
    in_use: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Protected> {
    // A device or a pipe holds nothing, and a folder cannot be written anyway.
    if path.exists() && !path.is_file() {
        return Ok(());
    }
    let real = real_path(path);
    let reason = if in_use.into_iter().any(|other| real_path(other) == real) {
        Some(Reason::InUse)
    } else if real.ends_with(NUMBERS_FILE) || real == real_path(SettingsFile::users().path()) {
        Some(Reason::Housekeeping)
    } else if real.metadata().is_ok_and(|file| file.len() > 0) {
        objection(output, &real)
    } else {
        None
    };
    reason.map_or(Ok(()), |reason| Err(Protected { path: path.to_owned(), reason }))
}

/// Why `output` may not take the place of what `path` holds, if it may not.
fn objection(output: Output, path: &Path) -> Option<Reason> {
    if matches!(output, Output::Audio) && Reader::open(path).is_ok() {
        return None;
    }
    if has_extension(path, "toml") || is_show(path) {
        return Some(Reason::Show);
    }
    match output {
        Output::Audio => (!has_audio_extension(path)).then_some(Reason::NotAudio),
        _ if has_extension(path, "csv") => Some(Reason::NotScript),
        // An earlier recording is only renamed, so any text may be one.
        Output::Recording => text::read(path).is_err().then_some(Reason::NotScript),
        Output::Replies => match text::read(path) {
            Ok(text) => text.lines().any(is_in_words).then_some(Reason::Script),
            Err(_) => Some(Reason::NotScript),
        },
    }
}

/// Whether a line of a script is in plain words, as a reply never is.
fn is_in_words(line: &str) -> bool {
    matches!(line.parse(), Ok(Line { payload: Payload::Do(_), .. }))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
