//! Playback, from real files. Each sample of one tells its own place, so a test can hear where
//! a channel is. A block is 256 frames.

use std::fs;

use haasbox_bridge::Verdict;
use haasbox_media::audio::Writer;
use haasbox_protocol::Wire;
use tempfile::TempDir;

use crate::rig::{RATE, Rig, text};

const BLOCK: usize = 256;
/// The blocks in each file.
const LENGTH: usize = 40;
/// A sample is its frame's number over this, plus the file's mark.
const SCALE: f32 = 65_536.0;
/// Where the second channel of `Rain` seems to begin.
const RIGHT: usize = 20_000;
const GET_PLAYBACK: &str = "73060000";

/// A unit whose disk holds `Bell.wav`, which is file 1, and the stereo `Rain.wav`.
pub(crate) fn with_files() -> (Rig, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    for (name, marks) in [("Bell.wav", &[0][..]), ("Rain.wav", &[0, RIGHT])] {
        let ramp =
            |mark: &usize| (0..LENGTH * BLOCK).map(|frame| (mark + frame) as f32 / SCALE).collect();
        let channels: Vec<Vec<f32>> = marks.iter().map(ramp).collect();
        let mut writer = Writer::create(&folder.path().join(name), marks.len(), RATE).unwrap();
        writer.write(&channels, 0..LENGTH * BLOCK).unwrap();
        writer.finish().unwrap();
    }
    let mut rig = Rig::straight_through();
    rig.unit.set_folder(folder.path());
    (rig, folder)
}

fn named(name: &str) -> String {
    format!("{} 00000000", text(name))
}

/// Lets `blocks` pass, and gives the place in its file that each output has then reached, in
/// blocks. Silence is 0.
#[track_caller]
pub(crate) fn after(rig: &mut Rig, blocks: usize) -> [usize; 4] {
    rig.play(blocks * BLOCK, |_, _| 0.0).map(|output| {
        let frame = (output[blocks * BLOCK - 1] * SCALE).round() as usize % RIGHT;
        assert!(frame == 0 || frame % BLOCK == BLOCK - 1, "frame {frame} does not end a block");
        frame.div_ceil(BLOCK)
    })
}

#[test]
fn go_plays_a_file_from_its_start_block_to_its_end() {
    let (mut rig, _folder) = with_files();
    rig.send(&format!("21010001 0000000A {}", named("bell")));
    assert_eq!(after(&mut rig, 5), [0, 15, 0, 0]);
    assert_eq!(rig.ask("6F060000").long(100), 1);
    assert_eq!(after(&mut rig, 30), [0; 4]);
}

#[test]
fn a_loaded_channel_waits_for_resume_and_a_paused_one_keeps_its_place() {
    let (mut rig, _folder) = with_files();
    rig.send(&format!("20040000 00000000 {}", named("Bell.wav")));
    rig.send(&format!("20040001 00000003 {}", named("BELL")));
    assert_eq!(after(&mut rig, 4), [0; 4]);
    assert_eq!(after(rig.send("22040000 00000000 0000003F"), 4), [4, 7, 0, 0]);
    assert_eq!(after(rig.send("23040000 00000001 00000002"), 4), [8, 0, 0, 0]);
    assert_eq!(after(rig.send("22040000 00000001 00000001"), 4), [12, 11, 0, 0]);
}

#[test]
fn go_set_starts_the_loaded_channels_whose_bits_are_set() {
    let (mut rig, _folder) = with_files();
    for channel in ["00", "01", "02", "21"] {
        rig.send(&format!("250400{channel} 00000002 00000001"));
    }
    assert_eq!(after(rig.send("11040000 0000000D 00000002"), 4), [6, 0, 6, 0]);
    rig.ask(GET_PLAYBACK).assert_holds(4 + 33 * 16, "00 00 00 01 00000001 00000006");
}

#[test]
fn a_stereo_file_takes_two_channels_which_get_playback_tells_apart() {
    let (mut rig, _folder) = with_files();
    rig.send(&format!("21010001 00000000 {}", named("rain")));
    assert_eq!(after(&mut rig, 6), [0, 6, 6, 0]);
    let players = rig.send("23040000 00000002 00000002").ask(GET_PLAYBACK);
    players.assert_holds(4, "00 00 01 00 00000000 00000000 00000000");
    players.assert_holds(20, "00 00 00 01 00000002 00000006 00000000");
    players.assert_holds(36, "01 00 01 01 00000002 00000006 00000000");
    assert!(players.words().ends_with("channel 3 stopped at 0.03 s in channel 2 of file 2"));
}

#[test]
fn unload_empties_a_range_of_channels() {
    let (mut rig, _folder) = with_files();
    for channel in 0..4 {
        rig.send(&format!("2101000{channel} 00000000 {}", named("bell")));
    }
    rig.send("24040000 00000001 00000002").send("22040000 00000000 00000003");
    assert_eq!(after(&mut rig, 4), [4, 0, 0, 4]);
}

#[test]
fn a_queued_file_follows_from_its_own_start_without_a_gap() {
    let (mut rig, _folder) = with_files();
    rig.send(&format!("21010000 00000024 {}", named("bell")));
    rig.send(&format!("33040000 0000000A {}", named("bell")));
    assert_eq!(after(&mut rig, 4 + 3), [13, 0, 0, 0]);
}

#[test]
fn a_loop_jumps_from_loop_from_to_loop_to_as_often_as_it_is_told_and_ends_at_stop() {
    let (mut rig, _folder) = with_files();
    let track = "00000002 0000001E 00000002 00000005 00000014 0000000A";
    rig.send(&format!("15010000 {track} {}", named("bell")));
    rig.send(&format!("0F040001 {track} {}", named("bell")));
    assert_eq!(after(&mut rig, 13), [15, 0, 0, 0]);
    rig.send("22040000 00000001 00000001");
    let places =
        [10, 10, 10, 10].map(|blocks| after(&mut rig, blocks)).map(|[one, two, ..]| [one, two]);
    assert_eq!(places, [[15, 12], [15, 12], [25, 12], [0, 22]]);
}

#[test]
fn a_count_of_3fff_loops_until_stop_looping() {
    let (mut rig, _folder) = with_files();
    rig.send(&format!(
        "15010000 00000000 00000000 00003FFF 00000005 00000014 0000000A {}",
        named("bell")
    ));
    assert_eq!(rig.unit.state().playback.next_end(), None);
    assert_eq!(after(&mut rig, 75), [15, 0, 0, 0]);
    assert_eq!(after(rig.send("4F040000"), 20), [35, 0, 0, 0]);
}

#[test]
fn nothing_plays_while_the_playback_enable_is_off() {
    let (mut rig, _folder) = with_files();
    rig.send("32040000 00000001 00000000 00000001");
    let go = format!("21010000 00000000 {}", named("bell"));
    assert!(matches!(rig.verdict(&go), Verdict::Refused(_)));
    assert_eq!(after(&mut rig, 4), [0; 4]);
}

#[test]
fn a_missing_file_is_a_disk_error_for_subscribers() {
    let (mut rig, _folder) = with_files();
    rig.replies("85060000 00000001 00000000");
    rig.send(&format!("21010000 00000000 {}", named("../Bell.wav")));
    assert_eq!(after(&mut rig, 4), [0; 4]);
    assert_eq!(rig.sent(Wire::Udp).iter().map(|notice| notice.byte(0)).collect::<Vec<_>>(), [0x7C]);
}

#[test]
fn the_directory_lists_shows_and_audio_eight_to_a_packet() {
    let (_, folder) = with_files();
    fs::write(folder.path().join("Lear.toml"), "format = 1\n").unwrap();
    for copy in 3..=8 {
        fs::copy(folder.path().join("Bell.wav"), folder.path().join(format!("Toll {copy}.wav")))
            .unwrap();
    }
    let mut rig = Rig::new();
    rig.unit.set_folder(folder.path());
    let [first, last] = rig.replies("81060000").try_into().unwrap();

    first.assert_holds(4, "00000001 00000008 00000000  00000001 01 00");
    assert_eq!(first.text(16 + 32), "Lear.toml");
    first.assert_holds(16 + 2 * 128, "00000002 00 02 00 00 00000028");
    assert_eq!(first.text(16 + 2 * 128 + 32), "Rain.wav");
    let modified = fs::metadata(folder.path().join("Rain.wav")).unwrap().modified().unwrap();
    let seconds = modified.duration_since(std::time::UNIX_EPOCH).unwrap().as_secs();
    assert_eq!(u64::from(first.long(16 + 2 * 128 + 24)), seconds);

    last.assert_holds(4, "00000008 00000001 00000001");
    assert_eq!(last.words(), "directory\n  audio 8 \"Toll 8.wav\": 1-channel, 0.21 s");
    let disk = rig.ask("77060000");
    assert_eq!((disk.long(8), disk.byte(19) & 1), (8, 1));
    assert!(disk.long(4) > 0, "the volume has a size");
}

#[test]
fn an_empty_directory_is_one_last_packet() {
    Rig::new().ask("81060000").assert_holds(4, "00000000 00000000 00000001");
}
