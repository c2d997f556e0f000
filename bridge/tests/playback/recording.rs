//! Record strobe, and what a crash or a full disk leaves of the file.

use haasbox_media::audio::Reader;
use haasbox_protocol::Wire;
use haasbox_unit::MidiPort;

use crate::formats::read_all;
use crate::rig::*;

#[test]
fn record_strobe_records_the_outputs_from_its_sample_to_a_new_file_each_time() {
    let mut rig = Rig::with(&[("a.wav", &[&noise(1, 9000), &noise(2, 9000), &noise(3, 9000)])]);
    put(rig.path(), "Recording 001.wav", b"somebody's own");
    rig.say("playback 1 go a");
    rig.first(111);
    rig.send(Wire::Midi(MidiPort::One), "F07F7F0606F7");
    let first = rig.hear::<3>(3001);
    rig.say("transport end record; transport record");
    let second = rig.hear::<3>(2002);
    rig.send(Wire::Midi(MidiPort::One), "F07F7F0601F7");
    rig.first(10);
    assert_eq!(std::fs::read(rig.path().join("Recording 001.wav")).unwrap(), b"somebody's own");
    assert_eq!(read_all(&rig.path().join("Recording 002.wav")), first);
    assert_eq!(read_all(&rig.path().join("Recording 003.wav")), second);

    rig.say("playback 1 go \"recording 002\"");
    assert_same(&rig.first(3001)[FADE..], &first[0][FADE..]);
}

#[test]
fn a_recording_that_is_never_ended_is_a_whole_file_all_along() {
    let sound = noise(1, 60_000);
    let mut rig = Rig::with(&[("a.wav", &[&sound])]);
    rig.say("transport record; playback 1 go a");
    rig.first(60_000);
    // What is on the disk now is what a crash would leave. The header is read here as it stands.
    let recorded = crate::live::until(|| {
        let bytes = std::fs::read(rig.path().join("Recording 001.wav")).ok()?;
        let data = bytes.windows(4).position(|id| id == b"data")? + 8;
        let size = u32::from_le_bytes(bytes[data - 4..data].try_into().unwrap()) as usize;
        let samples = bytes.get(data..data + size)?.as_chunks().0.iter();
        (size >= 4 * 48_000).then(|| samples.map(|&b| f32::from_le_bytes(b)).collect::<Vec<_>>())
    });
    assert_same(&recorded, &sound[..recorded.len()]);
}

/// Runs itself again under a limit on the size of files, which fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_stops_the_recording_says_so_and_keeps_what_was_written() {
    if std::env::var_os("HAASBOX_TEST_DISK_IS_SMALL").is_none() {
        let output = std::process::Command::new("sh")
            .args(["-c", "trap '' XFSZ; ulimit -f 400; exec \"$0\" a_full_disk_stops"])
            .arg(std::env::current_exe().unwrap())
            .env("HAASBOX_TEST_DISK_IS_SMALL", "")
            .output();
        let text = String::from_utf8(output.unwrap().stdout).unwrap();
        return assert!(text.contains("1 passed"), "{text}");
    }
    let sound = noise(1, 4800);
    let mut rig = Rig::with(&[("a.wav", &[&sound])]);
    rig.say("transport record; playback 1 go a loop");
    crate::live::until(|| {
        assert_same(&rig.first(4 * 4800), &sound.repeat(4));
        rig.unit.state().playback.recording.is_none().then_some(())
    });
    assert!(rig.problems().contains("the recording has stopped"));
    let recorded = read_all(&rig.path().join("Recording 001.wav")).remove(0);
    assert!(recorded.len() > 51_000);
    assert_same(&recorded, &sound.repeat(30)[..recorded.len()]);
}

#[test]
fn a_recording_can_be_played_while_it_grows() {
    let sound = noise(1, 240_000);
    let mut rig = Rig::with(&[("a.wav", &[&sound])]);
    rig.say("transport record; playback 1 go a");
    rig.first(150_000);
    let path = rig.path().join("Recording 001.wav");
    crate::live::until(|| (Reader::open(&path).ok()?.frames() >= 120_000).then_some(()));
    rig.say("playback 2 go \"Recording 001\"");
    let [_, heard] = rig.hear(110_000);
    assert_same(&heard[FADE..], &sound[FADE..110_000]);
}
