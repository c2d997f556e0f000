//! MIDI Show Control's cue commands, and the other messages that fire cues.

use haasbox_bridge::Verdict;
use haasbox_protocol::Wire;

use crate::rig::{MIDI_1, MIDI_2, assert_level, bytes};
use crate::theatre::Theatre;

/// How far up its square-law fade input 1 is, in tenths.
fn progress(show: &mut Theatre, seconds: f64) -> f32 {
    (show.gain_after(seconds, 1, 1).sqrt() * 10.0).round()
}

fn with_input_1_off() -> Theatre {
    let mut show = Theatre::new();
    show.msc("06 00 00 00 00");
    show.wait(0.01);
    show
}

#[test]
fn go_takes_the_cue_that_it_names_or_else_the_next() {
    let mut show = Theatre::new();
    assert_eq!(show.fires("01"), [1]);
    assert_eq!(show.fires("01 \"12.4\" 00 \"1\" 00 \"1\""), [12]);
    assert_eq!(show.fires("01"), [37]);
    assert_eq!(show.fires("01 \"002..1.\" 00 \"1.6\" 00 00 00"), [2]);
    assert!(matches!(show.send("F0 7F 7F 02 10 01 \"99\" F7")[..], [Verdict::Refused(_)]));
}

#[test]
fn load_standby_and_sequence_choose_the_next_cue() {
    let mut show = Theatre::new();
    for (from, step, next) in
        [("2.1", "11", 3), ("2.2", "12 \"1\"", 2), ("2.1", "13 \"1\"", 5), ("5", "14", 2)]
    {
        assert_eq!(show.fires(&format!("05 \"{from}\" 00 \"1\"")), []);
        show.msc(step);
        assert_eq!(show.fires("01"), [next], "{step}");
    }
}

#[test]
fn stop_holds_a_fade_resume_lets_it_run_on_and_go_off_takes_it_out() {
    let mut show = with_input_1_off();
    show.msc("01 \"5\"");
    assert_eq!(progress(&mut show, 0.3), 3.0);
    show.msc("02 \"5\"");
    assert_eq!(progress(&mut show, 0.3), 3.0);
    show.msc("03");
    assert_eq!(progress(&mut show, 0.3), 6.0);
    show.msc("0B \"5\"");
    assert_eq!(progress(&mut show, 1.1), 0.0);
}

#[test]
fn timed_go_replaces_the_cues_fade_time() {
    let mut show = with_input_1_off();
    show.msc("04 20 00 00 05 00 \"5\"");
    assert_eq!(progress(&mut show, 0.1), 5.0);
}

#[test]
fn all_off_does_what_its_flags_say_until_restore() {
    let mut show = Theatre::new();
    show.msc("08");
    assert_eq!(show.gain(1, 1), 0.0);
    show.msc("09");
    assert_eq!(show.gain(1, 1), 1.0);
    show.msc("06 00 19 3E 00");
    show.msc("08");
    assert_eq!(show.gain(1, 1), 1.0);
}

#[test]
fn a_second_all_off_makes_a_new_record_only_after_another_command() {
    let mut show = Theatre::new();
    for command in ["08", "08", "09"] {
        show.msc(command);
    }
    assert_eq!([show.gain(1, 1), show.gain(2, 2)], [1.0, 1.0]);
    for command in ["15", "08", "06 00 08 00 00", "08"] {
        show.msc(command);
    }
    assert_eq!(show.gain(1, 1), 0.0);
    show.msc("09");
    assert_eq!([show.gain(1, 1), show.gain(2, 2)], [1.0, 0.0]);
    assert!(!show.state().show.lists[0].unwrap().clock.watch.is_running());
}

#[test]
fn reset_goes_to_the_top_and_does_what_its_flags_say() {
    let mut show = Theatre::new();
    show.fires("01 \"12.4\"");
    show.msc("06 00 15 7E 03");
    show.msc("0A");
    assert_eq!((show.fires("01"), show.gain(1, 1)), (vec![1], 1.0));
    // Without bit 5, it opens the default show.
    show.msc("06 00 0E 02 00");
    show.msc("06 00 15 01 00");
    show.msc("0A");
    assert_eq!((show.fires("01"), show.gain(1, 1)), (vec![0x65], 0.0));
}

#[test]
fn lists_and_paths_open_and_close_in_either_spelling() {
    let is_refused = |show: &mut Theatre, cue: &str| {
        matches!(show.send(&format!("F0 7F 7F 02 10 01 \"{cue}\" F7"))[..], [Verdict::Refused(_)])
    };
    // As an AudioBox, the standard and Show Cue System number them.
    for (list, closed, path) in [
        ("\"0.2\"", "\"2\"", "\"2.2\""),
        ("\"2\"", "\"2\"", "\"2\""),
        ("00 \"2\"", "00 \"2\"", "00 \"2\""),
    ] {
        let mut show = Theatre::new();
        assert!(is_refused(&mut show, "7"));
        show.msc(&format!("1B {list}"));
        show.msc(&format!("1D {path}"));
        assert_eq!(show.fires("01 00 \"2\""), [80]);
        show.msc(&format!("1E {path}"));
        assert!(is_refused(&mut show, "8"));
        show.msc(&format!("1C {closed}"));
        assert!(is_refused(&mut show, "7"));
    }
}

#[test]
fn an_eos_is_heard_once_lighting_is_accepted() {
    let mut show = Theatre::new();
    let (go, next) =
        ("F0 7F 7F 02 01 01 \"2.1\" 00 \"1\" 00 F7", "F0 7F 7F 02 01 01 00 \"1\" 00 F7");
    assert_eq!(show.send(go), [Verdict::Ignored]);
    show.say("msc format 1 on");
    show.apply(go);
    show.apply(next);
    assert_eq!(show.fired(), [2, 3]);
}

#[test]
fn a_grandma_pads_its_cues_to_three_decimals() {
    let mut show = with_input_1_off();
    assert_eq!(show.fires("01 \"37.200\""), [37]);
    assert_eq!(show.fires("01 \"5.000\" 00 \"1\" 20 \"1\""), [5]);
    show.wait(0.2);
    show.msc("02 \"0.000\"");
    assert_eq!(progress(&mut show, 0.3), 2.0);
}

#[test]
fn program_changes_on_port_1_are_banks_of_cue_numbers_in_a_show_without_triggers() {
    let mut show = Theatre::new();
    show.send("C0 05 00 C1 02");
    show.feed(MIDI_2, &bytes("C0 01"));
    assert_eq!(show.fired(), [5, 12, 40]);
}

#[test]
fn an_audioboxs_midi_channel_leaves_every_bank_of_cues_within_reach() {
    let mut show = Theatre::new();
    show.msc("06 00 17 04 01");
    show.send("C0 05 C1 02");
    assert_eq!(show.fired(), [5, 40]);
    let saved = show.state().commands();
    let mut reloaded = Theatre::new();
    for command in &saved {
        reloaded.unit.submit(command);
    }
    assert_eq!(reloaded.state().device.settings, show.state().device.settings);
}

#[test]
fn notes_programs_and_fire_set_off_what_names_them() {
    let mut show = Theatre::new();
    show.msc("1B \"2.0\"");
    show.send("90 3C 3F 3C 00 3D 7F 80 3C 7F C0 01");
    assert_eq!(show.fired(), []);
    show.send("90 3C 40");
    show.feed(MIDI_2, &bytes("C3 0F"));
    assert_eq!(show.fires("07 03"), [0x65, 0x66, 0x63]);
    show.say("midi channel 2");
    show.send("90 3C 7F C3 0F");
    assert_eq!(show.fired(), []);
}

#[test]
fn a_controller_on_port_2_recalls_an_image_on_an_input() {
    let mut show = Theatre::new();
    show.msc("1B \"2.0\"");
    show.msc("06 00 16 01 00");
    assert_eq!(show.feed(MIDI_2, &bytes("B0 02 09")), [Verdict::Applied]);
    assert_level(show.gain_after(1.0, 3, 2), -12.0);
}

#[test]
fn the_show_filter_keeps_a_cues_commands_for_this_unit_off_the_output() {
    let (own, lights) = ("F0 7F 7F 02 10 06 00 07 00 01 F7", "F0 7F 7F 02 01 01 F7");
    let mut show = Theatre::new();
    show.msc("1B \"2.0\"");
    show.msc("01 \"3\"");
    assert_eq!(show.sent_bytes(), bytes(&format!("{own} {lights}")));
    show.msc("06 00 18 00 02");
    show.msc("01 \"3\"");
    assert_eq!(show.sent(), [(0.0, MIDI_1, bytes(lights))]);
}

#[test]
fn set_gpi_chooses_the_cue_offset_and_the_lockout() {
    let mut show = Theatre::new();
    // No offset, and 200 ms.
    show.msc("06 09 01 48 01");
    show.say("gpi playback address 5");
    show.wait(0.19);
    show.feed(Wire::Udp, b"do gpi playback address 1");
    show.wait(0.21);
    show.msc("06 09 03 48 01");
    show.say("gpi playback address 5");
    assert_eq!(show.fired(), [5, 60]);
}

#[test]
fn clear_data_forgets_the_default_show_only_with_all_user_data() {
    for (key, default_show) in [("76 49 09", 9), ("75 4A 08", 1)] {
        let mut rig = Theatre::new();
        rig.audiobox("00 01 01");
        rig.msc("06 00 0E 09 00");
        rig.audiobox(&format!("0C {key}"));
        assert_eq!(rig.state().device.settings.id, None);
        assert_eq!(rig.state().device.default_show, default_show);
    }
}
