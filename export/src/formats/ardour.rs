//! An Ardour session, as Ardour 7 saves one. What it leaves out, Ardour fills in.
//!
//! Each stem's track is connected to the matrix's bus. That feeds the master with its first two
//! outputs, and a muted bus with those of the loudspeakers.

use base64::prelude::{BASE64_STANDARD, Engine as _};
use haasbox_unit::{CHANNELS, Gain, Time};

use super::xml::{Element, Ids};
use super::{LOUDSPEAKERS_TRACK, MATRIX_TRACK};
use crate::note::Notes;
use crate::output::Output;
use crate::plugins::{PluginState, WIDE};
use crate::project::Project;
use crate::stem::Stem;
use crate::track::Track;
use crate::{ExportError, names};

const SESSION_VERSION: u32 = 7002;
/// Ardour's unit of time.
const TICKS_PER_SECOND: u32 = 282_240_000;
/// How far the session runs on after the last stem, so that an export has the reverb's tail.
const TAIL: Time = Time::from_millis(5000);
const MASTER: &str = "Master";
/// The names that a stem's track cannot have, since ports are known by their track's name.
const RESERVED: [&str; 7] =
    [MASTER, MATRIX_TRACK, LOUDSPEAKERS_TRACK, "Monitor", "Click", "auditioner", "LTC"];

pub(super) fn write(
    mut project: Project,
    output: &Output,
    notes: &mut Notes,
) -> Result<(), ExportError> {
    let mut taken = Vec::from(RESERVED.map(String::from));
    for track in &mut project.tracks {
        // A colon parts the name of a port from that of its program.
        track.name = names::unique(&track.name.replace(':', "-"), &taken);
        taken.push(track.name.clone());
        // Ardour would play a file of another rate at the wrong pitch.
        let needs_copy = |stem: &&mut Stem| {
            let has_plain_path =
                stem.path.to_str().is_some_and(|path| !path.contains(char::is_control));
            stem.rate != project.rate || stem.extension() == "mp3" || !has_plain_path
        };
        if let Some(stem) = track.stem.as_mut().filter(needs_copy) {
            let copy = output.copy(stem, track.input, project.rate)?;
            let (name, hertz, place) = (stem.file_name(), copy.rate.hertz(), copy.path.display());
            notes.tell(format!("{name} is copied for Ardour, at {hertz} Hz, to {place}"));
            *stem = copy;
        }
    }
    let document = Session::default().build(&project, &output.title()).to_document();
    output.write(document.map_err(|error| output.unwritable(error))?)
}

#[derive(Default)]
struct Session {
    ids: Ids,
    sources: Vec<Element>,
    regions: Vec<Element>,
    playlists: Vec<Element>,
    routes: Vec<Element>,
}

/// A track or a bus. Its panner is bypassed, so each channel leaves by the output of its number.
struct Route<'a> {
    name: &'a str,
    kind: &'a str,
    /// For each channel, the ports that its output feeds.
    outputs: Vec<Vec<String>>,
    gain: Gain,
    is_muted: bool,
    plugin: Option<Element>,
}

impl<'a> Route<'a> {
    fn new(name: &'a str, kind: &'a str, outputs: impl Iterator<Item = Vec<String>>) -> Self {
        let outputs = outputs.collect();
        Self { name, kind, outputs, gain: Gain::UNITY, is_muted: false, plugin: None }
    }
}

impl Session {
    fn build(mut self, project: &Project, name: &str) -> Element {
        let to_hardware =
            |count| (1..=count).map(|number| vec![format!("system:playback_{number}")]);
        self.add_bus(Route::new(MASTER, "MasterOut", to_hardware(2)));
        for track in &project.tracks {
            self.add_track(track, project.timeline.start);
        }
        let from_matrix = (0..CHANNELS).map(|output| {
            let buses = [(MASTER, 2), (LOUDSPEAKERS_TRACK, project.loudspeakers)].into_iter();
            buses
                .filter(|&(_, width)| output < width)
                .map(|(bus, _)| input_port(bus, output))
                .collect()
        });
        let plugin_id = self.ids.next();
        let plugin = Some(matrix(plugin_id, project));
        let bus_id =
            self.add_bus(Route { plugin, ..Route::new(MATRIX_TRACK, "AudioBus", from_matrix) });
        // The session opens with the plugin's own window showing.
        let window = Element::new("Window").with("name", format_args!("P-{bus_id}-{plugin_id}"));
        let window = window.with("visible", 1).with("custom-ui", 1);
        let speakers =
            Route::new(LOUDSPEAKERS_TRACK, "AudioBus", to_hardware(project.loudspeakers));
        self.add_bus(Route { is_muted: true, ..speakers });

        let timeline = &project.timeline;
        let mut locations =
            vec![self.location("session", timeline.start, timeline.end + TAIL, "IsSessionRange")];
        for marker in &timeline.markers {
            locations.push(self.location(&marker.name, marker.time, marker.time, "IsMark"));
        }

        // Ardour does not open a session that states no format for its recordings.
        let format = Element::new("Option").with("name", "native-file-data-format");
        let config = Element::new("Config").child(format.with("value", "FormatFloat"));
        let click =
            Element::new("Click").child(self.outputs("Click", &to_hardware(2).collect::<Vec<_>>()));

        Element::new("Session")
            .with("version", SESSION_VERSION)
            .with("name", name)
            .with("sample-rate", project.rate.hertz())
            .with("session-range-is-free", 1)
            .with("id-counter", self.ids.next())
            .children([
                config,
                Element::new("Metadata"),
                Element::new("Sources").children(self.sources),
                Element::new("Regions").children(self.regions),
                Element::new("Locations").children(locations),
                Element::new("Bundles"),
                Element::new("Routes").children(self.routes),
                Element::new("Playlists").children(self.playlists),
                Element::new("UnusedPlaylists"),
                Element::new("RouteGroups"),
                click,
                tempo_map(),
                Element::new("Extra").child(Element::new("UI").child(window)),
            ])
    }

    /// Returns its ID.
    fn add_bus(&mut self, route: Route) -> usize {
        let id = self.ids.next();
        let bus = self.route(id, route);
        self.routes.push(bus);
        id
    }

    fn add_track(&mut self, track: &Track, start: Time) {
        let (id, playlist) = (self.ids.next(), self.ids.next());
        let region = track.stem.as_ref().map(|stem| self.add_stem(stem, start));
        self.playlists.push(
            Element::new("Playlist")
                .with("id", playlist)
                .with("name", &track.name)
                .with("type", "audio")
                .with("orig-track-id", id)
                .children(region),
        );
        let outputs = track.destinations().into_iter();
        let outputs = outputs.map(|input| vec![input_port(MATRIX_TRACK, input.index())]);
        let route = Route { gain: track.gain(), ..Route::new(&track.name, "AudioTrack", outputs) };
        let route = self.route(id, route).with("audio-playlist", playlist).with("mode", "Normal");
        self.routes.push(route);
    }

    /// Adds a source for each channel and a region for the whole file. Returns the region that
    /// goes on the track.
    fn add_stem(&mut self, stem: &Stem, start: Time) -> Element {
        let sources: Vec<_> = (0..stem.channels).map(|_| self.ids.next()).collect();
        for (channel, id) in sources.iter().enumerate() {
            // The origin is where Ardour looks for a file that is outside the session.
            let source = Element::new("Source").with("id", id).with("type", "audio");
            let source = source.with("name", stem.file_name()).with("origin", stem.path.display());
            self.sources.push(source.with("channel", channel).with("flags", ""));
        }
        let mut region = |name: String, position: Time| {
            let mut region = Element::new("Region")
                .with("id", self.ids.next())
                .with("name", name)
                .with("type", "audio")
                .with("start", time(Time::ZERO))
                .with("length", format_args!("{}@{}", time(stem.length()), time(position)))
                .with("external", 1)
                .with("fade-in-active", 0)
                .with("fade-out-active", 0)
                .with("channels", stem.channels);
            for (channel, source) in sources.iter().enumerate() {
                region = region.with(&format!("source-{channel}"), source);
                region = region.with(&format!("master-source-{channel}"), source);
            }
            region
        };
        self.regions.push(region(stem.title(), Time::ZERO).with("whole-file", 1));
        region(stem.title() + ".1", start)
    }

    fn route(&mut self, id: usize, route: Route) -> Element {
        let Route { name, kind, outputs, gain, is_muted, plugin } = route;
        let inputs = (0..outputs.len()).map(|index| port(input_port(name, index)));
        let presentation = Element::new("PresentationInfo")
            .with("order", self.routes.len())
            .with("flags", format_args!("{kind},OrderSet"));
        let mute = Element::new("MuteMaster")
            .with("mute-point", "PostFader,Listen,Main")
            .with("muted", u8::from(is_muted));
        let fader = self.processor("Amp", "amp").child(self.control("gaincontrol", gain.0));
        let delivery = (self.processor(name, "main-outs").with("role", "Main"))
            .with("own-input", 1)
            .with("own-output", 0)
            .with("output", name)
            .child(Element::new("PannerShell").with("bypassed", 1));
        Element::new("Route")
            .with("version", SESSION_VERSION)
            .with("id", id)
            .with("name", name)
            .with("default-type", "audio")
            .with("strict-io", 0)
            .with("active", 1)
            .child(presentation)
            .child(self.io(name, "Input").children(inputs))
            .child(self.outputs(name, &outputs))
            .child(mute)
            .child(self.control("mute", u8::from(is_muted).into()))
            .children(plugin)
            .children([fader, delivery])
    }

    fn outputs(&mut self, name: &str, outputs: &[Vec<String>]) -> Element {
        let connection = |other| Element::new("Connection").with("other", other);
        self.io(name, "Output").children((1..).zip(outputs).map(|(number, others)| {
            port(format!("{name}/audio_out {number}")).children(others.iter().map(connection))
        }))
    }

    fn io(&mut self, name: &str, direction: &str) -> Element {
        self.named("IO", name).with("direction", direction).with("default-type", "audio")
    }

    fn processor(&mut self, name: &str, kind: &str) -> Element {
        self.named("Processor", name).with("type", kind).with("active", 1)
    }

    fn control(&mut self, name: &str, value: f32) -> Element {
        self.named("Controllable", name).with("value", value)
    }

    fn location(&mut self, name: &str, start: Time, end: Time, flags: &str) -> Element {
        let location = self.named("Location", name).with("flags", flags).with("locked", 0);
        location.with("start", time(start)).with("end", time(end))
    }

    fn named(&mut self, element: &'static str, name: &str) -> Element {
        Element::new(element).with("id", self.ids.next()).with("name", name)
    }
}

fn matrix(id: usize, project: &Project) -> Element {
    let class: String = WIDE.id.bytes().map(|byte| format!("{byte:02X}")).collect();
    let preset = vst3_preset(&class, &PluginState::of_matrix(project).to_vst3());
    let chunk = Element::new("chunk").text(BASE64_STANDARD.encode(preset));
    Element::new("Processor")
        .with("id", id)
        .with("name", WIDE.name)
        .with("type", "vst3")
        .with("active", 1)
        .with("unique-id", class)
        .with("count", 1)
        .child(Element::new("vst3").child(chunk))
}

fn port(name: String) -> Element {
    Element::new("Port").with("type", "audio").with("name", name)
}

fn input_port(route: &str, index: usize) -> String {
    format!("{route}/audio_in {}", index + 1)
}

/// A time on the audio clock, as opposed to one in beats.
fn time(time: Time) -> String {
    format!("a{}", time.units(TICKS_PER_SECOND))
}

fn tempo_map() -> Element {
    let at_zero =
        |name| Element::new(name).with("sclock", 0).with("quarters", "0:0").with("bbt", "1|1|0");
    let tempo = (at_zero("Tempo").with("npm", 120).with("enpm", 120).with("note-type", 4))
        .with("type", "Tempo::Constant")
        .with("active", 1)
        .with("locked-to-meter", 0)
        .with("continuing", 0)
        .with("omega", 0);
    let metre = at_zero("Meter").with("note-value", 4).with("divisions-per-bar", 4);
    Element::new("TempoMap").with("superclocks-per-second", TICKS_PER_SECOND).children([
        Element::new("Tempos").child(tempo),
        Element::new("Meters").child(metre),
        Element::new("MusicTimes"),
    ])
}

/// A VST3 preset: a header, the component's state, and a list of chunks with that one in it.
fn vst3_preset(class: &str, state: &[u8]) -> Vec<u8> {
    const HEADER_BYTES: u64 = 48;
    let (one, size) = (1_u32.to_le_bytes(), state.len() as u64);
    let header: [&[u8]; 4] =
        [b"VST3", &one, class.as_bytes(), &(HEADER_BYTES + size).to_le_bytes()];
    let list: [&[u8]; 5] =
        [b"List", &one, b"Comp", &HEADER_BYTES.to_le_bytes(), &size.to_le_bytes()];
    [&header.concat(), state, &list.concat()].concat()
}
