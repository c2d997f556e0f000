//! Who may reach the unit, and whom it may reach.

use std::net::{Ipv4Addr, SocketAddr, UdpSocket};

use haasbox_bridge::{AllowedDestination, Bridge, Report, Verdict};
use haasbox_protocol::words;
use haasbox_show::ShowFile;
use haasbox_unit::Control;

use crate::rig::*;

#[test]
fn listens_on_loopback_until_told_otherwise() {
    assert_eq!(Live::new(settings()).address.ip(), Ipv4Addr::LOCALHOST);
}

#[test]
fn neither_a_project_nor_a_show_can_choose_the_interface_or_whom_the_unit_may_reach() {
    let (live, outsider) = (Live::new(settings()), socket("127.0.0.1"));
    let to = outsider.local_addr().unwrap();
    let cue = format!("[[cue]]\n@|number = 1\n@|do = ['ip 127.0.0.2', 'transmit udp {to} 4F4B']");
    let project = format!("haasbox state 1\nip 127.0.0.2\n@file \n@|format = 1\n@|{cue}\nend\n");
    live.bridge.load(&project).unwrap();
    live.bridge.submit(words::parse("go").unwrap());
    assert!(next_problem(&live.bridge).contains("allowed_destinations"));
    assert_eq!(live.ask("6EA70004")[4..8], [127, 0, 0, 1]);
    assert!(UdpSocket::bind(("127.0.0.2", live.address.port())).is_ok());
    for key in ["interface = '127.0.0.2'", "allowed_destinations = ['127.0.0.1']"] {
        assert!(ShowFile::parse(format!("format = 1\n{key}")).is_err());
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs broadcasts on the loopback")]
fn hears_a_broadcast_inquiry_and_answers_with_its_address() {
    let live = Live::new(settings());
    live.computer.set_broadcast(true).unwrap();
    live.computer.send_to(&hex("6EA70004"), ("127.255.255.255", live.address.port())).unwrap();
    assert_eq!(receive(&live.computer)[..12], hex("6EA70004 7F000001 0040 0040"));
}

#[test]
fn a_sender_who_is_not_on_the_list_changes_nothing() {
    let mut settings = settings();
    settings.allowed_senders = vec![Ipv4Addr::LOCALHOST];
    let live = Live::new(settings);
    socket("127.0.0.2").send_to(&hex("45040000 00000001"), live.address).unwrap();
    let verdict = wait_for(&live.bridge, |report| match report {
        Report::Heard(heard) => Some(heard.verdict),
        _ => None,
    });
    assert_eq!(verdict, Verdict::Barred);
    assert_eq!(live.ask(GET_MUTES)[4], 0);
}

#[test]
fn the_list_of_senders_guards_the_ports_for_osc_and_trackers_too() {
    let mut settings = settings();
    settings.allowed_senders = vec![Ipv4Addr::new(127, 0, 0, 2)];
    (settings.psn, settings.psn_port) = (true, 0);
    let live = Live::new(settings);
    for port in ["OSC", "PSN"].map(|service| listening(&live.bridge, service)) {
        live.computer.send_to(b"/haasbox/go\0", port).unwrap();
        let verdict = wait_for(&live.bridge, |report| match report {
            Report::Heard(heard) => Some(heard.verdict),
            _ => None,
        });
        assert_eq!(verdict, Verdict::Barred);
    }
}

#[test]
fn transmit_udp_reaches_only_allowed_destinations() {
    let [allowed, other] = ["127.0.0.1"; 2].map(socket);
    let SocketAddr::V4(allowed_address) = allowed.local_addr().unwrap() else { unreachable!() };
    let mut settings = settings();
    settings.allowed_destinations = vec![AllowedDestination::Port(allowed_address)];
    let live = Live::new(settings);
    for to in [&other, &allowed] {
        let port = to.local_addr().unwrap().port();
        live.send(&format!("0B040000 7F000001 {port:04X} 0002 4F4B 00000000"));
    }
    assert_eq!(receive(&allowed), b"OK");
    assert!(next_problem(&live.bridge).contains("allowed_destinations"));
    other.set_nonblocking(true).unwrap();
    assert!(other.recv(&mut [0; 16]).is_err());
}

#[test]
fn a_destination_without_a_port_allows_every_port_of_that_computer_and_no_other() {
    let [first, second, other] = ["127.0.0.2", "127.0.0.2", "127.0.0.3"].map(socket);
    let mut settings = settings();
    settings.allowed_destinations = vec![AllowedDestination::Computer([127, 0, 0, 2].into())];
    let live = Live::new(settings);
    for to in [&other, &first, &second].map(|socket| socket.local_addr().unwrap()) {
        live.bridge.submit(words::parse(&format!("transmit udp {to} 4F4B")).unwrap());
    }
    assert_eq!([&first, &second].map(receive), [b"OK"; 2]);
    other.set_nonblocking(true).unwrap();
    assert!(other.recv(&mut [0; 16]).is_err());
}

#[test]
fn a_port_in_use_is_reported_and_taken_once_it_is_free() {
    let squatter = socket("127.0.0.1");
    let address = squatter.local_addr().unwrap();
    let mut settings = settings();
    settings.udp_port = address.port();
    let (bridge, _audio) = Bridge::new(Control::default());
    bridge.reports();
    bridge.listen(settings);
    assert!(next_problem(&bridge).contains("another program"));
    drop(squatter);
    assert_eq!(listening(&bridge, "UDP"), address);

    assert!(UdpSocket::bind(address).is_err(), "the port should be held exclusively");
    drop(bridge);
    assert!(UdpSocket::bind(address).is_ok(), "the port should be given back");
}

#[test]
fn plain_words_in_a_datagram_are_answered_in_words() {
    let live = Live::new(settings());
    let say = |words: &str| {
        live.computer.send_to(words.as_bytes(), live.address).unwrap();
        String::from_utf8(receive(&live.computer)).unwrap()
    };
    assert_eq!(say("do input 3 level -6 dB over 2 s"), "ok");
    assert_eq!(say("do input 3 level 20 dB"), "refused: the level can be at most 10 dB");
    assert!(say("do input 65 level 0 dB").starts_with("invalid: "));
}
