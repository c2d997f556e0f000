//! Groups.

use haasbox_unit::MidiPort;

use crate::rig::{Rig, assert_near, gain};

/// Input 1 and output 2 are in group 1, input 3 in group 6 and input 4 in group 32. All are 20 dB
/// down.
fn grouped() -> Rig {
    let mut rig = Rig::straight_through();
    rig.send("1F040000 00000000 00 41 FF 00000000").send("1F040000 00000005 02 FF 00000000");
    rig.send("1F040000 0000001F 03 FF 00000000");
    for group in ["00", "05", "1F"] {
        rig.send(&format!("44040000 000000{group} 00000320"));
    }
    rig
}

#[test]
fn a_group_level_cuts_or_boosts_its_members() {
    let mut rig = grouped();
    assert_near(rig.send("44040000 00000005 0000044C").gains(), [0.1, 0.1, gain(10.0), 0.1]);
    let levels = rig.ask("68060000");
    assert_eq!([0, 1, 5, 31].map(|group| levels.long(772 + 4 * group)), [800, 1000, 1100, 800]);
}

#[test]
fn assigning_replaces_the_members_and_they_are_reported_as_flags() {
    let mut rig = grouped();
    assert_near(
        rig.send("1F040000 00000000 3F 01 09 7F 48 FF 00000000").gains(),
        [1.0, 0.1, 0.1, 0.1],
    );
    let assigns = rig.ask("76060000");
    assigns.assert_holds(4, "02 02 00 00 00 00 00 80  00 01 00 00 00 00 00 80");
    assigns.assert_holds(4 + 5 * 16, "04");
}

#[test]
fn one_group_is_cleared_or_those_from_it_on_or_all() {
    assert_near(grouped().send("56040000 00000005").gains(), [0.1, 0.1, 1.0, 0.1]);
    assert_near(grouped().send("53040000 00000005").gains(), [0.1, 0.1, 1.0, 1.0]);
    assert_near(grouped().send("54040000").gains(), [1.0; 4]);
}

#[test]
fn zero_groups_turns_every_group_off() {
    assert_near(grouped().send("56040000 00000005").send("50040000").gains(), [0.0, 0.0, 1.0, 0.0]);
}

#[test]
fn a_group_mutes_or_solos_its_members() {
    let mut rig = grouped();
    assert_near(rig.send("5A040000 00000000 00000001").gains(), [0.0, 0.0, 0.1, 0.1]);
    assert_near(rig.send("5B040000 00000005 00000001").gains(), [0.0, 0.0, 0.1, 0.0]);
    let switches = rig.ask("75060000");
    switches.assert_holds(132, "01 00");
    switches.assert_holds(164, "00 00 00 00 00 01");
}

#[test]
fn a_level_set_by_midi_is_read_back_over_the_network() {
    let mut rig = Rig::new();
    rig.midi(MidiPort::One, "B0 03 7F");
    assert_eq!(rig.ask("68060000").long(772 + 3 * 4), 1100);
}
