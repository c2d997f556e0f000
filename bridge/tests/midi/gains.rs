//! AudioBox sections 2 and 3. Levels in decibels are those of its printed gain tables.

use haasbox_bridge::Verdict;
use haasbox_protocol::Wire;

use crate::rig::{MIDI_1, MIDI_2, Rig, assert_level, bytes};

#[test]
fn input_output_and_crosspoint_levels_follow_the_default_tables_on_all_64_channels() {
    let mut rig = Rig::new();
    rig.msc("06 00 00 3F 40 60 00 00 00 00");
    rig.msc("06 00 03 20 7F 60 00 00 00 00");
    assert_eq!(rig.gain(64, 33), 0.0);
    rig.msc("06 01 3F 20 7F 60 00 00 00 00");
    assert_level(rig.gain(64, 33), -11.904_95);
    rig.msc("06 00 03 20 64 60 00 00 00 00");
    assert_level(rig.gain(64, 33), -11.904_95 - 4.152_149);
    rig.msc("06 01 3F 20 20 60 00 00 00 00");
    assert_level(rig.gain(64, 33), -11.904_95 - 4.152_149 - 8.278_648);
}

#[test]
fn a_table_fade_passes_through_the_table_in_its_stated_time_at_each_frame_rate() {
    // Half a second: 12 frames at 24, 12.5 at 25, 14.99 at 29.97 and 15 at 30.
    for time in ["00 00 00 0C 00", "20 00 00 0C 32", "40 00 00 0E 63", "60 00 00 0F 00"] {
        let mut rig = Rig::open();
        rig.msc(&format!("06 00 00 00 00 {time}"));
        assert!((rig.gain_after(0.25, 1, 1) - 0.25).abs() < 2e-3, "{time}");
        assert_eq!(rig.gain_after(0.26, 1, 1), 0.0);
    }
}

#[test]
fn the_colour_bit_makes_a_fade_exponential() {
    let mut rig = Rig::open();
    rig.msc("06 00 03 00 00 60 40 00 0F 00");
    let (early, later) = (rig.gain_after(0.1, 1, 1), rig.gain_after(0.1, 1, 1));
    assert!(early < 0.3 && (later / (early * early) - 1.0).abs() < 0.05, "{early} {later}");
    assert!(rig.gain_after(0.3, 1, 1) <= 1e-3);
}

#[test]
fn a_set_may_leave_out_its_time_or_carry_one_that_it_does_not_need() {
    let mut rig = Rig::open();
    rig.msc("06 00 00 00 40");
    assert_level(rig.gain(1, 1), -11.904_95);
    rig.msc("06 00 07 00 01 60 00 05 00 00");
    assert_eq!(rig.gain(1, 1), 0.0);
}

#[test]
fn a_notice_repeats_the_command_when_its_fade_ends() {
    let set = |command| (format!("F0 7F 05 02 10 {command} F7"), command);
    let row = "1E 00 40×16 60 00 00 06 00";
    let messages = [
        set("06 10 00 00 40 60 00 00 06 00"),
        set("06 10 03 00 40 60 00 00 06 00"),
        set("06 11 00 00 40 60 00 00 06 00"),
        (format!("F0 00 00 40 02 05 01 {row} F7"), row),
    ];
    let levels = [-11.904_95, -11.904_95, -2.956_915, -2.956_915];
    for ((message, command), level) in messages.into_iter().zip(levels) {
        let mut rig = Rig::open();
        rig.audiobox("00 05 01");
        rig.apply(&message);
        assert_level(rig.gain_after(0.3, 1, 1), level);
        let notice = bytes(&format!("F0 00 00 40 02 7F 05 2A {command} F7"));
        assert_eq!(rig.sent(), [(0.2, MIDI_1, notice)]);
    }
}

#[test]
fn a_notice_goes_back_the_way_that_the_command_came() {
    for wire in [MIDI_2, Wire::Udp] {
        let mut rig = Rig::new();
        rig.feed(wire, &bytes("F0 7F 7F 02 10 06 10 00 00 7F 60 00 00 00 00 00 F7"));
        let notice = bytes("F0 00 00 40 02 7F 7F 2A 06 10 00 00 7F 60 00 00 00 00 F7");
        assert_eq!(rig.sent(), [(0.0, wire, notice)]);
    }
}

#[test]
fn another_units_notice_changes_nothing() {
    let notice = "F0 00 00 40 02 7F 05 2A 06 10 00 00 00 60 00 00 00 00 F7";
    let mut rig = Rig::open();
    assert_eq!(rig.send(notice), [Verdict::Ignored]);
    assert_eq!(rig.gain(1, 1), 1.0);
}

#[test]
fn a_row_sets_as_many_outputs_as_it_has_levels() {
    let mut rig = Rig::open();
    rig.audiobox("1D 01 40 00×14 20 60 00 00 00 00");
    assert_level(rig.gain(2, 1), -2.956_915);
    assert_level(rig.gain(2, 16), -8.278_648);
    assert_eq!([rig.gain(2, 2), rig.gain(2, 17), rig.gain(1, 2)], [0.0, 1.0, 1.0]);
    rig.audiobox("1D 01 00×63 40 60 00 00 00 00");
    assert_level(rig.gain(2, 64), -2.956_915);
}

#[test]
fn crosspoint_phase_inverts_one_path() {
    let mut rig = Rig::open();
    rig.msc("06 08 00 01 01");
    assert_eq!([rig.gain(1, 2), rig.gain(2, 1)], [-1.0, 1.0]);
    rig.msc("06 08 00 01 00");
    assert_eq!(rig.gain(1, 2), 1.0);
}

#[test]
fn the_source_mix_has_the_analogue_level_first_and_the_digital_one_last() {
    let mut rig = Rig::new();
    rig.msc("06 00 16 01 00");
    rig.say("input 1 patch 2");
    rig.audiobox("1A 00 40 7F 64");
    assert_level(rig.gain(1, 1), -11.904_95);
    assert_level(rig.gain(2, 1), -4.152_149);
}

#[test]
fn pan_moves_only_the_crosspoints_that_are_enabled_for_it() {
    let mut rig = Rig::open();
    rig.msc("06 15 00 00 01 60 00 00 00 00");
    rig.msc("06 15 00 01 01 60 00 00 00 00");
    assert_level(rig.gain(1, 1), -2.956_915);
    assert_level(rig.gain(1, 2), -2.956_915);
    rig.msc("06 00 1A 00 00 60 00 00 00 00");
    assert_eq!([1, 2, 4].map(|output| rig.gain(1, output)), [1.0, 0.0, 1.0]);

    rig.audiobox("3D 00 00×16 60 00 00 00 00");
    assert_eq!([1, 4].map(|output| rig.gain(1, output)), [1.0, 0.0]);
    rig.msc("06 00 1A 00 7F 60 00 00 00 00");
    assert_eq!([1, 2].map(|output| rig.gain(1, output)), [0.0, 1.0]);
    rig.msc("06 00 1B 00 00");
    assert_eq!([2, 17].map(|output| rig.gain(1, output)), [0.0, 1.0]);
}

#[test]
fn set_matrix_has_eight_codes() {
    let pad = crate::rig::ratio(-10.0);
    let patterns = [(1, [1.0, 0.0]), (3, [pad, 0.0]), (5, [1.0, 1.0]), (7, [pad, pad])];
    let mut rig = Rig::new();
    for (code, expected) in patterns {
        rig.msc(&format!("06 00 16 0{code} 00"));
        let heard = [rig.gain(3, 3), rig.gain(3, 4)];
        assert!((heard[0] - expected[0]).abs() + (heard[1] - expected[1]).abs() < 1e-6, "{code}");
        rig.msc(&format!("06 00 16 0{} 00", code - 1));
        assert_eq!(rig.gain(3, 3), 0.0);
    }
}

#[test]
fn a_downloaded_table_gives_steps_their_meaning_and_survives_a_restart_once_installed() {
    // Entry 41H is 8192, and entry 21H is 16384, of 32767.
    for (quarter, install, level, expected) in [
        ("02 00×3 00 40 00", "00", "06 00 00 00 41", -12.041),
        ("05 00×3 00 00 01", "01", "06 01 00 00 21", -6.020),
    ] {
        let mut rig = Rig::open();
        rig.audiobox(&format!("0B {quarter} 00×90"));
        rig.msc(level);
        assert_level(rig.gain(1, 1), expected);
        rig.msc(&format!("06 00 13 {install} 00"));
        rig.say("reboot");
        rig.msc("06 00 16 01 00");
        rig.msc(level);
        assert_level(rig.gain(1, 1), expected);
    }
}

#[test]
fn the_built_in_tables_can_be_installed() {
    let mut rig = Rig::open();
    for (table, level) in [("04", -47.622), ("02", -11.905), ("04", -47.622), ("05", -11.905)] {
        rig.msc(&format!("06 00 13 {table} 00"));
        rig.msc("06 00 00 00 40");
        assert_level(rig.gain(1, 1), level);
    }
    rig.audiobox("0B 06 00×96");
    rig.msc("06 00 13 03 00");
    rig.msc("06 01 01 01 40");
    assert_level(rig.gain(2, 2), -2.956_915);
}

#[test]
fn mutes_and_solos_work_on_either_side() {
    let mut rig = Rig::open();
    for (switch, expected) in [
        ("07 00", [0.0, 0.0, 1.0]),
        ("08 00", [0.0, 1.0, 0.0]),
        ("08 7F", [0.0, 0.0, 0.0]),
        ("09 00", [1.0, 1.0, 0.0]),
        ("0A 00", [1.0, 0.0, 1.0]),
    ] {
        let paths = [(1, 1), (1, 64), (2, 1)];
        rig.msc(&format!("06 00 {switch} 01"));
        assert_eq!(paths.map(|(input, output)| rig.gain(input, output)), expected, "{switch}");
        rig.msc(&format!("06 00 {switch} 00"));
        assert_eq!(paths.map(|(input, output)| rig.gain(input, output)), [1.0; 3]);
    }
}

#[test]
fn soloing_a_muted_channel_has_no_effect_until_the_mute_is_removed() {
    for (mute, solo) in [("07", "09"), ("08", "0A")] {
        let mut rig = Rig::open();
        rig.msc(&format!("06 00 {mute} 00 01"));
        rig.msc(&format!("06 00 {solo} 00 01"));
        assert_eq!([rig.gain(1, 1), rig.gain(2, 2)], [0.0, 1.0]);
        rig.msc(&format!("06 00 {mute} 00 00"));
        assert_eq!([rig.gain(1, 1), rig.gain(2, 2)], [1.0, 0.0]);
    }
}
