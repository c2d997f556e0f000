//! The show controller: cue lists, running cues and their triggers.

mod alarms;
mod all_off;
mod apply;
mod behaviour;
mod chase;
mod chase_job;
mod command;
mod compiled;
mod controller;
mod definition;
mod dry_run;
mod event;
mod fades;
mod lists;
mod live_edit;
mod number;
mod opening;
mod project;
mod reference;
mod runs;
mod standby;
mod triggers;
mod upcoming;

pub use chase_job::ChaseJob;
pub use command::{
    AllOffActions, ChaseTarget, GpiInput, ResetActions, ShowCommand, ShowPath, ShowRef, Step,
};
pub use compiled::CompiledShow;
pub(crate) use controller::Controller;
pub use definition::{Action, Cue, CueList, Follow, ImageDefinition, MidiTrigger, Show};
pub use event::{Author, ShowEvent, ShowRefusal, WantedShow};
pub use number::{CueNumber, CueRef, ListNumber, PathNumber};
pub use opening::{PreparedShow, Start};
pub use project::ProjectSnapshot;

pub use crate::released::show::*;

use crate::clock::{ClockCommand, ClockSource, Stopwatch, TimecodeClock};
use crate::{Command, Time};

/// How many lists can be open at once.
pub const OPEN_LISTS: usize = 8;

/// Where the show has got to, as status replies tell it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShowState {
    /// The open show's file number, or 0 if none is open.
    pub number: u32,
    /// The open show's name, cut short if it is long.
    pub name: arrayvec::ArrayString<64>,
    /// About how much memory the open show takes.
    pub bytes: usize,
    /// The last cue to go.
    pub current_cue: Option<CueNumber>,
    /// The time since the current cue went.
    pub cue_clock: Stopwatch,
    /// How many cues have actions still to come.
    pub live_cues: u32,
    /// How many actions those cues have still to come.
    pub live_actions: u32,
    /// The address lines at the last contact closure.
    pub gpi_address: u8,
    /// Whether a list clock or the show clock is running toward a cue.
    pub awaits_clock: bool,
    /// Whether the show has been starting the same cues by itself since the last GO.
    pub is_looping: bool,
    /// The lists that open with the show, from bit 0 on.
    pub opens_with_show: u128,
    /// The open lists, in order.
    pub lists: [Option<ListStatus>; OPEN_LISTS],
    /// The latest cues to go that have actions or fades still to finish.
    pub running: [Option<RunningCue>; 16],
    /// Whether STOP is holding anything that RESUME would let go.
    pub is_paused: bool,
    /// Whether ALL_OFF has taken away anything that RESTORE would bring back.
    pub is_all_off: bool,
}

/// How far a cue has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunningCue {
    /// Its list.
    pub list: ListNumber,
    /// Its path.
    pub path: PathNumber,
    /// Its number.
    pub number: CueNumber,
    /// The time since it went, which stands still while it is held.
    pub watch: Stopwatch,
    /// What `watch` will show when the cue has nothing more to do.
    pub length: Time,
}

/// Where an open list has got to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ListStatus {
    /// Which list it is.
    pub number: ListNumber,
    /// The path that it is on.
    pub path: PathNumber,
    /// The cue that the next GO starts.
    pub standby: Option<CueNumber>,
    /// The cue with which it ends, unless it is empty.
    pub last_cue: Option<(PathNumber, CueNumber)>,
    /// Its clock.
    pub clock: TimecodeClock,
    /// What the clock follows when it chases.
    pub source: ClockSource,
    /// Whether the clock chases.
    pub chasing: bool,
    /// Whether the standby moves when the clock jumps.
    pub slave: bool,
}

impl ShowState {
    /// The commands that put the open lists of a show that has just opened where these are.
    pub fn commands(&self) -> Vec<Command> {
        let is_open = |list| self.lists.iter().flatten().any(|open| open.number == list);
        let closed = self.first_lists().filter(|&list| !is_open(list));
        let mut commands = closed.map(|list| ShowCommand::CloseList(list).into()).collect();
        for list in self.lists.iter().flatten() {
            list.describe(&mut commands);
        }
        commands
    }

    /// The lists that open with the show.
    fn first_lists(&self) -> impl Iterator<Item = ListNumber> {
        ListNumber::all().filter(|list| self.opens_with_show >> list.index() & 1 == 1)
    }
}

impl ListStatus {
    fn describe(&self, commands: &mut Vec<Command>) {
        let &Self { number: list, path, standby, last_cue, source, chasing, slave, .. } = self;
        commands.extend([
            ShowCommand::OpenPath { list: Some(list), path }.into(),
            ClockCommand::Source { list, source }.into(),
            ClockCommand::Chase { list: Some(list), on: chasing }.into(),
            ClockCommand::Slave { list, on: slave }.into(),
        ]);
        // `LoadAfter` is needed too, for a list that has ended or whose standby cue is no longer
        // there.
        if let Some((path, cue)) = standby.map(|cue| (path, cue)).or(last_cue) {
            commands.push(ShowCommand::LoadAfter { cue, list, path }.into());
        }
        let cue = CueRef { number: standby, or: None, list: Some(list), path: Some(path) };
        commands.extend(standby.map(|_| ShowCommand::Load(cue).into()));
    }
}
