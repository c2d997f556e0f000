//! Whatever arrives can be explained and printed, in little stack and without upsetting a terminal.

use haasbox_bridge::{Offline, Report};
use haasbox_protocol::{Wire, midi};
use haasbox_unit::SampleRate;

use crate::common::hex;
use crate::print_all::{assert_one_line, print_all};

/// Escape, bell, line feed, DEL, C1's control sequence introducer and the right-to-left override.
const HOSTILE: &str = "\u{1B}[2J\u{7}\n\u{7F}\u{9B}\u{202E}";
const ESCAPED: &str = r"\u{1b}[2J\u{7}\u{a}\u{7f}\u{9b}\u{202e}";
const NOTICE: &str = "F0 00 00 40 02 7F 7F";

fn osc(strings: &[&str]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for text in strings {
        bytes.extend(text.as_bytes());
        bytes.resize((bytes.len() + 1).next_multiple_of(4), 0);
    }
    bytes
}

fn in_bundle(element: Vec<u8>) -> Vec<u8> {
    [b"#bundle\0\0\0\0\0\0\0\0\x01", &(element.len() as u32).to_be_bytes()[..], &element].concat()
}

/// What a unit logs of `messages`.
fn log(messages: &[(Wire, Vec<u8>)]) -> Vec<Report> {
    let mut unit = Offline::new(SampleRate::HZ_48000);
    for (wire, bytes) in messages {
        unit.receive(*wire, bytes);
    }
    unit.process(&mut [[0.0; 256]], 0..256);
    unit.reports().collect()
}

#[test]
fn the_deepest_and_longest_datagrams_are_printed_in_little_stack() {
    let brackets = format!(",{}{}", "[".repeat(30_000), "]".repeat(30_000));
    let stars = format!("/adm/obj/{}x/xyz", "*".repeat(255));
    let datagrams = [
        (0..3000).fold(osc(&["/adm/obj/1/x", ","]), |inner, _| in_bundle(inner)),
        osc(&["/adm/obj/1/x", &brackets]),
        osc(&[&stars, ","]),
        osc(&[&format!("/adm/obj/{}/x", "{1,".repeat(20_000)), ","]),
        osc(&[&"/haasbox".repeat(8000), ","]),
        hex(&format!("{NOTICE} {} F7", "2A".repeat(16_000))),
        format!("do {}output 1 mute", "output 1 and ".repeat(5000)).into_bytes(),
        format!("do go {}", "1.".repeat(30_000)).into_bytes(),
    ];
    let thread = std::thread::Builder::new().stack_size(512 << 10);
    let print = move || {
        for datagram in datagrams {
            print_all(&datagram);
        }
    };
    thread.spawn(print).unwrap().join().unwrap();
}

#[test]
fn a_refused_nest_of_bundles_is_logged_with_its_reason() {
    let nest = (0..3000).fold(osc(&["/adm/obj/1/x", ","]), |inner, _| in_bundle(inner));
    let line = log(&[(Wire::Osc, nest)])[0].to_string();
    assert!(line.ends_with("(60020 bytes)  [invalid: OSC bundles can be nested at most 16 deep]"));
}

#[test]
fn a_notice_of_a_notice_is_explained_to_one_level() {
    let explained = midi::explain(&hex(&format!("{NOTICE} 2A 2A 2A F7"))).unwrap();
    assert_eq!(explained, "RESPONSE COMMAND COMPLETE of RESPONSE COMMAND COMPLETE");
}

#[test]
fn a_message_holds_the_longest_command_but_no_more_than_4096_bytes_of_words() {
    let table = format!("reverb 1 modulator from 1 entries {} #", ["511:-255"; 256].join(" "));
    for (length, verdict) in [(4095, "[ok]"), (4097, "at most 4096 bytes long]")] {
        let text = format!("{table:length$}");
        let datagram = (Wire::Udp, format!("do {text}").into_bytes());
        for message in [datagram, (Wire::Osc, osc(&["/haasbox/do", ",s", &text]))] {
            let line = log(&[message])[0].to_string();
            assert!(line.ends_with(verdict), "{line}");
        }
    }
}

#[test]
fn square_brackets_in_a_string_are_not_taken_for_arrays() {
    let text = format!("name \"x\" # {}", "[".repeat(300));
    let line = log(&[(Wire::Osc, osc(&["/haasbox/do", ",s", &text]))])[0].to_string();
    assert!(line.ends_with("[ok]"), "{line}");
}

#[test]
fn control_characters_from_outside_are_shown_as_escapes() {
    let words = |text: String| (Wire::Udp, format!("do {text}").into_bytes());
    let cases = [
        vec![(Wire::Osc, osc(&[&format!("/{HOSTILE}"), ","]))],
        vec![(Wire::Osc, osc(&[&format!("/adm/{HOSTILE}"), ","]))],
        vec![(Wire::Osc, osc(&["/eos", ",s", HOSTILE]))],
        vec![
            (Wire::Osc, osc(&["/adm/obj/1/name", ",s", HOSTILE])),
            (Wire::Osc, osc(&["/adm/obj/1/name", ","])),
        ],
        vec![words(format!("name \"{HOSTILE}\""))],
        vec![words(format!("playback 1 go \"{HOSTILE}\""))],
        vec![words(format!("open show \"{HOSTILE}\""))],
    ];
    for messages in cases {
        let reports = log(&messages);
        for report in &reports {
            assert_one_line(&report.to_string());
            if let Report::Problem(text) = report {
                assert_one_line(text);
            }
        }
        let is_acknowledgement =
            |report: &&Report| matches!(report, Report::Sent { wire: Wire::Udp, .. });
        let last = reports.iter().rfind(|report| !is_acknowledgement(report)).unwrap().to_string();
        assert!(last.contains(ESCAPED), "{last}");
    }
}

#[test]
fn control_characters_in_a_units_name_are_replaced_in_its_replies() {
    let sent = ["do name \"a\u{1B}\u{202E}b\"", "do get identity"];
    let last = log(&sent.map(|text| (Wire::Udp, text.into()))).pop().unwrap().to_string();
    assert!(last.contains("unit \"a\u{FFFD}\u{FFFD}b\""), "{last}");
}

#[test]
fn damaged_messages_and_replies_of_every_dialect_are_printed_safely() {
    let questions = ["identity", "status", "disk", "modules", "playback", "directory", "reverb"];
    let asked = questions.map(|name| (Wire::Udp, format!("do get {name}").into_bytes()));
    let mut seeds: Vec<_> = (log(&asked).into_iter())
        .filter_map(|report| match report {
            Report::Sent { bytes, .. } if bytes.len() > 2 => Some(bytes),
            _ => None,
        })
        .collect();
    assert_eq!(seeds.len(), questions.len());
    seeds.extend([
        in_bundle(in_bundle(osc(&["/adm/obj/[1-4]/name", ",s", "Ariel"]))),
        osc(&["/haasbox/playback/1/go", ",s", "\"gale\" loop"]),
        b"do input 1-8 level -6 dB over 2 s".into(),
        b"0.5 do name \"Stalls\" # a script's line".into(),
        hex("F0 7F 7F 02 10 01 31 32 2E 34 00 31 F7 90 3C 40"),
        hex(&format!("{NOTICE} 2A 06 10 00 00 7F 60 00 00 03 00 F7")),
        hex("F0 7D 20 3E 19 5343454E455F5F5F 04 00 F7"),
        hex("3A040000 00000001 00000002 00000100 00000014"),
        hex("56671080 02000C80 01000880 00000400 41726965"),
    ]);
    let mut random = fastrand::Rng::with_seed(1);
    for seed in seeds {
        print_all(&seed);
        for _ in 0..60 {
            let mut bytes = seed.clone();
            for _ in 0..random.usize(1..4) {
                let place = random.usize(..bytes.len());
                match random.u8(..4) {
                    0 => bytes[place] = random.u8(..),
                    1 => bytes[place] = 0xFF,
                    2 => drop(bytes.splice(place..place, HOSTILE.bytes())),
                    _ => {
                        for (byte, hostile) in bytes[place..].iter_mut().zip(HOSTILE.bytes()) {
                            *byte = hostile;
                        }
                    }
                }
            }
            print_all(&bytes);
        }
    }
}
