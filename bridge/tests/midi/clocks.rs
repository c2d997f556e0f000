//! List clocks, the timecode generator, and incoming timecode. Cue 261 is at 01:01:00:05.

use crate::rig::{MIDI_2, bytes, n};
use crate::theatre::Theatre;

/// What list 1's clock shows.
fn clock(show: &Theatre) -> String {
    let state = show.state();
    let list = state.show.lists.iter().flatten().find(|list| list.number == n(1)).unwrap();
    list.clock.timecode(state.now).to_string()
}

#[test]
fn a_list_clock_is_set_started_stopped_and_zeroed() {
    let mut show = Theatre::new();
    show.msc("16");
    show.msc("18 61 01 00 00 00 \"1\"");
    show.wait(0.3);
    assert_eq!((clock(&show), show.fired()), ("01:01:00:00".into(), vec![]));
    show.msc("15 \"1\"");
    show.wait(0.2);
    show.msc("16 \"1\"");
    show.wait(0.1);
    assert_eq!((clock(&show), show.fired()), ("01:01:00:06".into(), vec![60]));
    show.msc("17");
    assert_eq!(clock(&show), "00:00:00:00");
}

#[test]
fn go_jam_sets_the_clock_to_the_cues_time() {
    let mut show = Theatre::new();
    assert_eq!(show.fires("10 \"261\""), [60]);
    assert_eq!(clock(&show), "01:01:00:05");
}

#[test]
fn a_chasing_clock_follows_full_and_quarter_frames() {
    let mut show = Theatre::new();
    show.msc("19 \"1\"");
    show.apply("F0 7F 7F 01 01 22 03 04 05 F7");
    assert_eq!(clock(&show), "02:03:04:05");
    // 01:37:52:16 at 25 a second; the last piece comes 1.75 frames after that.
    for piece in ["00", "11", "24", "33", "45", "52", "61", "72"] {
        show.apply(&format!("F1 {piece}"));
        show.wait(0.01);
    }
    for piece in ["02", "11", "24", "33", "45", "52", "61", "72"] {
        show.apply(&format!("F1 {piece}"));
        show.wait(0.01);
    }
    assert!(clock(&show).starts_with("01:37:52:20"), "{}", clock(&show));
    show.msc("1A");
    show.apply("F0 7F 7F 01 01 22 03 04 05 F7");
    assert!(clock(&show).starts_with("01:37:52"));
}

#[test]
fn list_128_is_the_generator_which_a_list_can_follow() {
    let mut show = Theatre::new();
    show.msc("1D \"128.25\"");
    show.msc("18 21 01 00 00 00 \"128\"");
    show.msc("06 00 14 01 01");
    show.msc("19");
    show.msc("15 \"128\"");
    show.wait(0.075);
    let sent = show.sent().into_iter().filter(|(_, wire, m)| *wire == MIDI_2 && m[0] == 0xF1);
    let pieces: Vec<u8> = sent.map(|(_, _, message)| message[1]).collect();
    assert_eq!(pieces, bytes("00 10 20 30 41 50 61 72"));
    show.wait(0.2);
    assert_eq!(show.fired(), [60]);
    show.msc("1E \"128\"");
    show.sent();
    show.wait(0.1);
    assert_eq!(show.sent(), []);
}

#[test]
fn in_slave_mode_the_standby_moves_when_the_clock_jumps() {
    for (mode, next) in [("00", 1), ("01", 60)] {
        let mut show = Theatre::new();
        show.msc(&format!("06 00 1C 01 {mode}"));
        show.msc("18 61 00 00 00 00");
        assert_eq!(show.fires("01"), [next]);
    }
}

#[test]
fn a_list_clock_wraps_at_midnight_by_itself_or_behind_the_generator() {
    for wiring in [&[][..], &["1D \"128\"", "06 00 14 01 01", "19"]] {
        let mut show = Theatre::new();
        show.msc("1B \"2.0\"");
        for command in wiring {
            show.msc(command);
        }
        show.msc("18 77 3B 3B 1B 00");
        show.msc("15");
        show.wait(0.3);
        let fired = show.sent().into_iter().filter(|(_, _, message)| message[0] == 0xC0);
        let times: Vec<_> = fired.map(|(seconds, ..)| (seconds * 30.0).round()).collect();
        assert_eq!((times, clock(&show)), (vec![3.0 + 2.0], "00:00:00:06".into()));
    }
}

#[test]
fn quarter_frames_that_span_midnight_tell_of_one_frame() {
    let mut show = Theatre::new();
    for command in ["1D \"128.25\"", "18 37 3B 3B 18 00 \"128\""] {
        show.msc(command);
    }
    show.sent();
    show.msc("15 \"128\"");
    show.wait(0.155);
    let pieces: Vec<u8> = show.sent().into_iter().map(|(_, _, message)| message[1]).collect();
    // 23:59:59:24, then 00:00:00:01.
    assert_eq!(pieces, bytes("08 11 2B 33 4B 53 67 73  01 10 20 30 40 50 60 72"));
}
