//! AUTOUPDATE.

use std::collections::BTreeMap;
use std::net::SocketAddr;

use haasbox_protocol::Diagnostics;
use haasbox_protocol::timax::Subscribers;
use haasbox_unit::{SampleRate, Snapshot, Time};

use crate::rig::{Reply, Rig};
use crate::status::STRUCTS;

const ALL: &str = "85060000 00000001 00000001";
const CHANGES: &str = "85060000 00000001 00000000";
/// Eight pages each of delays, levels and reverb gains, 16 of EQ, four tables and 13 others.
const REPLIES: usize = 57;

/// The first eight bytes of each reply but the status, which changes whenever a message comes.
fn heads(replies: Vec<Reply>) -> Vec<(u32, u32)> {
    let heads = replies.iter().map(|reply| (reply.long(0), reply.long(4)));
    heads.filter(|&(code, _)| code != 0x6F06_0000).collect()
}

fn client(port: u16) -> SocketAddr {
    ([127, 0, 0, 1], port).into()
}

/// How many replies a client gets when it asks for changes at `seconds`.
fn poll(subscribers: &mut Subscribers, port: u16, seconds: u64) -> usize {
    let (now, snapshot) = (Time::from_millis(seconds * 1000), Snapshot::default());
    subscribers.update(client(port), false, now, &snapshot, &Diagnostics::default()).len()
}

#[test]
fn all_brings_every_get_but_the_directory_every_time() {
    let mut rig = Rig::new();
    rig.replies(ALL);
    let replies = rig.replies(ALL);
    assert_eq!(replies.len(), REPLIES);
    let mut pages = BTreeMap::<String, usize>::new();
    for reply in replies {
        *pages.entry(format!("{:08X}", reply.long(0))).or_default() += 1;
    }
    for (request, _) in STRUCTS {
        let expected = match &request[..2] {
            "81" | "6E" => None,
            "71" | "72" | "89" => Some(8),
            "78" => Some(16),
            "57" => Some(4),
            _ => Some(1),
        };
        assert_eq!(pages.get(&request[..8]).copied(), expected, "{request}");
    }
}

#[test]
fn only_the_pages_that_have_changed_are_sent_and_only_once() {
    let mut rig = Rig::new();
    rig.replies(ALL);
    assert_eq!(heads(rig.replies(CHANGES)), []);
    rig.send("3A040000 00000002 00000011 00000320 00000000");
    assert_eq!(heads(rig.replies(CHANGES)), [(0x7106_0000, 16)]);
    assert_eq!(heads(rig.replies(CHANGES)), []);
}

#[test]
fn disabling_closes_the_connection_at_once() {
    let recall = "A5040000 000000 000000 000000 000000 41 00";
    let mut rig = Rig::new();
    rig.replies(ALL);
    assert_eq!(rig.replies(recall).len(), 1);
    assert_eq!(rig.replies("85060000 00000000 00000001"), []);
    assert_eq!(rig.replies(recall), []);
    assert_eq!(rig.replies(CHANGES).len(), REPLIES);
}

#[test]
fn a_fifth_client_waits_until_one_of_four_leaves() {
    let mut subscribers = Subscribers::default();
    let counts = [1, 2, 3, 4, 5, 4].map(|port| poll(&mut subscribers, port, 0));
    assert_eq!(counts, [REPLIES, REPLIES, REPLIES, REPLIES, 0, 0]);
    assert_eq!(subscribers.addresses(Time::ZERO).collect::<Vec<_>>(), [1, 2, 3, 4].map(client));
    subscribers.end(client(2));
    assert_eq!(poll(&mut subscribers, 5, 0), REPLIES);
}

#[test]
fn a_client_is_forgotten_thirty_seconds_after_it_last_asked() {
    let mut subscribers = Subscribers::default();
    for port in 1..=4 {
        poll(&mut subscribers, port, 0);
    }
    assert_eq!([1, 5].map(|port| poll(&mut subscribers, port, 29)), [0, 0]);
    assert_eq!(subscribers.addresses(Time::from_millis(30_000)).collect::<Vec<_>>(), [client(1)]);
    assert_eq!([1, 2, 5].map(|port| poll(&mut subscribers, port, 30)), [0, REPLIES, REPLIES]);
}

#[test]
fn each_client_is_told_of_a_new_sample_rate() {
    let mut subscribers = Subscribers::default();
    let snapshot = Snapshot { rate: SampleRate::new(96_000).unwrap(), ..Snapshot::default() };
    assert_eq!([1, 2].map(|port| poll(&mut subscribers, port, 0)), [REPLIES; 2]);
    for port in [1, 2] {
        let news =
            subscribers.update(client(port), false, Time::ZERO, &snapshot, &Diagnostics::default());
        assert_eq!(news.iter().map(|reply| reply[0]).collect::<Vec<_>>(), [0x7F, 0x6F, 0x67]);
    }
}
