//! Every stem is heard on headphones at first play, and again after a jump back to the top.

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use haasbox_bridge::{Audio, Bridge, Pace};
use haasbox_show::demo;
use haasbox_unit::clock::ClockCommand;
use haasbox_unit::{Control, SampleRate, Time};

use crate::{Folder, decisions, warnings};

/// A tenth of a second.
const BLOCK: usize = 4800;

/// The unit that an exported project holds.
struct Unit {
    audio: Audio,
    _bridge: Bridge,
}

impl Unit {
    fn of(folder: &Folder) -> Self {
        let project = fs::read_to_string(folder.path("show.rpp")).unwrap();
        let state = project.split_once("<STATE").unwrap().1.split_once('>').unwrap().0;
        let state = BASE64_STANDARD.decode(String::from_iter(state.split_whitespace())).unwrap();
        let state: serde_json::Value = serde_json::from_slice(&state[8..]).unwrap();
        let (bridge, audio) = Bridge::new(Control::default());
        bridge.load(state["fields"]["unit"].as_str().unwrap()).unwrap();
        bridge.activate(SampleRate::HZ_48000, Pace::Offline);
        Self { audio, _bridge: bridge }
    }

    /// Plays noise on one input from `seconds` on, and gives the ears' RMS levels in each block.
    fn play(&mut self, input: usize, seconds: u64, blocks: usize) -> Vec<[f32; 2]> {
        let start =
            ClockCommand::Transport { position: Time::from_millis(1000 * seconds), playing: true };
        let mut random = fastrand::Rng::with_seed(1);
        let mut play_block = |index| {
            let mut channels = vec![vec![0.0; BLOCK]; input.max(2)];
            channels[input - 1] = (0..BLOCK).map(|_| random.f32() - 0.5).collect();
            let mut block = self.audio.block(&mut channels, BLOCK);
            if index == 0 {
                block.command(0, &start.into());
            }
            block.finish();
            [0, 1]
                .map(|ear| (channels[ear].iter().map(|x| x * x).sum::<f32>() / BLOCK as f32).sqrt())
        };
        (0..blocks).map(&mut play_block).collect()
    }

    fn is_heard(&mut self, input: usize, seconds: u64) -> bool {
        self.play(input, seconds, 4)[3].iter().any(|&level| level > 0.005)
    }
}

#[test]
fn whatever_shuts_a_stem_out_is_opened_and_nothing_else_is() {
    let open = "'output 1-2 level 0 dB', 'input 1 level 0 dB', 'crosspoint 1 1 level 0 dB'";
    let cases: [(&str, &[&str]); 10] = [
        ("", &[]),
        ("'output 2 mute on', 'input 2 mute on'", &[]),
        ("'input 1 level off', 'output 1-2 level off'", &["input 1 and output 1 level 0 dB"]),
        ("'input 1 live level off'", &["input 1 live level 0 dB"]),
        ("'input 1 mute on', 'output 1 mute on'", &["input 1 and output 1 mute off"]),
        ("'group 3 members input 1', 'group 3 level off'", &["group 3 level 0 dB"]),
        ("'group 3 members output 1', 'group 3 mute on'", &["group 3 mute off"]),
        ("'input 2 solo on'", &["input all and output all solo off", "group all solo off"]),
        ("'master level off'", &["master level 0 dB"]),
        ("'crosspoint 1 levels off off 0 dB'", &["crosspoint 1 1-2 level -3 dB"]),
    ];
    for (shut, added) in cases {
        let folder = Folder::new(&format!("[setup]\ndo = [{open}, {shut}]"), &[("Ariel", 1)]);
        let notes = folder.for_reaper().unwrap();
        let found: Vec<_> = decisions(&notes, "  ").into_iter().map(str::trim).collect();
        assert_eq!((&found[..], warnings(&notes)), (added, vec![]), "{shut}");
        assert!(Unit::of(&folder).is_heard(1, 0), "{shut}");
    }
}

#[test]
fn in_a_bare_show_on_any_rig_every_channel_is_heard_and_stereo_is_left_and_right() {
    for rig in ["", "rig = 'stereo'", "rig = '5.1'", "rig = 'proscenium'"] {
        let folder = Folder::new(rig, &[("a", 2), ("b", 1), ("c", 3)]);
        assert_eq!(warnings(&folder.for_reaper().unwrap()), [""; 0]);
        let mut unit = Unit::of(&folder);
        for input in 1..=6 {
            assert!(unit.is_heard(input, 0), "input {input} with {rig}");
        }
        let [left, right] = [1, 2].map(|input| unit.play(input, 0, 4)[3]);
        assert!(left[0] > left[1] && right[1] > right[0], "{left:?} and {right:?} with {rig}");
    }
}

#[test]
fn a_timed_cue_keeps_its_entrance_and_a_jump_back_undoes_its_exit() {
    let show = "rig = 'stereo'\n\
        [[cue]]\nnumber = '1'\ntimecode = '00:00:01:00'\ndo = ['input 1 level 0 dB', 'input 2 level off']\n\
        [[cue]]\nnumber = '2'\ntimecode = '00:00:05:00'\ndo = ['input 3 level 0 dB']\n\
        [[cue]]\nnumber = '3'\ndo = ['input 4 level 0 dB']";
    let folder = Folder::new(show, &[("1", 1), ("2", 1), ("3", 1), ("4", 1)]);
    let notes = folder.for_reaper().unwrap();
    // The cue for input 3 comes after its stem has ended, and nobody presses GO for input 4.
    assert_eq!(decisions(&notes, "  input 2-"), ["  input 2-4 and output 1-2 level 0 dB"]);
    let mut unit = Unit::of(&folder);
    let first_play = unit.play(1, 0, 12);
    assert!(first_play[9] == [0.0; 2] && first_play[11][0] > 0.005, "{first_play:?}");
    assert!(!unit.is_heard(2, 2) && unit.is_heard(2, 0) && !unit.is_heard(1, 0));
}

#[test]
fn a_stem_that_a_cue_shuts_out_for_good_is_warned_of() {
    let show = "[[cue]]\nnumber = '1'\ntimecode = '00:00:00:00'\ndo = ['input 1 mute on']";
    let notes = Folder::new(show, &[("Ariel", 1)]).for_reaper().unwrap();
    assert_eq!(warnings(&notes), ["the show keeps input 1 silent for as long as its stem plays"]);
}

#[test]
fn stems_begin_on_the_hour_from_which_the_timecode_counts() {
    let show = "[[list]]\nnumber = 1\nclock = 'mtc'\nrate = 29.97\n\
        [[cue]]\nnumber = '1'\ntimecode = '01:00:01:00'\ndo = ['input 1 level 0 dB']\n\
        [[cue]]\nnumber = '2'\nshow_clock = '5 s'";
    let folder = Folder::new(show, &[("Ariel", 1)]);
    let notes = folder.for_reaper().unwrap();
    assert_eq!(warnings(&notes), [""; 0]);
    assert_eq!(decisions(&notes, "There is no marker for cue 2").len(), 1);
    let project = fs::read_to_string(folder.path("show.rpp")).unwrap();
    // An hour of drop-frame code has 107,892 frames, and each takes 1001/30000 s.
    let marker = format!("MARKER 1 {} ", (107_892.0 + 30.0) * 1001.0 / 30_000.0);
    assert!(project.contains("POSITION 3600\n") && project.contains(&marker), "{marker}");
    let mut unit = Unit::of(&folder);
    assert!(!unit.is_heard(1, 3600) && unit.is_heard(1, 3601));
}

#[test]
fn the_playhead_takes_the_demos_first_cue_which_starts_its_clock() {
    let folder = Folder::new("", &[]);
    fs::rename(demo::write(&folder.path("")).unwrap(), folder.path("show.toml")).unwrap();
    for name in ["singer.wav", "bells.wav"] {
        folder.write_stem(name, 1, 8000, &vec![0.0; 32 * 8000]);
        // Without the show's own sounds, only the stems can be heard.
        fs::remove_file(folder.path(name)).unwrap();
    }
    let notes = folder.for_reaper().unwrap();
    let taken = "The playhead takes cue 1, which starts the clock, at 00:00:00:00";
    assert_eq!(decisions(&notes, "The playhead"), [taken]);
    assert_eq!(decisions(&notes, "  input"), ["  input 1-2 live level 0 dB"]);
    let mut unit = Unit::of(&folder);
    assert!(!unit.is_heard(2, 0) && unit.is_heard(1, 0) && unit.is_heard(2, 9));
}
