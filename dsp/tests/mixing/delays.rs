//! Delay lines, steps and crossfades. The quality of glides is measured in the benchmark's crate.

use haasbox_dsp::ramp::Curve;
use haasbox_dsp::ramp::DelayMove::{Crossfade, Glide};

use crate::rig::*;

fn hiss(frame: u64) -> f32 {
    noise(0, frame)
}

/// The hiss, crossfaded linearly between two delays from frame `start`.
fn blend(from: u64, to: u64, start: u64, frames: u64) -> impl Fn(u64) -> f32 {
    move |at| {
        let share = (at.saturating_sub(start) as f32 / frames as f32).min(1.0);
        hiss(at - from) * (1.0 - share) + hiss(at - to) * share
    }
}

#[test]
fn no_delay_and_the_longest_are_both_exact_round_and_round_the_line() {
    for frames in [0, 1, 120_000] {
        let mut rig = Rig::one_path(frames);
        let expected = |at: u64| at.checked_sub(frames).map_or(0.0, hiss);
        assert_follows(rig.play(380_000, hiss), 0..380_000, 0.0, expected);
    }
}

#[test]
fn a_line_sleeps_and_wakes_without_losing_or_repeating_a_sound() {
    let clicks = |at| f32::from([5, 100_000, 400_000, 400_001].contains(&at));
    let mut rig = Rig::one_path(110_000);
    assert_follows(rig.play(650_000, clicks), 0..650_000, 0.0, |at| {
        clicks(at.wrapping_sub(110_000))
    });
}

#[test]
fn a_longer_delay_finds_sound_that_a_shorter_one_had_finished_with() {
    let click = |at| f32::from(at == 5);
    let mut rig = Rig::one_path(10);
    rig.play(1000, click);
    rig.matrix.set_delay(0, 0, delay(9000));
    assert_eq!(rig.play(10_000, click)[9005], 1.0);
}

#[test]
fn cleared_audio_is_never_heard_again() {
    let mut rig = Rig::one_path(1000);
    rig.play(130_000, hiss);
    rig.matrix.clear();
    let since =
        |delay: u64| move |at: u64| if at - delay < 130_000 { 0.0 } else { hiss(at - delay) };
    assert_follows(rig.play(133_000, hiss), 130_000..133_000, 0.0, since(1000));
    rig.matrix.set_delay(0, 0, delay(100_000));
    assert_follows(rig.play(240_000, hiss), 135_048..240_000, 0.0, since(100_000));
}

#[test]
fn the_clock_may_start_late_or_be_set_back() {
    let mut rig = Rig::one_path(300);
    for start in [48_000 * 86_400 * 365 + 7, 5000] {
        rig.now = start;
        rig.heard[0].clear();
        let expected = |at: u64| at.checked_sub(300).map_or(0.0, |at| hiss(start + at));
        assert_follows(rig.play(start + 1000, hiss), 0..1000, 0.0, expected);
    }
}

#[test]
fn a_step_is_one_crossfade_of_2048_frames_and_the_next_waits_for_it() {
    let mut rig = Rig::one_path(10);
    rig.play(5001, hiss);
    rig.matrix.set_delay(0, 0, delay(4000));
    rig.play(6000, hiss);
    rig.matrix.set_delay(0, 0, delay(77));
    let heard = rig.play(10_000, hiss);
    assert_follows(heard, 4000..7049, 1e-6, blend(10, 4000, 5001, 2048));
    assert_follows(heard, 7049..10_000, 1e-6, blend(4000, 77, 7049, 2048));
}

#[test]
fn a_silent_crosspoint_takes_its_delay_at_once() {
    let mut rig = Rig::one_path(10);
    rig.matrix.set_level(0, 0, level(0.0));
    rig.play(5001, hiss);
    rig.matrix.set_level(0, 0, level(1.0));
    rig.matrix.set_delay(0, 0, delay(4000));
    assert_follows(rig.play(6000, hiss), 5241..6000, 0.0, |at| hiss(at - 4000));
}

#[test]
fn audiobox_crossfades_last_their_ramps_and_queue() {
    for second_sent in [5000, 9000] {
        let mut rig = Rig::one_path(10);
        rig.play(5000, hiss);
        let first = travel(delay(10), 3000, 5000, 20_001, Crossfade);
        rig.matrix.set_delay(0, 0, first);
        rig.play(second_sent, hiss);
        rig.matrix.set_delay(0, 0, travel(first, 500, second_sent, 1600, Crossfade));
        let heard = rig.play(28_000, hiss);
        assert_follows(heard, 4000..25_001, 1e-6, blend(10, 3000, 5000, 20_001));
        assert_follows(heard, 25_001..28_000, 1e-6, blend(3000, 500, 25_001, 1600));
    }
}

#[test]
fn a_settled_matrix_starts_in_the_middle_of_a_crossfade() {
    let mut rig = Rig::one_path(10);
    rig.play(9000, hiss);
    rig.matrix.set_delay(0, 0, travel(delay(100), 3000, 5000, 20_000, Crossfade));
    rig.matrix.settle();
    assert_follows(rig.play(26_000, hiss), 9000..26_000, 1e-6, blend(100, 3000, 5000, 20_000));
}

#[test]
fn a_stopped_move_rests_on_the_delay_that_it_had_reached() {
    for style in [Glide, Crossfade] {
        let mut rig = Rig::one_path(0);
        rig.matrix.set_delay(0, 0, travel(delay(0), 4000, 0, 100_000, style));
        rig.play(25_000, hiss);
        rig.matrix.set_delay(0, 0, delay(1000));
        assert_follows(rig.play(40_000, hiss), 29_300..40_000, 0.0, |at| hiss(at - 1000));
    }
}

#[test]
fn a_slow_move_takes_single_frames_256_apart_and_keeps_up() {
    // A staircase that rises by one each frame comes out lower by exactly the delay.
    let stairs = |at| at as f32;
    for frames in [25_600, 90_000] {
        let mut rig = Rig::one_path(200);
        rig.play(1000, stairs);
        rig.matrix.set_delay(0, 0, travel(delay(200), 300, 1000, frames, Glide));
        let heard = rig.play(frames + 2000, stairs);
        let delays: Vec<_> = heard.iter().zip(0..).map(|(x, at)| at as f32 - x).collect();
        let ramp = |at| 200.0 + (100.0 * (at - 1000) as f32 / frames as f32).min(100.0);
        assert_follows(&delays, 1000..frames + 1500, 5.0, ramp);
        assert_follows(&delays, frames + 1500..frames + 2000, 0.0, ramp);
        assert!(
            delays[1000..].windows(257).all(|span| (-0.05..1.05).contains(&(span[256] - span[0])))
        );
    }
}

#[test]
fn a_run_of_creeps_under_a_fade_keeps_its_level() {
    for frames in [600, 60_000] {
        let mut rig = Rig::one_path(200);
        rig.play(1000, |_| 1.0);
        rig.matrix.set_delay(0, 0, travel(delay(200), 400, 1000, 60_000, Glide));
        rig.play(9001, |_| 1.0);
        let ramp = fade(level(1.0), 0.2, 9001, frames, Curve::Sine);
        rig.matrix.set_level(0, 0, ramp);
        let expected = |at| ramp.at(RATE.time(at), TABLE).0;
        assert_follows(rig.play(70_000, |_| 1.0), 1000..70_000, 2e-3, expected);
    }
}

#[test]
fn noise_glides_to_either_end_of_the_line_and_lands_on_time() {
    for (from, to) in [(3000, 0), (100_000, 120_000)] {
        let mut rig = Rig::one_path(from);
        rig.play(125_000, hiss);
        rig.matrix.set_delay(0, 0, travel(delay(from), to, 125_000, 30_000, Glide));
        assert_follows(rig.play(160_000, hiss), 157_200..160_000, 0.0, |at| hiss(at - to));
    }
}
