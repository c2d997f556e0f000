//! Replies about modes, counts and clocks. What tells of hardware that is absent stays zero.

use haasbox_unit::clock::{Timecode, TimecodeClock};
use haasbox_unit::device::Triggers;
use haasbox_unit::{CHANNELS, SampleRate, State, Time};

use super::count;
use super::identity::VERSION;
use super::packed::{Packed, c_string};
use super::structs::{Messages, Modules, Mtc, Status};
use crate::timax::units;
use crate::{Counts, Diagnostics};

pub(super) fn modules(state: &State, rate: SampleRate) -> Modules {
    let Triggers { tracking, playback, cues } = state.device.triggers;
    let ramp = state.tracking.ramp;
    Modules {
        cobranet: state.device.cobranet,
        firmware_version: c_string(VERSION),
        generator_rate: state.clocks.generator.rate as u8,
        matrix_size: CHANNELS as u8,
        is_96k: units::is_96k(rate),
        single_solo: state.mixer.single_solo,
        inputs_with_delay: state.mixer.delay_allocation.into(),
        triggers: [tracking, playback, cues],
        recall_time: count(ramp.time.millis()),
        recall_ramps: [ramp.levels, ramp.delays],
        ..Modules::ZERO
    }
}

pub(super) fn status(state: &State, rate: SampleRate, diagnostics: &Diagnostics) -> Status {
    let State { now, show, clocks, .. } = state;
    // A clock goes round, as the hardware's does after 49 days.
    let millis = |time: Time| time.millis() as u32;
    Status {
        current_time: millis(*now),
        show_clock: millis(clocks.show.at(*now)),
        show_clock_running: clocks.show.is_running(),
        cue_clock: millis(show.cue_clock.at(*now)),
        cue_clock_running: show.cue_clock.is_running(),
        real_time: c_string(&clocks.date(*now).map(|date| date.to_string()).unwrap_or_default()),
        incoming: mtc(&clocks.incoming, *now),
        generator: mtc(&clocks.generator, *now),

        cpu_percent: (diagnostics.load * 100.0).round() as u32,
        is_96k: units::is_96k(rate),
        ethernet: messages(diagnostics.udp),
        packets_received: diagnostics.udp.received,
        packets_sent: diagnostics.udp.sent,
        midi: diagnostics.midi.map(messages),
        midi_sent: diagnostics.midi.map(|counts| counts.sent),
        channels_playing: state.playback.playing().bits().count_ones(),
        stalled_blocks: diagnostics.disk.dropouts,
        disk_reads: diagnostics.disk.reads,
        disk_writes: diagnostics.disk.writes,
        gpi_port: show.gpi_address.into(),

        show_number: show.number,
        show_open_errors: diagnostics.failed_shows,
        show_memory: count(show.bytes),
        current_cue: show.current_cue.map_or(0, units::cue_word),
        live_cues: show.live_cues,
        live_commands: show.live_actions,
        ..Status::ZERO
    }
}

fn messages(Counts { received, accepted, rejected, .. }: Counts) -> Messages {
    Messages { received, valid: accepted, invalid: rejected }
}

fn mtc(clock: &TimecodeClock, now: Time) -> Mtc {
    Mtc::new(clock.timecode(now), clock.watch.is_running())
}

impl Mtc {
    pub(in crate::timax) fn new(at: Timecode, running: bool) -> Self {
        Self { running, rate: at.rate as u8, label: [at.hours, at.minutes, at.seconds, at.frames] }
    }
}
