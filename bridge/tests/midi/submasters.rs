//! Submasters, and the controllers that drive them.

use haasbox_bridge::Verdict;

use crate::rig::{MIDI_2, Rig, assert_level, bytes};

/// Submaster 3 has input 1 and output 34, and is eight steps down.
fn assigned() -> Rig {
    let mut rig = Rig::open();
    rig.msc("06 06 02 00 01");
    rig.msc("06 06 02 61 01");
    rig.msc("06 00 06 02 38");
    rig
}

#[test]
fn a_submaster_moves_its_members_by_three_quarters_of_a_decibel_a_step() {
    let mut rig = assigned();
    assert_level(rig.gain(1, 1), -6.0);
    assert_level(rig.gain(2, 34), -6.0);
    assert_level(rig.gain(1, 34), -12.0);
    assert_eq!(rig.gain(34, 2), 1.0);
}

#[test]
fn submaster_gain_and_zero_change_what_a_step_means() {
    let mut rig = assigned();
    for (gain, level) in [(0, -1.5), (1, -3.0), (3, -12.0), (2, -6.0)] {
        rig.msc(&format!("06 00 11 0{gain} 00"));
        assert_level(rig.gain(1, 1), level);
    }
    rig.msc("06 00 12 3C 00");
    assert_level(rig.gain(1, 1), -3.0);
}

#[test]
fn boost_stops_at_unity() {
    let mut rig = assigned();
    rig.msc("06 00 00 00 40");
    rig.msc("06 00 06 02 48");
    assert_level(rig.gain(1, 1), -11.904_95 + 6.0);
    rig.msc("06 00 06 02 7F");
    assert_level(rig.gain(1, 1), 0.0);
}

#[test]
fn members_leave_singly_by_side_or_all_together() {
    for (leave, input, output) in [
        ("06 06 02 61 00", -6.0, 0.0),
        ("06 00 20 02 00", 0.0, -6.0),
        ("06 00 20 02 01", -6.0, 0.0),
        ("06 00 1D 02 00", 0.0, 0.0),
    ] {
        let mut rig = assigned();
        rig.msc(leave);
        assert_eq!(rig.gain(1, 34), 1.0, "the fader is back at 0 dB");
        rig.msc("06 00 06 02 38");
        assert_level(rig.gain(1, 1), input);
        assert_level(rig.gain(2, 34), output);
    }
}

#[test]
fn an_assigned_controller_drives_its_submaster_until_it_is_released() {
    let mut rig = assigned();
    rig.msc("06 07 50 02 01");
    rig.apply("B5 50 30");
    assert_level(rig.gain(1, 1), -12.0);
    assert!(matches!(rig.send("F0 7F 7F 02 10 06 07 51 02 01 F7")[..], [Verdict::Refused(_)]));
    // A release does not use its submaster byte.
    rig.msc("06 07 50 7F 00");
    assert_eq!(rig.send("B5 50 30"), [Verdict::Ignored]);
    assert_eq!(rig.gain(1, 1), 1.0);
}

#[test]
fn other_controllers_on_port_1_are_timax_group_levels() {
    let mut rig = assigned();
    // 104/127 of 1100 is 901, and 1000 is 0 dB.
    rig.apply("B0 02 68");
    assert_level(rig.gain(1, 1), -9.9);
    rig.apply("B0 02 7F");
    assert_level(rig.gain(1, 1), 10.0);
    rig.feed(MIDI_2, &bytes("B0 02 00"));
    assert_level(rig.gain(1, 1), 10.0);
    rig.apply("B0 02 00");
    assert_eq!(rig.gain(1, 1), 0.0);
}

#[test]
fn controllers_are_heard_on_the_set_midi_channel_only() {
    let mut rig = assigned();
    rig.msc("06 00 17 04 01");
    assert_eq!(rig.send("B3 02 00 B4 02 00"), [Verdict::Ignored, Verdict::Applied]);
    rig.msc("06 00 17 00 00");
    rig.apply("B3 02 00");
}

#[test]
fn clear_data_releases_every_member_and_controller() {
    let mut rig = assigned();
    rig.msc("06 07 50 02 01");
    rig.audiobox("0C 51 78 33");
    rig.msc("06 00 06 02 38");
    assert_eq!(rig.gain(1, 34), 1.0);
    assert_eq!(rig.send("B0 50 00"), [Verdict::Ignored]);
}
