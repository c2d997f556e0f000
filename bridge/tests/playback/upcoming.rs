//! Live, the file of a cue that may come next starts on the cue's own sample.

use haasbox_bridge::Pace;
use haasbox_protocol::words;
use haasbox_unit::Time;

use crate::live::{BLOCK, Live, until};
use crate::rig::*;

/// A live unit with the show of these cues open, in a folder of `a.wav` and `b.wav`.
fn with_cues(cues: &str) -> (Live, Rig, Vec<f32>) {
    let sound = noise(1, 480_000);
    let rig = Rig::with(&[("a.wav", &[&sound]), ("b.wav", &[&noise(2, 96_000)])]);
    let show = format!("format = 1\n[setup]\ndo = ['matrix diagonal']\n{cues}");
    put(rig.path(), "cues.toml", show.as_bytes());
    let live = Live::on(rig.path(), Pace::RealTime);
    live.bridge.submit(words::parse("open show cues").unwrap());
    until(|| live.bridge.inspect(|unit| unit.state.show.number != 0)?.then_some(()));
    (live, rig, sound)
}

/// Waits until the disk has read what the unit has asked for.
fn rest(live: &mut Live) {
    live.block(&[]);
    live.bridge.wait_for_read_ahead();
}

const PLAY: &str = "do = ['playback 1 go a']";

#[test]
fn the_block_of_the_go_holds_the_files_first_samples() {
    let other = "[[cue]]\nnumber = '1'\ndo = ['playback 2 go b']";
    let cases = [
        ("the standby", format!("[[cue]]\nnumber = '1'\n{PLAY}"), "go"),
        ("a follow-on", format!("{other}\nfollow = '0 s'\n[[cue]]\nnumber = '2'\n{PLAY}"), "go"),
        (
            "a cue that the standby starts",
            format!("[[cue]]\nnumber = '1'\ndo = ['go 9']\n[[cue]]\nnumber = '9'\n{PLAY}"),
            "go",
        ),
        (
            "a macro",
            format!("[[cue]]\nnumber = '1'\ndo = ['fire 3']\n[[macro]]\nnumber = 3\n{PLAY}"),
            "go",
        ),
        (
            "a timed cue",
            format!("{other}\n[[cue]]\nnumber = '2'\ntimecode = '00:10:00:00'\n{PLAY}"),
            "go 2",
        ),
        ("a cue on a note", format!("{other}\n[[cue]]\nnumber = '2'\nnote = 60\n{PLAY}"), "go 2"),
    ];
    for (case, cues, go) in cases {
        let (mut live, _rig, sound) = with_cues(&cues);
        rest(&mut live);
        assert!(live.block(&[go]).sound[0] == sound[..BLOCK], "{case}");
    }
}

#[test]
fn the_cues_at_a_loops_start_and_at_the_top_are_kept_ready() {
    let cues = format!(
        "[[cue]]\nnumber = '1'\ntimecode = '00:00:00:00'\ndo = ['playback 2 go a']\n\
         [[cue]]\nnumber = '2'\ntimecode = '00:01:00:00'\n{PLAY}\n\
         [[cue]]\nnumber = '3'\ntimecode = '00:09:00:00'\ndo = []"
    );
    let (mut live, _rig, sound) = with_cues(&cues);
    live.block(&["load 3", "clock set 00:05:00:00"]);
    until(|| {
        let mut silence = [[0.0; BLOCK]; 2];
        let mut block = live.audio.block(&mut silence, BLOCK);
        block.set_loop_start(Some(Time::from_millis(60_001)));
        let has_unit = block.state().is_some();
        block.finish();
        has_unit.then_some(())
    });
    rest(&mut live);
    for channel in live.block(&["go 1", "go 2"]).sound {
        assert_same(&channel, &sound[..BLOCK]);
    }
}

#[test]
fn a_file_that_is_exported_again_while_its_cue_stands_by_is_the_one_that_plays() {
    let (mut live, rig, _) = with_cues(&format!("[[cue]]\nnumber = '1'\n{PLAY}"));
    rest(&mut live);
    let newer = noise(3, 100_000);
    put_wave(rig.path(), "a.wav", &[&newer]);
    until(|| {
        let view = live.bridge.refresh(Box::default()).recv().ok()?;
        view.facts
            .directory
            .audio
            .all()
            .iter()
            .any(|file| file.contents.frames == 100_000)
            .then_some(())
    });
    rest(&mut live);
    assert_same(&live.block(&["go"]).sound[0], &newer[..BLOCK]);
}

#[test]
fn the_standby_is_ready_in_a_show_with_more_to_play_than_can_be_kept_ready() {
    // Each cue starts every channel from a place of its own.
    let cue = |number: usize| {
        let go =
            |channel| format!("'playback {channel} go a from {} s'", (number - 1) as f64 * 0.7);
        let actions: Vec<_> = (1..=64).map(go).collect();
        format!("[[cue]]\nnumber = '{number}'\nnote = {number}\ndo = [{}]\n", actions.join(", "))
    };
    let (mut live, _rig, sound) = with_cues(&(1..=100).map(cue).collect::<String>());
    rest(&mut live);
    for channel in live.block(&["go"]).sound {
        assert_same(&channel, &sound[..BLOCK]);
    }
}
