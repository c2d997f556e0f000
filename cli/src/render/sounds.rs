//! Keeps a render from taking the place of a sound that is played.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use haasbox_media::audio::{Writer, has_audio_extension};
use haasbox_media::directory::{AUDIO_FOLDER, survey};
use haasbox_media::file::{folder_of, real_path};
use haasbox_show::ShowFile;
use haasbox_unit::playback::{Directory, Entry, Listing};
use haasbox_unit::{Channel, State};

use crate::overwrite::{Protected, Reason};

/// Watches for the render's output among the files that the unit plays.
pub(super) struct SoundGuard {
    output: PathBuf,
    /// The revisions by which the unit knows the file that the output would replace.
    revisions: Vec<u64>,
}

impl SoundGuard {
    /// Checks the cues of `show`, and those of the other shows whose folder holds `output`. An
    /// earlier render may be replaced whatever those others play, since it may be made for them.
    pub(super) fn new(output: &Path, show: Option<&Path>) -> Result<Self> {
        let mut guard = Self { output: output.to_owned(), revisions: Vec::new() };
        let real = real_path(output);
        if !has_audio_extension(&real) || !real.is_file() && show.is_none() {
            return Ok(guard);
        }
        let spares_others = real.is_file() && !Writer::has_written(&real);
        for folder in show_folders_holding(&real) {
            let own = show.filter(|show| real_path(folder_of(show)) == folder);
            if own.is_none() && !real.is_file() {
                continue;
            }
            let directory = survey(folder);
            let is_output = |name: &str| real_path(&folder.join(name)) == real;
            let replaced: Vec<_> =
                directory.audio.present().filter(|entry| is_output(&entry.name)).collect();
            guard.revisions.extend(replaced.iter().map(|entry| entry.contents.revision));

            let others = directory.shows.present().filter(|_| spares_others);
            let others = others.map(|entry| folder.join(&entry.name));
            for path in own.map(Path::to_owned).into_iter().chain(others) {
                let Ok(show) = ShowFile::read(&path) else { continue };
                let mut played = show.audio_files().filter_map(|file| directory.audio.find(file));
                if played.any(|entry| replaced.contains(&entry)) {
                    bail!(guard.refusal(Reason::PlayedBy(path)));
                }
                let name = real.strip_prefix(folder)?.to_string_lossy().replace('\\', "/");
                if !real.exists()
                    && let Some(hidden) = hidden_sound(&show, &directory, name)
                {
                    let (output, show) = (output.display(), path.display());
                    bail!("{show} would play {output} in place of {hidden}; write to another file");
                }
            }
        }
        Ok(guard)
    }

    /// Checks what is loaded now, since a script may load any file in any dialect.
    pub(super) fn check(&self, state: &State) -> Result<(), Protected> {
        if self.revisions.is_empty() {
            return Ok(());
        }
        let loaded = Channel::all().filter_map(|channel| state.playback.player(channel));
        let queued = state.playback.queued().map(|(_, player)| player);
        let mut files = loaded.chain(queued).filter_map(|player| player.file);
        if files.any(|file| self.revisions.contains(&file.audio.revision)) {
            return Err(self.refusal(Reason::Played));
        }
        Ok(())
    }

    fn refusal(&self, reason: Reason) -> Protected {
        Protected { path: self.output.clone(), reason }
    }
}

/// The folders that would list `sound` if a show were opened in them.
fn show_folders_holding(sound: &Path) -> impl Iterator<Item = &Path> {
    let is_audio_folder = |folder: &&Path| {
        folder.file_name().is_some_and(|name| name.eq_ignore_ascii_case(AUDIO_FOLDER))
    };
    let above_audio = sound.ancestors().skip(1).filter(is_audio_folder).filter_map(Path::parent);
    sound.parent().into_iter().chain(above_audio)
}

/// A sound of the show that a new file called `name` would hide, by matching its cue better.
fn hidden_sound<'a>(show: &ShowFile, directory: &'a Directory, name: String) -> Option<&'a str> {
    let mut entries = directory.audio.all().to_vec();
    let newcomer = Entry { number: u32::MAX, name, present: true, ..entries.first()?.clone() };
    entries.push(newcomer);
    let afterwards = Listing::new(entries);
    show.audio_files().find_map(|file| {
        let now = directory.audio.find(file).filter(|entry| entry.present)?;
        (afterwards.find(file)?.number != now.number).then_some(now.name.as_str())
    })
}
