//! Which input each Source gets.

use haasbox_feed::{FeedError, Profile, Request, Sender, Stamp, TrackBlock};

use crate::rig::*;

#[test]
fn each_takes_the_lowest_that_is_free_and_a_stereo_one_takes_two() {
    let rig = Rig::new();
    let mut matrix = rig.matrix();
    let sources = [on(2), AUTO, AUTO_PAIR, AUTO].map(|request| rig.source("", request));
    assert_eq!(sources.each_ref().map(input_of), [2, 1, 3, 5]);
    for (source, is_stereo) in sources.iter().zip([false, false, true, false]) {
        source.send(TrackBlock {
            channels: [&[0.5], &[0.25]],
            is_stereo,
            ..TrackBlock::mono(Stamp::Stopped, &[])
        });
    }
    let heard = matrix.block(Stamp::Stopped, 1, LIVE).concat();
    assert_eq!(heard[..6], [0.375, 0.375, 0.5, 0.25, 0.375, 0.0]);
}

#[test]
fn a_project_gets_its_inputs_back_in_whatever_order_it_is_loaded() {
    let rig = Rig::new();
    let matrix = rig.matrix();
    let saved = [AUTO; 4].map(|request| rig.source("", request)).map(|source| source.pairing());
    let identity = matrix.identity;
    drop(matrix);

    let early = [3, 1].map(|track| rig.saved_source("", AUTO, saved[track]));
    let matrix = rig.saved_matrix(identity);
    let late = [2, 0].map(|track| rig.saved_source("", AUTO, saved[track]));
    assert_eq!([early.each_ref().map(input_of), late.each_ref().map(input_of)], [[4, 2], [3, 1]]);
    assert_eq!(matrix.notices(), "");
}

#[test]
fn a_duplicate_never_disturbs_its_original() {
    let rig = Rig::new();
    let mut matrix = rig.matrix();
    let (voice, band) = (rig.source("Ariel", AUTO), rig.source("Band", on(7)));
    let voice_copy = rig.saved_source("Ariel 2", AUTO, voice.pairing());
    let band_copy = rig.saved_source("Band 2", on(7), band.pairing());
    assert_eq!([&voice, &band, &voice_copy, &band_copy].map(input_of), [1, 7, 2, 0]);
    for (pass, source) in (0..).zip([&voice, &band, &voice_copy, &band_copy]) {
        play(source, pass, 0..8);
    }
    let heard = matrix.block(Stamp::Playing(0), 8, LIVE);
    assert_eq!(
        [&heard[0], &heard[6], &heard[1]],
        [&sound(0, 0..8), &sound(1, 0..8), &sound(2, 0..8)]
    );

    let moved = "The track “Ariel 2” has taken input 2, because the track “Ariel” has input 1.";
    let refused =
        "The track “Band 2” is silent: it asks for input 7, and the track “Band” is there.";
    assert!(notices_of(&voice_copy).contains(moved) && notices_of(&band_copy).contains(refused));
    assert!(matrix.notices().contains(moved) && matrix.notices().contains(refused));

    voice_copy.apply(voice_copy.status().notices[0].remedy.unwrap());
    assert!(!matrix.notices().contains(moved) && input_of(&voice_copy) == 2, "it is dismissed");

    drop((voice, band));
    assert_eq!([&voice_copy, &band_copy].map(input_of), [2, 7], "one stays, and one comes in");
    assert_eq!(matrix.notices(), "");
}

#[test]
fn a_named_input_is_taken_from_a_source_on_auto_only_until_that_has_been_played() {
    let rig = Rig::new();
    let mut matrix = rig.matrix();
    let [automatic, named] = [AUTO; 2].map(|request| rig.source("", request));
    named.request(on(1));
    assert_eq!([&automatic, &named].map(input_of), [2, 1]);
    named.request(on(9));
    assert_eq!([&automatic, &named].map(input_of), [1, 9]);

    play(&automatic, 0, 0..8);
    matrix.play(0..8);
    named.request(on(1));
    assert_eq!([&automatic, &named].map(input_of), [1, 0]);
}

#[test]
fn turning_stereo_never_ousts_a_neighbour() {
    for is_played in [false, true] {
        let rig = Rig::new();
        let mut matrix = rig.matrix();
        let sources = [AUTO, AUTO, on(5), on(6)].map(|request| rig.source("", request));
        if is_played {
            for source in &sources {
                play(source, 0, 0..8);
            }
            matrix.play(0..8);
        }
        sources[0].request(AUTO_PAIR);
        sources[2].request(Request { is_stereo: true, ..on(5) });
        assert_eq!(sources.each_ref().map(input_of), [3, 2, 0, 6]);
    }
}

#[test]
fn what_does_not_fit_is_refused_in_words() {
    let rig = Rig::new();
    let _matrix = rig.matrix();
    let last = rig.source("", Request { is_stereo: true, ..on(64) });
    assert_eq!(
        notices_of(&last),
        "A track is silent: a stereo track cannot begin on input 64, the last."
    );
    let sources: Vec<_> = (0..127).map(|_| rig.source("", AUTO)).collect();
    assert_eq!(input_of(&sources[63]), 64);
    assert_eq!(notices_of(&sources[64]), "A track is silent: no input is free.");
    let one_more = Sender::join(rig.0.path(), &Profile::default());
    assert!(matches!(one_more, Err(FeedError::Full { most: 128, .. })));
}

#[test]
fn a_live_microphone_settles_though_the_transport_never_plays_and_a_preset_leaves_it_there() {
    let rig = Rig::new();
    let mut matrix = rig.matrix();
    let [first, microphone, named] = [AUTO; 3].map(|request| rig.source("", request));
    let preset = Profile { pairing: named.pairing(), ..Profile::default() };
    drop(first);
    for frames in blocks(0..11 * 48_000, 4800) {
        idle(&microphone, frames);
        matrix.idle(4800);
    }
    named.request(on(2));
    assert!(microphone.restore(&preset));
    assert_eq!([&microphone, &named].map(input_of), [2, 0]);
}
