//! AudioBox section 1, addressing, and echo.

use haasbox_bridge::Verdict;
use haasbox_protocol::Wire;
use haasbox_unit::Refusal;
use haasbox_unit::device::Drive;

use crate::rig::{MIDI_1, MIDI_2, Rig, bytes};

/// Whether the unit answers to each of some IDs, in both envelopes.
fn answers<const N: usize>(rig: &mut Rig, ids: [&str; N]) -> [bool; N] {
    ids.map(|id| {
        let both = format!("F0 7F {id} 02 10 06 00 07 00 00 F7  F0 00 00 40 02 {id} 7F 1B 00×4 F7");
        match rig.send(&both)[..] {
            [Verdict::Applied, Verdict::Applied] => true,
            [Verdict::Ignored, Verdict::Ignored] => false,
            ref other => panic!("{other:?}"),
        }
    })
}

#[test]
fn a_unit_answers_to_one_individual_id_and_to_its_groups() {
    let mut rig = Rig::new();
    assert_eq!(answers(&mut rig, ["7F", "00", "70"]), [true, false, false]);
    let refused = Verdict::Refused(Refusal::NoIndividualId);
    assert_eq!(rig.send("F0 00 00 40 02 7F 7F 00 70 01 F7"), [refused]);
    for id in ["01", "02", "70", "7D"] {
        rig.audiobox(&format!("00 {id} 01"));
    }
    rig.audiobox("00 70 00");
    assert_eq!(answers(&mut rig, ["01", "02", "70", "7D"]), [false, true, false, true]);
}

#[test]
fn a_faulty_message_for_another_device_draws_no_complaint() {
    let mut rig = Rig::new();
    let faulty = "F0 7F 09 02 10 06 00 00 7F 00 F7";
    assert_eq!(rig.send(faulty), [Verdict::Ignored]);
    assert_eq!(rig.send("F0 7F 7F 02 01 01 \"A1\" F7"), [Verdict::Ignored]);
    rig.audiobox("00 09 01");
    assert!(matches!(rig.send(faulty)[..], [Verdict::Invalid(_)]));
}

#[test]
fn a_lighting_desks_submasters_never_reach_the_matrix() {
    let mut rig = Rig::open();
    rig.say("msc format 1 on");
    assert_eq!(rig.send("F0 7F 7F 02 01 06 01 00 00 00 F7"), [Verdict::Ignored]);
    assert_eq!(rig.gain(1, 1), 1.0);
    rig.apply("F0 7F 7F 02 7F 06 01 00 00 00 F7");
    assert_eq!(rig.gain(1, 1), 0.0);
}

#[test]
fn send_midi_restores_the_status_bit_and_the_end_of_exclusive() {
    let mut rig = Rig::new();
    rig.audiobox("00 01 01");
    rig.apply("F0 00 00 40 02 01 7F 1C  70 7F 01 02 10 01 37  F7");
    rig.audiobox("1C 10 3C 40");
    let expected = ["F0 7F 01 02 10 01 37 F7", "90 3C 40"].map(|hex| (0.0, MIDI_1, bytes(hex)));
    assert_eq!(rig.sent(), expected);
}

#[test]
fn saved_settings_come_back_on_request() {
    let mut rig = Rig::new();
    rig.audiobox("00 01 01");
    rig.audiobox("3E 59 00");
    rig.audiobox("00 02 01");
    rig.audiobox("3F 27 00");
    assert_eq!(answers(&mut rig, ["01", "02"]), [true, false]);
}

#[test]
fn clear_data_never_erases_files() {
    let verdicts = Rig::new().send("F0 00 00 40 02 7F 7F 0C 65 5A 04 F7");
    assert_eq!(verdicts, [Verdict::Refused(Refusal::FilesAreKept)]);
}

#[test]
fn hardware_settings_are_stored() {
    let mut rig = Rig::new();
    rig.msc("06 00 1F 01 01");
    rig.msc("06 00 1E 00 04");
    rig.msc("06 00 1E 02 00");
    rig.msc("06 00 22 00 01");
    rig.audiobox("53 01 00 00 00×42 7F 7D 03");
    let device = rig.state().device;
    assert_eq!((device.gpo, device.front_panel_page), ([false, true], 4));
    assert_eq!(device.drive, Drive::Backup);
    assert_eq!([device.cobranet[0], device.cobranet[15]], [1, 65_279]);
}

#[test]
fn echo_repeats_each_message_on_its_own_port_but_for_sensing_and_reset() {
    let mut rig = Rig::new();
    rig.send("90 3C 40");
    rig.msc("06 00 18 01 00");
    assert_eq!(rig.sent(), []);
    rig.send("90 3C 40 FE 3D 40 F8 FF F0 41 01 F7");
    assert_eq!(rig.sent_bytes(), bytes("90 3C 40 90 3D 40 F8 F0 41 01 F7"));
    rig.feed(MIDI_2, &bytes("C1 05"));
    rig.feed(Wire::Udp, &bytes("F0 41 01 F7"));
    assert_eq!(rig.sent(), [(0.0, MIDI_2, bytes("C1 05"))]);
    rig.msc("06 00 18 00 05");
    rig.sent();
    rig.send("90 3C 40");
    assert_eq!(rig.sent(), []);
    let echo = rig.state().device.settings.echo;
    assert_eq!([echo.scsi, echo.filter_show, echo.filter_stop_notices], [true, false, true]);
}

#[test]
fn echo_and_a_new_id_count_from_the_very_next_message() {
    let mut rig = Rig::new();
    let echo = |on| format!("F0 7F 7F 02 10 06 00 18 0{on} 00 F7");
    rig.send(&format!("{} C0 01 {} C0 02", echo(1), echo(0)));
    assert_eq!(rig.sent_bytes(), bytes(&format!("C0 01 {}", echo(0))));
    let verdicts = rig.send("F0 00 00 40 02 7F 7F 00 09 01 F7  F0 7F 09 02 10 06 00 00 7F 00 F7");
    assert!(matches!(verdicts[..], [Verdict::Applied, Verdict::Invalid(_)]));
}

#[test]
fn clear_data_zeroes_the_message_counts() {
    // Port 1's messages in a TiMax's `unitStats`: received, valid and invalid.
    let counts = |rig: &mut Rig| {
        rig.feed(Wire::Udp, &bytes("6F 06 00 00"));
        rig.sent_bytes()[56..68].to_vec()
    };
    let mut rig = Rig::new();
    rig.send("B0 00 00  B0 00 01  F7");
    assert_eq!(counts(&mut rig), bytes("00×3 03  00×3 02  00×3 01"));
    rig.audiobox("0C 11 63 29");
    assert_eq!(counts(&mut rig), [0; 12]);
}
