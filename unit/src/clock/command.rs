//! What can be done to the clocks.

use super::{Date, FrameRate, Timecode};
use crate::Time;
use crate::show::ListNumber;

/// A change to a clock, or news of one outside the unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum ClockCommand {
    /// Starts a clock from where it stands.
    Start(Clock),
    /// Stops a clock.
    Stop(Clock),
    /// Sets a clock, whether or not it is running. The generator keeps its own rate, and so does a
    /// list whose rate the show states.
    Set(Clock, Timecode),
    /// Makes the clock of one list, or of each open list, follow its source or run by itself.
    Chase { list: Option<ListNumber>, on: bool },
    /// Chooses what a list's clock follows when it chases.
    Source { list: ListNumber, source: ClockSource },
    /// Chooses whether a list's standby moves when its clock jumps.
    Slave { list: ListNumber, on: bool },

    /// Enables the timecode generator at this rate, or stops and disables it.
    EnableGenerator(Option<FrameRate>),
    /// Enables the generator, sets its rate and its time, and starts it.
    RunGenerator(Timecode),

    /// Sets the show clock.
    SetShowClock(Time),
    /// Sets the show clock and starts it.
    RunShowClock(Time),
    /// Starts or stops the show clock.
    ShowClockRunning(bool),
    /// Sets the date and the time of day.
    SetDate(Date),

    /// The data byte of a MIDI Time Code quarter frame.
    QuarterFrame(u8),
    /// A MIDI Time Code full-frame message.
    FullFrame(Timecode),
    /// Where the host's playhead is, and whether it moves.
    Transport { position: Time, playing: bool },
}

/// A clock that counts in timecode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// The clock of each open list, and the generator if it is enabled.
    All,
    /// The clock of one list.
    List(ListNumber),
    /// The generator, which starting enables, as on a TiMax.
    Generator,
    /// The generator if it is enabled: an AudioBox's list 128.
    EnabledGenerator,
}

/// What a list's clock can follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ClockSource {
    /// Incoming MIDI Time Code.
    #[default]
    Mtc,
    /// The unit's own timecode generator.
    Generator,
    /// The host's playhead.
    Host,
}
