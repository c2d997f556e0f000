//! OSC, from bytes laid out by hand and from outside senders.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use haasbox_bridge::{Offline, Report, Verdict};
use haasbox_protocol::{Wire, service, words};
use haasbox_unit::{Channel, SampleRate};
use proptest::prelude::*;

use crate::rig::*;

fn padded(text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    bytes.resize((text.len() + 1).next_multiple_of(4), 0);
    bytes
}

pub(crate) fn floats(address: &str, values: &[f32]) -> Vec<u8> {
    let types = padded(&format!(",{}", "f".repeat(values.len())));
    let values = values.iter().flat_map(|value| value.to_be_bytes()).collect();
    [padded(address), types, values].concat()
}

pub(crate) fn bundle(elements: &[Vec<u8>]) -> Vec<u8> {
    let sized = |element: &Vec<u8>| [&(element.len() as u32).to_be_bytes(), &element[..]].concat();
    [padded("#bundle"), hex("00000000 00000001"), elements.iter().flat_map(sized).collect()]
        .concat()
}

/// The verdict on each message, and the answers.
fn send(unit: &mut Offline, datagram: &[u8]) -> (Vec<Verdict>, Vec<Vec<u8>>) {
    unit.receive(Wire::Osc, datagram);
    let (mut verdicts, mut answers) = (Vec::new(), Vec::new());
    for report in unit.reports() {
        match report {
            Report::Heard(heard) => verdicts.push(heard.verdict),
            Report::Sent { wire: Wire::Osc, bytes, .. } => answers.push(bytes),
            _ => {}
        }
    }
    (verdicts, answers)
}

fn unit_with(lines: &[&str]) -> Offline {
    let mut unit = Offline::new(SampleRate::HZ_48000);
    for line in lines {
        unit.submit(&words::parse(line).unwrap());
    }
    while unit.reports().next().is_some() {}
    unit
}

#[test]
fn an_object_at_the_left_is_heard_from_the_left_and_later_from_the_right() {
    let mut unit = unit_with(&["matrix diagonal", "rig stereo", "panner roll-off 0 dB"]);
    send(&mut unit, &floats("/adm/obj/1/aed", &[90.0, 0.0, 1.0]));
    let mut channels = [[0.0; 600]; 2];
    channels[0][0] = 1.0;
    unit.process(&mut channels, 0..600);
    // The loudspeakers are 3 m apart, and sound covers 343.2 m in 48,000 frames.
    assert_eq!(
        channels.map(|sound| sound.iter().position(|&sample| sample > 0.7)),
        [Some(0), Some(420)]
    );
}

#[test]
fn what_is_out_of_range_is_clamped() {
    let mut unit = unit_with(&[]);
    for (address, sent, kept) in [
        ("/adm/obj/1/x", 3.0, 1.0),
        ("/adm/obj/1/w", -1.0, 0.0),
        ("/adm/obj/1/gain", -1.0, 0.0),
        ("/adm/obj/1/gain", f32::INFINITY, 10f64.sqrt() as f32),
        ("/adm/lis/pitch", 500.0, 180.0),
    ] {
        assert_eq!(send(&mut unit, &floats(address, &[sent])).0, [Verdict::Applied]);
        assert_eq!(send(&mut unit, &floats(address, &[])).1, [floats(address, &[kept])]);
    }
}

#[test]
fn a_pattern_names_just_the_objects_whose_numbers_it_spells() {
    let mut unit = unit_with(&[]);
    let cases: [(&str, Vec<usize>); 8] = [
        ("*", (1..=64).collect()),
        ("?", (1..=9).collect()),
        ("[1-4]", vec![1, 2, 3, 4]),
        ("[!1-7]", vec![8, 9]),
        ("[1-2][0-9]", (10..=29).collect()),
        ("{1,12}", vec![1, 12]),
        ("6*", vec![6, 60, 61, 62, 63, 64]),
        ("[1-4", Vec::new()),
    ];
    for (pattern, objects) in cases {
        let answers = send(&mut unit, &floats(&format!("/adm/obj/{pattern}/w"), &[])).1;
        let width = |object: usize| floats(&format!("/adm/obj/{object}/w"), &[0.0]);
        assert_eq!(answers, objects.into_iter().map(width).collect::<Vec<_>>(), "{pattern}");
    }
}

#[test]
fn an_address_under_haasbox_sets_a_value_and_without_arguments_reads_it() {
    let mut unit = unit_with(&[]);
    for (address, values) in [
        ("/haasbox/input/3/level", &[-6.5][..]),
        ("/haasbox/input/3/playback/level", &[-3.0]),
        ("/haasbox/output/64/delay", &[12.5]),
        ("/haasbox/crosspoint/1/4/level", &[-20.0]),
        ("/haasbox/crosspoint/1/4/delay", &[80.0]),
        ("/haasbox/group/32/level", &[3.0]),
        ("/haasbox/master/level", &[-10.0]),
        ("/haasbox/input/2/position", &[1.0, -2.0, 0.5]),
        ("/haasbox/input/2/y", &[4.0]),
        ("/haasbox/input/2/width", &[0.5]),
    ] {
        assert_eq!(send(&mut unit, &floats(address, values)).0, [Verdict::Applied], "{address}");
        assert_eq!(send(&mut unit, &floats(address, &[])).1, [floats(address, values)]);
    }
}

#[test]
fn whole_commands_can_be_sent_as_a_string_and_a_switch_reads_back_as_an_integer() {
    let mut unit = unit_with(&[]);
    send(&mut unit, &[padded("/haasbox/do"), padded(",s"), padded("mute output 2")].concat());
    let address = "/haasbox/output/1-2/mute";
    let expected = [padded(address), padded(",ii"), hex("00000000 00000001")].concat();
    assert_eq!(send(&mut unit, &padded(address)).1, [expected]);
}

#[test]
fn asking_for_a_gpo_reads_it_and_does_not_switch_it() {
    let mut unit = unit_with(&["gpo 2 on"]);
    for (address, value) in [("/haasbox/gpo/1", "00000000"), ("/haasbox/gpo/2", "00000001")] {
        let expected = [padded(address), padded(",i"), hex(value)].concat();
        assert_eq!(send(&mut unit, &floats(address, &[])).1, [expected]);
    }
    assert_eq!(unit.state().device.gpo, [false, true]);
}

#[test]
fn an_address_that_ends_in_two_coordinates_is_a_move() {
    let mut unit = unit_with(&[]);
    assert!(send(&mut unit, &floats("/haasbox/input/3/position/1/2", &[])).1.is_empty());
    let address = "/haasbox/input/3/position";
    assert_eq!(send(&mut unit, &floats(address, &[])).1, [floats(address, &[1.0, 2.0, 0.0])]);
}

#[test]
fn a_status_question_is_answered_in_words() {
    let mut unit = unit_with(&["name \"Stalls\""]);
    let (_, answers) = send(&mut unit, &floats("/haasbox/get/identity", &[]));
    let answer = String::from_utf8_lossy(&answers[0]);
    assert!(answer.starts_with("/haasbox/reply") && answer.contains("Stalls"), "{answer}");
}

#[test]
fn a_bad_message_says_why_and_spares_the_rest_of_its_bundle() {
    let mut unit = unit_with(&[]);
    let bad = [
        (floats("/adm/obj/65/x", &[0.0]), "1 to 64"),
        (floats("/adm/obj/1/xyz", &[0.0, 0.0]), "three numbers"),
        (floats("/adm/obj/1/x", &[f32::NAN]), "a number"),
        (floats("/adm/obj/1/colour", &[0.0]), "no such address"),
        (floats("/haasbox/input/1/levle", &[0.0]), "level"),
        (floats("/eos/key/go", &[]), "/adm or /haasbox"),
        (floats("/adm/obj/1/x", &[1.0])[..22].to_vec(), "cut short"),
    ];
    let mut elements: Vec<_> = bad.iter().map(|(message, _)| message.clone()).collect();
    elements.push(floats("/adm/obj/2/x", &[1.0]));
    let (verdicts, _) = send(&mut unit, &bundle(&elements));
    for (verdict, (_, reason)) in verdicts.iter().zip(bad) {
        assert!(verdict.to_string().contains(reason), "{verdict}");
    }
    let placed = unit.state().stage.panned;
    assert_eq!(placed, Channel::numbered(2).unwrap().into());
}

#[test]
fn bundles_nest_sixteen_deep_and_no_deeper() {
    let nested =
        |depth| (0..depth).fold(floats("/adm/obj/1/x", &[1.0]), |inner, _| bundle(&[inner]));
    let mut unit = unit_with(&[]);
    assert_eq!(send(&mut unit, &nested(16)).0, [Verdict::Applied]);
    assert!(send(&mut unit, &nested(17)).0[0].to_string().contains("at most 16 deep"));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_damaged_bundle_is_explained_or_refused(place in 0..96_usize, byte: u8, length in 0..=96_usize) {
        let mut datagram = bundle(&[
            floats("/adm/obj/[1-4]/xy", &[0.5, 0.5]),
            floats("/haasbox/input/1/level", &[-3.0]),
        ]);
        datagram.resize(96, 0);
        datagram[place] = byte;
        if let Err(error) = service::OSC.explain(&datagram[..length], SampleRate::HZ_48000) {
            prop_assert!(!error.to_string().is_empty());
        }
    }
}

#[test]
#[cfg_attr(
    not(target_os = "linux"),
    ignore = "needs the outside encoders, which are set up on Linux"
)]
fn adm_osc_and_python_osc_set_and_read_back_over_a_real_socket() {
    let mut sender = Command::new(installed("venv/bin/python"))
        .arg(sender("adm_osc_sender.py"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut printed = BufReader::new(sender.stdout.take().unwrap()).lines();
    let mut settings = settings();
    settings.osc_reply_port = printed.next().unwrap().unwrap().parse().unwrap();
    let live = Live::new(settings);
    writeln!(sender.stdin.take().unwrap(), "{}", listening(&live.bridge, "OSC").port()).unwrap();
    while printed.next().is_some() {}
    assert!(sender.wait().unwrap().success());
}
