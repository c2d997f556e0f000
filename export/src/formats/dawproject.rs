//! A DAWproject: a zip archive of the project's XML, its audio and its plugins' states.
//!
//! Each stem's track has a Haasbox Source, and is in a group that has the matrix. The host must
//! then run every Source before the matrix.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use haasbox_media::audio::{Reader, Writer};
use haasbox_media::stream::convert;
use haasbox_unit::Time;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::MATRIX_TRACK;
use super::xml::{Element, Ids};
use crate::note::Notes;
use crate::output::{Output, plain};
use crate::plugins::{PAIRS, Plugin, PluginState, SOURCE, VENDOR, VERSION};
use crate::project::Project;
use crate::stem::Stem;
use crate::track::Track;
use crate::{ExportError, names};

/// Bitwig keeps time in beats. At this tempo, a beat is a second.
const TEMPO: u32 = 60;
const MASTER_CHANNEL: &str = "master";
const GROUP_CHANNEL: &str = "matrix";

pub(super) fn write(
    project: &Project,
    output: &Output,
    notes: &mut Notes,
) -> Result<(), ExportError> {
    let file = output.begin()?;
    let zip = ZipWriter::new(BufWriter::new(file.as_file()));
    let mut archive = Archive { zip, output, project, ids: Ids::default() };
    let mut tracks = Vec::new();
    for track in &project.tracks {
        match &track.stem {
            Some(stem) if stem.channels > 2 => {
                let name = stem.file_name();
                notes.tell(format!("{name} is split into mono tracks, as Bitwig's are stereo"));
                tracks.extend(archive.add_split(track, stem)?);
            }
            _ => tracks.push(archive.add_track(track)?),
        }
    }
    archive.finish(tracks)?;
    file.commit().map_err(|error| output.unwritable(error))
}

struct Archive<'a> {
    zip: ZipWriter<BufWriter<&'a File>>,
    output: &'a Output,
    project: &'a Project,
    ids: Ids,
}

/// A track's place in the mixer, and its place in the arrangement.
struct TrackElements {
    track: Element,
    lanes: Element,
}

impl Archive<'_> {
    /// Adds a mono track for each channel of a wide stem.
    fn add_split(&mut self, track: &Track, stem: &Stem) -> Result<Vec<TrackElements>, ExportError> {
        let folder = tempfile::Builder::new().prefix(".haasbox-").tempdir_in(self.output.folder());
        let folder = folder.map_err(|error| self.output.unwritable(error))?;
        let (mut reader, mut tracks) = (Reader::open(&stem.path)?, Vec::new());
        let path = folder.path().join("channel.wav");
        for (channel, input) in track.inputs().enumerate() {
            let writer = Writer::create(&path, 1, stem.rate)?;
            convert(&mut reader, channel..channel + 1, stem.rate, writer)?;
            let name = names::of_channel(&track.name, channel, track.width);
            let stem = Some(Stem { path: path.clone(), channels: 1, ..*stem });
            tracks.push(self.add_track(&Track { name, input, width: 1, stem })?);
        }
        Ok(tracks)
    }

    fn add_track(&mut self, track: &Track) -> Result<TrackElements, ExportError> {
        let source = self.add_plugin(&SOURCE, &PluginState::of_source(track, self.project))?;
        let mut clips = Element::new("Clips").with("id", self.id());
        if let Some(stem) = &track.stem {
            let path = format!("audio/{} {}.{}", track.input, plain(&track.name), stem.extension());
            self.add_audio(&path, &stem.path)?;
            clips = clips.child(clip(&track.name, stem, &path, self.project.timeline.start));
        }
        let (id, channel_id) = (self.id(), self.id());
        let channel = self.channel(&channel_id, "regular", Some(GROUP_CHANNEL), Some(source));
        Ok(TrackElements {
            track: track_element(&id, &track.name, "audio").child(channel),
            lanes: Element::new("Lanes").with("track", &id).with("id", self.id()).child(clips),
        })
    }

    /// Adds the matrix and the XML, and ends the archive.
    fn finish(mut self, tracks: Vec<TrackElements>) -> Result<(), ExportError> {
        let (tracks, lanes): (Vec<_>, Vec<_>) =
            tracks.into_iter().map(|elements| (elements.track, elements.lanes)).unzip();
        let matrix = self.add_plugin(&PAIRS, &PluginState::of_matrix(self.project))?;
        let group = track_element(&self.id(), MATRIX_TRACK, "tracks")
            .child(self.channel(GROUP_CHANNEL, "submix", Some(MASTER_CHANNEL), Some(matrix)))
            .children(tracks);
        let master = track_element(&self.id(), "Master", "audio notes").child(self.channel(
            MASTER_CHANNEL,
            "master",
            None,
            None,
        ));

        let tempo = self.parameter("Tempo", TEMPO).with("unit", "bpm");
        let metre = Element::new("TimeSignature").with("numerator", 4).with("denominator", 4);
        let lanes = Element::new("Lanes").with("timeUnit", "beats").children(lanes);
        let project = Element::new("Project").with("version", "1.0").children([
            Element::new("Application").with("name", VENDOR).with("version", VERSION),
            Element::new("Transport").children([tempo, metre]),
            Element::new("Structure").children([group, master]),
            Element::new("Arrangement").with("id", self.id()).child(lanes).children(self.markers()),
        ]);
        let metadata =
            Element::new("MetaData").child(Element::new("Title").text(&self.project.name));

        let output = self.output;
        let end = || {
            self.add_file("metadata.xml", &metadata.to_document()?)?;
            self.add_file("project.xml", &project.to_document()?)?;
            self.zip.finish()?.flush()
        };
        end().map_err(|error| output.unwritable(error))
    }

    /// The schema does not allow an empty list of markers.
    fn markers(&self) -> Option<Element> {
        let markers = &self.project.timeline.markers;
        let elements = markers.iter().map(|marker| {
            Element::new("Marker").with("time", marker.time.seconds()).with("name", &marker.name)
        });
        (!markers.is_empty())
            .then(|| Element::new("Markers").with("timeUnit", "beats").children(elements))
    }

    fn channel(
        &mut self,
        id: &str,
        role: &str,
        destination: Option<&str>,
        plugin: Option<Element>,
    ) -> Element {
        let mut channel =
            Element::new("Channel").with("id", id).with("role", role).with("audioChannels", 2);
        if let Some(destination) = destination {
            channel = channel.with("destination", destination);
        }
        let pan =
            self.parameter("Pan", 0.5).with("unit", "normalized").with("min", 0).with("max", 1);
        let volume =
            self.parameter("Volume", 1).with("unit", "linear").with("min", 0).with("max", 2);
        channel
            .with("solo", false)
            .children(plugin.map(|plugin| Element::new("Devices").child(plugin)))
            .children([self.parameter("Mute", false), pan, volume])
    }

    /// Adds a plugin's state as Bitwig stores it, behind a mark and the plugin's ID.
    fn add_plugin(&mut self, plugin: &Plugin, state: &PluginState) -> Result<Element, ExportError> {
        let id = self.id();
        let path = format!("plugins/{id}.clap-preset");
        let id_length = (plugin.id.len() as u32).to_be_bytes();
        let preset = [b"clap", &id_length, plugin.id.as_bytes(), &state.to_clap()].concat();
        self.add_file(&path, &preset).map_err(|error| self.output.unwritable(error))?;
        Ok(Element::new("ClapPlugin")
            .with("id", id)
            .with("name", plugin.name)
            .with("deviceID", plugin.id)
            .with("deviceName", plugin.name)
            .with("deviceVendor", VENDOR)
            .with("deviceRole", "audioFX")
            .with("loaded", true)
            .child(Element::new("Parameters"))
            .child(self.parameter("Enabled", true))
            .child(Element::new("State").with("path", path)))
    }

    fn add_audio(&mut self, name: &str, path: &Path) -> Result<(), ExportError> {
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, mut file) =
            opened.map_err(|error| ExportError::Unreadable(path.into(), error))?;
        let copied = self.begin_file(name, size).and_then(|()| io::copy(&mut file, &mut self.zip));
        copied.map(drop).map_err(|error| self.output.unwritable(error))
    }

    fn add_file(&mut self, name: &str, contents: &[u8]) -> io::Result<()> {
        self.begin_file(name, contents.len() as u64)?;
        self.zip.write_all(contents)
    }

    /// Nothing is compressed, since audio would hardly shrink.
    fn begin_file(&mut self, name: &str, size: u64) -> io::Result<()> {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .large_file(size >= u32::MAX.into());
        Ok(self.zip.start_file(name, options)?)
    }

    fn parameter(&mut self, name: &'static str, value: impl std::fmt::Display) -> Element {
        Element::new(name).with("id", self.id()).with("name", name).with("value", value)
    }

    fn id(&mut self) -> String {
        format!("id{}", self.ids.next())
    }
}

fn track_element(id: &str, name: &str, content: &str) -> Element {
    let track = Element::new("Track").with("id", id).with("name", name);
    track.with("contentType", content).with("loaded", true)
}

/// A clip whose content is in seconds and has no warps, so that it is never stretched.
fn clip(name: &str, stem: &Stem, path: &str, start: Time) -> Element {
    let seconds = stem.length().seconds();
    let audio = Element::new("Audio")
        .with("channels", stem.channels)
        .with("sampleRate", stem.rate.hertz())
        .with("duration", seconds)
        .with("timeUnit", "seconds")
        .child(Element::new("File").with("path", path));
    Element::new("Clip")
        .with("name", name)
        .with("time", start.seconds())
        .with("duration", seconds)
        .with("contentTimeUnit", "seconds")
        .with("playStart", 0)
        .child(audio)
}
