//! Image definitions that come whole in their command, and tracking.

use haasbox_bridge::Verdict;
use haasbox_protocol::Wire;

use crate::rig::{MS, Rig, assert_near, shorts};

/// To output 2 at -20 dB after 5 ms, to output 3 at a boost, and to the fourth reverb at -10 dB.
pub(crate) fn image() -> String {
    shorts(132, &[(1, 800), (2, 1050), (64 + 1, 50), (128 + 3, 900)])
}

/// Only input 2 is open.
fn one_input() -> Rig {
    let mut rig = Rig::straight_through();
    rig.send("17040000 00000000 00000000 0000 03E8 0F00");
    rig
}

#[track_caller]
fn assert_placed(rig: &mut Rig) {
    assert_eq!(rig.arrivals(), [None, Some(5 * MS), Some(0), None]);
    assert_near(rig.gains(), [0.0, 0.1, 1.0, 0.0]);
    assert_eq!(rig.ask("6A060000").short(4 + 3 * 128 + 2), 900);
}

#[test]
fn an_image_definition_sets_a_row_and_its_reverb_sends() {
    assert_placed(one_input().send(&format!("09020001 00000000 {}", image())));
}

#[test]
fn an_image_definition_arrives_over_its_ramp() {
    let mut rig = one_input();
    rig.send(&format!("09020001 000003E8 {}", image())).wait(500);
    assert_eq!(rig.ask("72060000 00000000").short(8 + 128 + 2), 25);
    assert_placed(rig.wait(500));
}

#[test]
fn a_panspace_point_sets_the_row_and_tells_subscribers_where_the_input_is() {
    let mut rig = one_input();
    rig.replies("85060000 00000001 00000000");
    let notice =
        rig.ask(&format!("10020001 00000000 00000064 00000B50 00000012 00000001 {}", image()));
    assert_eq!(notice.byte(0), 0x9F);
    assert_eq!(notice.words(), "panspace point: input 2 at 10, 289.6, 1.8 m");
    assert_placed(&mut rig);
}

#[test]
fn a_point_with_tracking_needs_tracking_to_be_enabled_on_its_input() {
    let point = format!("100A0001 00000000 00000001 00000002 00000003 00000001 {}", image());
    let mut rig = one_input();
    rig.send("0C040000 00 02 00000000");
    assert!(matches!(rig.verdict(&point), Verdict::Refused(_)));
    assert_near(rig.gains(), [0.0, 1.0, 0.0, 0.0]);
    assert_placed(rig.send("0C040000 01 00000000").send(&point));
    assert_eq!(rig.sent(Wire::Udp), [], "nobody has subscribed");
}

#[test]
fn tracking_is_enabled_on_the_inputs_listed_and_on_no_others() {
    let mut rig = Rig::new();
    for (list, expected) in [
        ("3F 00 02", "01 00 01 00"),
        ("03 02 01 00", "01 01 01 01"),
        ("02 00", "01 00 01 00"),
        ("00", "01 00 00 00"),
        ("", "00 00 00 00"),
        // Padded to a multiple of four.
        ("02 000000", "00 00 01 00"),
        ("01 02 0000", "00 01 01 00"),
        ("00 000000", "01 00 00 00"),
    ] {
        rig.send(&format!("0C040000 {list} 00000000")).ask("66060000").assert_holds(4, expected);
    }
}

#[test]
fn the_recall_ramp_is_reported_in_two_places() {
    let mut rig = Rig::new();
    rig.send("49040000 00000001 00000000 000001F4");
    rig.ask("68060000").assert_holds(900, "000001F4 01 00");
    rig.ask("67060000").assert_holds(300, "000001F4 01 00");
}
