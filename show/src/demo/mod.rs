//! The demo show, which is built in, and its sounds, which are made when they are needed.

mod sounds;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use haasbox_unit::{SampleRate, Time};

use haasbox_media::audio::Writer;

const SHOW: &str = include_str!("../../../presets/demo/demo.toml");
const RATE: SampleRate = SampleRate::HZ_48000;
/// By then the show has faded both performers out.
const LENGTH: Time = Time::from_millis(30_500);

/// Puts the demo show and its sounds in `folder`, and returns the show's path. A file that is
/// there already is left alone, since the user may have changed it.
///
/// # Errors
/// If a file cannot be written.
pub fn write(folder: &Path) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    unless_there(&folder.join("singer.wav"), |path| perform(path, sounds::singer))?;
    unless_there(&folder.join("bells.wav"), |path| perform(path, sounds::bells))?;
    let show = folder.join("demo.toml");
    unless_there(&show, |path| fs::write(path, SHOW))?;
    Ok(show)
}

/// A file gets its name only once it is whole, or a half-written one would be kept for ever.
fn unless_there(path: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
    if path.exists() {
        return Ok(());
    }
    let draft = path.with_added_extension("part");
    write(&draft).and_then(|()| fs::rename(&draft, path))
}

fn perform(path: &Path, performer: fn(usize) -> Vec<f32>) -> io::Result<()> {
    let frames = RATE.frames(LENGTH) as usize;
    let written = Writer::create(path, 1, RATE).and_then(|mut file| {
        file.write(&[performer(frames)], 0..frames)?;
        file.finish()
    });
    written.map_err(io::Error::other)
}
