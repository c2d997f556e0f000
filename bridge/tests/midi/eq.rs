//! AudioBox section 5.

use std::f32::consts::TAU;

use haasbox_bridge::Verdict;

use crate::rig::{RATE, Rig, assert_level};

/// (0.5 z² + 0.25 z − 0.125) / (z² − 0.5 z + 0.25), with 1 as 0800000H.
const FILTER: &str = "00 00 00 02  00 00 00 01  00 00 40 7F  00 00 00 7E  00 00 00 01";

fn impulse_response(rig: &mut Rig) -> Vec<f32> {
    rig.wait(0.1);
    rig.play(1, 1, vec![1.0, 0.0, 0.0, 0.0])
}

#[test]
fn coefficients_are_heard_as_sent_once_their_band_is_switched_in() {
    for (strip, parameters) in [("00", ""), ("20", "02 20 0D 06 74 03 3C 00")] {
        let mut rig = Rig::open();
        rig.audiobox(&format!("02 {strip} 0B {FILTER} {parameters}"));
        rig.msc(&format!("06 00 0C {strip} 0B"));
        assert_eq!(impulse_response(&mut rig), [1.0, 0.0, 0.0, 0.0]);
        rig.msc(&format!("06 00 0C {strip} 0C"));
        let heard = impulse_response(&mut rig);
        let error = heard.iter().zip([0.5, 0.5, 0.0, -0.125]).map(|(a, b)| (a - b).abs());
        assert!(error.sum::<f32>() < 1e-5, "{heard:?}");
        rig.msc(&format!("06 00 0C {strip} 00"));
        assert_eq!(impulse_response(&mut rig), [1.0, 0.0, 0.0, 0.0]);
    }
}

#[test]
fn reset_sets_the_number_of_bands_to_zero_and_keeps_their_coefficients() {
    let mut rig = Rig::open();
    rig.audiobox(&format!("02 00 00 {FILTER}"));
    rig.msc("06 00 0C 00 01");
    rig.msc("06 00 15 20 01");
    rig.msc("0A");
    assert_eq!(impulse_response(&mut rig)[0], 1.0);
    rig.msc("06 00 0C 00 01");
    assert_level(impulse_response(&mut rig)[0], -6.02);
}

#[test]
fn without_coefficients_each_filter_type_is_designed_from_its_parameters() {
    // 1000.00 Hz, 50.0% wide, −12.0 dB; heard at 20 Hz, 1 kHz and 16 kHz.
    const GONE: f32 = f32::NEG_INFINITY;
    for (kind, levels) in [
        (1, [-12.0, -6.0, 0.0]),
        (2, [0.0, -12.0, 0.0]),
        (3, [0.0, -6.0, -12.0]),
        (4, [0.0, -3.01, GONE]),
        (5, [GONE, -3.01, 0.0]),
        (6, [0.0, GONE, 0.0]),
        (7, [GONE, 0.0, GONE]),
    ] {
        let mut rig = Rig::new();
        rig.msc("06 00 16 01 00");
        rig.audiobox(&format!("02 00 00 00×20 0{kind} 20 0D 06 74 03 08 7F"));
        rig.msc("06 00 0C 00 01");
        for (period, level) in [2400, 48, 3].into_iter().zip(levels) {
            let tone = (0..RATE / 5).map(|n| (TAU * (n % period) as f32 / period as f32).sin());
            let heard = rig.play(1, 1, tone.collect());
            let gain = (heard[RATE / 10..].iter().map(|x| x * x).sum::<f32>() / 2400.0).sqrt();
            if level == GONE {
                assert!(gain < 0.02, "type {kind}: {gain}");
            } else {
                assert_level(gain, level);
            }
        }
    }
}

#[test]
fn an_unstable_band_is_refused() {
    let message = "F0 00 00 40 02 7F 7F 02 00 00 00 00 00 04 00×12 00 00 00 06 F7";
    assert!(matches!(Rig::new().send(message)[..], [Verdict::Refused(_)]));
}
