//! Building a show and running it.

use std::fs;

use egui::{Event, Key, Modifiers};
use haasbox_editor::View;
use haasbox_show::{ShowEditor, ShowFile};
use haasbox_unit::show::CueNumber;
use haasbox_unit::{Channel, Side};
use tempfile::{TempDir, tempdir};

use crate::files::OFF;
use crate::rig::Rig;

/// A show whose cue n takes input 1 to −n dB in a minute.
fn with_cues(count: u16) -> (Rig, TempDir) {
    let cue =
        |n| format!("[[cue]]\nnumber = {n}\ndo = [\"input 1 level -{} dB over 60 s\"]\n", n % 90);
    let (folder, cues) = (tempdir().unwrap(), (1..=count).map(cue).collect::<String>());
    let path = folder.path().join("show.toml");
    fs::write(&path, format!("format = 1\n{cues}")).unwrap();
    let mut rig = Rig::new(View::Cues, &[]);
    rig.bridge.open_show(&path).unwrap();
    rig.settle();
    (rig, folder)
}

fn actions(rig: &Rig, cue: &str) -> Vec<String> {
    ShowEditor::of(&rig.show()).actions(CueNumber::parse(cue).unwrap().into())
}

fn numbers(rig: &Rig) -> Vec<String> {
    rig.show().show.cues.iter().map(|cue| cue.number.to_string()).collect()
}

pub(crate) fn write_actions(rig: &mut Rig, text: &str) {
    rig.click("Actions");
    rig.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
    rig.harness.event(Event::Paste(text.into()));
    rig.settle();
}

#[test]
fn a_two_cue_show_is_built_from_nothing_saved_and_run() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("two.toml");
    let mut rig = Rig::new(View::Stage, &[]);
    rig.choose("File", "Stereo");
    rig.click("Source 1");
    for (level, x, name) in [("-6", "-1.5", "Enter left"), ("-12", "1.5", "Cross")] {
        rig.click("Stage");
        rig.type_in("Input 1 level", level);
        rig.type_in("Position x", x);
        rig.click("Cues");
        rig.type_in("Fade time", "0.1");
        rig.click("Capture changes");
        rig.type_in("Cue name", name);
    }
    rig.save_as(&path);

    let mut rig = Rig::new(View::Cues, &[]);
    rig.open(&path);
    assert_eq!(rig.fader_target(Side::Input, 1), 0.0);
    for (name, decibels, near, far) in [("1  Enter left", -6.0, 1, 2), ("2  Cross", -12.0, 2, 1)] {
        assert!(rig.shows(&format!("STANDBY {name}")));
        rig.click("GO");
        rig.play(9600, |_, _| 0.0);
        assert_eq!(rig.fader_target(Side::Input, 1), decibels);
        let delay = |output: usize| {
            let output = Channel::numbered(output).unwrap();
            rig.read(move |it| {
                it.mixer.crosspoint(Channel::FIRST, output).delay.target().time().seconds()
            })
        };
        // The loudspeakers are at x = ±1.5 and y = 2.6, and the source at y = 2.
        assert!((delay(near) - 0.6 / 343.2).abs() < 1e-5);
        assert!((delay(far) - 0.6_f64.hypot(3.0) / 343.2).abs() < 1e-5);
    }
}

#[test]
fn capturing_changes_leaves_out_what_the_cues_before_have_set() {
    let (mut rig, _folder) = with_cues(2);
    rig.say(&["input 1 level -1 dB", "output 3-4 level -9 dB"]);
    rig.click("Cue 1");
    rig.click("Capture changes");
    assert_eq!(numbers(&rig), ["1", "1.1", "2"]);
    assert_eq!(actions(&rig, "1.1"), ["output 3-4 level -9 dB over 3 s"]);
    rig.click("Capture changes");
    assert!(rig.shows("Nothing has changed"));
    assert_eq!(numbers(&rig).len(), 3);
}

#[test]
fn a_whole_mix_comes_back_from_any_other() {
    let mut rig = Rig::new(
        View::Cues,
        &[
            "matrix diagonal",
            "crosspoint 2 levels -1 -2 -3 -4 -5",
            "crosspoint 2 7 delay 20 ms",
            "input 5 mute",
            "group 1 level -3 dB",
        ],
    );
    let captured = rig.read(|state| state.commands());
    rig.type_in("Fade time", "0");
    rig.click("Capture whole mix");
    rig.say(&[
        "matrix full",
        "input 5 unmute",
        "output 9 mute",
        "input 2 delay 5 ms",
        "group 1-2 level off",
    ]);
    rig.click("GO");
    assert_eq!(rig.read(|state| state.commands()), captured);
}

#[test]
fn faulty_actions_are_explained_by_line_and_kept_until_put_right() {
    let (mut rig, _folder) = with_cues(2);
    rig.click("Cue 1");
    write_actions(&mut rig, "input 2 level 0 dB\n\ninput 2 levle 0 dB\ninput 2 level 40 dB");
    rig.click("Cue 2");
    rig.click("Cue 1");
    assert!(rig.shows("line 3:") && rig.shows("line 4:") && !rig.shows("line 1:"));
    assert_eq!(actions(&rig, "1"), ["input 1 level -1 dB over 60 s"]);
    write_actions(&mut rig, "input 2 level -2 dB\nat 1 s: input 2 mute");
    rig.click("Apply");
    assert_eq!(actions(&rig, "1"), ["input 2 level -2 dB", "at 1 s: input 2 mute"]);
    rig.click("GO");
    assert_eq!([1, 2].map(|input| rig.fader_target(Side::Input, input)), [OFF, -2.0]);
}

#[test]
fn renumbering_and_deleting_can_be_undone_to_the_letter() {
    let (mut rig, _folder) = with_cues(3);
    let original = rig.show().text().to_owned();
    rig.click("Cue 2");
    rig.type_in("Cue number", "3");
    assert!(rig.shows("There is a cue 3 already"));
    rig.type_in("Cue number", "7.5");
    assert_eq!(numbers(&rig), ["1", "7.5", "3"]);
    rig.click("Delete cue");
    assert_eq!(numbers(&rig), ["1", "3"]);
    rig.click("Undo");
    rig.click("Undo");
    assert_eq!(rig.show().text(), original);
}

#[test]
fn a_name_goes_to_the_cue_that_it_was_typed_for() {
    let (mut rig, _folder) = with_cues(2);
    rig.click("Cue 1");
    rig.click("Cue name");
    rig.harness.event(Event::Text("Dawn".into()));
    rig.click("Cue 2");
    assert!(rig.shows("STANDBY 1  Dawn"));
    assert_eq!(rig.show().names.len(), 1);
}

#[test]
fn a_trigger_fires_its_cue_and_a_faulty_one_is_refused() {
    let (mut rig, _folder) = with_cues(3);
    rig.click("Cue 3");
    rig.type_in("Timecode", "soon");
    assert!(rig.shows("`timecode` should be"));
    rig.type_in("Timecode", "00:00:10:00");
    rig.say(&["clock set 00:00:09:28", "clock start"]);
    rig.play(9600, |_, _| 0.0);
    assert_eq!(rig.fader_target(Side::Input, 1), -3.0);
}

#[test]
fn starting_from_a_cue_gives_the_mix_of_those_before() {
    let (mut rig, _folder) = with_cues(5);
    rig.click("Cue 4");
    rig.click("Start from here");
    rig.wait_until(|rig| rig.shows("STANDBY 4"));
    assert_eq!(rig.fader_target(Side::Input, 1), -3.0);
}

#[test]
fn resume_and_restore_are_there_only_while_they_apply() {
    let (mut rig, _folder) = with_cues(2);
    rig.click("GO");
    // A new name is no reason for a cue to end.
    rig.click("Cue 2");
    rig.type_in("Cue name", "Interval");
    for (key, opposite) in [("STOP", "RESUME"), ("ALL OFF", "RESTORE")] {
        assert!(!rig.shows(opposite));
        rig.click(key);
        rig.click(opposite);
        assert!(!rig.shows(opposite));
    }
    assert!(rig.read(|state| state.show.running[0].is_some_and(|cue| cue.watch.is_running())));
}

#[test]
fn no_key_fires_a_cue_wherever_the_focus_is() {
    let (mut rig, _folder) = with_cues(3);
    rig.click("Cue 2");
    rig.click("GO");
    for _ in 0..30 {
        for key in [Key::Space, Key::Enter, Key::G, Key::ArrowDown, Key::Tab] {
            rig.harness.key_press(key);
        }
        rig.harness.step();
    }
    rig.settle();
    assert_eq!(rig.read(|state| state.show.current_cue), Some(CueNumber::whole(1)));
    assert!(rig.shows("STANDBY 2"));
}

#[test]
fn the_transport_works_while_a_dialog_is_open_and_nothing_else_does() {
    let (mut rig, _folder) = with_cues(3);
    rig.click("Add empty cue");
    rig.choose("File", "Save as…");
    rig.click("GO");
    assert_eq!(rig.fader_target(Side::Input, 1), -1.0);
    for (key, opposite) in [("STOP", "RESUME"), ("ALL OFF", "RESTORE")] {
        rig.click(key);
        rig.click(opposite);
    }
    rig.click("Add empty cue");
    rig.click("Undo");
    rig.harness.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    rig.settle();
    assert_eq!(numbers(&rig), ["1", "2", "3", "4"]);
    assert!(rig.shows("Save the show as"));
}

#[test]
fn a_long_list_draws_only_what_is_in_sight_and_follows_the_standby() {
    let (mut rig, _folder) = with_cues(5000);
    assert!(rig.shows("Cue 2") && !rig.shows("Cue 400"));
    rig.say(&["load 4000"]);
    rig.wait_until(|rig| rig.shows("Cue 4000"));
}

#[test]
fn saving_asks_about_a_mix_that_is_in_no_cue() {
    for (answer, has_setup) in [("Save without them", false), ("Put in the set-up cue", true)] {
        let (mut rig, folder) = with_cues(1);
        rig.click("Stage");
        rig.click("Add source");
        rig.choose("File", "Save");
        rig.click(answer);
        let saved = ShowFile::read(&folder.path().join("show.toml")).unwrap();
        assert_eq!(saved.show.setup.is_some(), has_setup);
    }
}

#[test]
fn a_file_of_the_show_is_loaded_played_and_put_in_a_cue() {
    let (mut rig, folder) = with_cues(1);
    let bytes = 4 * 8000 * 120_u32;
    let format = [16, 0x0002_0001, 8000, 32_000, 0x0010_0004].map(u32::to_le_bytes).concat();
    let size = |size: u32| size.to_le_bytes().to_vec();
    let parts = [
        b"RIFF".into(),
        size(bytes + 36),
        b"WAVEfmt ".into(),
        format,
        b"data".into(),
        size(bytes),
        vec![0; bytes as usize],
    ];
    fs::write(folder.path().join("Rain.wav"), parts.concat()).unwrap();
    rig.click("Cue 1");
    rig.click("Playback");
    rig.wait_until(|rig| rig.shows("Rain.wav"));
    rig.click("1  Rain.wav");
    rig.type_in("Playback channel", "3");
    rig.click("Load");
    rig.click("Play playback 3–4");
    assert_eq!(rig.read(|state| state.playback.playing().bits()), 0b1100);
    rig.click("Unload playback 3–4");
    assert_eq!(rig.read(|state| state.playback.playing().bits()), 0);
    rig.click("Add to cue 1");
    rig.click("GO");
    assert_eq!(rig.read(|state| state.playback.playing().bits()), 0b1100);
}

#[test]
fn storing_the_mix_keeps_an_action_that_has_just_been_typed_into_the_set_up() {
    let (mut rig, _folder) = with_cues(1);
    rig.say(&["input 3 level -3 dB"]);
    write_actions(&mut rig, "clock start");
    rig.click("Open with the current mix");
    assert_eq!(ShowEditor::of(&rig.show()).setup(), ["clock start", "input 3 level -3 dB"]);
}
