//! Levels, delays, groups, EQ and meters in words.

use haasbox_unit::Gain;

use super::{Explanation, band, bits, level, on_or_off};
use crate::timax::replies::mixer::{ENGINE_FULL_SCALE, FULL_SCALE};
use crate::timax::replies::structs::{
    Crosspoints, Delays, EqPage, GroupAssigns, Levels, Metering, MuteSolo, TrackingEnables,
};

const SIDES: [&str; 2] = ["input", "output"];

pub(super) fn crosspoint_levels(page: &Crosspoints) -> Explanation {
    crosspoints("levels", page, |amplitude| format!("level {}", level(amplitude))).or("all off")
}

pub(super) fn crosspoint_delays(page: &Crosspoints) -> Explanation {
    crosspoints("delays", page, |steps| format!("delay {} ms", f32::from(steps) / 10.0))
        .or("all zero")
}

fn crosspoints(what: &str, page: &Crosspoints, say: impl Fn(u16) -> String) -> Explanation {
    let first = u64::from(page.first_output) + 1;
    let mut explanation =
        Explanation::new(format_args!("crosspoint {what} for outputs {first}-{}", first + 7));
    for input in 0..page.values[0].len() {
        let row = page.values.iter().map(|column| (column[input] != 0).then(|| say(column[input])));
        explanation.runs(&format!("crosspoint {}", input + 1), first, row);
    }
    explanation
}

pub(super) fn levels(levels: &Levels) -> Explanation {
    let mut explanation = Explanation::new("levels");
    for (side, amplitudes) in SIDES.into_iter().zip(levels.strips) {
        explanation.levels(side, "level", amplitudes);
    }
    explanation.levels("input", "live source", levels.live);
    explanation.levels("input", "playback source", levels.playback);
    explanation.levels("input", "network source", levels.network);
    explanation.levels("group", "level", levels.groups.map(|amplitude| amplitude as u16));
    let recalled =
        levels.recalled.map(|image| (image != 0).then(|| format!("recalled image {image}")));
    explanation.runs("input", 1, recalled);
    explanation.say(recall_ramp(levels.recall_time, levels.recall_ramps));
    explanation
}

pub(super) fn recall_ramp(millis: u32, ramps: [bool; 2]) -> String {
    let [levels, delays] = ramps.map(on_or_off);
    format!("recall ramp {millis} ms: {levels} for levels, {delays} for delays")
}

pub(super) fn delays(delays: &Delays) -> Explanation {
    let mut explanation = Explanation::new("input and output delays");
    for (side, samples) in SIDES.into_iter().zip(delays.samples) {
        explanation.runs(
            side,
            1,
            samples.map(|count| (count != 0).then(|| format!("delay {count} samples"))),
        );
    }
    explanation.or("all zero")
}

pub(super) fn mutes(switches: &MuteSolo) -> Explanation {
    let mut explanation = Explanation::new("mutes and solos");
    for (side, flags) in SIDES.into_iter().zip(switches.strips) {
        explanation.flags(side, "muted", flags.map(|flags| flags & 1 != 0));
        explanation.flags(side, "soloed", flags.map(|flags| flags & 2 != 0));
    }
    explanation.flags("group", "muted", switches.group_mutes);
    explanation.flags("group", "soloed", switches.group_solos);
    explanation.or("none")
}

pub(super) fn groups(assigns: &GroupAssigns) -> Explanation {
    let mut explanation = Explanation::new("group members and polarity");
    for (group, members) in (1..).zip(assigns.members) {
        for (side, flags) in SIDES.into_iter().zip(members) {
            explanation.flags(side, &format!("in group {group}"), bits(u64::from_le_bytes(flags)));
        }
    }
    for (side, flags) in SIDES.into_iter().zip(assigns.inverted) {
        explanation.flags(side, "inverted", flags);
    }
    explanation.or("none assigned or inverted")
}

pub(super) fn eq(page: &EqPage) -> Explanation {
    let (side, first) = (SIDES[usize::from(page.first_channel >= 64)], page.first_channel % 64 + 1);
    let mut explanation = Explanation::new(format_args!("EQ of {side}s {first}-{}", first + 7));
    for (channel, bands) in (first..).zip(&page.bands) {
        explanation.runs(&format!("{side} {channel} band"), 1, bands.iter().map(band));
    }
    explanation.or("all flat")
}

pub(super) fn meters(meters: &Metering) -> Explanation {
    let strip = |reading: u8| match reading {
        0 => None,
        1..=FULL_SCALE => Some(format!("peak {} dB", i32::from(reading) - i32::from(FULL_SCALE))),
        _ => Some("clipped".to_owned()),
    };
    let engine = |reading: u32| {
        let peak = Gain(reading as f32 / ENGINE_FULL_SCALE).decibels();
        (reading != 0).then(|| format!("peak {:.0} dB", peak.0))
    };
    let mut explanation = Explanation::new("meters");
    for (side, readings) in SIDES.into_iter().zip(meters.strips) {
        explanation.runs(side, 1, readings.map(strip));
    }
    explanation.runs("reverb", 1, meters.engines.map(engine));
    explanation.or("all silent")
}

pub(super) fn tracking(enables: &TrackingEnables) -> Explanation {
    let mut explanation = Explanation::new("tracking enables");
    explanation.flags("input", "tracked", *enables);
    explanation.or("none")
}
