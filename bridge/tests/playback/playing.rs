//! Loading, starting, pausing, queueing and looping.

use haasbox_protocol::Wire;
use haasbox_unit::{Channel, Control, MidiPort, Origin, Time};

use crate::rig::*;

/// A 100 Hz tone of amplitude 0.5 moves by 0.0066 a frame at most, and a 5 ms fade adds a little.
const SMOOTH: f32 = 0.012;

#[test]
fn a_loaded_file_starts_on_the_sample_of_its_go_and_plays_bit_exact() {
    let sound = noise(1, 100_000);
    let mut rig = Rig::with(&[("a.wav", &[&sound])]);
    rig.say("playback 1 load a");
    assert!(is_silent(&rig.first(1001)));
    rig.say("playback 1 go");
    assert_same(&rig.first(101_000), &[sound, vec![0.0; 1000]].concat());
    assert_eq!(rig.loaded(), None);
    assert_eq!(rig.problems(), "");
}

#[test]
fn a_file_of_64_channels_takes_them_all_and_a_later_start_leaves_out_its_last() {
    let sounds: Vec<_> = (0..64).map(|seed| noise(seed, 9000)).collect();
    let channels: Vec<_> = sounds.iter().map(Vec::as_slice).collect();
    let mut rig = Rig::with(&[("all.wav", &channels)]);
    rig.say("playback 1 go all");
    for (heard, sound) in rig.hear::<64>(9000).iter().zip(&sounds) {
        assert_same(heard, sound);
    }
    rig.say("playback 63 go all");
    let heard = rig.hear::<64>(500);
    assert!(is_silent(&heard[61]));
    assert_same(&heard[63], &sounds[1][..500]);
}

#[test]
fn timax_go_set_starts_its_channels_together_from_their_blocks() {
    let (a, b) = (noise(1, 5000), noise(2, 5000));
    let mut rig = Rig::with(&[("a.wav", &[&a]), ("b.wav", &[&b])]);
    rig.send(Wire::Udp, "20040000 00000000 61000000 00000000");
    rig.send(Wire::Udp, "25040001 00000003 00000002");
    rig.send(Wire::Udp, "25040002 00000000 00000002");
    rig.first(77);
    rig.send(Wire::Udp, "11040000 00000003 00000000");
    let [one, two, three] = rig.hear(2000);
    assert_same(&one, &a[..2000]);
    assert_same(&two, &b[3 * 256..][..2000]);
    assert!(is_silent(&three));
}

#[test]
fn a_pause_keeps_the_place() {
    let sound = noise(1, 30_000);
    let mut rig = Rig::with(&[("a.wav", &[&sound])]);
    rig.say("playback 1 go a");
    rig.first(10_001);
    rig.say("playback 1 pause");
    assert!(is_silent(&rig.first(5000)[FADE..]));
    rig.say("playback 1 resume");
    assert_same(&rig.first(5000)[FADE..], &sound[10_001 + FADE..15_001]);
}

#[test]
fn nothing_that_cuts_a_sound_off_clicks() {
    let sound = [vec![0.0; 1], tone(100.0, 48_000, 48_000)[121..].to_vec()].concat();
    let cuts = [
        "playback 1 pause",
        "playback 1 unload",
        "playback 1 load a",
        "playback 1 go a",
        "playback 1 go nothing",
        "playback all off",
        "transport stop",
        "triggers none",
    ];
    for cut in cuts {
        let mut rig = Rig::with(&[("a.wav", &[&sound])]);
        rig.say("playback 1 go a");
        let mut heard = rig.first(20_040);
        assert!(heard[20_039].abs() > 0.49);
        rig.say(cut);
        heard.extend(rig.first(100));
        rig.say("playback restore; playback 1 resume");
        heard.extend(rig.first(1000));
        assert!(largest_step(&heard) < SMOOTH, "{cut}: {}", largest_step(&heard));
    }
}

#[test]
fn a_stop_point_ends_the_track_without_a_click() {
    let sound = tone(100.0, 48_000, 48_000);
    let mut rig = Rig::with(&[("a.wav", &[&sound])]);
    rig.say("playback 1 go a to 0.5 s");
    let heard = rig.first(30_000);
    assert!(largest_difference(&heard[..24_000], &sound[..24_000]) < 1e-6);
    assert!(is_silent(&heard[24_000 + FADE..]) && largest_step(&heard) < SMOOTH);
}

#[test]
fn queued_files_follow_without_a_gap_on_all_their_channels() {
    let [a, b, left, right] = [(1, 20_001), (2, 3), (3, 9000), (4, 9000)].map(|(s, n)| noise(s, n));
    let mut rig = Rig::with(&[("a.wav", &[&a]), ("b.wav", &[&b]), ("c.wav", &[&left, &right])]);
    rig.say("playback 1 go a; playback 1 queue b; playback 1 queue c from 0.1 s");
    let [one, two] = rig.hear(24_204);
    assert_same(&one, &[&a[..], &b, &left[4800..]].concat());
    assert_same(&two, &[&[0.0; 20_004][..], &right[4800..]].concat());
}

#[test]
fn a_loop_jumps_as_often_as_it_is_told_and_then_plays_on() {
    let sound = noise(1, 48_000);
    let mut rig = Rig::with(&[("a.wav", &[&sound])]);
    rig.say("playback 1 go a loop from 0.1 s to 0.6 s repeats 2");
    let round = &sound[4800..28_800];
    assert_same(
        &rig.first(96_010),
        &[&sound[..28_800], round, &sound[4800..], &[0.0; 10]].concat(),
    );
}

#[test]
fn stop_looping_is_obeyed_by_the_whole_file_up_to_the_last_sample_before_the_jump() {
    let (left, right) = (noise(1, 20_000), noise(2, 20_000));
    let mut rig = Rig::with(&[("a.wav", &[&left, &right])]);
    rig.say("playback 1 go a loop to 0.1 s");
    assert_same(&rig.first(5 * 4800 - 1), &left[..4800].repeat(5)[..5 * 4800 - 1]);
    rig.say("playback 1 stop looping");
    let [one, two] = rig.hear(15_000);
    assert_same(&one, &left[4799..][..15_000]);
    assert_same(&two, &right[4799..][..15_000]);
}

#[test]
fn a_crossfade_hides_the_jump_and_takes_no_time_from_the_loop() {
    // The loop is half a cycle out, so a plain jump would be a step of 1. The second ends the file.
    for length in [48_000, 5040] {
        let sound = tone(100.0, 48_000, length);
        let mut rig = Rig::with(&[("a.wav", &[&sound])]);
        rig.say("playback 1 go a loop to 0.105 s crossfade 0.02 s");
        let heard = rig.first(4 * 5040);
        assert!(largest_step(&heard) < SMOOTH);
        assert!(largest_difference(&heard[3 * 5040 + 960..], &sound[960..5040]) < 1e-6);
    }
}

#[test]
fn files_at_other_rates_keep_their_pitch_time_and_level() {
    for (rate, hertz) in [(44_100, 20_000.0), (96_000, 1000.0), (22_050, 440.0), (47_952, 997.0)] {
        let mut rig = Rig::with(&[]);
        let sound = tone(hertz, rate, rate as usize);
        put(rig.path(), "a.wav", &riff(&wave_chunks(rate, &[&sound])));
        rig.say("playback 1 go a");
        let (heard, ideal) = (rig.first(48_500), tone(hertz, 48_000, 48_000));
        let error = largest_difference(&heard[..46_000], &ideal[..46_000]);
        assert!(error < 1e-5, "{rate} Hz: {error}");
        assert!(is_silent(&heard[48_000..]));
    }
}

#[test]
fn what_lies_above_the_hosts_range_does_not_fold_back() {
    let mut rig = Rig::with(&[]);
    put(rig.path(), "a.wav", &riff(&wave_chunks(96_000, &[&tone(24_500.0, 96_000, 48_000)])));
    rig.say("playback 1 go a");
    assert!(rig.first(20_000).iter().all(|sample| sample.abs() < 1e-5));
}

#[test]
fn resampled_files_that_were_cut_apart_join_without_a_click() {
    let (mut rig, sound) = (Rig::with(&[]), tone(100.0, 44_100, 30_000));
    put(rig.path(), "a.wav", &riff(&wave_chunks(44_100, &[&sound[..10_200]])));
    put(rig.path(), "b.wav", &riff(&wave_chunks(44_100, &[&sound[10_200..]])));
    rig.say("playback 1 go a; playback 1 queue b");
    assert!(largest_step(&rig.first(30_000)) < SMOOTH);
}

#[test]
fn the_block_size_cannot_be_heard() {
    let render = |block| {
        let mut rig = Rig::with(&[("a.wav", &[&noise(1, 9000)])]);
        put(rig.path(), "b.wav", &riff(&wave_chunks(44_100, &[&noise(2, 9000)])));
        rig.block = block;
        rig.say("playback 1 go b loop from 0.013 s to 0.07 s repeats 2 crossfade 0.01 s");
        rig.say("playback 1 queue a");
        let mut heard = rig.first(3333);
        for command in ["playback 1 pause", "playback 1 resume"] {
            rig.say(command);
            heard.extend(rig.first(101));
        }
        [heard, rig.first(15_000)].concat()
    };
    let reference = render(4096);
    assert!(!is_silent(&reference[18_000..]));
    for block in [7, 128] {
        assert_same(&render(block), &reference);
    }
}

#[test]
fn the_source_fader_sets_the_level_from_the_first_sample() {
    let mut rig = Rig::with(&[("a.wav", &[&[0.5; 1000]])]);
    rig.say("input 1 playback level off");
    rig.first(1000);
    rig.say("input 1 playback level -20 dB; playback 1 go a");
    assert!(largest_difference(&rig.first(1000), &[0.05; 1000]) < 1e-6);
}

#[test]
fn song_select_and_machine_control_run_the_transport() {
    let (a, b) = (noise(1, 3000), noise(2, 3000));
    let mut rig = Rig::with(&[("a.wav", &[&a]), ("b.wav", &[&b])]);
    let mut after = |message, frames| {
        rig.send(Wire::Midi(MidiPort::One), message);
        rig.first(frames)
    };
    let [stop, play, pause] = ["F07F7F0601F7", "F07F7F0602F7", "F07F7F0609F7"];
    assert!(is_silent(&after("F301", 100)));
    assert_same(&after(play, 1000), &b[..1000]);
    assert!(is_silent(&after(pause, 500)[FADE..]));
    assert_same(&after(play, 1000)[FADE..], &b[1000 + FADE..2000]);
    assert!(is_silent(&after(stop, 500)[FADE..]));
    assert_same(&after(play, 3000), &b);
    assert_same(&after(play, 3000), &b);
}

#[test]
fn nonsense_is_refused_and_what_was_loaded_stays() {
    let mut rig = Rig::with(&[("a.wav", &[&[0.5; 100]]), ("b.wav", &[&[0.5; 100]])]);
    rig.say("playback 1 load a; playback 1 go b from 2 s to 1 s");
    rig.say("playback 1 go b loop from 2 s to 1 s; triggers none; playback 1 go b");
    let problems = rig.problems();
    for reason in ["must stop after it starts", "at least 5 ms", "switched off"] {
        assert!(problems.contains(reason), "{problems}");
    }
    assert_eq!(rig.loaded(), Some(1));
}

#[test]
fn a_saved_state_comes_back_paused_at_its_place_with_its_queue_and_its_loop() {
    let mut rig = Rig::with(&[("a.wav", &[&noise(1, 48_000), &noise(2, 48_000)])]);
    rig.say("playback 3 go a loop to 0.1 s repeats 5; playback 3 queue a");
    rig.first(2 * 4800 + 1200);
    let mut restored = Control::default();
    for command in rig.unit.state().commands() {
        restored.apply(&command, Origin::Local);
    }
    let playback = &restored.state().playback;
    let right = playback.player(Channel::numbered(4).unwrap()).unwrap();
    assert_eq!((right.is_playing(), right.file_channel()), (false, 1));
    assert_eq!(right.position(Time::ZERO), Time::from_millis(25));
    assert_eq!(right.track.repeat.unwrap().jumps, Some(3));
    assert_eq!(playback.queued().count(), 1);
}
