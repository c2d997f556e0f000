//! The disk, playback, modes, counts and clocks in words.

use std::net::Ipv4Addr;

use super::mixer::recall_ramp;
use super::{Explanation, on_or_off};
use crate::timax::replies::disk::EVERY_CHANNEL;
use crate::timax::replies::packed::text;
use crate::timax::replies::structs::{
    Directory, DiskState, Messages, Modules, Mtc, Player, Players, Status,
};
use crate::timax::units;

pub(super) fn directory(packet: &Directory) -> Explanation {
    let mut explanation = Explanation::new(if packet.last_packet == 0 {
        "directory, to be continued"
    } else {
        "directory"
    });
    for entry in packet.entries.iter().filter(|entry| entry.name[0] != 0) {
        let (number, name, channels) = (entry.number, text(&entry.name), entry.channels);
        let seconds = units::playback_time(entry.blocks).seconds();
        explanation.say(match entry.is_show {
            true => format!("show {number} \"{name}\""),
            false => format!("audio {number} \"{name}\": {channels}-channel, {seconds:.2} s"),
        });
    }
    explanation.or("no files")
}

pub(super) fn disk(disk: &DiskState) -> Explanation {
    let ready = |bit: u8| if disk.disks_ready >> bit & 1 == 1 { "ready" } else { "not ready" };
    let mut explanation = Explanation::new(format_args!(
        "disk \"{}\": {} of {} blocks in use",
        text(&disk.model),
        disk.blocks_in_use,
        disk.capacity
    ));
    let active = if disk.disks_ready & 4 == 0 { "main" } else { "backup" };
    explanation.say(format_args!("main {}, backup {}, reading from {active}", ready(0), ready(1)));
    explanation.say(format_args!(
        "highest file number {}, default show {}",
        disk.highest_number, disk.default_show
    ));
    explanation.say(match disk.midi_channel {
        EVERY_CHANNEL => "every MIDI channel".to_owned(),
        only => format!("MIDI channel {}", only + 1),
    });
    if disk.fixed_ip != 0 {
        explanation.say(format_args!("fixed address {}", Ipv4Addr::from(disk.fixed_ip)));
    }
    explanation.say(format_args!("GPI lockout {} ms", disk.gpi_lockout));
    explanation.flags("GPO", "on", [disk.gpo & 1 != 0, disk.gpo & 2 != 0]);
    explanation
}

pub(super) fn modules(modules: &Modules) -> Explanation {
    let mut explanation = Explanation::new(format_args!(
        "modules: version {}, {}",
        text(&modules.firmware_version),
        sample_rate(modules.is_96k)
    ));
    let [tracking, playback, cues] = modules.triggers.map(on_or_off);
    explanation
        .say(format_args!("triggers: tracking {tracking}, playback {playback}, cues {cues}"));
    explanation.say(format_args!("single solo {}", on_or_off(modules.single_solo)));
    explanation.say(recall_ramp(modules.recall_time, modules.recall_ramps));
    explanation.say(format_args!("{} inputs with delay", modules.inputs_with_delay));
    explanation.say(format_args!("timecode generator at {}", frame_rate(modules.generator_rate)));
    let bundle = |bundle| (bundle != 0).then(|| format!("bundle {bundle}"));
    explanation.runs("CobraNet port", 1, modules.cobranet.map(bundle));
    explanation
}

pub(super) fn players(players: &Players) -> Explanation {
    let say = |Player { file_channel, stopped, loaded, file_number, location, .. }| {
        let (doing, channel) =
            (if stopped { "stopped" } else { "playing" }, u32::from(file_channel) + 1);
        let seconds = units::playback_time(location).seconds();
        loaded.then(|| {
            format!("{doing} at {seconds:.2} s in channel {channel} of file {file_number}")
        })
    };
    let mut explanation = Explanation::new("playback");
    explanation.runs("channel", 1, players.map(say));
    explanation.or("nothing loaded")
}

pub(super) fn status(status: &Status) -> Explanation {
    let seconds = |millis: u32| format!("{:.3} s", f64::from(millis) / 1000.0);
    let mut explanation = Explanation::new(format_args!(
        "status: up for {}, {}, load {}%",
        seconds(status.current_time),
        sample_rate(status.is_96k),
        status.cpu_percent
    ));
    explanation.say(match status.show_number {
        0 => "no show open".to_owned(),
        show => format!(
            "show {show}, last cue {}, live cues {}",
            units::cue_number(status.current_cue),
            status.live_cues
        ),
    });
    explanation.say(format_args!(
        "cue clock {} at {}",
        running(status.cue_clock_running),
        seconds(status.cue_clock)
    ));
    explanation.say(format_args!(
        "show clock {} at {}",
        running(status.show_clock_running),
        seconds(status.show_clock)
    ));
    for (clock, mtc) in [("incoming timecode", status.incoming), ("generator", status.generator)] {
        let Mtc { running: runs, rate, label } = mtc;
        explanation.say(format_args!("{clock} {} at {}", running(runs), timecode(label, rate)));
    }
    if status.real_time[0] != 0 {
        explanation.say(format_args!("date {}", text(&status.real_time)));
    }
    explanation.say(format_args!(
        "channels playing {}, stalled blocks {}",
        status.channels_playing, status.stalled_blocks
    ));
    let ports = [
        ("UDP", status.ethernet, status.packets_sent),
        ("MIDI 1", status.midi[0], status.midi_sent[0]),
        ("MIDI 2", status.midi[1], status.midi_sent[1]),
    ];
    for (port, Messages { received, valid, invalid }, sent) in ports {
        explanation.say(format_args!(
            "{port}: {received} received, {valid} valid, {invalid} invalid, {sent} sent"
        ));
    }
    explanation
}

fn running(running: bool) -> &'static str {
    if running { "running" } else { "stopped" }
}

fn sample_rate(is_96k: bool) -> &'static str {
    if is_96k { "96 kHz" } else { "48 kHz" }
}

fn frame_rate(code: u8) -> &'static str {
    ["24 fps", "25 fps", "30 fps drop frame", "30 fps"][usize::from(code) % 4]
}

pub(super) fn timecode([hours, minutes, seconds, frames]: [u8; 4], rate: u8) -> String {
    format!("{hours:02}:{minutes:02}:{seconds:02}:{frames:02}, {}", frame_rate(rate))
}
