//! A stop does not wait behind a flood, and the flood is still carried out in order.
//!
//! Each stop is the last message of its flood's own datagram, so that no test depends on timing.

use std::net::{SocketAddr, UdpSocket};
use std::time::{Duration, Instant};

use haasbox_bridge::Report;
use haasbox_protocol::Wire;
use haasbox_unit::mixer::Switch;
use haasbox_unit::show::ShowCommand;
use haasbox_unit::{Command, State};

use crate::osc::{bundle, floats};
use crate::rig::*;

/// A unit, its OSC port, and the socket to which its OSC replies go.
fn unit() -> (Live, SocketAddr, UdpSocket) {
    let (replies, mut settings) = (socket("127.0.0.1"), settings());
    settings.osc_reply_port = replies.local_addr().unwrap().port();
    let live = Live::new(settings);
    let port = listening(&live.bridge, "OSC");
    // Some systems send no datagram above 9 kB until they are asked to.
    socket2::SockRef::from(&live.computer).set_send_buffer_size(1 << 20).unwrap();
    (live, port, replies)
}

fn and_all_off(message: Vec<u8>, count: usize) -> Vec<u8> {
    bundle(&[vec![message; count], vec![floats("/haasbox/all/off", &[])]].concat())
}

/// The reports that come before that of ALL OFF.
fn log_before_all_off(live: &Live) -> Vec<Report> {
    let is_all_off = |report: &Report| matches!(report, Report::Heard(heard) if heard.command == Some(Command::Show(ShowCommand::AllOff)));
    let reports = std::iter::repeat_with(|| live.bridge.reports().recv_timeout(PATIENCE).unwrap());
    reports.take_while(|report| !is_all_off(report)).collect()
}

fn datagrams_sent(live: &Live) -> u32 {
    live.bridge.refresh(Box::default()).recv().unwrap().facts.udp.sent
}

#[test]
fn a_stop_and_another_asker_are_served_before_166_400_replies_which_all_follow() {
    let (live, port, _replies) = unit();
    live.computer.send_to(&and_all_off(floats("/adm/obj/*/xyz", &[]), 2600), port).unwrap();
    log_before_all_off(&live);
    assert_eq!(live.ask(GET_MUTES)[..2], hex("7506"));
    assert!(datagrams_sent(&live) < 2600 * 64);

    let deadline = Instant::now() + 12 * PATIENCE;
    while datagrams_sent(&live) != 2600 * 64 + 1 {
        assert!(Instant::now() < deadline, "some questions were never answered");
        std::thread::sleep(Duration::from_millis(50));
    }
}

#[test]
fn a_stop_acts_before_the_questions_ahead_of_it_have_been_read() {
    let (live, port, _replies) = unit();
    let datagram = and_all_off(floats("/haasbox/output/1/mute", &[]), 2000);
    live.computer.send_to(&datagram, port).unwrap();
    let log = log_before_all_off(&live);
    let says_muted = |report: &Report| matches!(report, Report::Sent { wire: Wire::Osc, bytes, .. } if bytes.ends_with(&[1]));
    let first = log.iter().position(says_muted).expect("the stop waited for its turn");
    assert!(log[first..].iter().any(|report| matches!(report, Report::Heard(_))));
}

#[test]
fn a_stop_acts_ahead_of_wildcard_sets_and_none_of_them_undoes_it() {
    let (mut live, port, _replies) = unit();
    let datagram = and_all_off(floats("/haasbox/output/*/unmute", &[]), 1500);
    live.computer.send_to(&datagram, port).unwrap();
    let deadline = Instant::now() + 6 * PATIENCE;
    let is_silent = |state: &State| state.mixer.switched(Switch::Mute).outputs.bits() == u64::MAX;
    let (mut heard, mut heard_when_stopped) = (0, None);
    while heard < 1501 {
        // A block of no length has time for one command.
        let block = live.audio.block::<[f32; 0]>(&mut [], 0);
        match block.state().map(is_silent) {
            Some(true) => heard_when_stopped = heard_when_stopped.or(Some(heard)),
            Some(false) => assert_eq!(heard_when_stopped, None, "the stop was undone"),
            None => {}
        }
        block.finish();
        heard += live
            .bridge
            .reports()
            .try_iter()
            .filter(|report| matches!(report, Report::Heard(_)))
            .count();
        assert!(Instant::now() < deadline, "only {heard} were carried out");
    }
    assert!(heard_when_stopped.is_some_and(|heard| heard < 1500));
}

#[test]
fn a_stop_does_not_wait_for_the_dumps_that_were_asked_for_before_it() {
    let (live, ..) = unit();
    live.bridge.submit(haasbox_protocol::words::parse("matrix full").unwrap());
    let request = "F0 7D 20 3E 19 5343454E455F5F5F 04 00 F7";
    live.send(&format!("{} F0 7F 7F 02 10 08 F7", request.repeat(400)));
    let is_first_block = |report: &&Report| matches!(report, Report::Sent { bytes, .. } if bytes[17..20] == [0, 0, 0]);
    assert!(log_before_all_off(&live).iter().filter(is_first_block).count() < 400);
    wait_for(&live.bridge, |report| is_first_block(&&report).then_some(()));
}
