//! Levels, delays, groups, EQ and meters in words.

use haasbox_unit::Gain;

use super::{Account, band, bits, level, on_or_off};
use crate::timax::replies::mixer::{ENGINE_FULL_SCALE, FULL_SCALE};
use crate::timax::replies::structs::{
    Crosspoints, Delays, EqPage, GroupAssigns, Levels, Metering, MuteSolo, TrackingEnables,
};

const SIDES: [&str; 2] = ["input", "output"];

pub(super) fn crosspoint_levels(page: &Crosspoints) -> Account {
    crosspoints("levels", page, |amplitude| format!("level {}", level(amplitude))).or("all off")
}

pub(super) fn crosspoint_delays(page: &Crosspoints) -> Account {
    crosspoints("delays", page, |steps| format!("delay {} ms", f32::from(steps) / 10.0))
        .or("all zero")
}

fn crosspoints(what: &str, page: &Crosspoints, say: impl Fn(u16) -> String) -> Account {
    let first = u64::from(page.first_output) + 1;
    let mut account =
        Account::new(format_args!("crosspoint {what} for outputs {first}-{}", first + 7));
    for input in 0..page.values[0].len() {
        let row = page.values.iter().map(|column| (column[input] != 0).then(|| say(column[input])));
        account.runs(&format!("crosspoint {}", input + 1), first, row);
    }
    account
}

pub(super) fn levels(levels: &Levels) -> Account {
    let mut account = Account::new("levels");
    for (side, amplitudes) in SIDES.into_iter().zip(levels.strips) {
        account.levels(side, "level", amplitudes);
    }
    account.levels("input", "live source", levels.live);
    account.levels("input", "playback source", levels.playback);
    account.levels("input", "network source", levels.network);
    account.levels("group", "level", levels.groups.map(|amplitude| amplitude as u16));
    let recalled =
        levels.recalled.map(|image| (image != 0).then(|| format!("recalled image {image}")));
    account.runs("input", 1, recalled);
    account.say(recall_ramp(levels.recall_time, levels.recall_ramps));
    account
}

pub(super) fn recall_ramp(millis: u32, ramps: [bool; 2]) -> String {
    let [levels, delays] = ramps.map(on_or_off);
    format!("recall ramp {millis} ms: {levels} for levels, {delays} for delays")
}

pub(super) fn delays(delays: &Delays) -> Account {
    let mut account = Account::new("input and output delays");
    for (side, samples) in SIDES.into_iter().zip(delays.samples) {
        account.runs(
            side,
            1,
            samples.map(|count| (count != 0).then(|| format!("delay {count} samples"))),
        );
    }
    account.or("all zero")
}

pub(super) fn mutes(switches: &MuteSolo) -> Account {
    let mut account = Account::new("mutes and solos");
    for (side, flags) in SIDES.into_iter().zip(switches.strips) {
        account.flags(side, "muted", flags.map(|flags| flags & 1 != 0));
        account.flags(side, "soloed", flags.map(|flags| flags & 2 != 0));
    }
    account.flags("group", "muted", switches.group_mutes);
    account.flags("group", "soloed", switches.group_solos);
    account.or("none")
}

pub(super) fn groups(assigns: &GroupAssigns) -> Account {
    let mut account = Account::new("group members and polarity");
    for (group, members) in (1..).zip(assigns.members) {
        for (side, flags) in SIDES.into_iter().zip(members) {
            account.flags(side, &format!("in group {group}"), bits(u64::from_le_bytes(flags)));
        }
    }
    for (side, flags) in SIDES.into_iter().zip(assigns.inverted) {
        account.flags(side, "inverted", flags);
    }
    account.or("none assigned or inverted")
}

pub(super) fn eq(page: &EqPage) -> Account {
    let (side, first) = (SIDES[usize::from(page.first_channel >= 64)], page.first_channel % 64 + 1);
    let mut account = Account::new(format_args!("EQ of {side}s {first}-{}", first + 7));
    for (channel, bands) in (first..).zip(&page.bands) {
        account.runs(&format!("{side} {channel} band"), 1, bands.iter().map(band));
    }
    account.or("all flat")
}

pub(super) fn meters(meters: &Metering) -> Account {
    let strip = |reading: u8| match reading {
        0 => None,
        1..=FULL_SCALE => Some(format!("peak {} dB", i32::from(reading) - i32::from(FULL_SCALE))),
        _ => Some("clipped".to_owned()),
    };
    let engine = |reading: u32| {
        let peak = Gain(reading as f32 / ENGINE_FULL_SCALE).decibels();
        (reading != 0).then(|| format!("peak {:.0} dB", peak.0))
    };
    let mut account = Account::new("meters");
    for (side, readings) in SIDES.into_iter().zip(meters.strips) {
        account.runs(side, 1, readings.map(strip));
    }
    account.runs("reverb", 1, meters.engines.map(engine));
    account.or("all silent")
}

pub(super) fn tracking(enables: &TrackingEnables) -> Account {
    let mut account = Account::new("tracking enables");
    account.flags("input", "tracked", *enables);
    account.or("none")
}
