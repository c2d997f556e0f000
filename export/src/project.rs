//! Everything that is decided about a project, whichever host it is for.

use std::path::Path;

use haasbox_bridge::{Bridge, Report};
use haasbox_media::directory::survey;
use haasbox_media::file::{folder_of, real_path};
use haasbox_protocol::words::Words;
use haasbox_show::{EditableShow, Named, Script, ShowEdit, ShowFile};
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::value::Property;
use haasbox_unit::{Channel, Channels, Control, Gain, SampleRate, Side, State, Time};

use crate::note::Notes;
use crate::stem::Stem;
use crate::timeline::Timeline;
use crate::track::Track;
use crate::{ExportError, audibility, matching, names};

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

        name_inputs(&mut show, &tracks)?;
        prepare_setup(&mut show, &tracks, &timeline, notes)?;
        let top = show.state_after(Script::Setup);
        Ok(Self {
            name: names::printable(&show.file().show.name),
            rate: commonest_rate(stems()),
            loudspeakers: count_loudspeakers(show.file(), &top),
            saved_unit: save_unit(show.file(), show_path, notes),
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

/// Gives each input that has no name that of its track.
fn name_inputs(show: &mut EditableShow, tracks: &[Track]) -> Result<(), ExportError> {
    for track in tracks {
        for (channel, input) in track.inputs().enumerate() {
            let named = Named::Input(input.index() as u8 + 1);
            if !show.file().names.contains_key(&named) {
                let name = names::of_channel(&track.name, channel, track.width);
                show.apply(&ShowEdit::Name(named, name))?;
            }
        }
    }
    Ok(())
}

/// Has the set-up cue open a way for each stem, and tie the timed cues to the playhead. A jump of
/// the playhead goes back to that cue, so a value that was only in the unit's state would be lost.
fn prepare_setup(
    show: &mut EditableShow,
    tracks: &[Track],
    timeline: &Timeline,
    notes: &mut Notes,
) -> Result<(), ExportError> {
    let obstacles = audibility::find(show, tracks, timeline.start);
    let remedy = audibility::remedy(&obstacles, tracks, &show.state_after(Script::Setup));
    let mut added: Vec<_> = remedy.iter().map(|command| Words(command).to_string()).collect();
    for list in &timeline.lists_to_follow {
        added.push(format!("list {list} clock source host"));
        added.push(format!("list {list} clock chase on"));
    }
    if added.is_empty() {
        return Ok(());
    }

    notes.tell("Added to the set-up cue, in the project's copy of the show only:");
    for action in &added {
        notes.tell(format!("  {action}"));
    }
    let actions = [show.written().script(Script::Setup), added].concat();
    show.apply(&ShowEdit::Actions { script: Script::Setup, actions })?;
    for (input, _) in audibility::find(show, tracks, timeline.start) {
        notes.warn(format!("the show keeps input {input} silent for as long as its stem plays"));
    }
    Ok(())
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
