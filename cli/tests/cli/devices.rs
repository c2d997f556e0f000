//! Choosing a sound device, among ALSA devices that are files.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::process::{Command, Stdio};

use crate::rig::{Folder, PROGRAM, Unit, assert_has, succeed, wait_until};

/// A device with exactly so many channels, which plays into the file `ID.raw`.
fn card(id: &str, name: &str, channels: usize) -> String {
    let bindings: String =
        (0..channels).map(|n| format!("{n} {{ slave a channel {n} }} ")).collect();
    let fixed = format!(
        "type multi slaves.a {{ pcm {{ type null }} channels {channels} }} bindings {{ {bindings} }}"
    );
    format!(
        "pcm.{id} {{ type asym hint.description \"{name}\"
            playback.pcm {{ type file slave.pcm {{ {fixed} }} file \"{id}.raw\" format raw }}
            capture.pcm {{ {fixed} }} }}\n"
    )
}

/// A device that takes any number of channels, and hears the file `mics.raw`.
const MICS: &str = "pcm.mics { type file slave.pcm { type null } hint.description Mics
    file \"/dev/null\" infile \"mics.raw\" format raw }\n";

fn plug_in(folder: &Folder, devices: &[&str]) {
    folder.write("alsa.new", devices.concat());
    fs::rename(folder.path("alsa.new"), folder.path("alsa.conf")).unwrap();
}

fn program(folder: &Folder, arguments: &str) -> Command {
    let mut command = folder.command(PROGRAM, arguments);
    command.env("ALSA_CONFIG_PATH", folder.path("alsa.conf"));
    command
}

fn start(folder: &Folder, arguments: &str) -> Unit {
    Unit::start(program(folder, arguments).stderr(Stdio::null()))
}

/// Waits until the device has lately played a frame with these levels.
#[track_caller]
fn assert_plays(folder: &Folder, id: &str, levels: &[f32]) {
    let size = 4 * levels.len();
    wait_until(|| {
        let Ok(mut file) = File::open(folder.path(&format!("{id}.raw"))) else { return false };
        let frames = file.metadata().unwrap().len() / size as u64;
        file.seek(SeekFrom::Start(frames.saturating_sub(48_000) * size as u64)).unwrap();
        let mut latest = Vec::new();
        file.take(48_000 * size as u64).read_to_end(&mut latest).unwrap();
        latest.chunks_exact(size).any(|frame| {
            let samples = frame.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes));
            samples.zip(levels).all(|(sample, level)| (sample - level).abs() < 1e-5)
        })
    });
}

fn play_on_channels_2_and_6(folder: &Folder, unit: &mut Unit) {
    folder.write_wav("tone.wav", 48_000, &[vec![0.5; 4800]]);
    unit.type_in("matrix diagonal\ncrosspoint 2 6 level 0 dB\nplayback 2 play tone.wav loop");
}

#[test]
fn with_nothing_chosen_every_channel_of_the_default_device_is_used() {
    let folder = Folder::new();
    // The input must not be a file device too, or it would write its silence over the same file.
    let device = "pcm.default { type asym capture.pcm { type null }
        playback.pcm { type file slave.pcm { type null } file all.raw format raw } }";
    plug_in(&folder, &[device]);
    let mut unit = start(&folder, "run");
    assert_has(&unit.opening, &["on the default device, with 64 outputs", "hearing 64 inputs"]);
    play_on_channels_2_and_6(&folder, &mut unit);
    let mut levels = [0.0; 64];
    (levels[1], levels[5]) = (0.5, 0.5);
    assert_plays(&folder, "all", &levels);
    unit.quit();
}

#[test]
fn devices_are_listed_and_twins_are_told_apart() {
    let folder = Folder::new();
    let others = [card("left", "Twin", 4), card("right", "Twin", 64), card("big", "Big", 128)];
    plug_in(
        &folder,
        &[&card("null", "Nothing", 2), &card("rig", "Régie & rig", 6), &others.concat()],
    );
    let (listed, _) = succeed(&mut program(&folder, "devices"));
    let lines = [
        "For --output-device:\n  \"default\": it is not connected\n  \"Régie",
        "  \"Régie & rig\": 6 channels at 44100, 48000, 88200, 96000, 176400, 192000 Hz\n",
        "  \"Twin (left)\": 4 channels",
        "  \"Twin (right)\": 64 channels",
        "  \"Big\": its samples or its channels need converting",
    ];
    assert_has(&listed, &lines);
    let unit = Unit::start(program(&folder, "run --output-device").arg("twin\u{A0}(RIGHT) "));
    assert_has(&unit.opening, &["on \"Twin (right)\", with 64 outputs"]);
    unit.quit();
}

#[test]
fn flags_choose_for_one_run_and_are_remembered_when_asked() {
    let folder = Folder::new();
    plug_in(&folder, &[&card("default", "Laptop", 2), &card("rig", "Rig", 6)]);
    let settings = folder.read("settings.toml");
    let mut unit = start(&folder, "run --output-device rig");
    assert_has(
        &unit.opening,
        &["at 48000 Hz on \"Rig\", with 6 outputs and a buffer of 512", "6 inputs of \"Rig\""],
    );
    play_on_channels_2_and_6(&folder, &mut unit);
    assert_plays(&folder, "rig", &[0.0, 0.5, 0.0, 0.0, 0.0, 0.5]);
    unit.quit();
    assert_eq!(folder.read("settings.toml"), settings);

    let flags = "--output-device Rig --outputs 4 --rate 96000 --buffer 128 --input-device none";
    start(&folder, &format!("run {flags} --remember")).quit();
    let mut unit = start(&folder, "run");
    assert_has(
        &unit.opening,
        &["at 96000 Hz on \"Rig\", with 4 outputs and a buffer of 128 frames"],
    );
    assert!(!unit.opening.contains("inputs"));
    unit.type_in("matrix diagonal\ncrosspoint 2 6 level 0 dB\nplayback 2 play fast.wav loop");
    folder.write_wav("fast.wav", 96_000, &[vec![0.25; 9600]]);
    assert_plays(&folder, "rig", &[0.0, 0.25, 0.0, 0.0, 0.0, 0.0]);
    unit.quit();

    let unit = start(&folder, "run --audio default");
    assert_has(&unit.opening, &["at 48000 Hz on the default device, with 2 outputs", "2 inputs"]);
    unit.quit();
}

#[test]
fn the_chosen_inputs_of_another_device_reach_the_outputs() {
    let folder = Folder::new();
    plug_in(&folder, &[&card("rig", "Rig", 4), MICS]);
    // The device has no clock, so it needs a file that never ends.
    assert!(Command::new("mkfifo").arg(folder.path("mics.raw")).status().unwrap().success());
    let (path, frame) = (folder.path("mics.raw"), [0.1_f32, 0.2, 0.3].map(f32::to_ne_bytes));
    let mut pipe = File::options().read(true).write(true).open(path).unwrap();
    let block = frame.as_flattened().repeat(256);
    std::thread::spawn(move || while std::io::Write::write_all(&mut pipe, &block).is_ok() {});

    let mut unit =
        start(&folder, "run --output-device Rig --input-device Mics --inputs 3 --buffer 256");
    assert_has(&unit.opening, &["hearing 3 inputs of \"Mics\""]);
    unit.type_in("matrix diagonal");
    assert_plays(&folder, "rig", &[0.1, 0.2, 0.3, 0.0]);
    unit.quit();
}

#[test]
fn what_a_device_cannot_do_is_an_error_and_is_not_remembered() {
    let folder = Folder::new();
    plug_in(&folder, &[&card("default", "Laptop", 2), &card("rig", "Rig", 6)]);
    let settings = folder.read("settings.toml");
    for (flags, error) in [
        (
            "--output-device Ri",
            "cannot play on \"Ri\": it is not connected. `haasbox devices` lists",
        ),
        ("--input-device Mics", "cannot hear \"Mics\": it is not connected"),
        ("--output-device Rig --outputs 7", "\"Rig\": it has 6 channels, not 7"),
        ("--inputs 3", "cannot hear the default device: it has 2 channels, not 3"),
        ("--outputs 65", "65 is not in"),
        ("--rate 48", "from 8000 to 384000"),
        ("--buffer 100000", "100000 is not in"),
        ("--audio jack --rate 48000", "cannot be chosen with --audio jack"),
    ] {
        let output = program(&folder, &format!("run --remember {flags}")).output().unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)), "{flags}");
        assert_has(&String::from_utf8_lossy(&output.stderr), &[error]);
    }
    assert_eq!(folder.read("settings.toml"), settings);
}

#[test]
fn a_saved_device_is_waited_for_at_the_start_and_when_it_is_lost_and_no_other_takes_its_place() {
    let folder = Folder::new();
    let others = card("default", "Laptop", 2) + &card("spare", "Rig 2", 6);
    let rig = card("rig", "Rig", 6);
    plug_in(&folder, &[&others]);
    folder.write("settings.toml", folder.read("settings.toml") + "\naudio.output = 'Rig'");
    let mut unit = start(&folder, "run");
    assert_has(
        &unit.opening,
        &["problem: cannot play on \"Rig\": it is not connected. Trying again"],
    );
    play_on_channels_2_and_6(&folder, &mut unit);
    assert_has(&unit.line_with("tone.wav"), &["[ok]"]);

    // The device comes, but fails as soon as it is written to, and is then unplugged.
    std::os::unix::fs::symlink("/dev/full", folder.path("rig.raw")).unwrap();
    plug_in(&folder, &[&others, &rig]);
    assert_has(&unit.line_with("the audio has stopped"), &["Waiting for \"Rig\""]);
    plug_in(&folder, &[&others]);
    unit.line_with("cannot play on \"Rig\": it is not connected");

    fs::remove_file(folder.path("rig.raw")).unwrap();
    plug_in(&folder, &[&others, &rig]);
    unit.line_with("the audio is running again, at 48000 Hz on \"Rig\", with 6 outputs");
    assert_plays(&folder, "rig", &[0.0, 0.5, 0.0, 0.0, 0.0, 0.5]);
    unit.quit();
    assert!(!folder.path("default.raw").exists() && !folder.path("spare.raw").exists());
}
