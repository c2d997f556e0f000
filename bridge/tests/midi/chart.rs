//! Keeps the implementation chart in the manual true to the code.

use std::collections::BTreeSet;

use haasbox_protocol::{Invalid, midi};

use crate::rig::{MIDI_1, Rig, bytes};

const MANUAL: &str = include_str!("../../../docs/midi.md");

/// Each table's heading, and what stands around the bytes in its rows.
const ENVELOPES: [(&str, &str, &str); 6] = [
    ("AudioBox system exclusive", "F0 00 00 40 02 7F 7F", "F7"),
    ("AudioBox SET commands", "F0 7F 7F 02 10 06", "F7"),
    ("Show control", "F0 7F 7F 02 10", "F7"),
    ("Playback", "F0 7F 7F 02 13", "F7"),
    ("Machine control and timecode", "F0 7F 7F", "F7"),
    ("Other messages", "", ""),
];

pub(crate) struct Row {
    heading: &'static str,
    name: &'static str,
    pub(crate) example: Vec<u8>,
    status: &'static str,
}

pub(crate) fn rows() -> Vec<Row> {
    let table = |(heading, before, after)| {
        let (_, section) = MANUAL.split_once(&format!("### {heading}")).expect(heading);
        let lines = section.lines().skip_while(|line| !line.starts_with("|--")).skip(1);
        lines.take_while(|line| line.starts_with('|')).map(move |line| {
            let cells: Vec<_> = line.split('|').map(str::trim).collect();
            let example = bytes(&format!("{before} {} {after}", cells[2].trim_matches('`')));
            Row { heading, name: cells[1], example, status: cells[3] }
        })
    };
    ENVELOPES.into_iter().flat_map(table).collect()
}

/// The command that the decoder takes a message for, even if its data is wrong.
fn name_of(message: &[u8]) -> Option<String> {
    let name = match midi::decode(message) {
        Ok(_) => midi::explain(message)?,
        Err(Invalid::Unknown { .. }) => return None,
        Err(
            Invalid::Length { command, .. }
            | Invalid::Range { command, .. }
            | Invalid::Malformed { command, .. },
        ) => command.into(),
    };
    let details = [" on ", " of ", " (", ":"].iter().filter_map(|start| name.find(start)).min();
    let name = &name[..details.unwrap_or(name.len())];
    let is_only_an_envelope = name.starts_with("MSC") || name.starts_with("system exclusive");
    (!is_only_an_envelope).then(|| name.into())
}

#[test]
fn each_row_has_an_example_of_the_command_that_it_names() {
    for row in rows() {
        assert!(midi::decode(&row.example).is_ok(), "{}", row.name);
        assert_eq!(name_of(&row.example).as_deref(), Some(row.name));
    }
}

#[test]
fn every_command_that_the_decoder_knows_has_a_row() {
    let mut known = BTreeSet::new();
    for (_, before, _) in &ENVELOPES[..5] {
        let before = bytes(before);
        for code in (0..128).flat_map(|first| (0..128).map(move |second| [first, second])) {
            known.extend(name_of(&[&before[..], &code, &[0xF7]].concat()));
        }
    }
    for status in (0x80..=0xFF).filter(|status| ![0xF0, 0xF7].contains(status)) {
        known.extend((0..3).filter_map(|data| name_of(&[status, 0, 0][..=data])));
    }
    for id in [0x43, 0x7D] {
        known.extend(
            [0x00, 0x20]
                .into_iter()
                .filter_map(|kind| name_of(&[0xF0, id, kind, 0x3E, 0x19, 0x00, 0x19, 0x00, 0xF7])),
        );
    }
    assert_eq!(known, rows().iter().map(|row| row.name.into()).collect());
}

#[test]
fn the_chart_has_as_many_commands_as_the_specifications() {
    let count = |heading| rows().iter().filter(|row| row.heading == heading).count();
    let [exclusive, set, show] = [0, 1, 2].map(|table| count(ENVELOPES[table].0));
    assert_eq!(show + 1, 26, "with SET");
    // An AudioBox lacks TIMED_GO, FIRE, GO_OFF and the two SEQUENCE commands.
    assert_eq!(exclusive + set + show - 5, 74);
}

#[test]
fn each_status_is_what_the_unit_does() {
    for Row { name, example, status, .. } in rows() {
        let is_request = midi::decode(&example).unwrap().is_some();
        match status {
            "works" => {
                let on_the_way_in = ["ACTIVE SENSING", "SYSTEM RESET", "BULK"];
                assert!(is_request || on_the_way_in.iter().any(|n| name.starts_with(n)), "{name}");
            }
            "stored only" => {
                let mut rig = Rig::open();
                let before = rig.state().commands();
                rig.feed(MIDI_1, &example);
                assert_ne!(rig.state().commands(), before, "{name}");
                assert_eq!((rig.delay(64, 64), rig.sent()), (Some(0), vec![]), "{name}");
            }
            "sent" | "ignored" => assert!(!is_request, "{name}"),
            _ => panic!("{name} has the status {status}"),
        }
    }
}
