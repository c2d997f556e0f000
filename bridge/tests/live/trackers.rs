//! PosiStageNet, from bytes laid out by hand and from an outside encoder.

use std::net::Ipv4Addr;

use haasbox_bridge::{Offline, Report, Settings, Verdict};
use haasbox_protocol::{Wire, words};
use haasbox_unit::stage::Point;
use haasbox_unit::{SampleRate, State};
use socket2::SockRef;

use crate::rig::*;

/// Tracker 2 at x 1, y 2, z −4, with a speed before its position.
const PACKET: &str = "5567 3880  0000 0C00 0100000000000000 02030101  0100 2480  0200 2080 \
                      0100 0C00 00000000 00000000 00000000  0000 0C00 0000803F 00000040 000080C0";

fn position(state: &State, input: usize) -> Option<[f32; 3]> {
    state.stage.sources[input - 1].position(state.now).map(Point::to_array)
}

fn after(lines: &[&str], packet: &[u8]) -> (Offline, Verdict) {
    let mut unit = Offline::new(SampleRate::HZ_48000);
    for line in lines {
        unit.submit(&words::parse(line).unwrap());
    }
    unit.receive(Wire::Psn, packet);
    let Some(Report::Heard(heard)) = unit.reports().last() else { panic!("it should be logged") };
    assert_eq!(heard.bytes, packet);
    (unit, heard.verdict)
}

#[test]
fn a_tracker_moves_the_input_of_its_number_with_y_up_and_holds_its_place_when_lost() {
    let (mut unit, verdict) = after(&["tracking input 1-8"], &hex(PACKET));
    assert_eq!(verdict, Verdict::Applied);
    unit.process(&mut [vec![0.0; 96_000]], 0..96_000);
    assert_eq!([1, 2].map(|input| position(unit.state(), input)), [None, Some([1.0, -4.0, 2.0])]);
}

#[test]
fn a_tracker_moves_nothing_until_tracking_is_enabled() {
    let (unit, verdict) = after(&["tracking input 1"], &hex(PACKET));
    assert_eq!((verdict, position(unit.state(), 2)), (Verdict::Ignored, None));
}

#[test]
fn the_mapping_the_origin_and_the_axes_are_settings() {
    let lines = [
        "tracking input all",
        "input 2 follows tracker none",
        "input 9 follows tracker 2",
        "tracker origin at 0 10 -1",
        "tracker axes minus x, minus z, y",
    ];
    let (unit, _) = after(&lines, &hex(PACKET));
    assert_eq!([2, 9].map(|input| position(unit.state(), input)), [None, Some([-1.0, 14.0, 1.0])]);
}

#[test]
fn a_packet_that_is_cut_short_or_absurd_moves_nothing() {
    let whole = hex(PACKET);
    for length in 0..whole.len() {
        let (unit, verdict) = after(&["tracking input all"], &whole[..length]);
        assert!(matches!(verdict, Verdict::Invalid(_)) && position(unit.state(), 2).is_none());
    }
    let (unit, verdict) =
        after(&["tracking input all"], &hex(&PACKET.replace("0000803F", "0000C07F")));
    assert!(matches!(verdict, Verdict::Refused(_)) && position(unit.state(), 2).is_none());
}

#[test]
fn trackers_are_not_listened_for_until_the_user_says_so() {
    let squatter = socket("127.0.0.1");
    let mut settings = settings();
    settings.psn_port = squatter.local_addr().unwrap().port();
    let live = Live::new(settings.clone());
    listening(&live.bridge, "OSC");
    live.bridge.inspect(|_| ());
    assert!(!live.bridge.reports().try_iter().any(|report| report.to_string().contains("PSN")));
    settings.psn = true;
    live.bridge.listen(settings);
    assert!(next_problem(&live.bridge).contains("cannot listen on PSN"));
}

#[test]
#[cfg_attr(
    not(target_os = "linux"),
    ignore = "needs the outside encoders, which are set up on Linux"
)]
fn an_outside_encoder_moves_64_inputs_by_unicast_and_by_multicast_on_loopback() {
    let packets = node("psn_packets.js");
    for to in [Ipv4Addr::LOCALHOST, Settings::default().psn_group] {
        let mut settings = settings();
        (settings.psn, settings.psn_port) = (true, 0);
        let live = Live::new(settings);
        let port = listening(&live.bridge, "PSN").port();
        live.bridge.submit(words::parse("tracking input all").unwrap());
        SockRef::from(&live.computer).set_multicast_if_v4(&Ipv4Addr::LOCALHOST).unwrap();
        live.computer.set_multicast_ttl_v4(0).unwrap();
        for packet in packets.lines().map(hex) {
            live.computer.send_to(&packet, (to, port)).unwrap();
            wait_for(&live.bridge, |report| match report {
                Report::Heard(heard) if heard.bytes == packet => Some(()),
                _ => None,
            });
        }
        let seen = live
            .bridge
            .inspect(|seen| (1..=64).map(|n| position(&seen.state, n)).collect::<Vec<_>>());
        let expected = (1..=64).map(|n| Some([n as f32 / 4.0, -(n as f32), 1.5]));
        assert_eq!(seen.unwrap(), expected.collect::<Vec<_>>());
    }
}
