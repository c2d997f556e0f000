//! MIDI as it is on a cable, in a datagram, and from a host.

use haasbox_bridge::Verdict;
use haasbox_protocol::midi::{self, Parser};
use haasbox_protocol::{Invalid, Wire};
use haasbox_unit::Time;

use crate::rig::{MIDI_1, MIDI_2, Rig, bytes};

const MUTE: &str = "F0 7F 7F 02 10 06 00 07 00 01 F7";

/// The messages in packets that arrive at these milliseconds, with `!` for each fault.
fn parsed(packets: &[(u64, &str)]) -> String {
    let (mut parser, mut found) = (Parser::default(), Vec::<String>::new());
    for &(millis, packet) in packets {
        for byte in bytes(packet) {
            found.extend(parser.push(byte, Time::from_millis(millis)).map(|message| {
                message.map_or("!".into(), |m| m.iter().map(|b| format!("{b:02X}")).collect())
            }));
        }
    }
    found.join(" ")
}

#[test]
fn running_status_lasts_until_a_system_common_message() {
    assert_eq!(parsed(&[(0, "B0 01 02 03 04 C1 05 06")]), "B00102 B00304 C105 C106");
    assert_eq!(parsed(&[(0, "B0 01 02 F8 03 04")]), "B00102 F8 B00304");
    assert_eq!(parsed(&[(0, "B0 01 02 F1 00 03 04 05")]), "B00102 F100 !");
    assert_eq!(parsed(&[(0, "B0 01 02 F0 01 F7 03 04")]), "B00102 F001F7 !");
}

#[test]
fn real_time_bytes_may_stand_inside_any_message() {
    assert_eq!(parsed(&[(0, "90 F8 3C FA 40 F0 01 FE 02 F8 F7")]), "F8 FA 903C40 FE F8 F00102F7");
}

#[test]
fn a_message_that_is_broken_off_is_reported_and_the_next_is_heard() {
    assert_eq!(parsed(&[(0, "F0 7F 7F 02 10 01 31 90 3C 40")]), "! 903C40");
    assert_eq!(parsed(&[(0, "F0 01 F0 02 F7 90 3C C0 01 F7")]), "! F002F7 ! C001 !");
    assert_eq!(parsed(&[(0, "F0 00×40000 F7 C0 01")]), "! C001");
}

#[test]
fn the_longest_message_has_16_392_bytes() {
    assert_eq!(parsed(&[(0, "F0 00×16390 F7")]).len(), 2 * 16_392);
    assert_eq!(parsed(&[(0, "F0 00×16391 F7")]), "!");
}

#[test]
fn the_monitor_shows_what_had_come_of_a_broken_message() {
    let mut rig = Rig::new();
    rig.unit.receive(MIDI_1, &bytes("F0 7F 7F 02 10 01 31 80 3C 00"));
    let line = rig.unit.reports().next().unwrap().to_string();
    assert!(line.contains("F0 7F 7F 02 10 01 31 ") && line.contains("never ended"), "{line}");
}

#[test]
fn system_reset_clears_running_status_and_a_message_in_progress() {
    assert_eq!(parsed(&[(0, "B0 01 02 FF 03 04 B0 05 06")]), "B00102 FF ! B00506");
    assert_eq!(parsed(&[(0, "F0 01 FF 02 F7 C0 01")]), "FF ! C001");
}

#[test]
fn silence_clears_the_parser_only_after_active_sensing() {
    assert_eq!(parsed(&[(0, "C0 01"), (5000, "02")]), "C001 C002");
    assert_eq!(parsed(&[(0, "FE C0 01"), (400, "02"), (800, "03")]), "FE C001 C002 C003");
    assert_eq!(parsed(&[(0, "FE C0 01"), (401, "02")]), "FE C001 !");
    assert_eq!(parsed(&[(0, "FE F0 01"), (401, "F7 C0 01"), (5000, "02")]), "FE ! C001 C002");
}

#[test]
fn active_sensing_is_timed_by_the_units_clock() {
    let mut rig = Rig::new();
    rig.send("FE B0 00 7F");
    rig.wait(0.39);
    rig.apply("00 7F");
    rig.wait(0.41);
    assert!(matches!(rig.send("00 7F")[..], [Verdict::Invalid(_)]));
}

#[test]
fn a_message_may_come_a_byte_at_a_time_while_the_other_port_is_busy() {
    let mut rig = Rig::open();
    for byte in bytes(MUTE) {
        assert_eq!(rig.gain(1, 1), 1.0);
        rig.feed(MIDI_2, &bytes("80 3C 00"));
        rig.feed(MIDI_1, &[byte]);
    }
    assert_eq!(rig.gain(1, 1), 0.0);
}

#[test]
fn a_datagram_may_hold_midi_with_or_without_a_grandma_prefix() {
    for prefix in ["", "\"GMA\" 00 \"MSC\" 00 17 00 00 00", "\"GMA\" 00 \"MSC\" 00 FF×4"] {
        let mut rig = Rig::open();
        assert_eq!(rig.feed(Wire::Udp, &bytes(&format!("{prefix} {MUTE}"))), [Verdict::Applied]);
        assert_eq!(rig.gain(1, 1), 0.0);
    }
}

#[test]
fn a_datagram_that_ends_inside_a_message_is_reported() {
    let verdicts = Rig::new().feed(Wire::Udp, &bytes("F0 7F 7F 02 10 06 00 07 00 01"));
    assert!(matches!(verdicts[..], [Verdict::Invalid(Invalid::Malformed { .. })]));
}

#[test]
fn a_host_may_strip_system_exclusive_and_pad_short_messages() {
    let decode = |hex| midi::decode(&bytes(hex)).unwrap().unwrap();
    assert_eq!(decode("7F 7F 02 10 06 00 07 00 01"), decode(MUTE));
    assert_eq!(decode("00 00 40 02 7F 7F 3E 59 00"), decode("F0 00 00 40 02 7F 7F 3E 59 00 F7"));
    assert_eq!(decode("C0 05 00"), decode("C0 05"));
}

#[test]
fn a_faulty_message_changes_nothing_and_says_what_is_wrong() {
    let msc = |command| format!("F0 7F 7F 02 10 {command} F7");
    let audiobox = |command| format!("F0 00 00 40 02 7F 7F {command} F7");
    let mut rig = Rig::open();
    let before = rig.state().commands();
    for (message, reason) in [
        (msc("06 00 00 40 00"), "SET INPUT LEVEL: the input is 64, but runs from 0 to 63"),
        (msc("06 00 00 00 00 60 00"), "SET INPUT LEVEL cannot be 13 bytes long"),
        (msc("06 01 00 00 00 00 00 00 18 00"), "the frame is 24, but runs from 0 to 23"),
        (msc("06 00 07 00 02"), "MUTE INPUT CHANNEL: the state is 2, but runs from 0 to 1"),
        (msc("06 00 16 08 00"), "SET MATRIX: the pattern is 8, but runs from 0 to 7"),
        (msc("06 00 10 00 00 60 00 03 00 00"), "SET DELAY: the delay is longer than 2.5 s"),
        (msc("06 00 7E 00 00"), "MSC SET has no command 6007E"),
        (msc("0C"), "MSC has no command 0C"),
        (msc("01 \"1x\""), "GO: a cue is up to five numbers"),
        (msc("01 \"1\" 00 \"128\""), "GO: the list is 128, but runs from 1 to 127"),
        (msc("01 31×122"), "MSC cannot be 129 bytes long"),
        (msc("05"), "LOAD: it needs a cue number"),
        (audiobox("1B 00 41 29 07"), "the delay in samples is 120001, but runs from 0 to 120000"),
        (audiobox("1D 00 00×17 60 00 00 00 00"), "SET CROSSPOINT ROW cannot be 32 bytes long"),
        (audiobox("02 00 00 00 00 00 08 00×16"), "a coefficient is 16777216"),
        (audiobox("0B 00 00 00 02 00×93"), "an entry is 32768, but runs from 0 to 32767"),
        (audiobox("0C 75 4A 09"), "CLEAR DATA: its key bytes are wrong"),
        (audiobox("1C 10 3C"), "SEND MIDI: its string is not one whole MIDI message"),
    ] {
        let verdicts = rig.send(&message);
        let [Verdict::Invalid(invalid)] = verdicts[..] else { panic!("{message}: {verdicts:?}") };
        assert!(invalid.to_string().contains(reason), "{message}: {invalid}");
    }
    assert_eq!(rig.state().commands(), before);
}

#[test]
fn any_sound_message_is_explained() {
    for (message, meaning) in [
        ("F0 7F 01 02 01 01 31 F7", "GO to device 1 (format 01H, lighting)"),
        ("F0 00 00 40 02 71 7F 3E 59 00 F7", "SAVE SETTINGS to group ID 71H"),
        ("92 3C 40 3E 00", "NOTE ON on channel 3: 60 64; NOTE ON on channel 3: 62 0"),
        ("F2 01 02", "SONG POSITION: 1 2"),
        ("FE", "ACTIVE SENSING"),
        ("F0 41 10 F7", "system exclusive for other equipment"),
        (
            "F0 00 00 40 02 7F 05 2A 06 10 00 00 00 60 00 00 00 00 F7",
            "RESPONSE COMMAND COMPLETE of SET INPUT LEVEL w/ NOTIFY to device 5 (format 10H, sound)",
        ),
    ] {
        assert_eq!(midi::explain(&bytes(message)).as_deref(), Some(meaning));
    }
    assert_eq!(midi::explain(&bytes("4C 04 00 00 00 00 00 01")), None, "a TiMax datagram");
}
