//! Input and output EQ.

use std::f32::consts::TAU;

use haasbox_bridge::Verdict;

use crate::rig::{Rig, assert_near};

/// A bell of +12 dB, an octave wide, at 1 kHz.
const BELL: &str = "00 00 0078 000186A0 000003E8";
/// A2 is a half, and nothing else counts.
const HALF: &str = "08000000 00000000 00000000 00000000 00000000";
const NO_COEFFICIENTS: &str = "00000000 00000000 00000000 00000000 00000000";

/// The level of a 1 kHz tone on output 1, to a tenth of a decibel.
fn tone_level(rig: &mut Rig, hertz: u32) -> f32 {
    let frames = hertz as usize / 5;
    let [output, ..] =
        rig.play(frames, |_, n| 0.1 * (TAU * 1000.0 * n as f32 / hertz as f32).sin());
    let power = output[frames / 2..].iter().map(|x| x * x).sum::<f32>() / (frames / 2) as f32;
    (100.0 * (power / 0.005).log10()).round() / 10.0
}

#[test]
fn coefficients_are_used_as_sent_with_a2_undelayed() {
    let mut rig = Rig::straight_through();
    // (0.5 + 0.25/z - 0.125/z²) / (1 - 0.5/z + 0.25/z²), by long division.
    rig.send(&format!("02040041 00000007 {BELL} 08000000 04000000 FE000000 F8000000 04000000"));
    let [flat, filtered, ..] = rig.response();
    assert_near([0, 1, 2, 3, 4].map(|n| filtered[n]), [0.5, 0.5, 0.0, -0.125, -0.0625]);
    assert_near([flat[0], flat[1]], [1.0, 0.0]);
}

#[test]
fn coefficients_hold_at_the_rate_that_the_unit_reports_and_parameters_elsewhere() {
    for (hertz, expected) in [(48_000, -6.0), (96_000, -6.0), (44_100, 12.0), (88_200, 12.0)] {
        let mut rig = Rig::at(hertz);
        rig.send("4C040000 00000001").send(&format!("02040000 00000000 {BELL} {HALF}"));
        assert_eq!(tone_level(&mut rig, hertz), expected, "at {hertz} Hz");
    }
}

#[test]
fn each_filter_type_is_designed_when_the_coefficients_are_zero() {
    let mut rig = Rig::straight_through();
    // At its own frequency a shelf has half its gain, and a pass filter is 3 dB down.
    for (ftype, expected) in [(0, 12.0), (1, 6.0), (2, 6.0), (3, -3.0), (4, -3.0), (6, 0.0)] {
        rig.send(&format!(
            "02040000 00000000 0{ftype} 00 0078 000186A0 000003E8 {NO_COEFFICIENTS}"
        ));
        assert_eq!(tone_level(&mut rig, 48_000), expected, "type {ftype}");
    }
    rig.send(&format!("02040000 00000000 05 00 0000 000186A0 000003E8 {NO_COEFFICIENTS}"));
    assert!(tone_level(&mut rig, 48_000) < -60.0);
    for (ftype, at_zero_hertz) in [(1, 0.1), (2, 1.0), (3, 1.0), (4, 0.0)] {
        rig.send(&format!(
            "02040000 00000000 0{ftype} 00 FF38 000186A0 00000000 {NO_COEFFICIENTS}"
        ));
        assert_near([rig.wait(100).gains()[0]], [at_zero_hertz]);
    }
}

#[test]
fn an_unstable_band_is_refused() {
    let mut rig = Rig::straight_through();
    let band = format!("02040000 00000000 {BELL} 10000000 00000000 00000000 00000000 18000000");
    assert!(matches!(rig.verdict(&band), Verdict::Refused(_)));
    assert_near(rig.gains(), [1.0; 4]);
}

#[test]
fn bands_are_cleared_by_number_or_by_channel() {
    let mut rig = Rig::straight_through();
    for (channel, band) in
        [(0x00, 0), (0x00, 3), (0x00, 7), (0x01, 0), (0x41, 0), (0x42, 0), (0x43, 0)]
    {
        rig.send(&format!("020400{channel:02X} 0000000{band} {BELL} {HALF}"));
    }
    assert_near(rig.wait(100).gains(), [0.125, 0.25, 0.5, 0.5]);
    rig.send("19040000 00000000 00000007 F0000000").send("3F040000 00000001 00000001 00000002");
    assert_near(rig.wait(100).gains(), [0.5, 0.5, 1.0, 0.5]);
}

#[test]
fn get_eq_returns_the_parameters_of_eight_channels() {
    let mut rig = Rig::new();
    rig.send(&format!("0204004A 00000003 02 00 FF6E 0000582F 000004D2 {HALF}"));
    let page = rig.ask("78060000 00000048");
    page.assert_holds(4, "00000048");
    page.assert_holds(8 + 2 * 96 + 3 * 12, "02 00 FF6E 0000582F 000004D2");
    assert_eq!(
        page.words(),
        "EQ of outputs 9-16\n  output 11 band 4 high shelf 225.75 Hz, -14.6 dB, 1.234 octaves"
    );
    assert_eq!(rig.ask("78060000 00000008").words(), "EQ of inputs 9-16: all flat");
}
