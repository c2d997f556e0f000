//! `haasbox import`: cue sheets and loudspeaker positions into a show, MIDI files into a script.

mod cues;
mod midi_file;
mod number;
mod sheet;
mod speakers;

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use haasbox_media::file::AtomicFile;
use haasbox_media::text;
use haasbox_show::{ShowEditor, ShowFile};

use self::sheet::{Findings, Sheet};
use crate::check::warn_of_code_page;
use crate::terminal::{print_document, warn};

/// A larger sheet would make a show that is too large to open.
const MAX_BYTES: u64 = 16 << 20;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// CSV files of cues or of loudspeakers, or one Standard MIDI File
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The show to make or add to, or the script to make [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(crate) fn main(options: &Options) -> Result<()> {
    let existing = options.output.as_deref().filter(|path| path.exists());
    let (mut show, mut changes) = (None, Vec::new());
    for path in &options.files {
        let name = || path.display().to_string();
        let bytes = read(path).with_context(name)?;
        if bytes.starts_with(b"MThd") || bytes.starts_with(b"RIFF") {
            ensure!(options.files.len() == 1, "a MIDI file becomes a script; import it by itself");
            if let Some(existing) = existing {
                bail!("{} would be overwritten; write to another file", existing.display());
            }
            return write_script(
                &midi_file::script(&bytes).with_context(name)?,
                options.output.as_deref(),
            );
        }
        let show = match &mut show {
            Some(show) => show,
            None => show.insert(match existing {
                Some(existing) => ShowEditor::of(&ShowFile::read(existing)?),
                None => ShowEditor::new(&title(options.output.as_deref())),
            }),
        };
        warn_of_code_page(path, &bytes);
        let text = text::decode(&bytes).context("it is not text; save the sheet as CSV");
        changes.extend(add_sheet(&text.with_context(name)?, path, show)?);
    }
    let show = show.context("there is nothing to import")?;
    match &options.output {
        Some(path) => drop(show.save(path)?),
        None => {
            print_document(show.check().map_err(|mistakes| anyhow!("{}", mistakes[0]))?.text())?
        }
    }
    for change in changes {
        warn(change);
    }
    Ok(())
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let length = fs::File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(
        length as u64 <= MAX_BYTES,
        "it is over the {} MiB that can be imported",
        MAX_BYTES >> 20
    );
    Ok(bytes)
}

fn title(path: Option<&Path>) -> String {
    path.and_then(Path::file_stem).map_or("Untitled".into(), |stem| stem.display().to_string())
}

/// Returns a line for each value of the show that the sheet has changed. An error names every
/// faulty row.
fn add_sheet(text: &str, path: &Path, show: &mut ShowEditor) -> Result<Vec<String>> {
    let (sheet, Findings { faults, changes }) =
        if let Some(sheet) = Sheet::find(text, speakers::COLUMNS, &["x", "y"]) {
            let findings = speakers::add(&sheet, show);
            (sheet, findings)
        } else if let Some(sheet) = Sheet::find(text, cues::COLUMNS, &["number"]) {
            let findings = cues::add(&sheet, show);
            (sheet, findings)
        } else {
            bail!("{}: no row has the headings \"Cue\", or \"X\" and \"Y\"", path.display());
        };
    for heading in &sheet.unused {
        warn(format_args!("{}: the column \"{heading}\" is left out", path.display()));
    }
    let faults: Vec<_> = faults.iter().map(|fault| fault.in_file(path)).collect();
    ensure!(faults.is_empty(), "nothing was imported:\n{}", faults.join("\n"));
    ensure!(!sheet.rows.is_empty(), "{}: there is nothing under the headings", path.display());
    Ok(changes.iter().map(|change| change.in_file(path)).collect())
}

fn write_script(script: &str, path: Option<&Path>) -> Result<()> {
    let Some(path) = path else { return print_document(script) };
    let written = AtomicFile::adding(path).and_then(|file| file.commit_with(script));
    written.with_context(|| format!("cannot write {}", path.display()))
}
