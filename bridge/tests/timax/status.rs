//! The replies that tell of the unit as a whole, and replies in words.

use haasbox_protocol::{Diagnostics, timax};
use haasbox_unit::{MidiPort, Query, Snapshot};

use crate::rig::{MS, Reply, Rig, bytes, text};

/// Each request, and the size of its struct.
pub(crate) const STRUCTS: [(&str, usize); 20] = [
    ("72060000 00000038", 1032),
    ("71060000 00000038", 1032),
    ("81060000", 1040),
    ("77060000", 120),
    ("68060000", 908),
    ("78060000 00000078", 776),
    ("76060000", 644),
    ("70060000", 148),
    ("67060000", 324),
    ("75060000", 196),
    ("69060000", 516),
    ("73060000", 1028),
    ("6B060000", 1364),
    ("65060000", 1028),
    ("6A060000", 1028),
    ("57060000 00000C00", 4104),
    ("89060000", 1032),
    ("6F060000", 256),
    ("66060000", 68),
    ("6EA70004", 216),
];

#[test]
fn each_reply_repeats_its_request_and_has_the_size_of_its_struct() {
    let mut rig = Rig::new();
    for (request, size) in STRUCTS {
        let reply = rig.replies(&format!("7D00 {request}")).remove(0);
        reply.assert_holds(0, request);
        assert_eq!(reply.0.len(), size, "{request}");
        assert!(!reply.words().is_empty());
        assert_eq!(timax::explain_reply(&bytes(request)), None, "a request is no reply");
    }
}

#[test]
fn the_last_page_of_crosspoints_ends_with_the_last_crosspoint() {
    let mut rig = Rig::new();
    rig.send("3A040000 0000003F 0000003F 00000001 00000000");
    rig.send("16040000 0000003F 0000003F 0000270F 00000000");
    assert_eq!(rig.ask("71060000 00000038").short(1030), 1);
    assert_eq!(rig.ask("72060000 00000038").short(1030), 9999);
}

#[test]
fn an_inquiry_gives_the_address_size_and_name() {
    let mut rig = Rig::new();
    assert_eq!(timax::Identity::read(&rig.ask("6EA70004").0).unwrap().name, "Haasbox");
    let reply = rig.send(&format!("86060000 {} 00000000", text("Stalls"))).ask("6EA70004");
    reply.assert_holds(4, "7F000001 0040 0040");
    reply.assert_holds(132, "7F000001 00000000");
    assert_eq!([reply.text(12), reply.text(20), reply.text(64)], ["Haasbox", "Haasbox", "Stalls"]);
}

#[test]
fn another_unit_is_identified_whatever_the_length_of_its_show_name() {
    let field = |value: &str, size: usize| format!("{:0<1$}", text(value), 2 * size);
    let maker = [field("Maker", 8), field("SoundHub", 16), field("6.20", 20), field("12345678", 8)];
    for room in [32, 64, 128] {
        let (unnamed, show) = (field("", 72), field("Lear\x1B", room));
        let numbers = "00000003 00000000 00000000 00000000";
        let reply =
            format!("6EA70004 C0A80116 0010 0020 {} {unnamed} {numbers} {show}", maker.concat());
        assert_eq!(
            timax::Identity::read(&bytes(&reply)).unwrap().to_string(),
            "\"12345678\" at 192.168.1.22: SoundHub 6.20, 16 in, 32 out, show \"Lear\u{FFFD}\""
        );
    }
    assert_eq!(timax::Identity::read(&bytes("6EA70004")), None);
}

#[test]
fn status_counts_time_and_messages() {
    let mut rig = Rig::straight_through();
    rig.verdict("DEADBEEF");
    rig.midi(MidiPort::One, "B0 00 40");
    rig.send("1C040000 0001 0001 F8 00000000").ask("66060000");
    let status = rig.wait(250).ask("6F060000");
    assert_eq!(status.long(28), 250);
    // The request itself is the fifth datagram.
    assert_eq!([44, 48, 52, 144, 148].map(|at| status.long(at)), [5, 4, 1, 5, 1]);
    assert_eq!([56, 60, 64, 68, 80, 84].map(|at| status.long(at)), [1, 1, 0, 0, 0, 1]);
}

#[test]
fn load_and_disk_come_from_the_computer() {
    let mut facts = Diagnostics { load: 0.126, ..Diagnostics::default() };
    (facts.disk.capacity, facts.disk.used, facts.disk.main_ready) = (768_000, 7680, true);
    (facts.disk.reads, facts.disk.writes) = (7, 9);
    let ask = |query| Reply(timax::answer(query, &Snapshot::default(), &facts).remove(0));
    assert_eq!([40, 136, 140].map(|at| ask(Query::Status).long(at)), [13, 7, 9]);
    assert_eq!([4, 44, 48].map(|at| ask(Query::Disk).long(at)), [1000, 1000, 10]);
    assert_eq!([ask(Query::Disk).byte(19), ask(Query::Identity).byte(96)], [1, 1]);
}

#[test]
fn the_unit_reports_96_khz_from_88_2_khz_up_and_counts_samples_at_that_rate() {
    for (hertz, is_96k, samples) in [(44_100, 0, 480), (88_200, 1, 960), (192_000, 1, 960)] {
        let mut rig = Rig::at(hertz);
        assert_eq!([rig.ask("67060000").byte(119), rig.ask("6F060000").byte(111)], [is_96k; 2]);
        assert_eq!(rig.send("1B04003F 00000064").ask("69060000").long(512), samples);
    }
}

#[test]
fn meters_reach_122_at_full_scale_and_pass_it_on_clipping() {
    let mut rig = Rig::straight_through();
    rig.send("42040000 00000000 00000320");
    rig.send("B4040000 00000003 00000001 000003E8 00000000").send("C4040000 00000003 000003E8");
    rig.send("C0040000 00000003 00000000 000003E8").wait(200);
    rig.play(20 * MS, |channel, _| [1.0, 0.5, 1.5, 0.0][channel]);
    let meters = rig.ask("70060000");
    assert_eq!(meters.0[4..8], [122, 116, 127, 0]);
    assert_eq!(meters.0[68..72], [102, 116, 127, 0]);
    assert_eq!([meters.long(132), meters.long(144)], [0, 0x3F_FFFF]);
}

#[test]
fn replies_are_put_in_words_that_count_from_one() {
    let mut rig = Rig::new();
    rig.send("17040000 00000000 00000001 03E8 03E8 03E8 03AB 0F00").send("50040000");
    rig.send("12040000 0F00").send("13040000 0F00").send("14040000 0000 0384 0F00");
    rig.send("1E040000 00000000 00000004 00000004 0000 007D 007D F000");
    rig.send("45040000 00000001").send("1F040000 00000002 40 41 FF 00000000");
    for (request, expected) in [
        (
            "68060000",
            "levels\n  output 1-3 level 0 dB\n  output 4 level -6.1 dB\n  input 2 network source -10 dB\
             \n  recall ramp 0 ms: off for levels, off for delays",
        ),
        (
            "72060000 00000000",
            "crosspoint delays for outputs 1-8\n  crosspoint 5 2-3 delay 12.5 ms",
        ),
        ("71060000 00000008", "crosspoint levels for outputs 9-16: all off"),
        ("75060000", "mutes and solos\n  input 1 muted"),
        ("76060000", "group members and polarity\n  output 1-2 in group 3"),
    ] {
        assert_eq!(rig.ask(request).words(), expected);
    }
}

#[test]
fn every_notification_is_known_by_its_first_byte() {
    for first in [0xAD, 0x7A, 0x9A, 0x9B, 0x7C, 0x94, 0x95, 0x9E, 0x9F, 0x7F, 0xB3, 0x7E, 0x9C] {
        assert!(timax::explain_reply(&[first, 6, 0, 0, 1]).is_some(), "{first:02X}");
    }
    assert_eq!(timax::explain_reply(&bytes("7E000000")).unwrap(), "temperature high");
    assert_eq!(timax::explain_reply(b"zone 2 go"), None);
}
