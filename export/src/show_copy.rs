//! Gives the project's copy of the show what a rehearsal with stems needs.
//!
//! Each change goes into the show itself. A jump of the playhead goes back to the set-up cue, so a
//! value that was only in the unit's state would be lost.

use haasbox_protocol::words::Words;
use haasbox_show::{CueKey, EditRefusal, EditableShow, Named, Script, ShowEdit};
use haasbox_unit::Command;
use haasbox_unit::clock::{Clock, ClockCommand, ClockSource};
use haasbox_unit::show::{Cue, ListNumber};

use crate::note::Notes;
use crate::timeline::Timeline;
use crate::track::Track;
use crate::{audibility, names};

/// Names the inputs, ties the timed cues to the playhead, and opens a way for each stem.
pub(crate) fn prepare(
    show: &mut EditableShow,
    tracks: &[Track],
    timeline: &Timeline,
    notes: &mut Notes,
) -> Result<(), EditRefusal> {
    name_inputs(show, tracks)?;
    let mut added = Vec::new();
    for &list in &timeline.lists_to_follow {
        time_starting_cue(show, list, timeline, notes)?;
        let source = ClockCommand::Source { list, source: ClockSource::Host };
        let chase = ClockCommand::Chase { list: Some(list), on: true };
        added.extend(add_to_setup(show, &[source.into(), chase.into()])?);
    }
    let obstacles = audibility::find(show, tracks, timeline.start);
    let remedy = audibility::remedy(&obstacles, tracks, &show.state_after(Script::Setup));
    added.extend(add_to_setup(show, &remedy)?);

    if !added.is_empty() {
        notes.tell("Added to the set-up cue, in the project's copy of the show only:");
    }
    for action in added {
        notes.tell(format!("  {action}"));
    }
    for (input, _) in audibility::find(show, tracks, timeline.start) {
        notes.warn(format!("the show keeps input {input} silent for as long as its stem plays"));
    }
    Ok(())
}

/// Gives each input that has no name that of its track.
fn name_inputs(show: &mut EditableShow, tracks: &[Track]) -> Result<(), EditRefusal> {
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

/// The playhead takes the place of the operator who starts a list's clock. So the cue that starts
/// it gets the timecode to which it sets the clock, or else that at which the stems begin.
fn time_starting_cue(
    show: &mut EditableShow,
    list: ListNumber,
    timeline: &Timeline,
    notes: &mut Notes,
) -> Result<(), EditRefusal> {
    let is_its = |clock| clock == Clock::All || clock == Clock::List(list);
    let starts_it = |command| matches!(command, ClockCommand::Start(clock) if is_its(clock));
    let cues = show.cues().iter().map(|&(_, place)| &show.file().show.cues[place]);
    let Some(cue) = (cues.filter(|cue| cue.list == list))
        .take_while(|cue| cue.timecode.is_none())
        .find(|cue| clock_commands(cue).any(starts_it))
    else {
        return Ok(());
    };
    let stated = clock_commands(cue).find_map(|command| match command {
        ClockCommand::Set(clock, timecode) if is_its(clock) => Some(timecode),
        _ => None,
    });
    let (cue, timecode) = (CueKey::of(cue), stated.unwrap_or(timeline.start_code()));
    show.apply(&ShowEdit::CueField { cue, key: "timecode", text: timecode.to_string() })?;
    notes.tell(format!("The playhead takes {cue}, which starts the clock, at {timecode}"));
    Ok(())
}

fn clock_commands(cue: &Cue) -> impl Iterator<Item = ClockCommand> {
    cue.actions.iter().filter_map(|action| match action.request.as_ref()?.command {
        Command::Clock(command) => Some(command),
        _ => None,
    })
}

/// Returns the actions that it has added.
fn add_to_setup(show: &mut EditableShow, commands: &[Command]) -> Result<Vec<String>, EditRefusal> {
    let added: Vec<_> = commands.iter().map(|command| Words(command).to_string()).collect();
    if !added.is_empty() {
        let actions = [&show.written().script(Script::Setup)[..], &added].concat();
        show.apply(&ShowEdit::Actions { script: Script::Setup, actions })?;
    }
    Ok(added)
}
