//! The gain that is heard, from a fader in both its uses and from a crosspoint.

use haasbox_dsp::ramp::{Curve, GainRamp};
use haasbox_dsp::{Block, Fader, Gain, InstructionSet, Run};

use crate::rig::*;

/// 5 ms.
const SETTLED: u64 = 240;

/// The gain on each frame before `end`, given each change's frame, ramp and scale. The first is
/// settled on. The three ways to apply a level must agree.
fn heard(changes: &[(u64, GainRamp, f32)], end: u64) -> Vec<f32> {
    let (mut applied, mut mixed) = (Fader::new(RATE), Fader::new(RATE));
    let mut rig = Rig::new(RATE, InstructionSet::best());
    let mut gains = Vec::new();
    for fader in [&mut applied, &mut mixed] {
        fader.follow(changes[0].1, Gain(changes[0].2));
        fader.settle();
    }
    rig.matrix.settle();
    let ends = changes.iter().skip(1).map(|change| change.0).chain([end]);
    for (&(start, ramp, scale), end) in changes.iter().zip(ends) {
        rig.matrix.set_level(0, 0, ramp);
        rig.matrix.set_trim(0, 0, Gain(scale));
        let crosspoint = rig.play(end, |_| 1.0);
        for run in Run::covering(start..end) {
            let (mut block, mut sum) = (Block([1.0; _]), Block([0.5; _]));
            applied.follow(ramp, Gain(scale));
            mixed.follow(ramp, Gain(scale));
            if !mixed.is_silent() {
                mixed.mix(run, TABLE, &block, &mut sum);
            }
            applied.apply(run, TABLE, &mut block);
            gains.extend(&block[..run.frames()]);
            assert_follows(&gains, run.start()..run.end(), 1e-6, |at| {
                sum[(at - run.start()) as usize] - 0.5
            });
        }
        assert_follows(crosspoint, start..end, 3e-6, |frame| gains[frame as usize]);
    }
    gains
}

fn steepest(gains: &[f32]) -> f32 {
    gains.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
}

#[test]
fn a_step_starts_on_its_frame_and_settles_within_5_ms() {
    for (ramp, scale, settled) in [
        (level(0.25), 1.0, 0.25),
        (fade(level(1.0), 0.0, 1001, 50, Curve::Exponential), 1.0, 0.0),
        (level(1.0), 0.0, 0.0),
        (level(1.0), -1.0, -1.0),
    ] {
        let gains = heard(&[(0, level(1.0), 1.0), (1001, ramp, scale)], 2000);
        assert_follows(&gains, 0..1002, 0.0, |_| 1.0);
        assert!(gains[1002] < 1.0 && steepest(&gains) < (1.0 - settled) / 200.0);
        assert_follows(&gains, 1001 + SETTLED..2000, 0.0, |_| settled);
    }
}

#[test]
fn a_fade_is_heard_as_its_ramp_and_ends_exactly() {
    for curve in CURVES {
        for (frames, tolerance) in [(480, 1.5e-2), (4800, 1e-3), (7001, 1e-3), (100_000, 1e-3)] {
            for (from, to) in [(0.0, 1.0), (1.0, 0.0), (0.9, 0.7)] {
                let ramp = fade(level(from), to, 333, frames, curve);
                let gains = heard(&[(0, level(from), 1.0), (333, ramp, 1.0)], frames + 600);
                assert_follows(&gains, 0..333 + frames, tolerance, |at| {
                    ramp.at(RATE.time(at), TABLE).0
                });
                assert_follows(&gains, 333 + frames..frames + 600, 0.0, |_| to);
            }
        }
    }
}

#[test]
fn a_ramp_that_is_somewhere_else_is_joined_without_a_click() {
    let ramp = fade(level(1.0), 0.5, 0, 48_000, Curve::Sine);
    let gains = heard(&[(0, level(0.0), 1.0), (5000, ramp, 1.0)], 9000);
    assert!(steepest(&gains) < 1.0 / 200.0);
    assert_follows(&gains, 5000 + SETTLED..9000, 1e-3, |at| ramp.at(RATE.time(at), TABLE).0);
}

#[test]
fn a_fade_goes_on_under_a_mute() {
    let ramp = fade(level(0.0), 1.0, 0, 9600, Curve::Square);
    let gains = heard(&[(0, ramp, 1.0), (1000, ramp, 0.0), (6000, ramp, 1.0)], 10_000);
    assert!(steepest(&gains) < 1.0 / 200.0);
    assert_follows(&gains, 1000 + SETTLED..6000, 0.0, |_| 0.0);
    assert_follows(&gains, 6000 + SETTLED..9600, 1e-3, |at| (at as f32 / 9600.0).powi(2));
}

#[test]
fn a_step_that_is_still_to_come_waits_and_is_smoothed() {
    let gains = heard(&[(0, fade(level(0.0), 1.0, 700, 0, Curve::Sine), 1.0)], 1200);
    assert!(steepest(&gains) < 1.0 / 200.0);
    assert_follows(&gains, 0..700, 0.0, |_| 0.0);
    assert_follows(&gains, 700 + SETTLED..1200, 0.0, |_| 1.0);
}

#[test]
fn a_storm_of_changes_never_jumps() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut changes = vec![(0, level(0.0), 1.0)];
    for _ in 0..500 {
        let &(last, ramp, _) = changes.last().unwrap();
        let (now, curve) = (last + random.u64(1..400), CURVES[random.usize(..4)]);
        let ramp = fade(ramp, random.f32(), now, random.u64(0..1000), curve);
        changes.push((now, ramp, [1.0, 1.0, -1.0, 0.0][random.usize(..4)]));
    }
    assert!(steepest(&heard(&changes, changes[500].0 + 1)) < 0.04);
}

#[test]
fn a_trim_that_shrinks_takes_1_ms() {
    let mut rig = Rig::one_path(0);
    rig.play(100, |_| 1.0);
    rig.matrix.set_trim(0, 0, Gain(0.5));
    assert_follows(rig.play(300, |_| 1.0), 100..300, 1e-6, |at| {
        0.5f32.max(1.0 - (at - 100) as f32 / 96.0)
    });
}

#[test]
fn a_fader_is_silent_only_once_it_has_faded_out() {
    let mut fader = Fader::new(RATE);
    assert!(fader.is_silent());
    fader.follow(level(1.0), Gain::UNITY);
    assert!(!fader.is_silent());
    let play = |fader: &mut Fader, frames| {
        Run::covering(frames).for_each(|run| fader.apply(run, TABLE, &mut Block([1.0; _])));
    };
    play(&mut fader, 0..500);
    fader.follow(level(1.0), Gain::OFF);
    play(&mut fader, 500..600);
    assert!(!fader.is_silent());
    play(&mut fader, 600..800);
    assert!(fader.is_silent());
}

#[test]
fn a_settled_fader_starts_on_its_ramp_after_a_year() {
    let now = 48_000 * 86_400 * 365;
    let mut fader = Fader::new(RATE);
    fader.follow(fade(level(0.0), 1.0, now - 24_000, 48_000, Curve::Square), Gain(-1.0));
    fader.settle();
    let mut block = Block([1.0; _]);
    fader.apply(Run::first_of(now..now + 1).unwrap(), TABLE, &mut block);
    assert!((block[0] + 0.25).abs() < 1e-4);
}

#[test]
fn a_fader_that_is_closed_before_its_first_run_still_opens_smoothly() {
    let mut fader = Fader::new(RATE);
    fader.follow(level(1.0), Gain::UNITY);
    fader.settle();
    fader.follow(level(0.0), Gain::UNITY);
    assert!(fader.is_silent());
    fader.follow(level(1.0), Gain::UNITY);
    let mut block = Block([1.0; _]);
    fader.apply(Run::first_of(1280..1408).unwrap(), TABLE, &mut block);
    assert!(block[0] == 0.0 && block[127] > 0.5, "from {} to {}", block[0], block[127]);
}
