//! `haasbox run` with sound: on a JACK server with no card, and on an ALSA device that is a file.

use std::fs;
use std::process::Stdio;

use crate::rig::{Folder, PROGRAM, Process, Unit, assert_has, succeed, wait_until};

const MINUS_SIX_DB: f32 = 0.501_187;

#[test]
fn a_tone_crosses_the_matrix_between_jack_ports() {
    let folder = Folder::new();
    let jack = |program: &str, arguments: &str| {
        let mut command = folder.command(program, arguments);
        // JACK keeps a place for each name, and has only eight, so the name is always the same.
        command.env("JACK_DEFAULT_SERVER", "haasbox-cli-test").env("JACK_NO_START_SERVER", "1");
        command.env("JACK_NO_AUDIO_RESERVATION", "1");
        command
    };
    let start = |program, arguments| {
        let child = jack(program, arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        Process(child.expect("this needs the jackd2 package"))
    };
    let ports = || String::from_utf8(jack("jack_lsp", "-c").output().unwrap().stdout).unwrap();

    let mut server = start("jackd", "--no-realtime --sync -d dummy -r 48000 -p 2048");
    wait_until(|| ports().contains("system:"));
    let mut unit = Unit::start(&mut jack(PROGRAM, "run --audio jack"));
    assert_has(&ports(), &["Haasbox:in_64", "system:playback_2\n   Haasbox:out_2"]);
    unit.type_in("matrix diagonal\ncrosspoint 33 64 level -6 dB");
    unit.line_with("crosspoint 33 64");

    let tone = start("jack_simple_client", "tone");
    wait_until(|| {
        jack("jack_connect", "tone:output1 Haasbox:in_33").output().unwrap().status.success()
    });
    succeed(&mut jack(
        "jack_rec",
        "-f out.wav -d 1 -b 16 Haasbox:out_33 Haasbox:out_64 Haasbox:out_1",
    ));
    unit.quit();
    drop(tone);
    server.interrupt();
    server.ends_well();

    let recording = hound::WavReader::open(folder.path("out.wav")).unwrap();
    let samples: Vec<i16> = recording.into_samples().map(Result::unwrap).collect();
    let peak = |channel| f32::from(*samples[channel..].iter().step_by(3).max().unwrap());
    assert!(peak(0) > 1000.0 && peak(2) == 0.0);
    assert!((peak(1) / peak(0) - MINUS_SIX_DB).abs() < 0.005, "{} of {}", peak(1), peak(0));
}

#[test]
fn a_file_is_heard_on_the_default_device() {
    let folder = Folder::new();
    let device = "pcm.default { type file slave.pcm { type null } file \"heard.raw\" format raw }";
    folder.write("alsa.conf", device);
    folder.write_wav("tone.wav", 48_000, &[vec![0.5; 4800]]);
    let mut command = folder.command(PROGRAM, "run");
    let mut unit = Unit::start(command.env("ALSA_CONFIG_PATH", folder.path("alsa.conf")));
    unit.type_in("matrix diagonal\noutput 2 level -6 dB\nplayback 2 play tone.wav loop");

    wait_until(|| {
        let heard = fs::read(folder.path("heard.raw")).unwrap_or_default();
        let frames = heard.as_chunks::<4>().0.as_chunks::<2>().0;
        let last = frames.last().map(|frame| frame.map(f32::from_ne_bytes));
        last.is_some_and(|[left, right]| left == 0.0 && (right - 0.5 * MINUS_SIX_DB).abs() < 1e-5)
    });
    unit.quit();
}

#[test]
fn a_missing_device_or_server_is_an_error_that_offers_another() {
    let folder = Folder::new();
    folder.write("alsa.conf", "");
    for (audio, remedy) in [("default", "--audio none"), ("jack", "--audio default")] {
        let mut command = folder.command(PROGRAM, &format!("run --audio {audio}"));
        command.env("ALSA_CONFIG_PATH", folder.path("alsa.conf"));
        let output = command.env("JACK_DEFAULT_SERVER", "haasbox-absent").output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_has(&String::from_utf8_lossy(&output.stderr), &[remedy]);
    }
}
