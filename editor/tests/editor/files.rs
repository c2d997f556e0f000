//! The File menu, with real files.

use std::fs;
use std::path::Path;

use haasbox_bridge::SettingsFile;
use haasbox_editor::View;
use haasbox_show::{Named, ShowFile};
use haasbox_unit::{Channel, Side};
use tempfile::tempdir;

use crate::rig::Rig;

impl Rig {
    pub(crate) fn choose(&mut self, menu: &str, item: &str) {
        self.click(menu);
        self.click(item);
    }

    pub(crate) fn open(&mut self, path: &Path) {
        self.choose("File", "Open…");
        self.type_in("File name", path.to_str().unwrap());
    }

    pub(crate) fn save_as(&mut self, path: &Path) {
        self.choose("File", "Save as…");
        self.type_in("File name", path.to_str().unwrap());
    }

    /// The open show, as the unit has it.
    pub(crate) fn show(&self) -> ShowFile {
        ShowFile::clone(&self.bridge.show().unwrap().file)
    }

    /// Where a fader is going, to a tenth of a decibel.
    pub(crate) fn fader_target(&self, side: Side, number: usize) -> f32 {
        let channel = Channel::numbered(number).unwrap();
        let gain = self.read(move |state| state.mixer.strip(side, channel).level.target());
        (gain.decibels().0 * 10.0).round() / 10.0
    }

    #[track_caller]
    pub(crate) fn wait_until(&mut self, is_so: impl Fn(&Self) -> bool) {
        let began = std::time::Instant::now();
        while !is_so(self) {
            assert!(began.elapsed().as_secs() < 30, "it never came about");
            self.settle();
        }
        // A dialog that has only just appeared is not yet in its place, and a click would miss it.
        self.settle();
    }
}

pub(crate) const OFF: f32 = f32::NEG_INFINITY;
pub(crate) const TEMPEST: &str = "format = 1\nname = \"Tempest\"\n\n# Not too loud.\n[[cue]]\nnumber = \"1\"\nname = \"Storm\"\ndo = [\"input 1 level -6 dB\"]\n";

#[test]
fn an_empty_unit_offers_a_start_and_stops_once_it_has_one() {
    let mut rig = Rig::new(View::Cues, &[]);
    let folder = tempdir().unwrap();
    let settings = folder.path().join("settings.toml");
    fs::write(&settings, "udp_port = 0\nosc_port = 0\nmidi_ports = false\n").unwrap();
    rig.bridge.follow(SettingsFile::at(settings));
    assert!(rig.shows("Every output is off"));
    rig.click("Start with the demo show");
    assert!(folder.path().join("demo/singer.wav").is_file() && !rig.shows("Problem"));
    assert!(rig.shows("SHOW Vespers") && rig.shows("STANDBY 1  "));
    assert!(!rig.shows("Every output is off"));
    assert_eq!(rig.fader_target(Side::Output, 8), -4.0);
}

#[test]
fn every_preset_starts_from_power_on_and_can_be_heard() {
    let mut rig = Rig::new(View::Cues, &[]);
    for (preset, speakers) in [
        ("Inputs straight through", 0),
        ("Stereo", 2),
        ("Surround 5.1", 5),
        ("Surround 7.1.4", 11),
        ("Proscenium theatre", 22),
        ("In the round", 20),
        ("Ring of 64", 64),
    ] {
        rig.choose("File", preset);
        assert_eq!(rig.read(|state| state.stage.speakers.iter().flatten().count()), speakers);
        assert_eq!(Side::BOTH.map(|side| rig.fader_target(side, 1)), [0.0; 2], "{preset}");
        assert_eq!(rig.fader_target(Side::Input, 2), 0.0, "{preset}");
        assert_eq!(rig.fader_target(Side::Output, 64) == OFF, (1..64).contains(&speakers));
        let last = Channel::LAST;
        let straight = rig.read(move |state| state.mixer.crosspoint(last, last).level.target().0);
        assert_eq!(straight > 0.0, speakers == 0, "{preset}");
        let first = Channel::FIRST;
        assert!(rig.read(move |state| state.mixer.crosspoint(first, first).level.target().0 > 0.0));
    }
}

#[test]
fn a_mix_with_no_show_comes_back_from_its_file() {
    let folder = tempdir().unwrap();
    let mut rig = Rig::new(
        View::Cues,
        &[
            "matrix diagonal",
            "input 3 level -7.5 dB",
            "crosspoint 3 9 delay 12.5 ms",
            "group 2 members input 1-4",
            "reverb 1 preset hall",
            "reverb 1 send input 3 level -10 dB",
        ],
    );
    let before = rig.read(|state| state.commands());
    rig.save_as(&folder.path().join("Act 1.5"));
    assert!(rig.shows("SHOW Act 1.5"));
    rig.choose("File", "New");
    assert_eq!(rig.fader_target(Side::Input, 3), OFF);
    rig.open(&folder.path().join("Act 1.5.toml"));
    assert_eq!(rig.read(|state| state.commands()), before);
}

#[test]
fn the_chooser_walks_through_folders_and_lists_only_shows() {
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("Autumn")).unwrap();
    fs::write(folder.path().join("Autumn/tempest.TOML"), TEMPEST).unwrap();
    fs::write(folder.path().join("Autumn/notes.txt"), "").unwrap();
    let mut rig = Rig::new(View::Cues, &[]);
    rig.choose("File", "Open…");
    rig.type_in("Folder", folder.path().to_str().unwrap());
    rig.click("Autumn");
    assert!(!rig.shows("notes.txt"));
    rig.click("tempest.TOML");
    rig.click("Open");
    assert_eq!(rig.show().show.name, "Tempest");
}

#[test]
fn a_faulty_show_lists_every_mistake_and_leaves_the_open_one() {
    let folder = tempdir().unwrap();
    let (good, bad) = (folder.path().join("good.toml"), folder.path().join("bad.toml"));
    fs::write(&good, TEMPEST).unwrap();
    fs::write(
        &bad,
        "format = 1\ncolour = 3\n[[cue]]\nnumber = \"1\"\ndo = [\"input 99 level 0\"]\n",
    )
    .unwrap();
    let mut rig = Rig::new(View::Cues, &[]);
    rig.open(&good);
    rig.open(&bad);
    assert!(rig.shows("line 2: a show has no `colour`") && rig.shows("line 5:"));
    rig.click("Close");
    assert_eq!(rig.show().show.name, "Tempest");
}

#[test]
fn unsaved_work_is_not_lost_without_a_question() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("tempest.toml");
    fs::write(&path, TEMPEST).unwrap();
    let mut rig = Rig::new(View::Cues, &[]);
    rig.open(&path);
    rig.click("Cue 1");
    rig.daw.told.lock().unwrap().clear();
    rig.type_in("Cue name", "Calm");
    assert!(rig.shows("NOT SAVED"));
    assert_eq!(*rig.daw.told.lock().unwrap(), ["show"]);
    rig.click("Undo");
    assert!(!rig.shows("NOT SAVED"));
    rig.click("Redo");

    rig.choose("File", "New");
    rig.click("Cancel");
    assert!(rig.shows("STANDBY 1  Calm"));
    assert_eq!(fs::read_to_string(&path).unwrap(), TEMPEST);
    rig.choose("File", "New");
    rig.click("Save");
    assert_eq!(fs::read_to_string(&path).unwrap(), TEMPEST.replace("Storm", "Calm"));
    assert!(rig.show().show.cues.is_empty());
}

#[test]
fn another_file_or_another_programs_edit_is_replaced_only_when_the_user_says_so() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("theirs.toml");
    let mut rig = Rig::new(View::Cues, &["matrix diagonal"]);
    for is_first in [true, false] {
        fs::write(&path, TEMPEST).unwrap();
        for (answer, is_kept) in [("Cancel", true), ("Replace", false)] {
            if is_first {
                rig.save_as(&path)
            } else {
                rig.choose("File", "Save")
            }
            rig.click(answer);
            assert_eq!(fs::read_to_string(&path).unwrap() == TEMPEST, is_kept);
        }
    }
}

#[test]
fn a_save_that_fails_says_why_and_keeps_the_show() {
    let folder = tempdir().unwrap();
    let mut rig = Rig::new(View::Cues, &["matrix diagonal"]);
    rig.choose("File", "New");
    rig.click("Save");
    rig.type_in("File name", folder.path().join("gone/show").to_str().unwrap());
    assert!(rig.shows("cannot be written"));
    rig.click("Close");
    assert!(rig.shows("NOT SAVED"));
    assert_eq!(rig.fader_target(Side::Output, 1), 0.0);
}

#[test]
fn a_project_keeps_a_show_that_was_never_saved() {
    let mut rig = Rig::new(View::Cues, &["matrix diagonal"]);
    rig.click("Capture changes");
    rig.type_in("Cue name", "Preshow");
    let mut reopened = Rig::new(View::Cues, &[]);
    reopened.bridge.load(&rig.bridge.save()).unwrap();
    reopened.settle();
    assert!(reopened.shows("STANDBY 1  Preshow") && reopened.shows("NOT SAVED"));
}

#[test]
fn strips_are_named_in_the_mixer_without_touching_the_mix() {
    let mut rig = Rig::new(View::Mixer, &["input 2 level -3 dB"]);
    rig.type_in("Input 2 name", "Просперо");
    rig.click("Groups");
    rig.type_in("Group 1 name", "Band \"A\"");
    let names = [(Named::Input(2), "Просперо".into()), (Named::Group(1), "Band \"A\"".into())];
    assert_eq!(rig.show().names, names.into());
    assert_eq!(rig.fader_target(Side::Input, 2), -3.0);
}

#[test]
fn a_window_that_closes_leaves_unsaved_work_beside_the_show() {
    let folder = tempdir().unwrap();
    let [path, earlier, copy] =
        ["t.toml", "t (unsaved 1).toml", "t (unsaved 2).toml"].map(|it| folder.path().join(it));
    [&path, &earlier].iter().for_each(|path| fs::write(path, TEMPEST).unwrap());
    let rescue = |rig: &mut Rig| {
        rig.harness.state_mut().as_mut().unwrap().rescue(&folder.path().join("other")).unwrap()
    };
    let mut rig = Rig::new(View::Cues, &[]);
    rig.open(&path);
    assert_eq!(rescue(&mut rig), None);
    rig.click("Cue 1");
    rig.type_in("Cue name", "Calm");
    assert_eq!(rescue(&mut rig).as_ref(), Some(&copy));
    let texts = [path, earlier, copy].map(|path| fs::read_to_string(path).unwrap());
    assert_eq!(texts, [TEMPEST, TEMPEST, &TEMPEST.replace("Storm", "Calm")]);
}

#[test]
fn a_show_saved_during_all_off_opens_with_its_own_mutes() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("late.toml");
    let mut rig = Rig::new(View::Cues, &["matrix diagonal", "output 9 mute"]);
    let before = rig.read(|state| state.commands());
    rig.click("Open with the current mix");
    rig.click("ALL OFF");
    assert!(rig.shows("RESTORE"));
    rig.save_as(&path);
    let mut reopened = Rig::new(View::Cues, &[]);
    reopened.open(&path);
    assert_eq!(reopened.read(|state| state.commands()), before);
}

#[test]
fn an_edit_made_in_an_earlier_window_is_still_saved() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("tempest.toml");
    fs::write(&path, TEMPEST).unwrap();
    let mut rig = Rig::new(View::Mixer, &[]);
    rig.open(&path);
    rig.click("Input 1 polarity");
    rig.open_window(View::Cues);
    rig.settle();
    rig.choose("File", "Save");
    rig.click("Put in the set-up cue");
    assert!(fs::read_to_string(&path).unwrap().contains("input 1 invert on"));
}
