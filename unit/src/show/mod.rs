//! The show controller: cue lists, running cues and their triggers.

mod command;
mod event;
mod number;

pub use command::{
    AllOffActions, ChaseTarget, GpiInput, ResetActions, ShowCommand, ShowPath, ShowRef, Step,
};
pub use event::{Author, ShowEvent, ShowRefusal};
pub use number::{CueNumber, CueRef, ListNumber, PathNumber};

use crate::clock::Stopwatch;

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
}
