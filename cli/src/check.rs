//! `haasbox check`: every mistake in a show, each with its line.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use haasbox_media::file::folder_of;
use haasbox_media::text::TextError;
use haasbox_media::{directory, text};
use haasbox_show::{Mistake, ShowFile};

use crate::terminal::{print_line, warn};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The shows to check, with the audio in their folders
    #[arg(required = true, value_name = "SHOW.toml")]
    shows: Vec<PathBuf>,
}

pub(crate) fn main(options: &Options) -> Result<()> {
    let mut count = 0;
    for path in &options.shows {
        match read(path).map(|text| check(text, path)) {
            Ok(Ok(summary)) => print_line(format_args!("{}: {summary}", path.display()))?,
            Ok(Err(mistakes)) => {
                count += mistakes.len();
                for mistake in mistakes {
                    print_line(mistake.in_file(path))?;
                }
            }
            Err(unreadable) => {
                count += 1;
                print_line(unreadable)?;
            }
        }
    }
    ensure!(count == 0, "found {}", counted(count, "mistake"));
    Ok(())
}

fn read(path: &Path) -> Result<String, TextError> {
    let text = text::read(path)?;
    if !text.is_ascii() && path.is_file() {
        warn_of_code_page(path, &fs::read(path).unwrap_or_default());
    }
    Ok(text)
}

/// Sums up a show that has no mistakes.
fn check(text: String, path: &Path) -> Result<String, Vec<Mistake>> {
    let ShowFile { show, .. } = ShowFile::check(text, &directory::survey(folder_of(path)))?;
    Ok(format!(
        "no mistakes in \"{}\": {}, {}, {}",
        show.name,
        counted(show.cues.len(), "cue"),
        counted(show.macros.len(), "macro"),
        counted(show.images.len(), "image"),
    ))
}

pub(crate) fn warn_of_code_page(path: &Path, bytes: &[u8]) {
    // Text that is neither UTF-8 nor, by its zero bytes, UTF-16 does not say what it is.
    if str::from_utf8(bytes).is_err() && !bytes.contains(&0) {
        let name = path.display();
        warn(format_args!("{name}: read as Windows-1252; if names look wrong, save it as UTF-8"));
    }
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
