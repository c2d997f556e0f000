//! The show controller: cue lists, running cues and their triggers.

mod alarms;
mod all_off;
mod apply;
mod chase;
mod command;
mod controller;
mod event;
mod fades;
mod lists;
mod number;
mod opening;
mod plan;
mod reach;
mod rehearsal;
mod runs;
mod score;
mod standby;
mod triggers;

pub use command::{
    AllOffActions, ChaseTarget, GpiInput, ResetActions, ShowCommand, ShowPath, ShowRef, Step,
};
pub(crate) use controller::Controller;
pub use event::{Author, ShowEvent, ShowRefusal, WantedShow};
pub use number::{CueNumber, CueRef, ListNumber, PathNumber};
pub use opening::Opening;
pub use plan::{Action, Cue, CueList, Follow, ImageDefinition, MidiTrigger, Show};
pub(crate) use reach::{Parts, Reach};
pub use rehearsal::Rehearsal;

use crate::clock::{Stopwatch, TimecodeClock};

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
    /// The time since it went.
    pub cue_clock: Stopwatch,
    /// How many cues have actions still to come.
    pub live_cues: u32,
    /// How many such actions there are.
    pub live_actions: u32,
    /// The address lines at the last contact closure.
    pub gpi_address: u8,
    /// The open lists, in order.
    pub lists: [Option<ListStatus>; OPEN_LISTS],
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
    /// Its clock.
    pub clock: TimecodeClock,
}
