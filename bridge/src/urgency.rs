//! Which commands must keep their place in the order, and which must not wait.

use haasbox_unit::Command;
use haasbox_unit::clock::ClockCommand;
use haasbox_unit::device::MidiCommand;
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::playback::{PlaybackCommand, Transport};
use haasbox_unit::show::ShowCommand;

/// What a command may be made to wait for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Urgency {
    /// It stops something. It acts at once, and again after whatever was sent before it.
    Stop,
    /// It tells of a clock outside the unit, or keeps house, and no other command depends on it.
    Independent,
    /// It changes nothing, but must see the changes that were sent before it.
    Question,
    /// It acts after everything that was sent before it.
    Change,
}

impl Urgency {
    pub(crate) fn of(command: &Command) -> Self {
        match command {
            Command::Show(command) if command.is_stop() => Self::Stop,
            Command::Playback(
                PlaybackCommand::AllOff
                | PlaybackCommand::Pause(_)
                | PlaybackCommand::Unload(_)
                | PlaybackCommand::Transport(Transport::Pause | Transport::Stop),
            )
            | Command::Clock(ClockCommand::Stop(_) | ClockCommand::ShowClockRunning(false))
            | Command::Mix(MixCommand::StopRamps) => Self::Stop,
            Command::Clock(
                ClockCommand::QuarterFrame(_)
                | ClockCommand::FullFrame(_)
                | ClockCommand::Transport { .. },
            )
            | Command::Midi(MidiCommand::Clock) => Self::Independent,
            Command::Query(_) => Self::Question,
            _ => Self::Change,
        }
    }
}

/// Whether the unit may answer `command` by asking for a show to be read or a chase to be run.
pub(crate) fn starts_slow_work(command: &Command) -> bool {
    matches!(
        command,
        Command::Show(
            ShowCommand::OpenShow(_)
                | ShowCommand::OpenList { show: Some(_), .. }
                | ShowCommand::OpenListOrShow(_)
                | ShowCommand::Chase(_)
        )
    )
}

/// Whether `change` shows that the operator has carried on after `stop`, which must then not be
/// repeated.
pub(crate) fn carries_on(change: &Command, stop: &Command) -> bool {
    match change {
        Command::Show(_)
        | Command::Playback(_)
        | Command::Clock(_)
        | Command::Midi(MidiCommand::Note { .. } | MidiCommand::Program { .. }) => true,
        // Any change may have begun a new fade.
        _ => matches!(stop, Command::Mix(MixCommand::StopRamps)),
    }
}
