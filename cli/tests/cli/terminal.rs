//! What the program prints is safe for a terminal, and a closed pipe does not change its exit code.

use std::net::UdpSocket;
use std::process::Output;
use std::{io, thread};

use crate::rig::{Folder, PATIENCE, PROGRAM};

/// Clears the screen and rings the bell, and begins a sequence in the eight-bit way.
const HOSTILE: &str = "\x1B[2J\x07\u{9B}";

#[track_caller]
fn assert_is_shown_safely(Output { stdout, stderr, .. }: Output) {
    let printed = String::from_utf8([stdout, stderr].concat()).unwrap();
    assert!(printed.contains("2J"), "{printed:?}");
    assert!(!printed.contains(|letter: char| letter.is_control() && letter != '\n'), "{printed:?}");
}

#[test]
fn control_characters_in_files_and_arguments_are_printed_as_escapes() {
    let folder = Folder::new();
    folder.write("name.toml", "format = 1\nname = \"\\u001B[2J\\u009B\"");
    folder.write("key.toml", "format = 1\n\"\\u001B[2J\" = 1");
    folder.write("heading.csv", format!("Cue,{HOSTILE}\n1,\n"));
    folder.write("name.csv", format!("Cue,Name\n1,{HOSTILE}\n"));
    folder.write("number.csv", format!("Cue,Name\n{HOSTILE},a\n"));
    folder.write("script.txt", format!("0 do playback 1 go \"{HOSTILE}\"\n"));
    for arguments in [
        "check name.toml",
        "check key.toml",
        &format!("check {HOSTILE}"),
        "import heading.csv",
        "import name.csv",
        "import number.csv",
        "render --script script.txt --seconds 0.01 -o out.wav",
        "render --show key.toml -o out.wav",
        "decode osc 2F1B5B32 4A000000 2C000000",
        &format!("decode {HOSTILE}"),
        &format!("send --to 1 {HOSTILE}"),
    ] {
        assert_is_shown_safely(folder.command(PROGRAM, arguments).output().unwrap());
    }
    // Clap strips some sequences by itself, but only when it does not write to a terminal.
    let mut usage = folder.command(PROGRAM, "2J\x07\u{9B}");
    assert_is_shown_safely(usage.env("CLICOLOR_FORCE", "1").output().unwrap());
}

#[test]
fn control_characters_in_an_answer_are_printed_as_escapes() {
    let (folder, unit) = (Folder::new(), UdpSocket::bind("127.0.0.1:0").unwrap());
    unit.set_read_timeout(Some(PATIENCE)).unwrap();
    let mut send = folder.command(PROGRAM, &format!("send --to {} go", unit.local_addr().unwrap()));
    thread::spawn(move || unit.send_to(HOSTILE.as_bytes(), unit.recv_from(&mut [0; 64])?.1));
    assert_is_shown_safely(send.output().unwrap());
}

#[test]
fn every_command_gives_its_own_exit_code_when_nobody_reads_either_stream() {
    let folder = Folder::new();
    folder.write("good.toml", "format = 1\n");
    folder.write("bad.toml", "format = 1\nnmae = 1\n");
    folder.write("cues.csv", "Cue,Page\n1,4\n");
    folder.write("script.txt", "0 do input 1 level 20 dB\n0 do input 2 level 20 dB\n");
    let unit = folder.start("run --audio none");
    for (arguments, code) in [
        ("check good.toml", 0),
        ("check good.toml bad.toml", 1),
        ("import cues.csv", 0),
        ("import absent.csv", 1),
        ("render --script script.txt --seconds 0.01 -o out.wav", 0),
        ("decode 4C040000 00000001", 0),
        ("decode 4C04", 1),
        (&format!("send --to {} get levels", unit.address), 0),
        (&format!("send --to {} input 1 level 20 dB", unit.address), 1),
        (&format!("discover --to {}", unit.address), 0),
        ("--help", 0),
        ("rendre", 2),
    ] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(PROGRAM, arguments);
        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(code), "{arguments}");
    }
    assert_eq!(folder.read_wav("out.wav").1[0].len(), 480);
}
