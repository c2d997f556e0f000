//! Turns the host's transport into commands for the unit's clocks.

use haasbox_unit::Time;
use haasbox_unit::clock::ClockCommand;
use haasbox_wrapper::Position;

/// Hosts round their position, some to a whole sample. A step of less than this is no jump.
const TOLERANCE_SECONDS: f64 = 0.001;

/// The unit runs the playhead on by itself, so it is told only of starts, stops and jumps.
#[derive(Default)]
pub(crate) struct Playhead {
    /// Where the unit expects the playhead at the next block, in seconds, and whether it moves.
    expected: Option<(f64, bool)>,
}

impl Playhead {
    /// The command that the unit needs before a block that begins at `position` and lasts
    /// `length` seconds, if it needs one.
    pub(crate) fn update(&mut self, position: Position, length: f64) -> Option<ClockCommand> {
        let Position { seconds, playing } = position;
        // A count-in comes before zero, where no clock can go.
        let (seconds, playing) = (seconds.max(0.0), playing && seconds >= 0.0);
        let known = self.expected.filter(|&(expected, was_playing)| {
            was_playing == playing && (seconds - expected).abs() < TOLERANCE_SECONDS
        });
        let length = if playing { length } else { 0.0 };
        self.expected = Some((known.map_or(seconds, |(expected, _)| expected) + length, playing));
        let position = Time::from_seconds(seconds);
        known.is_none().then_some(ClockCommand::Transport { position, playing })
    }

    /// The command that stops the playhead when no more blocks are coming. Without it the unit
    /// would play the show on alone.
    pub(crate) fn halt(&mut self) -> Option<ClockCommand> {
        let (seconds, _) = self.expected.take().filter(|&(_, playing)| playing)?;
        Some(ClockCommand::Transport { position: Time::from_seconds(seconds), playing: false })
    }

    /// Makes the next block tell the unit where the playhead is.
    pub(crate) fn forget(&mut self) {
        self.expected = None;
    }
}
