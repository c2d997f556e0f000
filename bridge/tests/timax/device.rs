//! The unit commands.

use haasbox_bridge::Verdict;
use haasbox_protocol::Wire;
use haasbox_unit::MidiPort;
use haasbox_unit::device::DeviceCommand;

use crate::rig::{Reply, Rig, assert_near, bytes, decode, text};

#[test]
fn a_reboot_silences_the_unit_and_keeps_its_name() {
    let mut rig = Rig::straight_through();
    rig.send(&format!("86060000 {} 00000000", text("Stalls")));
    assert_near(rig.send("8D060000 A3F42C19").gains(), [0.0; 4]);
    assert_eq!(rig.ask("6EA70004").text(64), "Stalls");
}

#[test]
fn set_defaults_brings_back_what_a_new_unit_reports() {
    let mut rig = Rig::straight_through();
    rig.send("45040001 00000001")
        .send("1B040001 00000019")
        .send("1F040000 00000005 02 FF 00000000");
    rig.send("44040000 00000005 00000320").send("1A040001 00000320 00000321 00000322");
    rig.send("86060000 41 00000000").send("0D060000 0A000001").send("4D040000 03 01 0000");
    assert_near(rig.send("5C040000").gains(), [0.0; 4]);
    let mut new = Rig::new();
    for get in ["68060000", "69060000", "75060000", "76060000", "71060000 00000000", "6EA70004"] {
        assert_eq!(rig.ask(get), new.ask(get), "{get}");
    }
    let disk = rig.ask("77060000");
    assert_eq!((disk.byte(21), disk.long(32), disk.long(40)), (0xFF, 0, 1000));
}

#[test]
fn after_set_defaults_a_reboot_opens_no_show_and_brings_back_no_saved_setting() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Lear.toml"), "format = 1\n").unwrap();
    let mut rig = Rig::new();
    rig.unit.set_folder(folder.path());
    rig.send("4D040000 03 01 0000").say("save settings");
    assert_eq!(rig.send("8D060000 A3F42C19").ask("6F060000").long(240), 1);

    let disk = rig.send("5C040000").send("8D060000 A3F42C19").ask("77060000");
    assert_eq!((disk.byte(21), disk.long(24)), (0xFF, 0));
    assert_eq!(rig.ask("6F060000").long(240), 0);

    let mut restored = Rig::new();
    for command in &rig.unit.state().commands() {
        restored.unit.submit(command);
    }
    assert_eq!(restored.ask("77060000").long(24), 0);
}

#[test]
fn a_show_that_cannot_be_opened_is_counted() {
    assert_eq!(Rig::new().send("98040000 00000007").ask("6F060000").long(196), 1);
}

#[test]
fn the_midi_channel_is_one_or_all() {
    let mut rig = Rig::new();
    rig.send("4D040000 03 01 00 00");
    assert_eq!(rig.midi(MidiPort::One, "B2 00 00"), Verdict::Ignored);
    assert_eq!(rig.midi(MidiPort::One, "B3 00 00"), Verdict::Applied);
    assert_eq!(rig.ask("77060000").byte(21), 3);
    assert_eq!(rig.send("4D040000 00 00 00 00").midi(MidiPort::One, "B2 00 00"), Verdict::Applied);
}

#[test]
fn a_fixed_address_is_stored_while_the_unit_stays_where_it_is() {
    let mut rig = Rig::new();
    rig.send("0D060000 C0A80121").ask("77060000").assert_holds(32, "C0A80121");
    let inquiry = rig.ask("6EA70004");
    assert_eq!((inquiry.long(4), inquiry.byte(108)), (0x7F00_0001, 1));
    assert_eq!(rig.send("0D060000 00000000").ask("6EA70004").byte(108), 0);
}

#[test]
fn a_name_is_up_to_sixteen_bytes_of_utf_8_however_it_is_padded() {
    let mut rig = Rig::new();
    for (name, padding) in [("Théâtre du Nor", ""), ("Foyer", "000000"), ("", "")] {
        rig.send(&format!("86060000 {} {padding} 00000000", text(name)));
        assert_eq!(rig.ask("6EA70004").text(64), name);
    }
}

#[test]
fn transmit_midi_sends_its_counted_bytes_on_the_port_named() {
    let mut rig = Rig::new();
    rig.send("1C040000 0001 0003 903C00 00000000").send("1C040000 0000 0002 C005 00000000");
    assert_eq!(rig.sent(Wire::Midi(MidiPort::Two)), [Reply(bytes("903C00"))]);
    assert_eq!(rig.sent(Wire::Midi(MidiPort::One)), [Reply(bytes("C005"))]);
    let longest = "F8".repeat(264);
    rig.send(&format!("1C040000 0000 0108 {longest} 00000000"));
    assert_eq!(rig.sent(Wire::Midi(MidiPort::One)), [Reply(bytes(&longest))]);
}

#[test]
fn transmit_udp_sends_its_counted_bytes_to_the_address_named() {
    let datagram = "0B040000 7F000001 1F40 0003 474F00 00000000";
    assert_eq!(Rig::new().ask(datagram), Reply(bytes("474F00")));
    let (to, bytes) = ("127.0.0.1:8000".parse().unwrap(), b"GO\0".iter().copied().collect());
    assert_eq!(decode(datagram), DeviceCommand::SendUdp { to, bytes }.into());
}

#[test]
fn the_trigger_enables_are_tracking_then_playback_then_cues() {
    let mut rig = Rig::new();
    rig.send("32040000 00000000 00000001 00000001").ask("67060000").assert_holds(296, "00 01 01");
    assert_eq!(rig.midi(MidiPort::Two, "B0 00 01"), Verdict::Ignored);
    rig.send("32040000 00000001 00000001 00000000").ask("67060000").assert_holds(296, "01 01 00");
}
