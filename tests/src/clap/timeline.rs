//! What the host says of its transport.

use std::ops::Range;

use clack_host::events::EventFlags;
use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

/// The part of the transport that stays the same from block to block.
#[derive(Default)]
pub(super) struct Timeline {
    pub(super) tempo: Option<f64>,
    /// The loop, in seconds.
    pub(super) looped: Option<Range<f64>>,
}

impl Timeline {
    /// The event that puts the playhead at `seconds`, on the frame at `offset`.
    pub(super) fn event(&self, offset: usize, seconds: f64, playing: bool) -> TransportEvent {
        let mut flags = TransportFlags::HAS_SECONDS_TIMELINE;
        flags.set(TransportFlags::IS_PLAYING, playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, self.looped.is_some());
        let musical = TransportFlags::HAS_TEMPO | TransportFlags::HAS_BEATS_TIMELINE;
        flags.set(musical, self.tempo.is_some());
        let tempo = self.tempo.unwrap_or_default();
        let looped = self.looped.clone().unwrap_or_default();
        let beats = |seconds: f64| BeatTime::from_float(seconds * tempo / 60.0);
        TransportEvent {
            header: EventHeader::new_core(offset as u32, EventFlags::empty()),
            flags,
            song_pos_seconds: SecondsTime::from_float(seconds),
            song_pos_beats: beats(seconds),
            tempo,
            tempo_inc: 0.0,
            loop_start_beats: beats(looped.start),
            loop_end_beats: beats(looped.end),
            loop_start_seconds: SecondsTime::from_float(looped.start),
            loop_end_seconds: SecondsTime::from_float(looped.end),
            bar_start: beats(0.0),
            bar_number: 0,
            time_signature_numerator: 0,
            time_signature_denominator: 0,
        }
    }
}
