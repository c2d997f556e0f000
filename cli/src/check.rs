//! `haasbox check`: every mistake in a show, each with its line.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use haasbox_media::{directory, text};
use haasbox_show::ShowFile;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The shows to check, with the audio in their folders
    #[arg(required = true, value_name = "SHOW.toml")]
    shows: Vec<PathBuf>,
}

pub(crate) fn main(options: &Options) -> Result<()> {
    let (mut out, mut count) = (io::stdout().lock(), 0);
    for path in &options.shows {
        match check(path) {
            Ok(summary) => writeln!(out, "{}: {summary}", path.display())?,
            Err(mistakes) => {
                count += mistakes.len();
                mistakes.iter().try_for_each(|mistake| writeln!(out, "{mistake}"))?;
            }
        }
    }
    ensure!(count == 0, "found {}", counted(count, "mistake"));
    Ok(())
}

fn check(path: &Path) -> Result<String, Vec<String>> {
    let text = text::read(path).map_err(|error| vec![error.to_string()])?;
    if !text.is_ascii() && path.is_file() {
        warn_of_code_page(path, &fs::read(path).unwrap_or_default());
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let directory = directory::survey(folder.unwrap_or(Path::new(".")));
    match ShowFile::check(text, &directory) {
        Ok(ShowFile { show, .. }) => Ok(format!(
            "no mistakes in \"{}\": {}, {}, {}",
            show.name,
            counted(show.cues.len(), "cue"),
            counted(show.macros.len(), "macro"),
            counted(show.images.len(), "image"),
        )),
        Err(mistakes) => Err(mistakes.iter().map(|mistake| mistake.in_file(path)).collect()),
    }
}

pub(crate) fn warn_of_code_page(path: &Path, bytes: &[u8]) {
    // UTF-16 has zero bytes. No other encoding says which it is.
    if str::from_utf8(bytes).is_err() && !bytes.contains(&0) {
        let name = path.display();
        eprintln!("warning: {name}: read as Windows-1252; if names look wrong, save it as UTF-8");
    }
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
