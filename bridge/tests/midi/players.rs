//! Format 13H, MIDI Machine Control, song select, and the two drives.

use std::time::{Duration, Instant};
use std::{fs, thread};

use haasbox_bridge::Verdict;
use haasbox_media::audio::Reader;

use crate::theatre::Theatre;

fn playback(show: &mut Theatre, command: &str) {
    show.apply(&format!("F0 7F 7F 02 13 {command} F7"));
}

fn machine(show: &mut Theatre, command: &str) {
    show.apply(&format!("F0 7F 7F 06 {command} F7"));
}

#[test]
fn go_plays_a_file_on_a_channel_and_stop_holds_its_place() {
    let mut show = Theatre::new();
    playback(&mut show, "01 \"1\" 00 \"3\"");
    playback(&mut show, "01 \"2\"");
    assert_eq!(show.hear(0.2, 3), 0.2);
    playback(&mut show, "02 00 \"3\"");
    assert_eq!([show.hear(0.1, 3), show.hear(0.1, 1)], [0.0, 0.5]);
    playback(&mut show, "03 00 \"3\"");
    assert_eq!(show.hear(0.1, 3), 0.3);
}

#[test]
fn a_bare_go_starts_every_loaded_channel() {
    let mut show = Theatre::new();
    playback(&mut show, "05 \"1\" 00 \"2\"");
    playback(&mut show, "05 \"1\" 00 \"64\"");
    assert_eq!(show.hear(0.1, 2), 0.0);
    playback(&mut show, "01");
    assert_eq!([show.hear(0.1, 2), show.hear(0.1, 64)], [0.1, 0.2]);
    assert_eq!(show.fired(), []);
}

#[test]
fn all_off_and_restore_touch_playback_only() {
    let mut show = Theatre::new();
    playback(&mut show, "01 \"1\" 00 \"1\"");
    show.wait(0.2);
    playback(&mut show, "08");
    assert_eq!([show.hear(0.1, 1), show.gain(2, 2)], [0.0, 1.0]);
    playback(&mut show, "09");
    assert_eq!(show.hear(0.1, 1), 0.3);
}

#[test]
fn the_source_mix_has_the_playback_level_second() {
    let mut show = Theatre::new();
    playback(&mut show, "01 \"2\"");
    show.audiobox("1A 00 7F 40 7F");
    assert_eq!(show.hear(0.1, 1), 0.13);
}

#[test]
fn machine_control_runs_the_selected_song() {
    let mut show = Theatre::new();
    show.apply("F3 00");
    machine(&mut show, "02");
    assert_eq!(show.hear(0.2, 1), 0.2);
    machine(&mut show, "09");
    assert_eq!(show.hear(0.1, 1), 0.0);
    machine(&mut show, "03");
    assert_eq!(show.hear(0.1, 1), 0.3);
    machine(&mut show, "01");
    assert_eq!(show.hear(0.1, 1), 0.0);
    machine(&mut show, "02");
    assert_eq!(show.hear(0.1, 1), 0.1);
    assert_eq!(show.send("F0 7F 05 06 01 F7"), [Verdict::Ignored]);
}

#[test]
fn record_strobe_records_the_outputs_until_stop_or_record_exit() {
    for end in ["01", "07"] {
        let mut show = Theatre::new();
        machine(&mut show, "06");
        show.gain_after(0.1, 1, 1);
        machine(&mut show, end);
        show.wait(0.1);
        let folder = show.into_folder();
        let is_new = |name: &str| name.ends_with(".wav") && !name.starts_with(['1', '2']);
        let names = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap());
        let new: Vec<_> =
            names.filter(|entry| is_new(&entry.file_name().to_string_lossy())).collect();
        let mut recording = Reader::open(&new[0].path()).unwrap();
        let mut samples = vec![vec![0.0; 9600]; recording.channels()];
        assert_eq!((new.len(), recording.read(&mut samples, 9600).unwrap()), (1, 4800));
        assert_eq!(samples[0][4799], 1.0);
    }
}

#[test]
fn a_copied_drive_can_be_played_from_when_the_main_one_has_lost_its_file() {
    let mut show = Theatre::new();
    show.audiobox("56 2D 15 64 5E 00");
    let copy = show.folder.path().join("backup/2 half.wav");
    let deadline = Instant::now() + Duration::from_secs(30);
    while !copy.exists() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(5));
    }
    fs::remove_file(show.folder.path().join("2 half.wav")).unwrap();
    show.msc("06 00 22 00 01");
    playback(&mut show, "01 \"2\"");
    assert_eq!(show.hear(0.1, 1), 0.5);
}
