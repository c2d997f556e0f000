//! Trackers' multicast on several interfaces, and beside other receivers.

use std::net::{Ipv4Addr, SocketAddrV4, UdpSocket};
use std::process::Command;
use std::{env, thread};

use haasbox_bridge::{Report, Settings};
use socket2::{Domain, SockRef, Socket, Type};

use crate::rig::*;

const GROUP: Ipv4Addr = Ipv4Addr::new(236, 10, 10, 10);
const PORT: u16 = 56_565;

/// Runs the calling test again in a network namespace, so that nothing can leave this computer.
fn in_own_network(test: impl FnOnce()) {
    const IS_INSIDE: &str = "HAASBOX_TEST_HAS_OWN_NETWORK";
    if env::var_os(IS_INSIDE).is_some() {
        ip("link set lo up");
        return test();
    }
    let mut again = Command::new("unshare");
    again.args(["--map-root-user", "--net"]).arg(env::current_exe().unwrap());
    let output = again.args(["--exact", thread::current().name().unwrap()]).env(IS_INSIDE, "1");
    let output = output.output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success() && printed.contains("1 passed"), "{printed}");
}

fn ip(words: &str) {
    assert!(Command::new("ip").args(words.split(' ')).status().unwrap().success(), "ip {words}");
}

/// Adds an interface whose cable leads nowhere, and gives its address.
fn plug_in(number: u8) -> Ipv4Addr {
    ip(&format!("link add name near{number} type veth peer name far{number}"));
    ip(&format!("link set far{number} up"));
    ip(&format!("link set near{number} up"));
    ip(&format!("address add 10.0.{number}.1/24 dev near{number}"));
    Ipv4Addr::new(10, 0, number, 1)
}

fn tracking_on(interface: Ipv4Addr) -> Settings {
    let mut settings = settings();
    (settings.psn, settings.interface) = (true, interface);
    settings
}

/// The system loops a datagram back to those who have joined the group on that interface.
fn send(text: &str, group: Ipv4Addr, interface: Ipv4Addr) {
    let tracker = UdpSocket::bind((interface, 0)).unwrap();
    SockRef::from(&tracker).set_multicast_if_v4(&interface).unwrap();
    tracker.send_to(text.as_bytes(), (group, PORT)).unwrap();
}

fn next_heard(live: &Live) -> String {
    wait_for(&live.bridge, |report| match report {
        Report::Heard(heard) => String::from_utf8(heard.bytes).ok(),
        _ => None,
    })
}

/// Another program that listens to a group on the trackers' port.
fn other_receiver(group: Ipv4Addr, interface: Ipv4Addr) -> UdpSocket {
    let socket = Socket::new(Domain::IPV4, Type::DGRAM, None).unwrap();
    socket.set_reuse_address(true).unwrap();
    socket.set_multicast_all_v4(false).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    socket.bind(&SocketAddrV4::new(Ipv4Addr::UNSPECIFIED, PORT).into()).unwrap();
    socket.join_multicast_v4(&group, &interface).unwrap();
    socket.into()
}

#[test]
fn on_every_network_the_group_is_heard_on_each_interface_and_on_one_plugged_in_later() {
    in_own_network(|| {
        let interfaces = [Ipv4Addr::LOCALHOST, plug_in(1), plug_in(2)];
        ip("address add 10.0.9.1/24 dev near1");
        ip("route add default dev near1");
        let live = Live::new(tracking_on(Ipv4Addr::UNSPECIFIED));
        listening(&live.bridge, "PSN");
        for interface in interfaces {
            send(&interface.to_string(), GROUP, interface);
            assert_eq!(next_heard(&live), interface.to_string());
        }
        let late = plug_in(3);
        listening(&live.bridge, "PSN");
        send("late", GROUP, late);
        assert_eq!(next_heard(&live), "late");
    });
}

#[test]
fn the_port_is_shared_and_another_receivers_group_is_not_heard() {
    in_own_network(|| {
        let (stage, other_group) = (plug_in(1), Ipv4Addr::new(236, 10, 10, 11));
        let [lights, video] = [GROUP, other_group].map(|group| other_receiver(group, stage));
        for interface in [Ipv4Addr::UNSPECIFIED, stage] {
            let live = Live::new(tracking_on(interface));
            listening(&live.bridge, "PSN");
            send("theirs", other_group, stage);
            send("ours", GROUP, stage);
            assert_eq!(next_heard(&live), "ours");
            assert_eq!([receive(&lights), receive(&video)], [&b"ours"[..], b"theirs"]);
        }
    });
}

#[test]
fn on_one_interface_the_group_is_not_heard_from_another() {
    in_own_network(|| {
        let (stage, foyer) = (plug_in(1), plug_in(2));
        let _lights = other_receiver(GROUP, foyer);
        let live = Live::new(tracking_on(stage));
        listening(&live.bridge, "PSN");
        send("foyer", GROUP, foyer);
        send("stage", GROUP, stage);
        assert_eq!(next_heard(&live), "stage");
    });
}
