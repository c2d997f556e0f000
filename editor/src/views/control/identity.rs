//! Which MIDI messages the unit takes as its own. These settings are part of the unit's state, so a
//! project keeps them.

use std::ops::RangeInclusive;

use egui::Ui;
use haasbox_unit::device::{DeviceCommand, Settings};
use haasbox_unit::{Command, Index, MidiPort};

use super::fields::{EntryError, advice, entry, listed, pick, several};
use crate::context::UiContext;
use crate::widgets::{card, choice, labelled};
use haasbox_show::Change;

const OWN_IDS: RangeInclusive<u8> = 0..=0x6F;
const GROUP_IDS: RangeInclusive<u8> = 0x70..=0x7D;
const FORMATS: RangeInclusive<u8> = 0..=0x7F;

pub(super) fn show(ui: &mut Ui, cx: &UiContext) {
    let device = &cx.state().device;
    card(ui, "This unit answers to", |ui| {
        ids(ui, cx, &device.settings);

        let chosen = device.settings.midi_channel;
        let describe =
            |channel: Option<Index<16>>| channel.map_or("All".into(), |n| format!("Channel {n}"));
        let channels = [None].into_iter().chain(Index::all().map(Some));
        let options = || channels.map(|channel| (channel, describe(channel))).collect();
        if let Some(new) =
            pick(ui, ["Channel", "MIDI channel"], (&chosen, &describe(chosen)), options)
        {
            cx.change("MIDI channel", chosen, new, DeviceCommand::MidiChannel);
        }

        let ports = [(MidiPort::One, "As port 1"), (MidiPort::Two, "As port 2")];
        if let Some(new) = labelled(ui, "Host MIDI", |ui| choice(ui, device.host_port, &ports)) {
            cx.change("Host MIDI port", device.host_port, new, DeviceCommand::HostPort);
        }

        let old: Vec<_> =
            FORMATS.filter(|format| device.extra_formats >> format & 1 == 1).collect();
        let words = ["MSC formats", "Further MSC formats", "Only sound, playback and all-types"];
        if let Some(new) = entry(ui, words, &listed(&old), |text| numbers(text, FORMATS)) {
            edit(cx, words[1], &old, &new, |from, to| {
                let changed = FORMATS.filter(|format| from.contains(format) != to.contains(format));
                let accept =
                    |format| DeviceCommand::AcceptFormat { format, on: to.contains(&format) };
                changed.map(|format| accept(format).into()).collect()
            });
        }
        advice(ui, "Others to take as sound. ETC Eos sends only 1, lighting.");
    });
}

fn ids(ui: &mut Ui, cx: &UiContext, settings: &Settings) {
    let groups: Vec<_> = GROUP_IDS.filter(|&id| settings.has_id(id)).collect();
    let words = ["Device ID", "Device ID", "Only all-call, 127"];
    let own = entry(ui, words, &listed(settings.id), |text| match text {
        "" => Ok(Vec::new()),
        _ => Ok([&[number(text, OWN_IDS)?], &groups[..]].concat()),
    });
    let words = ["Group IDs", "Group IDs", "None; from 112 to 125"];
    let shared = entry(ui, words, &listed(&groups), |text| {
        let groups = numbers(text, GROUP_IDS)?;
        match settings.id {
            None if !groups.is_empty() => Err(EntryError::NoDeviceId),
            id => Ok(id.into_iter().chain(groups).collect()),
        }
    });
    if let Some(new) = own.or(shared) {
        let old: Vec<_> = settings.id.into_iter().chain(groups).collect();
        // The unit's own ID comes first, and taking it away takes the group IDs too.
        edit(cx, "Device IDs", &old, &new, |from, to| {
            let off = from.first().map(|&id| DeviceCommand::Id { id, on: false });
            let on = to.iter().map(|&id| DeviceCommand::Id { id, on: true });
            off.into_iter().chain(on).map(Command::from).collect()
        });
    }
}

/// Makes an edit that can be undone. `between` gives the commands from one list to another.
fn edit(
    cx: &UiContext,
    name: &str,
    old: &[u8],
    new: &[u8],
    between: fn(&[u8], &[u8]) -> Vec<Command>,
) {
    let (before, after) = (between(new, old), between(old, new));
    cx.make(Change { name: name.into(), before, after });
}

fn numbers(text: &str, range: RangeInclusive<u8>) -> Result<Vec<u8>, EntryError> {
    several(text, |word| number(word, range.clone()))
}

/// Parses a number in decimal, or in hexadecimal as manuals write it: 7DH or 0x7D.
fn number(text: &str, range: RangeInclusive<u8>) -> Result<u8, EntryError> {
    let number = match text.strip_suffix(['h', 'H']).or(text.strip_prefix("0x")) {
        Some(digits) => u8::from_str_radix(digits, 16),
        None => text.parse(),
    };
    let number = number.ok().filter(|number| range.contains(number));
    number.ok_or_else(|| EntryError::OutOfRange { text: text.into(), range })
}
