//! EQ, against the Audio EQ Cookbook and a direct form in double precision.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, TAU};

use fastrand::Rng;
use haasbox_dsp::eq::FilterKind::*;
use haasbox_dsp::eq::*;
use haasbox_dsp::{Block, Decibels, InstructionSet, SampleRate};

use crate::rig::{RATE, noise};
use crate::signals::*;

const KINDS: [FilterKind; 7] = [Bell, LowShelf, HighShelf, LowPass, HighPass, Notch, BandPass];

fn design(kind: FilterKind, hertz: f32, decibels: f32, octaves: f32) -> Design {
    Design { kind, frequency: Hertz(hertz), gain: Decibels(decibels), width: Octaves(octaves) }
}

fn sent(biquad: Biquad, rate: SampleRate) -> Band {
    Coefficients { biquad, rate }.into()
}

fn cookbook(design: Design, rate: SampleRate) -> Biquad {
    let angle = TAU * f64::from(design.frequency.0) / f64::from(rate.hertz());
    let ((sin, cos), a) = (angle.sin_cos(), 10f64.powf(f64::from(design.gain.0) / 40.0));
    let alpha = match design.kind {
        Bell | Notch | BandPass => {
            sin * (LN_2 / 2.0 * f64::from(design.width.0) * angle / sin).sinh()
        }
        _ => sin * FRAC_1_SQRT_2,
    };
    let poles = [1.0 + alpha, -2.0 * cos, 1.0 - alpha];
    let shelf = |cos: f64, sign: f64| {
        let (edge, slope) = (a + 1.0 + (a - 1.0) * cos, 2.0 * a.sqrt() * alpha);
        [edge + slope, 2.0 * sign * (a - 1.0 + (a + 1.0) * cos), edge - slope]
    };
    let (zeros, poles) = match design.kind {
        Bell => (
            [1.0 + alpha * a, -2.0 * cos, 1.0 - alpha * a],
            [1.0 + alpha / a, -2.0 * cos, 1.0 - alpha / a],
        ),
        LowShelf => (shelf(-cos, 1.0).map(|b| a * b), shelf(cos, -1.0)),
        HighShelf => (shelf(cos, -1.0).map(|b| a * b), shelf(-cos, 1.0)),
        LowPass => ([0.5, 1.0, 0.5].map(|b| b * (1.0 - cos)), poles),
        HighPass => ([0.5, -1.0, 0.5].map(|b| b * (1.0 + cos)), poles),
        Notch => ([1.0, -2.0 * cos, 1.0], poles),
        BandPass => ([alpha, 0.0, -alpha], poles),
    };
    Biquad {
        feedforward: zeros.map(|b| b / poles[0]),
        feedback: [poles[1] / poles[0], poles[2] / poles[0]],
    }
}

fn direct_form(biquads: &[Biquad], input: &[f32]) -> Vec<f64> {
    let mut samples: Vec<f64> = input.iter().map(|&x| x.into()).collect();
    for &Biquad { feedforward: [b0, b1, b2], feedback: [a1, a2] } in biquads {
        let (mut x1, mut x2, mut y1, mut y2) = (0.0, 0.0, 0.0, 0.0);
        for sample in &mut samples {
            let y = b0 * *sample + b1 * x1 + b2 * x2 - a1 * y1 - a2 * y2;
            (x2, x1, y2, y1, *sample) = (x1, *sample, y1, y, y);
        }
    }
    samples
}

/// Filters `channels` in host blocks. Each change gives a frame, a channel and its bands.
fn filter(
    (rate, set): (SampleRate, InstructionSet),
    block: u64,
    changes: &[(u64, usize, Vec<Band>)],
    mut channels: Vec<Vec<f32>>,
) -> Vec<Vec<f32>> {
    let mut eq = Equaliser::new(channels.len(), rate, set);
    let mut blocks = vec![Block([9.0; _]); channels.len()];
    let pauses: Vec<u64> = changes.iter().map(|change| change.0).collect();
    play(channels[0].len(), block, &pauses, |run, frames| {
        for (_, channel, bands) in changes.iter().filter(|change| change.0 == run.start()) {
            eq.follow(*channel, bands);
        }
        if run.start() == 0 {
            eq.settle();
        }
        for (block, channel) in blocks.iter_mut().zip(&channels) {
            block[..run.frames()].copy_from_slice(&channel[frames.clone()]);
        }
        eq.process(run, &mut blocks);
        for (block, channel) in blocks.iter().zip(&mut channels) {
            channel[frames.clone()].copy_from_slice(&block[..run.frames()]);
        }
    });
    channels
}

fn usual() -> (SampleRate, InstructionSet) {
    (RATE, InstructionSet::best())
}

fn hiss(channel: usize, frames: u64) -> Vec<f32> {
    (0..frames).map(|frame| noise(channel, frame)).collect()
}

#[test]
fn designs_are_those_of_the_cookbook() {
    for kind in KINDS {
        for (hertz, gain, width) in [(25.0, 15.0, 0.3), (1000.0, -9.5, 3.0), (16_000.0, 6.0, 1.0)] {
            for rate in [44_100, 96_000].map(rate) {
                let design = design(kind, hertz, gain, width);
                let [ours, theirs] = [design.biquad(rate), cookbook(design, rate)]
                    .map(|biquad| [&biquad.feedforward[..], &biquad.feedback].concat());
                assert!(ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 1e-11), "{design:?}");
            }
        }
    }
}

#[test]
fn every_design_in_range_is_stable_at_every_rate() {
    for kind in KINDS {
        for corner in 0..16 {
            let pick = |bit: u32, ends: [f32; 2]| ends[corner >> bit & 1];
            let hertz = pick(0, [10.0, 24_000.0]);
            let design = design(kind, hertz, pick(1, [-40.0, 40.0]), pick(2, [0.01, 6.0]));
            let rate = rate(pick(3, [8000.0, 384_000.0]) as u32);
            assert_eq!(sent(design.biquad(rate), rate).check(), Ok(()), "{design:?}");
        }
    }
}

#[test]
fn a_wide_bell_at_the_top_leaves_the_bass_alone() {
    let bell = design(Bell, 20_000.0, 12.0, 3.0).biquad(rate(44_100));
    assert!(bell.response(Hertz(100.0), rate(44_100)).0 < 0.2);
    assert!((bell.response(Hertz(20_000.0), rate(44_100)).0 - 12.0).abs() < 0.01);
}

#[test]
fn an_octave_is_a_q_of_root_two() {
    assert!((Octaves(1.0).fraction() - FRAC_1_SQRT_2 as f32).abs() < 1e-6);
    assert!((Octaves::from_fraction(1.5).0 - 2.0).abs() < 1e-6);
}

#[test]
fn eight_low_bands_null_against_double_precision() {
    let centres = [25.0, 38.0, 56.0, 85.0, 127.0, 190.0, 286.0, 430.0];
    for rate in [48_000, 96_000, 192_000].map(rate) {
        let frames = u64::from(rate.hertz()) / 2;
        let bells = |gain: f32, width| {
            (0..8).map(|n| design(Bell, centres[n], gain * [1.0, -1.0][n % 2], width)).collect()
        };
        let kinds = [HighPass, LowShelf, Bell, Notch, Bell, HighShelf, Bell, LowShelf];
        let mixed = (0..8).map(|n| design(kinds[n], centres[n], 4.0, 0.5)).collect();
        let designs: [Vec<Design>; 3] = [bells(12.0, 0.3), bells(-6.0, 1.0), mixed];
        let signals = [hiss(0, frames), tone(27.0, frames, rate), tone(140.0, frames, rate)];

        let (mut changes, mut inputs, mut expected) = (Vec::new(), Vec::new(), Vec::new());
        for (designs, signal) in designs.iter().flat_map(|d| signals.iter().map(move |s| (d, s))) {
            let biquads: Vec<_> = designs.iter().map(|&design| cookbook(design, rate)).collect();
            changes.push((0, inputs.len(), biquads.iter().map(|&b| sent(b, rate)).collect()));
            expected.push(direct_form(&biquads, signal));
            inputs.push(signal.clone());
        }
        for set in InstructionSet::available() {
            let heard = filter((rate, set), 4096, &changes, inputs.clone());
            for (case, (heard, expected)) in heard.iter().zip(&expected).enumerate() {
                let null = null(heard, expected);
                assert!(null < -100.0, "{null} dB in case {case} at {rate:?} on {set}");
            }
        }
    }
}

#[test]
fn every_channel_runs_its_own_stable_biquads_of_any_order() {
    let mut rng = Rng::with_seed(1);
    let mut any = || 1.8 * rng.f64() - 0.9;
    let mut biquad = |order: usize| {
        let (first, second) = (any(), any());
        let feedback = [[0.0, 0.0], [first, 0.0], [first * (1.0 + second), second]][order % 3];
        Biquad { feedforward: [1.0, any(), if order % 3 == 1 { 0.0 } else { any() }], feedback }
    };
    let biquads: Vec<Vec<_>> = (0..64)
        .map(|channel| (0..=channel % BANDS).map(|n| biquad(channel + n)).collect())
        .collect();
    let bands = |channel: usize| biquads[channel].iter().map(|&b| sent(b, RATE)).collect();
    let changes: Vec<_> = (0..64).map(|channel| (0, channel, bands(channel))).collect();
    let inputs: Vec<_> = (0..64).map(|channel| hiss(channel, 1000)).collect();
    for set in InstructionSet::available() {
        for (channel, heard) in filter((RATE, set), 97, &changes, inputs.clone()).iter().enumerate()
        {
            let null = null(heard, &direct_form(&biquads[channel], &inputs[channel]));
            assert!(null < -100.0, "{null} dB on channel {channel} on {set}");
        }
    }
}

#[test]
fn flat_channels_are_untouched_and_a_cleared_one_becomes_so() {
    let bell = |gain| vec![design(Bell, 100.0, gain, 1.0).into()];
    let changes = [(0, 1, bell(6.0)), (0, 2, bell(0.0)), (100, 1, Vec::new())];
    let inputs: Vec<_> = (0..3).map(|channel| hiss(channel, 2000)).collect();
    let heard = filter(usual(), 97, &changes, inputs.clone());
    assert_eq!((&heard[0], &heard[2]), (&inputs[0], &inputs[2]));
    assert_ne!(heard[1][..100], inputs[1][..100]);
    assert_eq!(heard[1][1200..], inputs[1][1200..]);
}

/// A band of any kind, anywhere, on the first channel every `period` frames.
fn restless(period: usize, frames: u64) -> Vec<(u64, usize, Vec<Band>)> {
    let mut rng = Rng::with_seed(2);
    let mut band = || {
        let (hertz, gain) = (30.0 * (9.0 * rng.f32()).exp2(), 24.0 * rng.f32() - 12.0);
        design(KINDS[rng.usize(..7)], hertz, gain, 0.3 + 2.7 * rng.f32()).into()
    };
    (0..frames).step_by(period).map(|frame| (frame, 0, vec![band()])).collect()
}

#[test]
fn any_band_follows_any_other_without_a_click() {
    for period in [61, 1500] {
        let input = tone(200.0, 96_000, RATE);
        let heard = filter(usual(), 4096, &restless(period, 96_000), vec![input.clone()]);
        // Twelve decibels of boost make the tone four times as sharp.
        let ratio = sharpest_bend(&heard[0][2000..]) / sharpest_bend(&input);
        assert!(ratio < 4.5, "{ratio} times as sharp as the tone");
    }
}

#[test]
fn a_narrow_low_notch_keeps_its_depth_while_it_is_swept() {
    let notch = |frame| vec![design(Notch, 50.0 + frame as f32 * 1e-6, 0.0, 0.1).into()];
    let changes: Vec<_> = (0..96_000).step_by(800).map(|frame| (frame, 0, notch(frame))).collect();
    let heard = filter(usual(), 4096, &changes, vec![tone(50.0, 96_000, RATE)]);
    assert!(peak(&heard[0][48_000..]) < 0.05);
}

#[test]
fn the_block_size_is_not_heard_while_bands_change() {
    let mut input = hiss(0, 12_000);
    input[3000..7000].fill(0.0);
    let heard = |block| filter(usual(), block, &restless(701, 12_000), vec![input.clone()]);
    let expected = heard(4096);
    [1, 97].into_iter().for_each(|block| assert_same(&heard(block)[0], &expected[0]));
}

#[test]
fn what_is_not_a_number_is_filtered_as_silence() {
    let changes = [(0, 0, vec![design(LowPass, 100.0, 0.0, 1.0).into()])];
    let (mut spoilt, mut gapped) = (hiss(0, 1000), hiss(0, 1000));
    spoilt[300..303].copy_from_slice(&[f32::NAN, f32::INFINITY, -3e38]);
    gapped[300..303].fill(0.0);
    for set in InstructionSet::available() {
        let heard = |input: &Vec<f32>| filter((RATE, set), 97, &changes, vec![input.clone()]);
        assert_eq!(heard(&spoilt), heard(&gapped));
    }
}

#[test]
fn bands_that_overflow_stay_finite_and_recover() {
    let monster = sent(Biquad { feedforward: [256.0, 0.0, 0.0], feedback: [-1.999, 0.9991] }, RATE);
    let gentle = vec![design(Bell, 5000.0, 3.0, 1.0).into(); BANDS];
    let changes = [(0, 0, vec![monster; BANDS]), (1000, 0, gentle.clone())];
    let heard = filter(usual(), 97, &changes, vec![hiss(0, 6000)]).remove(0);
    assert!(heard.iter().all(|sample| sample.is_finite()));
    let expected = filter(usual(), 97, &[(0, 0, gentle)], vec![hiss(0, 6000)]).remove(0);
    assert!(null(&heard[5000..], &expected[5000..]) < -100.0);
}

#[test]
fn coefficients_rule_at_their_own_rate_and_parameters_at_any_other() {
    let (bell, shelf) = (design(Bell, 1000.0, 6.0, 1.0), design(LowShelf, 200.0, -4.0, 1.0));
    let both = |biquad| Band { design: Some(bell), ..sent(biquad, RATE) };
    let (given, other) = (cookbook(shelf, RATE), rate(44_100));
    assert_eq!(both(given).biquad(RATE), given);
    assert_eq!(both(given).biquad(other), bell.biquad(other));
    assert_eq!(both(Biquad::ZERO).biquad(RATE), bell.biquad(RATE));
}

#[test]
fn coefficients_without_usable_parameters_keep_their_curve_at_another_rate() {
    for kind in KINDS {
        let (design, other) = (design(kind, 700.0, 9.0, 1.0), rate(96_000));
        let nonsense = Some(Design { frequency: Hertz(0.0), ..design });
        let mapped = Band { design: nonsense, ..sent(cookbook(design, RATE), RATE) }.biquad(other);
        for hertz in [50.0, 500.0, 800.0, 2000.0].map(Hertz) {
            let [ours, theirs] =
                [mapped, cookbook(design, other)].map(|b| b.response(hertz, other));
            assert!((ours.0 - theirs.0).abs() < 0.1, "{kind:?} at {hertz:?}");
        }
    }
}

#[test]
fn unusable_bands_say_why() {
    let poles = |feedback| sent(Biquad { feedback, ..Biquad::FLAT }, RATE);
    for (band, error) in [
        (poles([0.0, 1.0]), BandError::Unstable),
        (poles([-1.5, 0.5]), BandError::Unstable),
        (poles([1.9, 0.5]), BandError::Unstable),
        (poles([f64::NAN, 0.0]), BandError::Coefficient),
        (design(Notch, f32::NAN, 0.0, 1.0).into(), BandError::Frequency),
        (design(LowShelf, 100.0, 41.0, 1.0).into(), BandError::Gain),
        (design(Bell, 100.0, 3.0, 0.0).into(), BandError::Width),
    ] {
        assert_eq!((band.check(), band.biquad(RATE)), (Err(error), Biquad::FLAT));
    }
}
