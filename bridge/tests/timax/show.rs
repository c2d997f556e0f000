//! The show controller and its clocks.

use std::fs;

use haasbox_bridge::Verdict;
use haasbox_protocol::Wire;
use haasbox_unit::MidiPort;
use tempfile::TempDir;

use crate::playback::{after, with_files};
use crate::rig::{MS, Rig, assert_near, text};

const GET_STATUS: &str = "6F060000";
const SUBSCRIBE: &str = "85060000 00000001 00000000";
const GO_316_12_2: &str = "03040000 013C 0C 02 00000000";
const GO_5: &str = "7D00 03040000 0005 00 00 00000000";

const SHOW: &str = r#"
format = 1
name = "The Tempest"

[[image]]
number = 2
levels = ["off", "off", -20]
delays = [0, 0, 10]

[[cue]]
number = "5"
do = ["input 3 level off over 0.4 s", "at 0.2 s: input 4 mute on"]

[[cue]]
number = "316.12.2"
do = ["input 1 level -20 dB", "at 0.2 s: input 2 mute on"]
"#;

/// A unit that passes its inputs straight through, with the show open.
fn with_show() -> (Rig, TempDir) {
    let (_, folder) = with_files();
    fs::write(folder.path().join("Tempest.toml"), SHOW).unwrap();
    let mut rig = Rig::new();
    rig.unit.set_folder(folder.path());
    rig.send("98040000 00000001").send("4C040000 00000001");
    (rig, folder)
}

fn notices(rig: &mut Rig) -> Vec<String> {
    rig.sent(Wire::Udp).iter().map(|notice| notice.words()).collect()
}

#[test]
fn open_show_opens_the_show_with_that_file_number() {
    let (mut rig, _folder) = with_show();
    assert_eq!(rig.ask(GET_STATUS).long(240), 1);
    let inquiry = rig.ask("6EA70004");
    assert_eq!((inquiry.long(136), inquiry.text(152)), (1, "The Tempest"));
    rig.replies(SUBSCRIBE);
    assert!(notices(rig.send("98040000 00000001")).contains(&"show updated: show 1".to_owned()));
}

#[test]
fn go_cue_runs_the_cue_and_its_clock_and_tells_subscribers() {
    let (mut rig, _folder) = with_show();
    rig.replies(SUBSCRIBE);
    rig.ask(GO_316_12_2).assert_holds(0, "7A000000 013C 0C 02");
    assert_near(rig.gains(), [0.1, 1.0, 1.0, 1.0]);
    let status = rig.wait(90).ask(GET_STATUS);
    assert_eq!([188, 200, 244, 248].map(|at| status.long(at)), [100, 1, 0x013C_0C02, 1]);
    assert_eq!(status.byte(108), 1);
    assert_near(rig.wait(100).gains(), [0.1, 0.0, 1.0, 1.0]);
}

#[test]
fn go_cue_can_start_at_a_time_within_the_cue() {
    let (mut rig, _folder) = with_show();
    rig.send("03040000 013C 0C 02 000000B4");
    assert_near(rig.gains(), [1.0; 4]);
    assert_near(rig.wait(10).gains(), [1.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_cue_is_refused_if_the_show_lacks_it_or_cues_are_disabled() {
    let (mut rig, _folder) = with_show();
    assert!(matches!(rig.verdict("03040000 013C 0C 00 00000000"), Verdict::Refused(_)));
    rig.send("32040000 00000001 00000001 00000000");
    assert!(matches!(rig.verdict(GO_316_12_2), Verdict::Refused(_)));
    assert_near(rig.gains(), [1.0; 4]);
}

#[test]
fn stop_cue_ends_that_cue_alone_and_lets_its_ramps_finish() {
    let (mut rig, _folder) = with_show();
    rig.send(GO_5).send(GO_316_12_2).wait(100).replies(SUBSCRIBE);
    assert!(notices(rig.send("04040000 0005 00 00")).contains(&"cue stopped: cue 5".to_owned()));
    assert_near(rig.wait(300).gains(), [0.1, 0.0, 0.0, 1.0]);
}

#[test]
fn stop_all_cues_ends_every_cue_and_the_cue_clock_but_no_ramp() {
    let (mut rig, _folder) = with_show();
    rig.send(GO_5).send(GO_316_12_2).wait(100).replies(SUBSCRIBE);
    assert!(notices(rig.send("28040000")).contains(&"cue clock stopped".to_owned()));
    assert_near(rig.wait(300).gains(), [0.1, 1.0, 0.0, 1.0]);
    let status = rig.ask(GET_STATUS);
    assert_eq!((status.byte(108), status.long(188), status.long(248)), (0, 100, 0));
}

#[test]
fn stop_all_also_holds_ramps_and_stops_playback() {
    let (mut rig, _folder) = with_show();
    rig.send(GO_5).wait(100).send(&format!("21010000 00000000 {} 00000000", text("bell")));
    assert_eq!(after(rig.send("62040000"), 4), [0; 4]);
    // A quarter of the way down the square law.
    assert_near(rig.wait(300).gains(), [1.0, 1.0, 0.75 * 0.75, 1.0]);
}

#[test]
fn set_cue_clock_ends_live_cues_and_stops_the_clock_at_a_cue_and_time() {
    let (mut rig, _folder) = with_show();
    rig.send(GO_316_12_2).send("06040000 0005 00 00 000004D2");
    assert_near(rig.wait(300).gains(), [0.1, 1.0, 1.0, 1.0]);
    let status = rig.ask(GET_STATUS);
    assert_eq!((status.byte(108), status.long(188), status.long(244)), (0, 1234, 0x0005_0000));
}

#[test]
fn an_image_is_recalled_by_its_tracking_number() {
    let (mut rig, _folder) = with_show();
    assert!(matches!(rig.verdict("26020001 00000003 00000000"), Verdict::Refused(_)));
    rig.replies(SUBSCRIBE);
    assert_eq!(rig.ask("26020001 00000002 00000000").words(), "input moved: input 2 to image 2");
    let [_, own, other, _] = rig.response();
    assert_near([own[0], other[10 * MS]], [0.0, 0.1]);
    assert_eq!(rig.ask("68060000").short(644 + 2), 2);
}

#[test]
fn a_recall_with_tracking_needs_tracking_to_be_enabled_on_its_input() {
    let (mut rig, _folder) = with_show();
    let recall = "260A0001 00000002 00000000";
    assert!(matches!(rig.verdict(recall), Verdict::Refused(_)));
    assert_eq!(rig.send("0C040000 01 00000000").send(recall).arrivals()[1], None);
}

#[test]
fn a_ramp_of_minus_one_and_a_controller_on_port_2_use_the_recall_ramp() {
    let (mut rig, _folder) = with_show();
    rig.send("49040000 00000000 00000001 000003E8").send("26020000 00000002 FFFFFFFF");
    assert_eq!(rig.midi(MidiPort::Two, "B0 01 02"), Verdict::Applied);
    // The levels have arrived, and the delays are halfway.
    rig.wait(500).ask("71060000 00000000").assert_holds(8 + 2 * 128, "0320 0320");
    rig.ask("72060000 00000000").assert_holds(8 + 2 * 128, "0032 0032");
}

#[test]
fn the_show_clock_is_set_started_and_stopped() {
    let mut rig = Rig::new();
    for (command, running, reading) in [
        ("2E040000 000003E8", 0, 1000),
        ("2F040000", 1, 1100),
        ("30040000", 0, 1100),
        ("31040000 00002710", 1, 10_100),
    ] {
        let status = rig.send(command).wait(100).ask(GET_STATUS);
        assert_eq!((status.byte(109), status.long(32)), (running, reading), "{command}");
    }
}

#[test]
fn the_generator_is_run_stopped_set_and_started() {
    let mut rig = Rig::new();
    for (command, expected) in [
        ("2C040000 00000001 01 02 03 04", "01 01 01 02 03 09"),
        ("2D040000", "00 01 01 02 03 09"),
        ("29040000 0A 00 3B 17", "00 01 0A 00 3B 17"),
        ("2B040000", "01 01 0A 01 00 03"),
    ] {
        rig.send(command).wait(200).ask(GET_STATUS).assert_holds(234, expected);
    }
    assert_eq!(rig.ask("67060000").byte(116), 1);
}

#[test]
fn the_generator_sends_quarter_frames_on_port_2() {
    let mut rig = Rig::new();
    rig.send("2C040000 00000001 01 02 03 04").wait(75);
    let sent = rig.sent(Wire::Midi(MidiPort::Two));
    let pieces: Vec<_> = sent
        .iter()
        .filter(|message| message.byte(0) == 0xF1)
        .map(|message| message.byte(1))
        .collect();
    assert_eq!(pieces, [0x04, 0x10, 0x23, 0x30, 0x42, 0x50, 0x61, 0x72]);
}

#[test]
fn incoming_timecode_is_reported() {
    let mut rig = Rig::new();
    rig.replies(SUBSCRIBE);
    rig.midi(MidiPort::One, "F0 7F 7F 01 01 21 02 03 04 F7");
    assert_eq!(notices(&mut rig), ["timecode located: 01:02:03:04, 25 fps"]);
    rig.ask(GET_STATUS).assert_holds(228, "00 01 01 02 03 04");
}

#[test]
fn set_time_sets_a_calendar_that_runs() {
    let mut rig = Rig::new();
    rig.send("83060000 00 1A 0B 1F 04 17 3B 3B");
    assert_eq!(rig.ask(GET_STATUS).text(204), "2026-12-31 23:59:59");
    assert_eq!(rig.wait(1000).ask(GET_STATUS).text(204), "2027-01-01 00:00:00");
}
