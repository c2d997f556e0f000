//! `haasbox run`, and the subcommands that talk to it.

use std::net::UdpSocket;

use crate::rig::{Folder, PROGRAM, assert_has, wait_until};

const RUN: &str = "run --audio none";

#[test]
fn the_monitor_shows_sender_bytes_meaning_and_verdict() {
    let folder = Folder::new();
    let mut unit = folder.start(RUN);
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let sender = socket.local_addr().unwrap().to_string();
    socket.send_to(&[0x41, 3, 0, 2, 0, 0, 0x07, 0xD0, 0, 0, 0x03, 0xAC], unit.address).unwrap();
    assert_has(&unit.line_with(&sender), &["41 03 00 02", "input 3 level -6 dB over 2 s", "[ok]"]);
    socket.send_to(&[0x41, 3, 0, 2, 0], unit.address).unwrap();
    assert_has(&unit.line_with(&sender), &["[invalid", "5 bytes"]);

    unit.type_in("not a command\n\ninput 1 level 11 dB");
    assert_has(&unit.line_with("input 1 level 11 dB"), &["[refused", "at most 10 dB"]);
    unit.quit();
}

#[test]
fn what_one_dialect_sends_another_reads_back_in_words() {
    let folder = Folder::new();
    let unit = folder.start(RUN);
    let send = format!("send --to {}", unit.address);
    assert_eq!(folder.run(&format!("{send} input 3 level -6.5 dB")).0, "ok\n");
    folder.run(&format!("{send} --as timax output 5 level -12.5 dB"));
    folder.run(&format!("{send} --as midi input 7 mute"));
    assert_has(&unit.line_with("input 7 mute on"), &["F0", "[ok]"]);
    for dialect in ["words", "timax"] {
        assert_has(&folder.run(&format!("{send} --as {dialect} get levels")).0, &["-6.5", "-12.5"]);
    }
    assert_has(&folder.fail(&format!("{send} input 3 level 11")), &["refused", "at most 10 dB"]);
}

#[test]
fn discovery_lists_each_unit_once_by_name() {
    let folder = Folder::new();
    let mut units = [folder.start(RUN), folder.start(RUN)];
    for (unit, name) in units.iter_mut().zip(["Stalls", "Circle"]) {
        unit.type_in(&format!("name {name}"));
        unit.line_with("[ok]");
    }
    let [one, other] = [units[0].address, units[1].address];
    let (found, _) = folder.run(&format!("discover --wait 2 --to {one} --to {other} --to {one}"));
    assert_eq!(found.lines().count(), 2);
    assert_has(&found, &[&format!("{one}  \"Stalls\""), &format!("{other}  \"Circle\""), "64 in"]);
}

#[test]
#[cfg(unix)]
fn a_recording_that_ctrl_c_ends_replays_to_the_same_state() {
    let folder = Folder::new();
    folder.write("show.txt", "an earlier rehearsal");
    let mut unit = folder.start(&format!("{RUN} --record show.txt"));
    let (socket, osc) = (UdpSocket::bind("127.0.0.1:0").unwrap(), unit.listening("OSC"));
    socket.send_to(b"/haasbox/output/2/level\0,f\0\0\xC0\x40\0\0", osc).unwrap();
    unit.line_with("[ok]");
    for tenths in 1..=200_u32 {
        let level = [[0x41, 3, 0, (tenths % 64) as u8], [0; 4], (1000 - tenths).to_be_bytes()];
        socket.send_to(level.as_flattened(), unit.address).unwrap();
    }
    let send = format!("send --to {}", unit.address);
    folder.run(&format!("{send} group 2 level -4.5 dB"));
    unit.type_in("output 9 level -7.5 dB");
    unit.line_with("output 9 level");
    let (live, _) = folder.run(&format!("{send} get levels"));
    assert_has(&live, &["-3", "-20", "-4.5", "-7.5"]);
    unit.process.interrupt();
    assert!(unit.process.ends_well());

    assert_eq!(folder.read("show.txt.1"), "an earlier rehearsal");
    assert_eq!(folder.read("show.txt").lines().count(), 1 + 204);
    let replay = "render --script show.txt --output out.wav --outputs 1 --replies replies.txt";
    assert_eq!(folder.run(replay).1, "");
    let replies = folder.read("replies.txt");
    let (_, reply) = replies.lines().last().unwrap().split_once(' ').unwrap();
    assert_eq!(folder.run(&format!("decode {reply}")).0, live);
}

#[test]
fn the_unit_outlives_its_standard_input() {
    let folder = Folder::new();
    let mut unit = folder.start(RUN);
    drop(unit.process.0.stdin.take());
    folder.set_port(unit.address.port());
    assert_has(&folder.run("send get identity").0, &["64 in"]);
}

#[test]
fn a_recording_that_cannot_begin_is_an_error() {
    let error = Folder::new().fail(&format!("{RUN} --record absent/show.txt"));
    assert_has(&error, &["cannot record to absent/show.txt"]);
}

#[test]
fn send_fails_for_a_show_or_a_sound_that_the_unit_lacks_and_succeeds_once_it_is_there() {
    let folder = Folder::new();
    let unit = folder.start(RUN);
    let send = |words| format!("send --to {} {words}", unit.address);
    let sounds = ["playback 1 go rain", "playback 2 load rain", "playback 2 queue file 1"];
    for words in sounds {
        assert_has(&folder.fail(&send(words)), &["missing", "no audio"]);
    }
    for words in ["open show tempest", "open show 7"] {
        assert_has(&folder.fail(&send(words)), &["missing", "no such show"]);
    }
    folder.write("tempest.toml", "format = 1\nnmae = 1\n");
    // A scan that a busy machine makes late leaves the file missing for now.
    wait_until(|| folder.fail(&send("open show tempest")).contains("was not opened"));

    folder.write_wav("rain.wav", 48_000, &[vec![0.5; 10]]);
    wait_until(|| folder.command(PROGRAM, &send(sounds[0])).output().unwrap().status.success());
    folder.write("tempest.toml", "format = 1\n");
    for words in sounds.into_iter().chain(["open show tempest"]) {
        assert_eq!(folder.run(&send(words)).0, "ok\n");
    }
}
