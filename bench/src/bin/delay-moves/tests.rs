use std::f64::consts::TAU;

use haasbox_dsp::SampleRate;

use super::*;
use crate::moves::START;

/// Pitches whose periods fit neither the move nor the sample rate, and the two ends of the range.
const PITCHES: [f64; 7] = [100.0, 108.3, 196.0, 391.9, 740.0, 1319.0, 2000.0];
const BACK: Move = Move { from: 0.06, to: 0.0, ..Move::SPRINT };

#[track_caller]
fn assert_inaudible(note: &Note, path: &Move, method: Method) {
    let measurement = Measurement::of(note, path, method);
    let (bend, dip, click) = (measurement.bend(), measurement.dip(), measurement.click);
    assert!(
        bend < 8.0 && dip < 1.0 && click < -80.0,
        "{} Hz, {path:?}, {method:?}: {bend:.1} cents, {dip:.2} dB dip, {click:.0} dB click",
        note.pitch
    );
}

#[test]
fn tones_move_unheard_both_ways() {
    for pitch in PITCHES {
        assert_inaudible(&Note::tone(pitch), &Move::SPRINT, Method::Cued);
        assert_inaudible(&Note::tone(pitch), &BACK, Method::Cued);
    }
}

#[test]
fn sung_vowels_move_unheard() {
    for pitch in PITCHES {
        for (vowel, path) in [(AH, Move::SPRINT), (EE, BACK), (OO, Move::SPRINT)] {
            assert_inaudible(&Note::sung(pitch, vowel), &path, Method::Cued);
        }
    }
}

#[test]
fn a_tracker_is_as_clean_whatever_its_ramp() {
    for pitch in PITCHES {
        assert_inaudible(&Note::sung(pitch, AH), &Move::SPRINT, Method::Tracked(1.0 / 60.0));
        assert_inaudible(&Note::tone(pitch), &BACK, Method::Tracked(0.1));
    }
}

#[test]
fn a_tracker_without_ramps_is_as_clean_after_its_first_step() {
    for pitch in PITCHES {
        let measurement = Measurement::of(&Note::tone(pitch), &Move::SPRINT, Method::Tracked(0.0));
        let mut later = measurement.moments.iter().filter(|moment| moment.seconds > 0.07);
        assert!(
            later.all(|moment| moment.cents.abs() < 8.0 && moment.decibels > -1.0),
            "{pitch} Hz"
        );
    }
}

#[test]
fn other_rates_speeds_and_distances_are_as_clean() {
    let at = |hertz| Move { rate: SampleRate::new(hertz).unwrap(), ..Move::SPRINT };
    let paths = [
        at(44_100),
        at(96_000),
        Move { duration: 0.1, ..Move::SPRINT },
        Move { to: 0.012, duration: 1.0, ..Move::SPRINT },
        Move { stop: 1.234, ..Move::SPRINT },
    ];
    for path in paths {
        assert_inaudible(&Note::sung(123.5, AH), &path, Method::Cued);
        assert_inaudible(&Note::tone(1975.5), &path, Method::Cued);
    }
}

#[test]
fn a_tracked_walk_is_as_clean() {
    // The walks are slower than creeping, as fast, and a little faster.
    for to in [0.013, 0.0178, 0.025] {
        for note in [Note::sung(110.0, AH), Note::tone(1975.5)] {
            assert_inaudible(&note, &Move { to, ..Move::SPRINT }, Method::Tracked(0.05));
        }
    }
}

#[test]
fn a_note_with_vibrato_keeps_its_level() {
    for pitch in PITCHES {
        // The vibrato is a quarter tone either way, five and a half times a second.
        let sound =
            |at: f64| (TAU * pitch * at + 0.03 * pitch / 5.5 * (TAU * 5.5 * at).sin()).sin();
        for method in [Method::Cued, Method::Tracked(1.0 / 60.0)] {
            let heard = Move::SPRINT.render(method, 2.75, sound);
            let dip = Measurement::of_audio(&heard, pitch, 48_000.0).dip();
            assert!(dip < 1.0, "{pitch} Hz, {method:?}: {dip:.2} dB");
        }
    }
}

#[test]
fn a_long_delay_is_spliced_by_the_note_that_it_is_playing() {
    let (path, old, new) =
        (Move { from: 2.4, to: 2.46, ..Move::SPRINT }, Note::tone(170.0), Note::tone(260.0));
    // The first 2.4 s of the output are silent, so the move is shifted to start after them.
    let late = Move { start: 2.5 + START, ..path };
    let heard = late.render(Method::Cued, 5.0, |at| if at < 2.7 { old.at(at) } else { new.at(at) });
    let measurement = Measurement::of_audio(&heard[120_000..], old.pitch, 48_000.0);
    assert!(measurement.bend() < 8.0 && measurement.dip() < 1.0);
}

/// The delay heard, in frames, at intervals along a move. Ticks ride on a tone, which a notch then
/// takes out again.
fn delays_heard(pitch: f64, path: &Move, method: Method, seconds: f64) -> Vec<(f64, f64)> {
    const APART: usize = 4099;
    let tick =
        |at: f64| if ((at * 48_000.0).round() as usize).is_multiple_of(APART) { 0.1 } else { 0.0 };
    let heard = path.render(method, seconds, |at| 0.5 * (TAU * pitch * at).sin() + tick(at));
    let twice_cosine = 2.0 * (TAU * pitch / 48_000.0).cos();
    let ticks: Vec<_> =
        heard.array_windows().map(|[a, b, c]| (a - twice_cosine * b + c).abs()).collect();
    let centres = ticks.chunks_exact(APART).enumerate().skip(2).map(|(count, ticks)| {
        let taps = ticks.iter().zip(1..).filter(|(x, _)| **x > 0.004);
        let (moment, weight) =
            taps.fold((0.0, 0.0), |(m, w), (x, n)| (m + x * f64::from(n), w + x));
        (((count * APART) as f64 + moment / weight) / 48_000.0, moment / weight)
    });
    centres.collect()
}

#[test]
fn the_delay_follows_within_a_period_and_lands_on_the_exact_frame() {
    for pitch in PITCHES {
        for path in [Move::SPRINT, Move { from: 0.0613, to: 0.0005, ..Move::SPRINT }] {
            for (seconds, delay) in delays_heard(pitch, &path, Method::Cued, 3.0) {
                let error = (delay - path.delay(seconds) * 48_000.0).abs();
                let allowed = if seconds > START + 2.2 { 0.01 } else { 48_000.0 / pitch };
                assert!(error < allowed, "{pitch} Hz, {seconds:.2} s: {error:.2} frames out");
            }
        }
    }
}

#[test]
fn a_held_note_creeps_to_where_a_tracker_or_a_stop_left_it() {
    let stopped = Move { stop: START + 1.15, ..Move::SPRINT };
    for (path, method) in [(Move::SPRINT, Method::Tracked(1.0 / 60.0)), (stopped, Method::Cued)] {
        let (_, delay) = *delays_heard(108.3, &path, method, 4.0).last().unwrap();
        assert!((delay - path.delay(4.0) * 48_000.0).abs() < 0.01, "{method:?}: {delay}");
    }
}

#[test]
fn the_measurements_catch_what_the_plain_methods_do() {
    // Sliding 3% slow flattens the pitch by 52.7 cents; 61.44 frames are half a period of 390.6 Hz.
    let note = Note::tone(390.6);
    assert!((Measurement::of(&note, &Move::SPRINT, Method::PlainGlide).bend() - 52.7).abs() < 0.2);
    let vowel = Measurement::of(&Note::sung(110.0, AH), &Move::SPRINT, Method::PlainGlide);
    let midway = &vowel.moments[vowel.moments.len() / 2];
    assert!((midway.cents + 52.7).abs() < 0.5, "{} cents", midway.cents);
    assert!(Measurement::of(&note, &Move::SPRINT, Method::PlainCrossfade).dip() > 15.0);
    let skip: Vec<_> =
        (0..48_000).map(|frame| note.at(f64::from(frame + frame / 30_000) / 48_000.0)).collect();
    assert!(Measurement::of_audio(&skip, note.pitch, 48_000.0).click > -60.0);
}
