//! Commands on their way to a real unit.

use haasbox_protocol::{timax, words};

use crate::rig::{RATE, Reply, bytes, decode, shorts};

fn encode(text: &str) -> Option<Vec<u8>> {
    timax::encode(&words::parse(text).unwrap(), RATE)
}

#[test]
fn a_command_is_sent_in_its_first_layout() {
    for (received, sent) in [
        ("7D00 03040000 013C 0C 02 000003E8", "03040000 013C 0C 02 000003E8"),
        ("3A040000 0001 0002 0384 01F4", "3A040000 00000001 00000002 00000384 000001F4"),
        ("48040005 01", "48040005 00000001"),
        ("1C040000 00000001 00000001 F8 00000000", "1C040000 0001 0001 F8 00000000"),
        ("1F040000 00000001 41 05 FF 0000000000", "1F040000 00000001 05 41 FF 00000000"),
        // 21 December 2026 is a Monday.
        ("83060000 00 1A 0B 15 05 13 1E 2D", "83060000 00 1A 0B 15 01 13 1E 2D"),
        ("26020001 0005 FFFF", "26020001 00000005 FFFFFFFF"),
    ] {
        assert_eq!(timax::encode(&decode(received), RATE), Some(bytes(sent)));
    }
}

#[test]
fn values_are_rounded_to_the_units_of_the_protocol() {
    assert_eq!(
        encode("input 3 level -6.04 dB over 2 s"),
        Some(bytes("41030002 000007D0 000003AC"))
    );
    assert_eq!(encode("output 1 delay 12.46 ms"), Some(bytes("1B040000 0000007D")));
    assert_eq!(encode("input 1 level -120 dB"), Some(bytes("41030000 00000000 00000000")));
}

#[test]
fn a_level_for_every_channel_is_sent_as_a_list() {
    let list = shorts(64, &(0..64).map(|channel| (channel, 900)).collect::<Vec<_>>());
    assert_eq!(
        encode("output * level -10"),
        Some(bytes(&format!("17040000 00000000 00000001 {list} 0F00")))
    );
    let row = format!("1D040000 00000000 00000001 00000003 {list} F000");
    assert_eq!(encode("crosspoint 2-4 * level -10"), Some(bytes(&row)));
}

#[test]
fn what_no_single_command_says_is_not_sent() {
    for text in [
        "input 1-2 level 0",
        "input 1 level 11",
        "input 1 delay 5",
        "output 1 delay 1000",
        "crosspoint 1 1 level 3",
        "crosspoint 1,3 * level 0",
        "group 1 level 0 over 1 s",
        "go 1.2.3.4",
        "go 1.256",
    ] {
        assert_eq!(encode(text), None, "{text}");
    }
}

#[test]
fn a_band_is_sent_with_the_coefficients_that_the_hardware_needs() {
    let head = "02040000 00000000 00 00 0078 000186A0 000003E8";
    let sent = Reply(timax::encode(&decode(&format!("{head} {}", "00".repeat(20))), RATE).unwrap());
    sent.assert_holds(0, head);

    // The Audio EQ Cookbook's peaking filter.
    let (a, w) = (10_f64.powf(12.0 / 40.0), std::f64::consts::TAU / 48.0);
    let alpha = w.sin() * (2_f64.ln() / 2.0 * w / w.sin()).sinh();
    let terms = [1.0 + alpha * a, -2.0 * w.cos(), 1.0 - alpha * a, -2.0 * w.cos(), 1.0 - alpha / a];
    for (place, term) in terms.into_iter().enumerate() {
        let coefficient = f64::from(sent.long(20 + 4 * place).cast_signed()) / f64::from(1 << 28);
        assert!((coefficient - term / (1.0 + alpha / a)).abs() < 1e-7);
    }
}
