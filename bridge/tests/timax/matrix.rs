//! Levels, delays and switches.

use crate::rig::{MS, Rig, assert_near, gain};

#[test]
fn set_matrix_opens_the_diagonal_and_zeroes_delays_or_shuts_everything() {
    let mut rig = Rig::new();
    assert_near(rig.gains(), [0.0; 4]);
    rig.send("1B040001 00000064").send("3A040000 00000000 00000001 000003E8 00000000");
    rig.send("4C040000 00000001");
    assert_eq!(rig.arrivals(), [Some(0); 4]);
    assert_near(rig.gains(), [1.0; 4]);
    assert_near(rig.send("4C040000 00000000").gains(), [0.0; 4]);
}

#[test]
fn input_and_output_levels_are_tenths_of_a_decibel_from_1000() {
    let mut rig = Rig::straight_through();
    rig.send("41030000 00000000 00000384").send("41030001 00000000 0000044C");
    rig.send("42040002 00000000 000003AB").send("42040003 00000000 00000000");
    assert_near(rig.gains(), [gain(-10.0), gain(10.0), gain(-6.1), 0.0]);
}

#[test]
fn a_ramp_takes_its_milliseconds_and_is_reported_on_the_way() {
    let mut rig = Rig::straight_through();
    rig.wait(10).send("41030000 00000064 00000000");
    // Halfway down the square law is a quarter, which is -12.0 dB.
    let [output, ..] = rig.play(50 * MS, |_, _| 1.0);
    assert!((output[50 * MS - 1] - 0.25).abs() < 0.01);
    assert_eq!(rig.ask("68060000").short(388), 880);
    assert_near(rig.wait(50).gains(), [0.0, 1.0, 1.0, 1.0]);
}

#[test]
fn stop_ramps_holds_a_level_and_a_delay_where_they_are() {
    let mut rig = Rig::straight_through();
    rig.send("41030000 00000064 00000000").send("16040000 00000001 00000001 00000064 00000064");
    rig.wait(50).send("27040000");
    assert_eq!(rig.arrivals()[1], Some(5 * MS));
    assert!((rig.gains()[0] - 0.25).abs() < 0.01);
}

#[test]
fn a_crosspoint_level_goes_from_its_input_to_its_output_and_never_boosts() {
    let mut rig = Rig::straight_through();
    rig.send("3A040000 00000001 00000002 00000320 00000000");
    rig.send("3A040000 00000003 00000003 0000044C 00000000");
    assert_near(rig.gains(), [1.0, 1.0, 1.1, 1.0]);
    let levels = rig.ask("71060000 00000000");
    assert_eq!([levels.short(8 + 2 * 128 + 2), levels.short(8 + 128 + 4)], [800, 0]);
    assert_eq!(levels.short(8 + 3 * 128 + 6), 1000);
}

#[test]
fn crosspoint_and_output_delays_are_tenths_of_a_millisecond_and_add_up() {
    let mut rig = Rig::straight_through();
    rig.send("16040000 00000001 00000001 0000007D 00000000").send("1B040001 00000019");
    rig.send("1B040002 00000005");
    assert_eq!(rig.arrivals(), [0, 15 * MS, MS / 2, 0].map(Some));
    assert_eq!(rig.ask("72060000 00000000").short(8 + 128 + 2), 125);
    assert_eq!(rig.ask("69060000").long(260 + 4), 120);
    assert_eq!(rig.send("4B040000").arrivals(), [Some(0); 4]);
}

#[test]
fn a_row_of_levels_is_by_output_for_each_input_and_shuts_the_outputs_left_out() {
    let mut rig = Rig::straight_through();
    rig.send("1D040000 00000000 00000001 00000002 0320 0384 F000");
    assert_near(rig.gains(), [1.2, 2.0 * gain(-10.0), 0.0, 1.0]);
    assert_near(rig.send("51040001").gains(), [1.1, gain(-10.0), 0.0, 1.0]);
}

#[test]
fn a_row_of_delays_is_by_output_for_each_input_and_zeroes_the_outputs_left_out() {
    let mut rig = Rig::straight_through();
    rig.send("16040000 00000002 00000002 00000064 00000000");
    rig.send("1E040000 00000000 00000000 00000002 000A 0014 F000");
    assert_eq!(rig.arrivals(), [MS, 2 * MS, 0, 0].map(Some));
    assert_eq!(rig.send("52040001").arrivals(), [MS, 0, 0, 0].map(Some));
}

#[test]
fn set_all_io_levels_sets_one_side_and_shuts_the_channels_left_out() {
    let mut rig = Rig::straight_through();
    rig.send("17040000 00000000 00000000 0320 03E8 03E8 0F00");
    assert_near(rig.gains(), [0.1, 1.0, 1.0, 0.0]);
    rig.send("17040000 00000000 00000001 03E8 0384 0F00");
    assert_near(rig.gains(), [0.1, gain(-10.0), 0.0, 0.0]);
    assert_near(rig.send("17040000 00000000 00000001 0F00").gains(), [0.0; 4]);
}

#[test]
fn a_list_of_output_delays_may_hold_the_value_of_its_terminator() {
    let mut rig = Rig::straight_through();
    rig.send("1B040003 00000064").send("18040000 00000001 000A 0F00 001E 0F00");
    assert_eq!(rig.arrivals(), [Some(MS), None, Some(3 * MS), Some(0)]);
    assert_eq!(rig.ask("69060000").long(260 + 4), 384 * 48);
}

#[test]
fn each_source_has_its_own_list_of_levels() {
    let mut rig = Rig::straight_through();
    rig.say("input 3 patch 1");
    rig.send("12040000 0320 03E8 0F00").send("14040000 0001 0002 0384 0F00");
    rig.send("13040000 0005 0F00");
    assert_near(rig.gains(), [0.1, 1.0, gain(-10.0), 0.0]);
    let levels = rig.ask("68060000");
    levels.assert_holds(4, "0320 03E8 0000");
    levels.assert_holds(132, "0001 0002 0384 0000");
    levels.assert_holds(260, "0005 0000");
}

#[test]
fn source_mix_is_io_card_then_playback_then_network() {
    let mut rig = Rig::straight_through();
    assert_near(rig.send("1A040001 00000320 00000321 00000322").gains(), [1.0, 0.1, 1.0, 1.0]);
    let levels = rig.ask("68060000");
    assert_eq!([6, 262, 134].map(|at| levels.short(at)), [800, 801, 802]);
}

#[test]
fn mutes_silence_inputs_and_outputs() {
    let mut rig = Rig::straight_through();
    assert_near(
        rig.send("45040001 00000001").send("46040002 00000001").gains(),
        [1.0, 0.0, 0.0, 1.0],
    );
    let switches = rig.ask("75060000");
    switches.assert_holds(4, "00 01 00");
    switches.assert_holds(68, "00 00 01");
    assert_near(rig.send("43040000 00000001").gains(), [0.0; 4]);
    assert_near(rig.send("43040000 00000000").gains(), [1.0, 0.0, 1.0, 1.0]);
    assert_near(rig.send("45040001 00000000").gains(), [1.0; 4]);
}

#[test]
fn solos_add_up_unless_the_mode_is_single() {
    let mut rig = Rig::straight_through();
    assert_near(
        rig.send("47040000 00000001").send("47040002 00000001").gains(),
        [1.0, 0.0, 1.0, 0.0],
    );
    rig.ask("75060000").assert_holds(4, "02 00 02");
    assert_near(
        rig.send("74060000 00000001").send("48040003 00000001").gains(),
        [0.0, 0.0, 0.0, 1.0],
    );
    rig.ask("75060000").assert_holds(68, "00 00 00 02");
    assert_eq!(rig.ask("67060000").byte(288), 1);
}

#[test]
fn invert_counts_outputs_from_64() {
    let mut rig = Rig::straight_through();
    rig.send("3B040000 00000001").send("3B040041 00000001");
    rig.send("3B040002 00000001").send("3B040042 00000001");
    assert_near(rig.gains(), [-1.0, -1.0, 1.0, 1.0]);
    let assigns = rig.ask("76060000");
    assigns.assert_holds(516, "01 00 01");
    assigns.assert_holds(580, "00 01 01");
}

#[test]
fn a_cleared_row_stays_clear_though_its_source_was_on_the_move() {
    for (clear, get) in [("51040000", "71060000 00000000"), ("52040000", "72060000 00000000")] {
        let mut rig = Rig::straight_through();
        rig.say("rig stereo").say("input 1 move to -4 8").say("input 1 move to 4 7 over 2 s");
        assert_ne!(rig.wait(100).ask(get).short(8 + 128), 0);
        let page = rig.send(clear).wait(100).ask(get);
        assert_eq!([page.short(8), page.short(8 + 128)], [0, 0], "{clear}");
    }
}
