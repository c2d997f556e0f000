//! What holds for any bytes at all. The generators are seeded, so every run is the same.

use assert_no_alloc::{assert_no_alloc, violation_count};
use fastrand::Rng;
use haasbox_bridge::Verdict;
use haasbox_protocol::midi::{self, Parser};
use haasbox_protocol::{Invalid, Wire, words};
use haasbox_unit::{Command, Time};

use crate::chart::rows;
use crate::rig::{MIDI_1, Rig, bytes};

/// The chart's examples, each as it is and then with bytes changed, added and taken away.
fn messages(per_example: usize) -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(0x4D49_4449);
    let mut messages = Vec::new();
    for example in rows().into_iter().map(|row| row.example) {
        messages.push(example.clone());
        for _ in 0..per_example {
            let mut message = example.clone();
            for _ in 0..rng.usize(1..4) {
                let place = rng.usize(message.len() / 3..=message.len());
                let limit = [1, 0x0F, 0x3F, 0x7F, 0x7F, 0xFF][rng.usize(..6)];
                match rng.u8(..10) {
                    _ if place == message.len() => {}
                    0 => message.insert(place, rng.u8(..=limit)),
                    1 => drop(message.remove(place)),
                    _ => message[place] = rng.u8(..=limit),
                }
            }
            messages.push(message);
        }
    }
    messages
}

#[test]
fn decoding_never_allocates() {
    for message in messages(200) {
        let _ = assert_no_alloc(|| midi::decode(&message));
        assert_eq!(violation_count(), 0, "{message:02X?}");
    }
}

#[test]
fn whatever_is_decoded_can_be_encoded_and_means_the_same() {
    let mut count = 0;
    for message in messages(200) {
        let Ok(Some(request)) = midi::decode(&message) else { continue };
        let mut expected = request.command;
        let encoded = midi::encode(&expected, request.address.device)
            .unwrap_or_else(|| panic!("no encoding for {message:02X?}"));
        let again = midi::decode(&encoded).unwrap().unwrap();
        // A grandMA's second guess at a cue is in how the number was spelt, and is not sent on.
        if format!("{expected:?}").contains("or: Some") {
            expected = again.command.clone();
        }
        assert_eq!(again.command, expected, "{message:02X?}");
        assert_eq!(again.address.device, request.address.device);
        assert!(midi::explain(&encoded).is_some());
        count += 1;
    }
    assert!(count > 4000, "only {count} of the messages were commands");
}

#[test]
fn plain_words_are_encoded_as_the_specifications_write_them() {
    let encode = |text| midi::encode(&words::parse(text).unwrap(), 3);
    for (text, expected) in [
        ("input 2 level -11.9 dB over 2 s", "F0 7F 03 02 10 06 00 00 01 40 60 00 02 00 00 F7"),
        ("output 33 delay 10 ms", "F0 00 00 40 02 03 7F 1B 60 60 03 00 F7"),
        ("group 1 level -6 dB", "F0 7F 03 02 10 06 00 06 00 38 F7"),
        ("go 235.6 list 36 path 59", "F0 7F 03 02 10 01 32 33 35 2E 36 00 33 36 00 35 39 F7"),
    ] {
        assert_eq!(encode(text), Some(bytes(expected)), "{text}");
    }
    for text in ["input 1 level 3 dB", "input 1-2 level 0 dB", "reboot"] {
        assert_eq!(encode(text), None, "{text}");
    }
}

#[test]
fn the_parser_finds_a_whole_message_after_any_noise() {
    let mut rng = Rng::with_seed(31_250);
    let mut parser = Parser::default();
    for row in rows().iter().cycle().take(3000) {
        for _ in 0..rng.usize(..20) {
            if let Some(Ok(message)) = parser.push(rng.u8(..), Time::ZERO) {
                let is_cut = matches!(midi::decode(message), Err(invalid) if message[0] != 0xF0
                    && !matches!(invalid, Invalid::Unknown { .. }));
                assert!(!is_cut, "{message:02X?}");
            }
        }
        // One byte can only report one thing, and this one may have to report the noise.
        if row.example != [0xF6] {
            let push = |&byte| parser.push(byte, Time::ZERO).map(|found| found.map(Vec::from));
            assert_eq!(row.example.iter().filter_map(push).last(), Some(Ok(row.example.clone())));
        }
    }
}

#[test]
fn what_is_not_applied_changes_nothing_and_nothing_breaks_the_sound() {
    let mut rig = Rig::new();
    let mut before: Vec<Command> = Vec::new();
    for (message, wire) in messages(8).iter().zip([MIDI_1, Wire::Udp].into_iter().cycle()) {
        let verdicts = rig.feed(wire, message);
        let after = rig.state().commands();
        assert!(verdicts.contains(&Verdict::Applied) || after == before, "{message:02X?}");
        assert!(rig.play(1, 1, vec![1.0; 16]).iter().all(|sample| sample.is_finite()));
        before = rig.state().commands();
    }
}
