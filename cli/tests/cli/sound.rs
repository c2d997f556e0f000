//! `haasbox run` with sound: on a JACK server with no card, and on an ALSA device that is a file.

use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use crate::rig::{Folder, PROGRAM, Process, Unit, assert_has, succeed, wait_until};

const MINUS_SIX_DB: f32 = 0.501_187;
const FILE_DEVICE: &str =
    "pcm.default { type file slave.pcm { type null } file \"heard.raw\" format raw }";

/// A server with no sound card. JACK keeps a place for each name that it has seen, and has only
/// eight, so each test always uses the same one.
struct Jack<'a> {
    folder: &'a Folder,
    name: &'static str,
    server: Option<Process>,
}

impl<'a> Jack<'a> {
    fn start(folder: &'a Folder, name: &'static str) -> Self {
        Self::start_at(folder, name, 48_000)
    }

    fn start_at(folder: &'a Folder, name: &'static str, hertz: u32) -> Self {
        let mut jack = Self { folder, name, server: None };
        let arguments = format!("--no-realtime --sync -d dummy -r {hertz} -p 2048");
        jack.server = Some(jack.spawn("jackd", &arguments));
        wait_until(|| jack.ports().contains("system:"));
        jack
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = self.folder.command(program, arguments);
        command.env("JACK_DEFAULT_SERVER", self.name).env("JACK_NO_START_SERVER", "1");
        command.env("JACK_NO_AUDIO_RESERVATION", "1");
        command
    }

    fn spawn(&self, program: &str, arguments: &str) -> Process {
        let mut command = self.command(program, arguments);
        let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        Process(child.expect("this needs the jackd2 package"))
    }

    fn ports(&self) -> String {
        String::from_utf8(self.command("jack_lsp", "-c").output().unwrap().stdout).unwrap()
    }

    fn stop(mut self) {
        let mut server = self.server.take().unwrap();
        server.interrupt();
        server.ends_well();
    }
}

#[test]
fn words_are_sent_to_a_midi_port_that_is_found_by_name_and_a_missing_one_costs_no_clients() {
    let folder = Folder::new();
    folder.write("settings.toml", "udp_port = 0\nosc_port = 0\nmidi_in = ['absent', '']");
    let jack = Jack::start(&folder, "haasbox-cli-midi");
    let unit = Unit::start(&mut jack.command(PROGRAM, "run --audio none"));
    wait_until(|| jack.ports().contains("Haasbox in 2:in 2"));
    succeed(jack.command(PROGRAM, "send input 3 mute --wait 1 --midi").arg("IN 2"));
    assert_has(&unit.line_with("input 3 mute on"), &["midi2", "F0", "[ok]"]);

    // macOS would never free a client that was opened to look for the missing device.
    let mut watch = jack.command("stdbuf", "-oL jack_evmon");
    let log = fs::File::create(folder.path("events.txt")).unwrap();
    let _watch = Process(watch.stdout(log).stderr(Stdio::null()).spawn().unwrap());
    wait_until(|| !folder.read("events.txt").is_empty());
    thread::sleep(Duration::from_millis(2500));
    unit.quit();
    wait_until(|| folder.read("events.txt").contains("Client Haasbox in 2"));
    jack.stop();
    assert!(!folder.read("events.txt").contains("Client Haasbox in 1"));
}

#[test]
fn a_tone_crosses_the_matrix_between_jack_ports_after_the_server_has_gone_and_come_back() {
    let folder = Folder::new();
    folder.write("settings.toml", "udp_port = 0\nosc_port = 0");
    let jack = Jack::start(&folder, "haasbox-cli-test");
    let mut unit = Unit::start(&mut jack.command(PROGRAM, "run --audio jack"));
    let wiring = ["Haasbox:in_64", "system:playback_2\n   Haasbox:out_2"];
    assert_has(&jack.ports(), &wiring);
    unit.type_in("matrix diagonal");
    jack.stop();
    unit.line_with("the audio has stopped");
    unit.type_in("crosspoint 33 64 level -6 dB");
    assert_has(&unit.line_with("crosspoint 33 64"), &["[ok]"]);
    let jack = Jack::start_at(&folder, "haasbox-cli-test", 44_100);
    unit.line_with("the audio is running again, at 44100 Hz");
    wait_until(|| jack.ports().contains("Haasbox out 2:out 2"));
    assert_has(&jack.ports(), &wiring);

    let tone = jack.spawn("jack_simple_client", "tone");
    let mut connect = jack.command("jack_connect", "tone:output1 Haasbox:in_33");
    wait_until(|| connect.output().unwrap().status.success());
    let outputs = ["Haasbox:out_33", "Haasbox:out_64", "Haasbox:out_1"];
    succeed(jack.command("jack_rec", "-f out.wav -d 1 -b 16").args(outputs));
    drop(tone);
    unit.quit();
    jack.stop();

    let recording = hound::WavReader::open(folder.path("out.wav")).unwrap();
    let samples: Vec<i16> = recording.into_samples().map(Result::unwrap).collect();
    let peak = |channel| f32::from(*samples[channel..].iter().step_by(3).max().unwrap());
    assert!(peak(0) > 1000.0 && peak(2) == 0.0);
    assert!((peak(1) / peak(0) - MINUS_SIX_DB).abs() < 0.005, "{} of {}", peak(1), peak(0));
}

#[test]
fn a_server_is_waited_for_when_it_is_remembered_and_when_it_is_the_whole_of_a_device() {
    let folder = Folder::new();
    let jack = Jack::start(&folder, "haasbox-cli-saved");
    Unit::start(&mut jack.command(PROGRAM, "run --audio jack --remember")).quit();
    let mut run = jack.command(PROGRAM, "run");
    jack.stop();
    let unit = Unit::start(&mut run);
    assert_has(&unit.opening, &["problem: no JACK server answers. Trying again"]);
    let jack = Jack::start(&folder, "haasbox-cli-saved");
    unit.line_with("the audio is running again, at 48000 Hz on the JACK client");
    unit.quit();

    // This device has a clock, and left to itself takes a buffer of over a second.
    let device = "pcm.rack { type jack hint.description Rack
        playback_ports { 0 system:playback_1 1 system:playback_2 }
        capture_ports { 0 system:capture_1 } }";
    folder.write("alsa.conf", device);
    let mut run = jack.command(PROGRAM, "run --output-device Rack");
    let unit =
        Unit::start(run.env("ALSA_CONFIG_PATH", folder.path("alsa.conf")).stderr(Stdio::null()));
    assert_has(
        &unit.opening,
        &["with 2 outputs and a buffer of 2048 frames", "hearing 1 input of"],
    );
    jack.stop();
    assert_has(&unit.line_with("has stopped"), &["the audio has", "Waiting for \"Rack\""]);
    let jack = Jack::start(&folder, "haasbox-cli-saved");
    unit.line_with("the audio is running again, at 48000 Hz on \"Rack\"");
    unit.quit();
    jack.stop();
}

#[test]
fn a_file_is_heard_on_the_default_device() {
    let folder = Folder::new();
    folder.write("alsa.conf", FILE_DEVICE);
    folder.write_wav("tone.wav", 48_000, &[vec![0.5; 4800]]);
    let mut command = folder.command(PROGRAM, "run");
    let mut unit = Unit::start(command.env("ALSA_CONFIG_PATH", folder.path("alsa.conf")));
    unit.type_in("matrix diagonal\noutput 2 level -6 dB\nplayback 2 play tone.wav loop");

    wait_until(|| {
        let heard = fs::read(folder.path("heard.raw")).unwrap_or_default();
        let frames = heard.as_chunks::<4>().0.as_chunks::<2>().0;
        // The device has no clock and outruns the disk, so the sound has gaps in it.
        let mut frames = frames.iter().map(|frame| frame.map(f32::from_ne_bytes));
        frames.any(|[left, right]| left == 0.0 && (right - 0.5 * MINUS_SIX_DB).abs() < 1e-5)
    });
    unit.quit();
}

#[test]
fn a_default_device_that_fails_is_opened_again() {
    let folder = Folder::new();
    folder.write("alsa.conf", FILE_DEVICE);
    std::os::unix::fs::symlink("/dev/full", folder.path("heard.raw")).unwrap();
    let mut command = folder.command(PROGRAM, "run");
    command.env("ALSA_CONFIG_PATH", folder.path("alsa.conf")).stderr(Stdio::null());
    let unit = Unit::start(&mut command);
    unit.line_with("the audio has stopped");
    fs::remove_file(folder.path("heard.raw")).unwrap();
    unit.line_with("the audio is running again");
    assert!(fs::metadata(folder.path("heard.raw")).unwrap().len() > 0);
    unit.quit();
}

#[test]
fn an_input_device_that_fails_is_opened_again_while_the_output_carries_on() {
    let folder = Folder::new();
    let device = "pcm.default { type asym
        playback.pcm { type null }
        capture.pcm { type file slave.pcm { type null } file taken.raw } }";
    folder.write("alsa.conf", device);
    std::os::unix::fs::symlink("/dev/full", folder.path("taken.raw")).unwrap();
    let mut command = folder.command(PROGRAM, "run");
    command.env("ALSA_CONFIG_PATH", folder.path("alsa.conf")).stderr(Stdio::null());
    let unit = Unit::start(&mut command);
    assert_has(&unit.line_with("has stopped"), &["the input device"]);
    fs::remove_file(folder.path("taken.raw")).unwrap();
    std::os::unix::fs::symlink("/dev/null", folder.path("taken.raw")).unwrap();
    assert_has(&unit.line_with("is running again"), &["the input device"]);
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
