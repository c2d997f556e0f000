//! A file that is missing or damaged silences its own channel, is reported, and keeps its place.

use crate::formats::read_all;
use crate::rig::*;

#[test]
fn a_missing_file_is_named_and_joins_in_at_its_place_when_it_turns_up() {
    let (a, late) = (noise(1, 9000), noise(2, 9000));
    let mut rig = Rig::with(&[("a.wav", &[&a])]);
    rig.say("playback 1 go a; playback 2 go Thunder");
    let [one, two] = rig.hear(4000);
    assert_same(&one, &a[..4000]);
    assert!(is_silent(&two));
    assert!(rig.problems().contains("playback 2 is silent: there is no \"Thunder\""));

    put_wave(rig.path(), "thunder.wav", &[&late, &late]);
    rig.rescan();
    let [one, two, three] = rig.hear(4000);
    assert_same(&one, &a[4000..8000]);
    assert_same(&two[FADE..], &late[4000 + FADE..8000]);
    assert_same(&three, &two);
}

#[test]
fn a_file_that_has_gone_keeps_its_length_in_a_queue_even_after_a_restart() {
    let b = noise(1, 1000);
    let rig = Rig::with(&[("a.wav", &[&[0.5; 777]]), ("b.wav", &[&b])]);
    std::fs::remove_file(rig.path().join("a.wav")).unwrap();
    let mut rig = Rig::on(rig.folder);
    rig.say("playback 1 go a; playback 1 queue never; playback 1 queue b");
    assert_same(&rig.first(1777), &[vec![0.0; 777], b].concat());
    assert!(rig.problems().contains("a.wav is no longer in"));
}

#[test]
fn a_file_that_is_not_audio_is_reported_with_the_reason() {
    let mut rig = Rig::with(&[]);
    put(rig.path(), "a.wav", b"These are the notes from the dress rehearsal.");
    rig.say("playback 1 go a");
    assert!(is_silent(&rig.first(100)));
    assert!(rig.problems().contains("a.wav: it is not WAV"));
}

#[test]
fn damage_in_the_middle_of_a_file_is_a_smooth_gap_and_the_rest_is_on_time() {
    let (mut rig, sound) = (Rig::with(&[]), read_all(&fixture("triangle.flac")).remove(0));
    let mut bytes = std::fs::read(fixture("triangle.flac")).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle..middle + 40].fill(0x55);
    put(rig.path(), "a.flac", &bytes);
    rig.say("playback 1 go a");
    let heard = rig.first(96_000);
    assert_same(&heard[..24_000], &sound[..24_000]);
    assert_same(&heard[76_000..], &sound[76_000..]);
    assert!(heard.chunks(2000).any(is_silent) && largest_step(&heard) < 0.005);
    let problems = rig.problems();
    assert!(problems.contains("a.flac: cannot be read after"), "{problems}");
    assert!(problems.contains("playback 1, 2 is silent"), "{problems}");
}

#[test]
fn samples_that_are_not_numbers_do_not_reach_the_mix() {
    let mut rig = Rig::with(&[]);
    let (path, rate) = (rig.path().join("a.wav"), haasbox_unit::SampleRate::HZ_48000);
    let mut writer = haasbox_media::audio::Writer::create(&path, 1, rate).unwrap();
    writer.write(&[[0.5, f32::NAN, f32::INFINITY, 0.25]], 0..4).unwrap();
    writer.finish().unwrap();
    rig.say("playback 1 go a");
    assert_same(&rig.first(4), &[0.5, 0.0, 0.0, 0.25]);
}

#[test]
fn a_change_of_show_leaves_the_old_shows_sound_playing() {
    let sound = noise(1, 120_000);
    let (mut rig, other) = (Rig::with(&[("a.wav", &[&sound])]), tempfile::tempdir().unwrap());
    put_wave(other.path(), "a.wav", &[&[0.5; 100]]);
    rig.say("playback 1 go a");
    rig.first(1000);
    rig.unit.set_folder(other.path());
    assert_same(&rig.first(119_000), &sound[1000..]);
}

#[test]
fn a_file_that_is_deleted_while_it_plays_is_heard_to_its_end_and_then_missed() {
    let sound = noise(1, 200_000);
    let mut rig = Rig::with(&[("a.wav", &[&sound])]);
    rig.say("playback 1 go a loop repeats 1");
    rig.first(1000);
    std::fs::remove_file(rig.path().join("a.wav")).unwrap();
    rig.rescan();
    assert_same(&rig.first(399_000), &sound.repeat(2)[1000..]);
    assert_eq!(rig.problems(), "");
    rig.say("playback 1 go a");
    assert!(is_silent(&rig.first(1000)));
    assert!(rig.problems().contains("a.wav is no longer in"));
}
