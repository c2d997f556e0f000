//! Where a block truly begins on the host's timeline.
//!
//! nice-plug cuts the host's block into pieces, at each parameter change and each transport event,
//! and does not say where in the block a piece begins. The position that it gives is the one that
//! the host last stated, plus the piece's offset in the block. That is wrong in three cases:
//!
//! - The transport is stopped, so nothing should be added.
//! - The host stated the position in an event, which already allows for the event's own offset.
//! - A CLAP host gives no tempo. Nothing is added then, even while it plays.
//!
//! So the offset is worked out here and taken off again. A piece carries on a block only if its
//! samples lie straight after those of the last piece. That is not enough, because a host may also
//! hand out one long buffer in parts. But CLAP states times in whole steps of 2⁻³¹, and few offsets
//! are a whole number of those, so the position itself shows which offset has been added to it.

use haasbox_feed::Stamp;
use nice_plug::prelude::Transport;

/// CLAP's steps in a second, and in a beat.
const CLAP_STEPS: f64 = (1_u64 << 31) as f64;

/// The host's playhead at a block's first frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// The time from the timeline's zero, which is negative in a count-in.
    pub seconds: f64,
    /// Whether it moves.
    pub playing: bool,
}

/// The stamp by which a Source and a matrix know a block that begins at `position` to be the same.
pub fn stamp(position: Option<Position>, transport: &Transport) -> Stamp {
    let frame = |seconds: f64| (seconds * f64::from(transport.sample_rate)).round() as i64;
    let playing = position.filter(|position| position.playing);
    playing.map_or(Stamp::Stopped, |position| Stamp::Playing(frame(position.seconds)))
}

/// Corrects the positions that nice-plug gives. It must see every block.
#[derive(Default)]
pub struct PositionTracker {
    last: Option<Piece>,
}

/// One call of `process`.
#[derive(Clone, Copy)]
struct Piece {
    /// The position that the host last stated, in seconds.
    stated: f64,
    /// Where the playhead is once this piece has been played.
    next: Position,
    /// The offset in the host's block at which it ends.
    end_offset: usize,
    /// The address at which its first channel ends.
    end_address: usize,
}

impl PositionTracker {
    /// Finds the playhead, if the host has one. `samples` is the first channel of the main bus.
    pub fn locate(&mut self, transport: &Transport, samples: &[f32]) -> Option<Position> {
        let (last, addresses) = (self.last.take(), samples.as_ptr_range());
        let given = transport.pos_seconds().filter(|seconds| seconds.is_finite())?;
        let (playing, rate) = (transport.playing, f64::from(transport.sample_rate));
        let is_at = |one: f64, other: f64| (one - other).abs() * rate < 0.5;

        let last = last.filter(|last| {
            last.end_address == addresses.start.addr()
                && may_have_offset(transport, last.end_offset)
        });
        let carried_on = last.and_then(|last| {
            let stated = given - added_seconds(transport, last.end_offset);
            if playing == last.next.playing && is_at(stated, last.stated) {
                return Some((last.end_offset, last.stated, last.next.seconds));
            }
            // The host has stated a new position, either in an event or for a new block. Where the
            // steps allow both, a new block is the one that begins at a likely place.
            let is_likely = is_at(given, last.next.seconds)
                || transport.loop_range_seconds().is_some_and(|(start, _)| is_at(given, start));
            let is_new_block = is_vst3(transport) || is_likely && may_have_offset(transport, 0);
            (!is_new_block).then_some((last.end_offset, stated, stated))
        });
        let (offset, stated, seconds) = carried_on.unwrap_or((0, given, given));

        let length = if playing { samples.len() as f64 / rate } else { 0.0 };
        self.last = Some(Piece {
            stated,
            next: Position { seconds: seconds + length, playing },
            end_offset: offset + samples.len(),
            end_address: addresses.end.addr(),
        });
        Some(Position { seconds, playing })
    }
}

/// Only VST3 gives the position in samples. It has no transport events.
fn is_vst3(transport: &Transport) -> bool {
    transport.pos_samples.is_some()
}

/// What nice-plug adds to the position of a piece that begins at `offset`.
fn added_seconds(transport: &Transport, offset: usize) -> f64 {
    let adds = is_vst3(transport) || transport.tempo.is_some();
    if adds { offset as f64 / f64::from(transport.sample_rate) } else { 0.0 }
}

/// Whether the position can be one that a host stated, with `offset` added as nice-plug adds it.
fn may_have_offset(transport: &Transport, offset: usize) -> bool {
    let seconds = added_seconds(transport, offset);
    let (given, added) = match (transport.pos_seconds, transport.pos_beats, transport.tempo) {
        _ if is_vst3(transport) => return true,
        (Some(given), ..) => (given, seconds),
        (None, Some(given), Some(tempo)) => (given, seconds / 60.0 * tempo),
        _ => return false,
    };
    ((given - added) * CLAP_STEPS).round() / CLAP_STEPS + added == given
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;

    /// Gives the frame at which each piece is found to begin. A piece is its part of the host's
    /// memory, and the transport that nice-plug makes for it.
    fn frames_of(pieces: impl IntoIterator<Item = (Range<usize>, Transport)>) -> Vec<i64> {
        let (mut tracker, memory) = (PositionTracker::default(), [0.0; 4096]);
        let positions =
            pieces.into_iter().map(|(part, transport)| tracker.locate(&transport, &memory[part]));
        positions.map(|position| (position.unwrap().seconds * 48_000.0).round() as i64).collect()
    }

    fn vst3(frame: i64, playing: bool) -> Transport {
        Transport { playing, pos_samples: Some(frame), ..Transport::new(48_000.0) }
    }

    /// A CLAP host's stated `frame`, as nice-plug gives it for the piece at `offset`.
    fn clap(frame: i64, offset: usize, playing: bool) -> Transport {
        let stated = (frame as f64 / 48_000.0 * CLAP_STEPS).round() / CLAP_STEPS;
        let pos_seconds = Some(stated + offset as f64 / 48_000.0);
        Transport { playing, pos_seconds, tempo: Some(120.0), ..Transport::new(48_000.0) }
    }

    #[test]
    fn a_stopped_vst3_stays_where_it_is_within_a_block_and_follows_any_jump_between_blocks() {
        let pieces = [(0..100, 9000), (100..512, 9100), (0..512, 9512), (0..512, 9513)];
        let found = frames_of(pieces.map(|(part, frame)| (part, vst3(frame, false))));
        assert_eq!(found, [9000, 9000, 9512, 9513]);
    }

    #[test]
    fn a_host_that_cuts_its_own_buffer_at_a_loops_end_is_believed() {
        let pieces = [(0..100, 9000), (100..512, 480)];
        assert_eq!(frames_of(pieces.clone().map(|(part, at)| (part, vst3(at, true)))), [9000, 480]);
        assert_eq!(frames_of(pieces.map(|(part, at)| (part, clap(at, 0, true)))), [9000, 480]);

        // 375 frames are a whole number of steps, so here only the loop tells it from an event.
        let looped = Transport { loop_range_seconds: Some((0.01, 1.0)), ..clap(480, 0, true) };
        assert_eq!(frames_of([(0..375, clap(47_625, 0, true)), (375..512, looped)]), [47_625, 480]);
    }

    #[test]
    fn an_event_is_found_at_every_offset_even_ten_hours_in() {
        for (start, offset) in [0, 36_000 * 48_000]
            .into_iter()
            .flat_map(|start| (1..1000).map(move |offset| (start + 12_345, offset)))
        {
            let found = frames_of([
                (0..offset, clap(start + 9000, 0, true)),
                (offset..1000, clap(start, offset, true)),
                (1000..1024, clap(start, 1000, true)),
            ]);
            assert_eq!(found, [start + 9000, start, start + 1000 - offset as i64]);
        }
    }

    #[test]
    fn a_clap_host_that_gives_only_beats_can_stop_inside_a_block() {
        let beats = |stated: f64, offset: f64, playing| Transport {
            pos_seconds: None,
            pos_beats: Some(stated + offset / 48_000.0 / 60.0 * 120.0),
            ..clap(0, 0, playing)
        };
        let found = frames_of([
            (0..100, beats(4.0, 0.0, true)),
            (100..200, beats(2.0, 100.0, false)),
            (200..512, beats(2.0, 200.0, false)),
        ]);
        assert_eq!(found, [96_000, 48_000, 48_000]);
    }
}
