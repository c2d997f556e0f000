//! Bulk dumps and requests.

use haasbox_bridge::Verdict;
use haasbox_protocol::midi;

use crate::rig::{MIDI_1, Rig, assert_level, bytes, n};

const SCENE: &str = "\"SCENE___\" 04 00";

/// A dump with the byte count and checksum of the console's manual.
fn framed(id: u8, subject: &str, data: &[u8]) -> Vec<u8> {
    let counted = [&[0x19][..], &bytes(subject), data].concat();
    let sum: i32 = counted.iter().map(|&byte| i32::from(byte)).sum();
    let head = [0xF0, id, 0x00, 0x3E, (counted.len() / 128) as u8, (counted.len() % 128) as u8];
    [&head[..], &counted, &[(-sum & 0x7F) as u8, 0xF7]].concat()
}

/// A dump of one block. The bytes are all below 80H, so each seven follow a zero.
fn single_block(subject: &str, text: &str) -> Vec<u8> {
    let data = [&[0, 0, 0, 1], text.as_bytes()].concat();
    let packed: Vec<u8> = data.chunks(7).flat_map(|seven| [&[0], seven].concat()).collect();
    framed(0x7D, subject, &packed)
}

fn dump_of(rig: &mut Rig, subject: &str) -> Vec<Vec<u8>> {
    rig.apply(&format!("F0 7D 20 3E 19 {subject} F7"));
    rig.sent().into_iter().map(|(_, _, block)| block).collect()
}

#[track_caller]
fn load(rig: &mut Rig, blocks: &[Vec<u8>]) {
    assert_eq!(rig.feed(MIDI_1, &blocks.concat()), vec![Verdict::Applied; blocks.len()]);
}

#[test]
fn a_request_is_answered_in_the_consoles_framing() {
    let dump = dump_of(&mut Rig::new(), "\"INEQ____\" 04 00");
    assert_eq!(dump, [single_block("\"INEQ____\" 04 00", "haasbox state 1\nend\n")]);
}

#[test]
fn a_scene_replaces_the_whole_sound_and_none_of_the_settings() {
    let mut source = Rig::open();
    source.msc("06 01 00 01 40");
    source.audiobox("16 02 02 64 00 00 60 00 00 00 00");
    let scene = dump_of(&mut source, SCENE);
    assert!(scene.len() > 1 && scene.iter().all(|block| block.len() <= 243));

    let mut rig = Rig::new();
    rig.audiobox("00 05 01");
    rig.msc("06 00 07 00 01");
    load(&mut rig, &scene[..scene.len() - 1]);
    assert_eq!(rig.gain(2, 2), 0.0);
    load(&mut rig, &scene[scene.len() - 1..]);
    assert_level(rig.gain(1, 2), -2.956_915);
    assert_eq!(rig.delay(3, 3), Some(100));
    assert_eq!(rig.state().device.settings.id, Some(5));
}

#[test]
fn an_eq_dump_holds_one_channel() {
    let mut source = Rig::new();
    for strip in ["20", "21"] {
        source.audiobox(&format!("02 {strip} 00 00 00 00 02 00×16"));
        source.msc(&format!("06 00 0C {strip} 01"));
    }
    let mut rig = Rig::open();
    load(&mut rig, &dump_of(&mut source, "\"OUTEQ___\" 06 01"));
    assert_level(rig.gain_after(0.1, 1, 2), -6.021);
    assert_eq!(rig.gain(1, 1), 1.0);
}

#[test]
fn a_setup_dump_holds_settings_tables_and_a_name_in_eight_bits() {
    let mut source = Rig::new();
    source.say("name \"Théâtre\"");
    source.msc("06 06 00 00 01");
    source.audiobox("0B 02 00 40 00 00×93");
    let mut rig = Rig::open();
    load(&mut rig, &dump_of(&mut source, "\"MIXERSET\" 04 00"));
    assert_eq!(rig.state().device.name.as_str(), "Théâtre");
    assert!(rig.state().device.settings.groups.members[0].inputs.contains(n(1)));
    rig.msc("06 00 00 00 40");
    assert_level(rig.gain(1, 1), -12.041);
}

#[test]
fn a_dump_with_a_lost_or_damaged_block_changes_nothing() {
    let scene = dump_of(&mut Rig::open(), SCENE);
    let (mut lost, mut damaged) = (scene.clone(), scene);
    lost.remove(1);
    damaged[1][30] ^= 1;
    let unreadable = vec![single_block(SCENE, "haasbox state 1\nmatrix full\nnonsense\nend\n")];
    for dump in [lost, damaged, unreadable] {
        let mut rig = Rig::new();
        let verdicts = rig.feed(MIDI_1, &dump.concat());
        assert!(matches!(verdicts.last(), Some(Verdict::Invalid(_) | Verdict::Unread(_))));
        assert_eq!(rig.state().commands(), []);
    }
}

#[test]
fn a_dump_is_refused_at_the_block_that_takes_it_beyond_4_mib() {
    let (mut rig, share) = (Rig::new(), [b' '; 8192]);
    for number in 0..=512_u16 {
        let [high, low] = number.to_be_bytes();
        // Of 768 blocks. Only the low byte of the number has a top bit to carry.
        let mut packed = vec![low >> 7 << 5, high, low & 0x7F, 3, 0, b' ', b' ', b' '];
        packed.extend(share[3..].chunks(7).flat_map(|seven| [&[0], seven].concat()));
        let verdict = rig.feed(MIDI_1, &framed(0x7D, SCENE, &packed))[0].to_string();
        assert!(
            verdict.ends_with(if number < 512 { "ok" } else { "4 MiB" }),
            "{number}: {verdict}"
        );
    }
}

#[test]
fn requests_are_heard_on_the_units_midi_channel_for_memories_that_it_has() {
    let mut rig = Rig::new();
    rig.msc("06 00 17 02 01");
    assert_eq!(rig.send(&format!("F0 7D 20 3E 19 {SCENE} F7")), [Verdict::Ignored]);
    assert!(matches!(rig.send("F0 7D 22 3E 19 \"INEQ____\" 04 40 F7")[..], [Verdict::Invalid(_)]));
    assert_eq!(rig.sent(), []);
    rig.apply(&format!("F0 7D 22 3E 19 {SCENE} F7"));
    assert_eq!(rig.sent_bytes()[..4], [0xF0, 0x7D, 0x02, 0x3E]);
}

#[test]
fn a_consoles_dump_is_checked_and_explained_but_never_applied() {
    let mut rig = Rig::open();
    let mut dump = framed(0x43, "\"SCENE___\" 00 05", &[0x11; 4000]);
    assert_eq!(rig.feed(MIDI_1, &dump), [Verdict::Ignored]);
    let meaning = "BULK DUMP of Yamaha CL SCENE___ 5 on channel 1: 4000 bytes, checksum good";
    assert_eq!(midi::explain(&dump).unwrap(), meaning);
    dump[100] = 0x12;
    assert_eq!(rig.feed(MIDI_1, &dump)[0].to_string(), "invalid: BULK DUMP: its checksum is wrong");
    assert_eq!(rig.send(&format!("F0 43 20 3E 19 {SCENE} F7")), [Verdict::Ignored]);
    assert_eq!((rig.gain(1, 1), rig.sent()), (1.0, vec![]));
}
