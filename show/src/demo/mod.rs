//! The demo show, which is built in, and its sounds, which are made when they are needed.

mod sounds;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use haasbox_media::audio::Writer;
use haasbox_media::file::AtomicFile;
use haasbox_unit::{SampleRate, Time};

const SHOW: &str = include_str!("../../../presets/demo/demo.toml");
const RATE: SampleRate = SampleRate::HZ_48000;
/// The length of each sound. The show has faded both performers out by then.
const LENGTH: Time = Time::from_millis(30_500);

/// Puts the demo show and its sounds in `folder`, and returns the show's path. A file that is
/// there already is left alone, since the user may have changed it.
///
/// # Errors
/// If a file cannot be written.
pub fn write(folder: &Path) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    write_sound(&folder.join("singer.wav"), sounds::singer)?;
    write_sound(&folder.join("bells.wav"), sounds::bells)?;
    let show = folder.join("demo.toml");
    if !show.exists() {
        AtomicFile::adding(&show)?.commit_with(SHOW)?;
    }
    Ok(show)
}

fn write_sound(path: &Path, synthesise: fn(usize) -> Vec<f32>) -> io::Result<()> {
    if path.exists() {
        return Ok(());
    }
    let (file, frames) = (AtomicFile::adding(path)?, RATE.frames(LENGTH) as usize);
    let written = Writer::within(&file, path, 1, RATE).and_then(|mut writer| {
        writer.write(&[synthesise(frames)], 0..frames)?;
        writer.finish()
    });
    written.map_err(io::Error::other)?;
    file.commit()
}
