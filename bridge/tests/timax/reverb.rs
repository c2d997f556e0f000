//! The reverb commands. The tests use the second engine, so that its number counts.

use crate::rig::{MS, Rig, assert_near, gain, longs, text};

const GET_REVERB: &str = "6B060000";

/// Input 1 reaches output 3 through the third line alone, which is 10 ms long.
fn one_line(mut rig: Rig) -> Rig {
    rig.send("42040002 00000000 000003E8");
    rig.send("B4040000 00000001 00000000 000003E8 00000000").send("C4040000 00000001 000003E8");
    rig.send("C0040000 00000001 00000002 000003E8").send("BB040000 00000001 00000002 0000003C");
    rig.send("BF040000 00000001 00000002 00000002 000003E8");
    rig.send("B5040000 00000001 00000002 000003E8 00000000");
    rig
}

/// The size of the response on output 3 at each of `frames`.
fn echoes<const N: usize>(rig: &mut Rig, frames: [usize; N]) -> [f32; N] {
    let [.., response, _] = rig.response();
    frames.map(|frame| response[frame].abs())
}

#[test]
fn each_gain_on_the_way_through_a_line_counts() {
    let mut rig = one_line(Rig::new());
    assert_near(echoes(&mut rig, [479, 480, 960]), [0.0, 1.0, 0.0]);
    for (command, total) in [
        ("B4040000 00000001 00000000 000003DE 00000000", -1.0),
        ("C4040000 00000001 000003D4", -3.0),
        ("C0040000 00000001 00000002 00000410", 1.0),
        ("BF040000 00000001 00000002 00000002 00000398", -7.0),
        ("B5040000 00000001 00000002 00000384 00000000", -17.0),
    ] {
        assert_near(echoes(rig.send(command), [480]), [gain(total)]);
    }
    let (settings, levels) = (rig.ask(GET_REVERB), rig.ask("6A060000"));
    assert_eq!([settings.short(1084 + 2), settings.short(916 + 32 + 4)], [980, 1040]);
    assert_eq!([levels.short(4 + 128), levels.short(516 + 128 + 4)], [990, 900]);
}

#[test]
fn sends_and_returns_ramp() {
    let mut rig = one_line(Rig::new());
    rig.send("B4040000 00000001 00000000 00000000 00000064");
    rig.send("B5040000 00000001 00000002 00000000 00000064");
    let halfway = rig.wait(50).ask("6A060000");
    assert_eq!([halfway.short(4 + 128), halfway.short(516 + 128 + 4)], [880, 880]);
}

#[test]
fn delays_count_eight_samples_at_the_rate_that_the_unit_reports() {
    // 60, 6 and 12 blocks are 13 ms at 48 kHz, and half that at 96 kHz.
    for (hertz, frame) in [(48_000, 624), (96_000, 624), (192_000, 1248), (32_000, 416)] {
        let mut rig = one_line(Rig::at(hertz));
        rig.send("BA040000 00000001 00000006").send("BC040000 00000001 00000002 0000000C");
        assert_eq!(rig.arrivals()[2], Some(frame), "at {hertz} Hz");
        let settings = rig.ask(GET_REVERB);
        assert_eq!([12 + 2, 20 + 32 + 4, 148 + 32 + 4].map(|at| settings.short(at)), [6, 60, 12]);
    }
}

#[test]
fn pre_feedback_repeats_the_pre_delay() {
    let mut rig = one_line(Rig::new());
    rig.send("BA040000 00000001 00000018").send("C1040000 00000001 00000320");
    assert_near(echoes(&mut rig, [14 * MS, 18 * MS, 22 * MS]), [1.0, 0.1, 0.01]);
    assert_eq!(rig.ask(GET_REVERB).short(1044 + 2), 800);
}

#[test]
fn matrix_feedback_returns_a_line_through_an_orthogonal_matrix() {
    let mut rig = one_line(Rig::new());
    // A sixteenth of the power comes back to the same line.
    rig.send("BE040000 00000001 00000002 00000320");
    assert_near(echoes(&mut rig, [480, 960]), [1.0, 0.1 / 4.0]);
    assert_eq!(rig.ask(GET_REVERB).short(788 + 32 + 4), 800);
}

#[test]
fn a_line_has_a_low_pass_and_a_high_pass_filter() {
    let mut rig = one_line(Rig::new());
    rig.send("BD040000 00000001 00000002 00000000 40000000");
    assert_near(echoes(&mut rig, [480, 481, 482]), [0.5, 0.25, 0.125]);
    rig.send("BD040000 00000001 00000002 00000001 F0000000");
    let [.., response, _] = rig.response();
    assert_near([response.iter().sum()], [0.0]);
    rig.ask(GET_REVERB).assert_holds(276 + 128 + 16, "40000000 F0000000");
}

#[test]
fn the_set_all_commands_give_each_line_its_own_value() {
    let mut rig = Rig::new();
    rig.send(&format!("CA040000 00000001 {}", longs(1085..=1100)));
    rig.send(&format!("C7040000 00000001 {}", longs(16_368..=16_383)));
    rig.send(&format!("C9040000 00000001 {}", longs(900..916)));
    rig.send(&format!("C8040000 00000001 00000000 {}", longs(0x4000_0000..0x4000_0010)));
    rig.send(&format!("C8040000 00000001 00000001 {}", longs(0x0100_0000..0x0100_0010)));
    let settings = rig.ask(GET_REVERB);
    for line in 0..16 {
        let at = 32 + 2 * usize::from(line);
        assert_eq!(
            [916, 20, 788].map(|field| settings.short(field + at) - line),
            [1085, 16_368, 900]
        );
        let coefficients = [276, 280].map(|field| settings.long(field + 4 * at) - u32::from(line));
        assert_eq!(coefficients, [0x4000_0000, 0x0100_0000]);
    }
}

#[test]
fn output_gains_are_set_by_line_and_come_back_in_eight_pages() {
    let mut rig = one_line(Rig::new());
    rig.send(&format!("C6040000 00000001 00000002 {}", longs(798..862)));
    assert_near(echoes(&mut rig, [480]), [0.1]);
    let pages = rig.replies("89060000");
    assert_eq!(pages.len(), 8);
    for output in 0..64 {
        let page = &pages[output / 8];
        assert_eq!(page.long(4) as usize, output / 8 * 1024);
        assert_eq!(usize::from(page.short(8 + output % 8 * 128 + 32 + 4)), 798 + output);
    }
}

#[test]
fn the_reverb_can_be_switched_off_and_on() {
    let mut rig = one_line(Rig::new());
    assert_near(echoes(rig.send("C5040000 00000000"), [480]), [0.0]);
    assert_near(echoes(rig.send("C5040000 00000001"), [480]), [1.0]);
}

#[test]
fn a_post_fader_send_follows_its_input_level() {
    let mut rig = one_line(Rig::new());
    assert_near(echoes(rig.send("41030000 00000000 00000320"), [480]), [1.0]);
    assert_near(echoes(rig.send("C3040000 00000001 00000001 80000000"), [480]), [0.1]);
    rig.ask(GET_REVERB).assert_holds(1052 + 8, "00000001 80000000");
}

#[test]
fn prefilter_coefficients_come_in_the_reverse_order() {
    let mut rig = one_line(Rig::new());
    // (0.5 + 0.25/z - 0.125/z²) / (1 - 0.5/z + 0.25/z²), by long division.
    let band = "01 00 FFC4 000186A0 000003E8 04000000 F8000000 FE000000 04000000 08000000";
    rig.send(&format!("B6040000 00000001 00000005 {band}"));
    assert_near(echoes(&mut rig, [480, 481, 482, 483, 484]), [0.5, 0.5, 0.0, 0.125, 0.0625]);
    let bands = rig.ask("65060000");
    bands.assert_holds(4 + 256 + 5 * 32, band);
    bands.assert_holds(4 + 12, "00000000 00000000 00000000 00000000 10000000");
}

#[test]
fn a_modulator_entry_moves_a_line_by_its_blocks_and_samples() {
    let mut rig = one_line(Rig::new());
    let arrival = |rig: &mut Rig| rig.wait(300).arrivals()[2];
    // Two blocks and three samples, for 100 blocks: 2 << 12 | 3 << 9 | 100.
    rig.send("B9040000 00000001 00000000 00002664").send("B8040000 00000001 00000401");
    assert_eq!(arrival(&mut rig), Some(480 + 19));
    assert_eq!(rig.ask(GET_REVERB).short(4 + 2), 0x401);
    assert_eq!(arrival(rig.send("B9040000 00000001 00000000 00022664")), Some(480 - 19));
    assert_eq!(arrival(rig.send("B8040000 00000001 00000001")), Some(480));
}

#[test]
fn bit_ten_alone_runs_the_whole_modulator_table() {
    let mut rig = Rig::new();
    rig.send("B8040000 00000001 00000400");
    assert!(rig.ask(GET_REVERB).words().contains("modulator on with 1024 entries"));
}

#[test]
fn modulator_entries_come_256_at_a_time_and_go_back_as_a_whole_table() {
    let mut rig = Rig::new();
    let entries = longs((0..256).map(|entry| 0x3_FFFF - 257 * entry));
    rig.send(&format!("A9060000 00000001 00000300 {entries}"));
    let table = rig.ask("57060000 00000400");
    table.assert_holds(4, "00000400");
    table.assert_holds(8 + 4 * 767, &format!("00000000 {entries}"));
    assert_eq!(rig.ask("57060000 00000000").words(), "modulator table of reverb 1: empty");
}

#[test]
fn the_panel_parameters_are_stored() {
    let numbers = longs([2, 7, 0xFFFF_FFFF, 1, 2, 3, 4, 10, 20, 30, 40, 50]);
    let panel = format!("{} {} {numbers}", text("Big hall"), "00".repeat(12));
    let mut rig = Rig::new();
    rig.send(&format!("CB040000 00000001 {panel}")).ask(GET_REVERB).assert_holds(1092 + 68, &panel);
}

#[test]
fn a_recall_is_passed_on_to_subscribers() {
    let recall = format!("010001 000000 000100 000001 {} 00", text("Cave"));
    let mut rig = Rig::new();
    rig.replies("85060000 00000001 00000000");
    let notice = rig.ask(&format!("A5040000 {recall}"));
    notice.assert_holds(0, &format!("9C000000 {recall}"));
    assert_eq!((notice.0.len(), notice.words().as_str()), (76, "reverb recalled: cue \"Cave\""));
}
