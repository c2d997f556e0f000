//! A sound that is exported again, while it plays, is loaded or is not in use.

use std::fs;
use std::io::Write;
use std::path::Path;

use haasbox_bridge::Pace;

use crate::live::{Live, until};
use crate::rig::*;

/// Over twice the 1.5 s that the unit reads ahead.
const FRAMES: usize = 192_000;
/// A 100 Hz tone at 0.5 moves by 0.0065 a frame, and a fade of 5 ms adds up to 0.0032 on each side.
const SMOOTH: f32 = 0.014;

type Export = fn(&Path, &[u8]);
const IN_PLACE: Export = |folder, bytes| put(folder, "a.wav", bytes);
const BY_RENAME: Export = |folder, bytes| {
    put(folder, "export.tmp", bytes);
    fs::rename(folder.join("export.tmp"), folder.join("a.wav")).unwrap();
};

fn float_wave(sound: &[f32]) -> Vec<u8> {
    let format = [3 | 1 << 16, 48_000, 4 * 48_000, 4 | 32 << 16].map(u32::to_le_bytes);
    let data: Vec<_> = sound.iter().flat_map(|sample| sample.to_le_bytes()).collect();
    riff(&[chunk(b"fmt ", format.as_flattened()), chunk(b"data", &data)])
}

/// A unit whose `a.wav` is a tone in 32-bit float.
fn rig_with_float_tone() -> Rig {
    let mut rig = Rig::with(&[]);
    put(rig.path(), "a.wav", &float_wave(&tone(100.0, 48_000, FRAMES)));
    rig.rescan();
    rig
}

/// The tone upside down, so that a cut from one to the other is a large step.
fn inverted_tone(rate: u32, frames: usize) -> Vec<f32> {
    tone(100.0, rate, frames).iter().map(|sample| -sample).collect()
}

#[test]
fn a_file_that_is_replaced_while_it_plays_gives_neither_noise_nor_a_click() {
    let new = inverted_tone(48_000, 2 * FRAMES);
    let whole = riff(&wave_chunks(48_000, &[&new]));
    let versions = [
        ("24 bits", whole.clone()),
        ("float", float_wave(&new[..FRAMES])),
        ("stereo", riff(&wave_chunks(48_000, &[&new, &new]))),
        ("44.1 kHz", riff(&wave_chunks(44_100, &[&inverted_tone(44_100, FRAMES)]))),
        ("shorter", riff(&wave_chunks(48_000, &[&new[..100]]))),
        ("half written", whole[..whole.len() / 2].to_vec()),
        ("header still blank", [&[0; 44], &whole[44..]].concat()),
        ("empty", Vec::new()),
    ];
    for (name, bytes) in versions {
        for (export, is_noticed) in [(IN_PLACE, false), (IN_PLACE, true), (BY_RENAME, true)] {
            let mut rig = rig_with_float_tone();
            rig.say("playback 1 go a");
            let mut heard = rig.first(4800);
            export(rig.path(), &bytes);
            if is_noticed {
                rig.rescan();
            }
            heard.extend(rig.first(120_000));
            let step = largest_step(&heard);
            assert!(step < SMOOTH, "{name}, noticed: {is_noticed}: a step of {step}");
        }
    }
}

#[test]
fn a_playing_channel_carries_on_at_its_place_in_the_new_file() {
    let (mut rig, new) = (rig_with_float_tone(), noise(1, FRAMES));
    rig.say("playback 1 go a");
    rig.first(4800);
    put_wave(rig.path(), "a.wav", &[&new]);
    assert_same(&rig.first(115_200)[96_000..], &new[100_800..120_000]);
}

#[test]
fn the_next_go_plays_all_of_the_new_file_before_the_folder_has_been_looked_at() {
    for export in [IN_PLACE, BY_RENAME] {
        let (mut rig, new) = (Rig::with(&[("a.wav", &[&noise(1, 9000)])]), noise(2, 30_000));
        rig.say("playback 1 go a");
        rig.first(20_000);
        export(rig.path(), &float_wave(&new));
        rig.say("playback 1 go a");
        assert_same(&rig.first(30_000), &new);
        assert_eq!(rig.problems(), "");
    }
}

#[test]
fn a_loaded_channel_starts_with_the_first_sample_of_the_new_file() {
    for export in [IN_PLACE, BY_RENAME] {
        let (mut rig, new) = (rig_with_float_tone(), noise(1, 30_000));
        rig.say("playback 1 load a");
        rig.first(1000);
        export(rig.path(), &riff(&wave_chunks(48_000, &[&new])));
        rig.rescan();
        rig.say("playback 1 go");
        assert_same(&rig.first(30_000), &new);
    }
}

#[test]
fn a_new_file_with_the_size_and_the_date_of_the_old_is_not_read_by_the_old_header() {
    let mut rig = rig_with_float_tone();
    let path = rig.path().join("a.wav");
    let date = fs::metadata(&path).unwrap().modified().unwrap();
    rig.say("playback 1 go a");
    let mut heard = rig.first(4800);
    put_wave(rig.path(), "a.wav", &[&inverted_tone(48_000, FRAMES * 4 / 3)]);
    fs::File::options().write(true).open(&path).unwrap().set_modified(date).unwrap();
    heard.extend(rig.first(120_000));
    assert!(largest_step(&heard) < SMOOTH);
}

#[test]
fn a_file_that_is_saved_again_unchanged_is_not_interrupted() {
    let sound = noise(1, FRAMES);
    let mut rig = Rig::with(&[("a.wav", &[&sound])]);
    rig.say("playback 1 go a");
    rig.first(4800);
    put_wave(rig.path(), "a.wav", &[&sound]);
    assert_same(&rig.first(FRAMES - 4800), &sound[4800..]);
    assert_eq!(rig.problems(), "");
}

#[test]
fn live_a_track_outlasts_an_export_that_pauses_half_way() {
    let rig = Rig::with(&[("a.wav", &[&noise(1, 60 * 48_000)])]);
    let new = noise(2, 60 * 48_000);
    let bytes = riff(&wave_chunks(48_000, &[&new]));
    let mut live = Live::on(rig.path(), Pace::RealTime);
    live.block(&["playback 1 go a from 10 s"]);
    put(rig.path(), "a.wav", &bytes[..48_000]);
    // Opening the folder again has it looked at now.
    live.bridge.set_folder(rig.path());
    live.bridge.inspect(|_| ());
    assert!(live.block(&[]).player.is_some());
    put(rig.path(), "a.wav", &bytes);
    until(|| (live.until_in_place(&new) > 10 * 48_000).then_some(()));
}

#[test]
fn live_a_loaded_channel_takes_the_new_file_by_itself() {
    let (rig, new) = (rig_with_float_tone(), noise(1, 30_000));
    let mut live = Live::on(rig.path(), Pace::RealTime);
    live.block(&["playback 1 load a loop"]);
    BY_RENAME(rig.path(), &riff(&wave_chunks(48_000, &[&new])));
    until(|| live.block(&[]).player?.file.filter(|file| file.audio.frames == 30_000));
    live.block(&["playback 1 go"]);
    live.until_in_place(&new);
}

#[test]
fn what_is_left_of_the_old_file_behind_a_new_one_that_did_not_truncate_it_is_not_played() {
    for is_noticed in [true, false] {
        let (mut rig, new) = (rig_with_float_tone(), inverted_tone(48_000, 24_000));
        let mut file = fs::File::options().write(true).open(rig.path().join("a.wav")).unwrap();
        file.write_all(&riff(&wave_chunks(48_000, &[&new]))).unwrap();
        if is_noticed {
            rig.rescan();
        }
        rig.say("playback 1 go a");
        let heard = rig.first(48_000);
        assert!(largest_difference(&heard[2000..24_000], &new[2000..]) < 1e-6);
        assert!(is_silent(&heard[24_000..]), "noticed: {is_noticed}");
    }
}
