//! AudioBox section 4.

use crate::rig::Rig;

#[test]
fn a_delay_in_timecode_goes_to_the_strip_that_its_byte_names() {
    // One and a half frames at 25 a second is 60 ms.
    for (strip, input, output) in [("1F", 32, 1), ("20", 2, 1), ("40", 33, 2), ("7F", 1, 64)] {
        let mut rig = Rig::open();
        rig.msc(&format!("06 00 10 {strip} 00 20 00 00 01 32"));
        assert_eq!([rig.delay(input, output), rig.delay(3, 3)], [Some(2880), Some(0)], "{strip}");
    }
}

#[test]
fn input_crosspoint_and_output_delays_add_up_until_they_are_cleared() {
    let mut rig = Rig::open();
    rig.audiobox("1B 00 68 07 00");
    rig.audiobox("1B 21 05 00 00");
    rig.audiobox("16 00 01 00 02 00 60 00 00 00 00");
    assert_eq!([rig.delay(1, 2), rig.delay(1, 1)], [Some(1000 + 256 + 5), Some(1000)]);
    rig.audiobox("0C 43 1B 68");
    assert_eq!(rig.delay(1, 2), Some(0));
}

#[test]
fn a_sample_is_a_48000th_of_a_second_at_any_rate() {
    let mut rig = Rig::at(96_000);
    rig.msc("06 00 16 01 00");
    rig.audiobox("1B 00 68 07 00");
    assert_eq!(rig.delay(1, 1), Some(2000));
}

#[test]
fn a_crosspoint_delay_crossfades_between_two_taps_over_its_ramp_time() {
    let mut rig = Rig::open();
    rig.wait(0.01);
    rig.audiobox("16 00 00 64 00 00 60 00 00 0C 00");
    rig.wait(0.2);
    let heard = rig.play(1, 1, (0..200).map(|frame| f32::from(frame == 0)).collect());
    let taps: Vec<_> = (0..200).filter(|&frame| heard[frame] != 0.0).collect();
    assert_eq!(taps, [0, 100]);
    assert!((heard[0] - heard[100]).abs() < 0.01, "halfway: {} and {}", heard[0], heard[100]);
    rig.wait(0.2);
    assert_eq!(rig.delay(1, 1), Some(100));
}

#[test]
fn a_bypassed_delay_is_remembered() {
    let mut rig = Rig::open();
    rig.audiobox("1B 20 64 00 00");
    rig.msc("06 00 0B 20 00");
    assert_eq!(rig.delay(1, 1), Some(0));
    rig.msc("06 00 0B 20 01");
    assert_eq!(rig.delay(1, 1), Some(100));
}

#[test]
fn an_allocation_is_stored_and_takes_no_delay_away() {
    let mut rig = Rig::open();
    rig.msc("06 00 23 02 00");
    assert_eq!(rig.state().mixer.delay_allocation, 4);
    rig.audiobox("1B 08 64 00 00");
    assert_eq!(rig.delay(9, 1), Some(100));
}
