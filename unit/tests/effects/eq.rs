//! EQ on inputs and outputs.

use haasbox_unit::eq::FilterKind::*;
use haasbox_unit::eq::{Band, BandError, Biquad, Coefficients, EqCommand};
use haasbox_unit::*;

use crate::bench::*;
use crate::measure::*;
use crate::rig::*;

fn sent(feedforward: [f64; 3], feedback: [f64; 2]) -> Band {
    Coefficients { biquad: Biquad { feedforward, feedback }, rate: SampleRate::HZ_48000 }.into()
}

/// A band that only multiplies.
fn times(factor: f64) -> Band {
    sent([factor, 0.0, 0.0], [0.0; 2])
}

/// The gain of channel 1, once any crossfade is over.
fn gain(rig: &mut Rig) -> f32 {
    rig.hear::<1>(&[1.0; 2400])[0][2399]
}

#[test]
fn each_kind_of_band_has_its_curve_on_either_side_at_any_rate() {
    // The level far below 1 kHz, at it, and far above it. `None` is more than 25 dB down.
    let curves = [
        (Bell, [Some(0.0), Some(12.0), Some(0.0)]),
        (LowShelf, [Some(12.0), Some(6.0), Some(0.0)]),
        (HighShelf, [Some(0.0), Some(6.0), Some(12.0)]),
        (LowPass, [Some(0.0), Some(-3.01), None]),
        (HighPass, [None, Some(-3.01), Some(0.0)]),
        (Notch, [Some(0.0), None, Some(0.0)]),
        (BandPass, [None, Some(0.0), None]),
    ];
    for (rate, strips) in [(44_100, inputs(&[1])), (96_000, outputs(&[1]))] {
        let mut rig = Rig::straight_through_at(rate);
        for (kind, levels) in curves {
            rig.apply(band(strips, 8, design(kind, 1000.0, 12.0, 1.0)));
            rig.unit.forget_audio();
            let [heard] = rig.hear(&impulse(2048));
            for (hertz, expected) in [25.0, 1000.0, 20_000.0].into_iter().zip(levels) {
                let level = level_at(&heard, hertz, rate);
                let fits = expected.map_or(level < -25.0, |it| (level - it).abs() < 0.05);
                assert!(fits, "{kind:?} gives {level} dB at {hertz} Hz");
            }
        }
    }
}

#[test]
fn all_128_channels_have_twelve_bands_of_their_own() {
    let factor = |side: Side, channel: usize, slot: usize| {
        1.0 + (channel * 12 + slot) as f64 * [1e-4, -0.7e-4][side.index()]
    };
    let (mut rig, mut expected) = (Rig::straight_through(), [1.0; CHANNELS]);
    for (side, channel) in Strips::ALL.iter() {
        for slot in 1..=12 {
            let factor = factor(side, channel.index(), slot);
            rig.apply(band(Strips::on(side, channel), slot, times(factor)));
            expected[channel.index()] *= factor as f32;
        }
    }
    let mut channels = [[1.0; 4]; CHANNELS];
    rig.unit.process(&mut channels, 0..4);
    assert_near(channels.map(|channel| channel[3]), expected);
}

#[test]
fn eight_low_bands_sent_as_coefficients_null_against_double_precision() {
    let (mut rig, signal) = (Rig::straight_through(), hiss(RATE));
    let mut expected: Vec<f64> = signal.iter().map(|&sample| sample.into()).collect();
    for (slot, hertz) in (1..).zip([25.0, 37.0, 56.0, 85.0, 127.0, 190.0, 286.0, 430.0]) {
        let (sin, cos) = (std::f64::consts::TAU * hertz / RATE as f64).sin_cos();
        let (alpha, boost) = (sin / 6.0, if slot % 2 == 0 { 2.0 } else { 0.5 });
        let scale = 1.0 + alpha / boost;
        let a = [1.0 + alpha * boost, -2.0 * cos, 1.0 - alpha * boost].map(|it| it / scale);
        let b = [-2.0 * cos, 1.0 - alpha / boost].map(|it| it / scale);
        rig.apply(band(outputs(&[1]), slot, sent(a, b)));
        let (mut x, mut y) = ([0.0; 2], [0.0; 2]);
        for sample in &mut expected {
            let out = a[0] * *sample + a[1] * x[0] + a[2] * x[1] - b[0] * y[0] - b[1] * y[1];
            (x, y, *sample) = ([*sample, x[0]], [out, y[0]], out);
        }
    }
    let [heard] = rig.hear(&signal);
    let error: f64 = heard.iter().zip(expected).map(|(&a, b)| (f64::from(a) - b).powi(2)).sum();
    assert!(decibels(error / energy(&heard)) < -100.0);
}

#[test]
fn an_audiobox_stores_bands_and_switches_them_in_and_out_without_forgetting() {
    let (mut rig, strips) = (Rig::straight_through(), inputs(&[1]));
    for (slot, factor) in [(1, 0.5), (2, 0.25)] {
        rig.apply(EqCommand::Set { strips, slot: n(slot), band: times(factor), switch_in: false });
    }
    assert_near([gain(&mut rig)], [1.0]);
    for (slots, expected) in [(&[1, 2][..], 0.125), (&[], 1.0), (&[1], 0.5), (&[1, 2, 3], 0.125)] {
        rig.apply(EqCommand::ActiveBands { strips, slots: set(slots) });
        assert_near([gain(&mut rig)], [expected]);
    }
}

#[test]
fn clearing_flattens_only_the_bands_and_the_side_that_it_names() {
    let mut rig = Rig::straight_through();
    for (strips, slot, factor) in
        [(inputs(&[1]), 1, 0.5), (inputs(&[1]), 2, 0.25), (outputs(&[1]), 1, 3.0)]
    {
        rig.apply(band(strips, slot, times(factor)));
    }
    rig.apply(EqCommand::Clear { strips: inputs(&[1]), slots: set(&[1]) });
    assert_near([gain(&mut rig)], [0.75]);
    rig.apply(EqCommand::ActiveBands { strips: inputs(&[1]), slots: Set::ALL });
    assert_near([gain(&mut rig)], [0.75]);
}

#[test]
fn an_unstable_band_is_refused_and_the_old_one_stays() {
    let mut rig = Rig::straight_through();
    rig.apply(band(inputs(&[1]), 1, times(0.5)));
    for (bad, why) in [
        (sent([1.0, 0.0, 0.0], [0.0, 1.0]), BandError::Unstable),
        (sent([1.0, 0.0, 0.0], [-1.9, 0.8]), BandError::Unstable),
        (times(f64::NAN), BandError::Coefficient),
        (design(Bell, f32::NAN, 3.0, 1.0), BandError::Frequency),
    ] {
        assert_eq!(rig.outcome(band(inputs(&[1]), 1, bad)), Outcome::Refused(why.into()));
    }
    assert_near([gain(&mut rig)], [0.5]);
}

#[test]
fn changing_bands_under_a_tone_does_not_click() {
    let strips = inputs(&[1]);
    let cues = [
        (1000, band(strips, 1, design(Bell, 100.0, 6.0, 1.0))),
        (4007, band(strips, 1, design(HighPass, 3000.0, 0.0, 1.0))),
        (4300, band(strips, 1, design(Notch, 110.0, 0.0, 0.3))),
        (8000, EqCommand::Clear { strips, slots: Set::ALL }.into()),
    ];
    let signal = tone(100.0, 12_000);
    let [heard] = Rig::straight_through().perform(&signal, 64, &cues);
    assert!(peak(&heard) > 0.9 && sharpest_bend(&heard) < 3.0 * sharpest_bend(&signal));
}

#[test]
fn bands_are_saved_whether_or_not_they_are_switched_in() {
    let mut rig = Rig::straight_through();
    rig.apply(band(inputs(&[1, 64]), 12, design(LowShelf, 200.0, -4.5, 1.0)));
    rig.apply(band(outputs(&[1]), 1, sent([0.5, 0.25, 0.1], [-0.3, 0.2])));
    rig.apply(band(outputs(&[1]), 2, times(0.1)));
    rig.apply(EqCommand::ActiveBands { strips: outputs(&[1, 7]), slots: set(&[1, 5]) });
    let mut copy = rig.restored();
    assert_eq!(copy.unit.state().eq, rig.unit.state().eq);
    assert_same(&copy.hear::<1>(&hiss(500)), &rig.hear::<1>(&hiss(500)));
}
