//! What can be asked of the show controller.

use arrayvec::ArrayString;

use super::{CueNumber, CueRef, ListNumber, PathNumber};
use crate::Time;
use crate::clock::Timecode;

/// The name of a show file, or the path to one.
pub type ShowPath = ArrayString<255>;

/// Something for the show controller to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum ShowCommand {
    /// Starts a cue, leaving out the actions that come before `from`.
    Go { cue: CueRef, from: Time },
    /// Starts a cue, with `time` in place of each of its fade times.
    TimedGo { cue: CueRef, time: Time },
    /// Starts a cue that has a timecode, and sets its list's clock to that.
    GoJam(CueRef),
    /// Ends a cue and takes out what it brought in.
    GoOff(CueRef),
    /// Puts a cue in standby.
    Load(CueRef),
    /// Puts in standby whatever follows this cue, which need not exist. That may be nothing.
    LoadAfter { cue: CueNumber, list: ListNumber, path: PathNumber },
    /// Moves the standby of one list, or of the open lists.
    Standby { list: Option<ListNumber>, step: Step },
    /// Holds running cues and their fades, as MIDI Show Control's STOP does.
    Pause(CueRef),
    /// Lets held cues run on.
    Resume(CueRef),
    /// Ends running cues but not their fades, as a TiMax's STOP CUE and STOP ALL CUES do.
    Cancel(CueRef),
    /// Ends every cue, holds every ramp and stops all playback.
    StopAll,
    /// Ends every cue, makes this one the current cue, and stops the cue clock at `time`.
    SetCueClock { cue: CueNumber, time: Time },
    /// Runs a macro, from 0 to 127.
    Fire(u8),
    /// A contact closes, with this number on the address lines.
    Gpi { input: GpiInput, address: u8 },
    /// Makes everything as it would be had the show run from the top.
    Chase(ChaseTarget),

    /// Silences the unit in a way that can be undone.
    AllOff,
    /// Undoes [`ShowCommand::AllOff`].
    Restore,
    /// Goes back to the top of the show.
    Reset,
    /// Chooses what [`ShowCommand::AllOff`] does.
    AllOffActions(AllOffActions),
    /// Chooses what [`ShowCommand::Reset`] does.
    ResetActions(ResetActions),
    /// Chooses the show, from 1 to 127, that a restart opens; 0 is none.
    DefaultShow(u8),

    /// Opens a show in place of the open one.
    OpenShow(ShowRef),
    /// Leaves the unit without a show.
    CloseShow,
    /// Opens a list, or else those that open with the show; and first the show, if it is another.
    OpenList { show: Option<u8>, list: Option<ListNumber> },
    /// OPEN_CUE_LIST with one number: the open show's list if it has that one, or else a show.
    OpenListOrShow(u8),
    /// Closes a list.
    CloseList(ListNumber),
    /// Opens a path of one list, or of each open list that has it.
    OpenPath { list: Option<ListNumber>, path: PathNumber },
    /// Closes a path of one list, or of each open list that has it.
    ClosePath { list: Option<ListNumber>, path: PathNumber },
}

impl ShowCommand {
    /// Whether it stops something, and so must never wait behind other work.
    pub fn is_stop(self) -> bool {
        matches!(self, Self::AllOff | Self::StopAll | Self::Pause(_) | Self::Cancel(_))
    }
}

/// A move of the standby.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Moves to the next cue.
    Next,
    /// Moves to the cue before.
    Previous,
    /// Moves to the first cue with the next whole number.
    NextParent,
    /// Moves to the first cue with the whole number before.
    PreviousParent,
}

/// One of the two contact-closure inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GpiInput {
    /// The cue trigger.
    Cue,
    /// The playback trigger.
    Playback,
}

/// A moment in the show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum ChaseTarget {
    /// The moment when this cue is in standby, or `into` after it has gone.
    Cue { cue: CueRef, into: Option<Time> },
    /// The moment when the list clocks read this.
    Timecode(Timecode),
}

/// A show on the disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShowRef {
    /// The show with this number in the directory.
    Number(u32),
    /// The show of this name.
    File(ShowPath),
}

bitflags::bitflags! {
    /// What ALL_OFF does. The bits are those of SET ALL_OFF ACTIONS.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct AllOffActions: u8 {
        /// Mutes every output.
        const MUTE_OUTPUTS = 1;
        /// Pauses all playback.
        const STOP_PLAYBACK = 1 << 1;
        /// Stops the list clocks and the timecode generator, and holds running cues.
        const STOP_CLOCKS = 1 << 2;
        /// Sends All Notes Off on the channels that the open lists name.
        const NOTES_OFF = 1 << 3;
        /// This is only stored, since there are no playback stop notifications.
        const CLEAR_STOP_NOTICES = 1 << 4;
        /// This is only stored, since there are no playback resume locations.
        const CLEAR_RESUME_POINTS = 1 << 5;
    }

    /// What RESET does. The bits are those of SET RESET ACTIONS: `ff | gg << 7`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct ResetActions: u16 {
        /// Turns every input, output and crosspoint off.
        const ZERO_LEVELS = 1;
        /// Clears every mute and solo.
        const CLEAR_MUTES = 1 << 1;
        /// Stops all playback.
        const STOP_PLAYBACK = 1 << 2;
        /// This is only stored, since there are no playback stop notifications.
        const CLEAR_STOP_NOTICES = 1 << 3;
        /// Puts the groups at 0 dB, with the factory's sensitivity and zero step.
        const ZERO_GROUPS = 1 << 4;
        /// Reopens the open show, rather than the default show.
        const REOPEN_SHOW = 1 << 5;
        /// Sets every delay to zero.
        const CLEAR_DELAYS = 1 << 6;
        /// Switches out every band of EQ, without forgetting any.
        const CLEAR_EQ = 1 << 7;
        /// Sends All Notes Off on the channels that the open lists name.
        const NOTES_OFF = 1 << 8;
    }
}
