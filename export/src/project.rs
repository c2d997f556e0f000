//! Everything that is decided about a project, whichever host it is for.

use std::path::Path;

use haasbox_bridge::{Bridge, Report};
use haasbox_feed::Identity;
use haasbox_media::directory::survey;
use haasbox_media::file::{folder_of, real_path};
use haasbox_show::{EditableShow, Named, Script, ShowFile};
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::value::Property;
use haasbox_unit::{Channel, Channels, Control, Gain, SampleRate, Side, State, Time};

use crate::note::Notes;
use crate::stem::Stem;
use crate::timeline::Timeline;
use crate::track::Track;
use crate::{ExportError, matching, names, show_copy};

pub(crate) struct Project {
    pub(crate) name: String,
    pub(crate) rate: SampleRate,
    /// The tracks, in order of input.
    pub(crate) tracks: Vec<Track>,
    pub(crate) timeline: Timeline,
    /// How many outputs, from the first, the show has a use for.
    pub(crate) loudspeakers: usize,
    /// The unit at the top of the show.
    pub(crate) top: Box<State>,
    /// The same, with the show and with the preview on, as the plugin saves it.
    pub(crate) saved_unit: String,
    /// What the project's Sources know its matrix by.
    pub(crate) identity: Identity,
}

impl Project {
    pub(crate) fn plan(
        mut show: EditableShow,
        show_path: &Path,
        stems: Vec<Stem>,
        notes: &mut Notes,
    ) -> Result<Self, ExportError> {
        warn_of_doubles(show.file(), show_path, &stems, notes);
        let tracks = matching::tracks(stems, show.file(), routed_inputs(&show), notes);
        let stems = || tracks.iter().filter_map(|track| track.stem.as_ref());
        let length = stems().map(Stem::length).max().unwrap_or(Time::ZERO);
        let timeline = Timeline::new(&show, length, notes);

        show_copy::prepare(&mut show, &tracks, &timeline, notes)?;
        let top = show.state_after(Script::Setup);
        Ok(Self {
            name: names::printable(&show.file().show.name),
            rate: commonest_rate(stems()),
            loudspeakers: count_loudspeakers(show.file(), &top),
            saved_unit: save_unit(show.file(), show_path, notes),
            identity: Identity::random(),
            tracks,
            timeline,
            top,
        })
    }
}

/// Warns of each stem that the show's own cues play too.
fn warn_of_doubles(show: &ShowFile, show_path: &Path, stems: &[Stem], notes: &mut Notes) {
    if show_path.parent().is_none() || show.audio_files().next().is_none() {
        return;
    }
    let folder = folder_of(show_path);
    let directory = survey(folder);
    let played = show.audio_files().filter_map(|file| directory.audio.find(file));
    let played: Vec<_> = played.map(|entry| real_path(&folder.join(&entry.name))).collect();
    for stem in stems.iter().filter(|stem| played.contains(&real_path(&stem.path))) {
        let name = stem.file_name();
        notes.warn(format!("a cue plays {name} too, so it is heard twice once that cue has gone"));
    }
}

/// The inputs that the show places or routes, at its top or in any cue.
fn routed_inputs(show: &EditableShow) -> Channels {
    let top = show.state_after(Script::Setup);
    let is_routed = |&input: &Channel| {
        Channel::all().any(|output| top.mixer.crosspoint(input, output).level.target() != Gain::OFF)
    };
    let mut routed: Channels = Channel::all().filter(is_routed).collect();
    for action in show.file().show.cues.iter().flat_map(|cue| &cue.actions) {
        routed.set(action.effect(&top).values().rows(Property::CrosspointLevel), true);
    }
    routed
}

/// The rate of most stems. Rates too low for a sound card do not count.
fn commonest_rate<'a>(stems: impl Iterator<Item = &'a Stem>) -> SampleRate {
    let rates: Vec<_> = stems.map(|stem| stem.rate).filter(|rate| rate.hertz() >= 44_100).collect();
    let count = |rate| rates.iter().filter(|&&other| other == rate).count();
    let commonest = rates.iter().copied().max_by_key(|&rate| (count(rate), rate.hertz()));
    commonest.unwrap_or(SampleRate::HZ_48000)
}

/// The number of the last output that is placed, named or raised, and at least 2.
fn count_loudspeakers(show: &ShowFile, top: &State) -> usize {
    let is_used = |&output: &Channel| {
        top.stage.speakers[output.index()].is_some()
            || show.names.contains_key(&Named::Output(output.index() as u8 + 1))
            || top.mixer.strip(Side::Output, output).level.target() != Gain::OFF
    };
    let mut used: Channels = Channel::all().filter(is_used).collect();
    for action in show.show.cues.iter().flat_map(|cue| &cue.actions) {
        used.set(action.effect(top).named_values().columns(Property::OutputLevel), true);
    }
    used.iter().last().map_or(0, |last| last.index() + 1).max(2)
}

/// Opens the show on a unit with no ports, so that what is saved is what the plugin would save.
fn save_unit(show: &ShowFile, show_path: &Path, notes: &mut Notes) -> String {
    let (bridge, _audio) = Bridge::new(Control::default());
    let reports = bridge.reports();
    bridge.start_afresh(show_path, show.clone());
    bridge.submit(HeadphonesCommand::Enable(true).into());
    let saved = bridge.save();
    for report in reports.try_iter() {
        if let Report::Problem(problem) = report {
            notes.warn(problem);
        }
    }
    saved
}
