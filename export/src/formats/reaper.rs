//! A Reaper project. Its text is a tree of chunks, whose lines are a key and some fields.
//!
//! The stems' tracks come first. The matrix's track receives from them, and the tracks of the
//! headphones and of the loudspeakers receive from it.

use std::fmt::Display;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine as _};
use haasbox_unit::{CHANNELS, Gain, Time};

use super::{LOUDSPEAKERS_TRACK, MATRIX_TRACK};
use crate::ExportError;
use crate::note::Notes;
use crate::output::Output;
use crate::plugins::{MATRIX, PluginState, VENDOR};
use crate::project::Project;
use crate::stem::Stem;
use crate::track::Track;

const HEADPHONES_TRACK: &str = "Headphones";
const QUOTES: [char; 3] = ['"', '\'', '`'];
/// The bytes on each line of a state, which make 128 characters.
const STATE_LINE_BYTES: usize = 96;
/// In a send, this plus an index is that one channel. Zero is the first pair.
const MONO: usize = 1024;
/// In a send, this times a number of pairs is that many pairs, if they are more than one.
const PAIRS: usize = 1024;

pub(super) fn write(
    mut project: Project,
    output: &Output,
    notes: &mut Notes,
) -> Result<(), ExportError> {
    for track in &mut project.tracks {
        if let Some(stem) = track.stem.as_mut().filter(|stem| !can_quote(&stem.path)) {
            let copy = output.copy(stem, track.input, stem.rate)?;
            let (name, place) = (stem.file_name(), copy.path.display());
            notes.tell(format!("Reaper cannot be given the path of {name}, so it plays {place}"));
            *stem = copy;
        }
    }

    let mut text = Chunks::default();
    text.chunk("REAPER_PROJECT 0.1 \"7.0\" 0", |text| {
        text.line(format_args!("SAMPLERATE {} 0 0", project.rate.hertz()));
        text.line(format_args!("CURSOR {}", project.timeline.start.seconds()));
        text.line("TEMPO 120 4 4");
        // Items keep their time whatever the tempo, and a centred mono item keeps its level.
        text.line("TIMELOCKMODE 0");
        text.line("PANLAW 1");
        text.line("MASTER_NCH 2 2");
        text.line("MASTERHWOUT 0 0 1 0 0 0 0 -1");
        for (number, marker) in (1..).zip(&project.timeline.markers) {
            let (seconds, name) = (marker.time.seconds(), quoted(&marker.name));
            text.line(format_args!("MARKER {number} {seconds} {name} 0"));
        }
        for track in &project.tracks {
            text.stem_track(track, project.timeline.start, &output.folder());
        }
        text.matrix_track(&project);
        text.output_tracks(&project);
    });
    output.write(text.text)
}

#[derive(Default)]
struct Chunks {
    text: String,
    depth: usize,
}

impl Chunks {
    fn stem_track(&mut self, track: &Track, start: Time, folder: &Path) {
        self.track(&track.name, track.channels(), |text| {
            text.line("MAINSEND 0 0");
            if let Some(stem) = &track.stem {
                text.item(stem, start, folder);
            }
        });
    }

    fn item(&mut self, stem: &Stem, start: Time, folder: &Path) {
        // A stem below the project's folder can move with it.
        let path = stem.path.strip_prefix(folder).unwrap_or(&stem.path);
        let source = match &*stem.extension() {
            "flac" => "SOURCE FLAC",
            "mp3" => "SOURCE MP3",
            _ => "SOURCE WAVE",
        };
        self.chunk("ITEM", |text| {
            text.line(format_args!("POSITION {}", start.seconds()));
            text.line(format_args!("LENGTH {}", stem.length().seconds()));
            text.line("LOOP 0");
            text.line("FADEIN 1 0 0");
            text.line("FADEOUT 1 0 0");
            text.line(format_args!("NAME {}", quoted(&stem.file_name())));
            text.chunk(source, |text| {
                text.line(format_args!("FILE {}", quoted(&path.to_string_lossy())));
            });
        });
    }

    fn matrix_track(&mut self, project: &Project) {
        self.track(MATRIX_TRACK, CHANNELS, |text| {
            // Without anticipative processing, a live GO is heard at once.
            text.line("PERF 2");
            for (index, track) in project.tracks.iter().enumerate() {
                for (channel, input) in track.destinations().into_iter().enumerate() {
                    text.receive(index, MONO + channel, MONO + input.index(), track.gain());
                }
            }
            text.line("MAINSEND 0 0");
            text.chunk("FXCHAIN", |text| {
                text.line("BYPASS 0 0 0");
                let plugin =
                    format!("CLAP \"CLAP: {} ({VENDOR})\" {} \"\"", MATRIX.name, MATRIX.id);
                text.chunk(&plugin, |text| {
                    text.line("CFG 4 0 0 \"\"");
                    text.chunk("STATE", |text| {
                        let state = PluginState::of_matrix(project).to_clap();
                        for bytes in state.chunks(STATE_LINE_BYTES) {
                            text.line(BASE64_STANDARD.encode(bytes));
                        }
                    });
                });
                // The plugin's window gets every key, Space and Backspace included.
                text.line("WAK 1 0");
            });
        });
    }

    /// The loudspeakers are muted, because outputs 1 and 2 carry the preview, and the master has
    /// the hardware outputs of those numbers.
    fn output_tracks(&mut self, project: &Project) {
        let matrix = project.tracks.len();
        self.track(HEADPHONES_TRACK, 2, |text| {
            text.receive(matrix, 0, 0, Gain::UNITY);
            text.line("MAINSEND 1 0");
        });
        self.track(LOUDSPEAKERS_TRACK, project.loudspeakers, |text| {
            text.line("MUTESOLO 1 0 0");
            let pairs = project.loudspeakers.div_ceil(2);
            text.receive(matrix, if pairs > 1 { PAIRS * pairs } else { 0 }, 0, Gain::UNITY);
            text.line("MAINSEND 0 0");
            for channel in (MONO..).take(project.loudspeakers) {
                text.line(format_args!("HWOUT {channel} 0 1 0 0 0 {channel} -1:U -1"));
            }
        });
    }

    fn track(&mut self, name: &str, channels: usize, rest: impl FnOnce(&mut Self)) {
        self.chunk("TRACK", |text| {
            text.line(format_args!("NAME {}", quoted(name)));
            text.line(format_args!("NCHAN {}", channels.next_multiple_of(2)));
            rest(text);
        });
    }

    /// A post-fader receive, without MIDI, from the track of this index.
    fn receive(&mut self, track: usize, from: usize, to: usize, Gain(gain): Gain) {
        self.line(format_args!("AUXRECV {track} 0 {gain} 0 0 0 0 {from} {to} -1:U 31 -1 ''"));
    }

    fn chunk(&mut self, header: &str, contents: impl FnOnce(&mut Self)) {
        self.line(format_args!("<{header}"));
        self.depth += 1;
        contents(self);
        self.depth -= 1;
        self.line(">");
    }

    fn line(&mut self, line: impl Display) {
        self.text += &format!("{}{line}\n", "  ".repeat(self.depth));
    }
}

/// Text in a kind of quote that it does not contain. The format has no escapes, so in text with
/// all three a backtick becomes an apostrophe, as it does in Reaper.
fn quoted(text: &str) -> String {
    match QUOTES.into_iter().find(|&quote| !text.contains(quote)) {
        Some(quote) => format!("{quote}{text}{quote}"),
        None => format!("`{}`", text.replace('`', "'")),
    }
}

fn can_quote(path: &Path) -> bool {
    path.to_str().is_some_and(|path| {
        !path.contains(char::is_control) && !QUOTES.into_iter().all(|quote| path.contains(quote))
    })
}
