//! Where there is no chance to ask about unsaved work, it is kept in a copy.

use std::fs;
use std::path::PathBuf;

use egui_kittest::kittest::Queryable;
use haasbox_bridge::SettingsFile;
use haasbox_editor::View;
use haasbox_show::ShowFile;
use haasbox_unit::Side;
use tempfile::{TempDir, tempdir};

use crate::cues::write_actions;
use crate::files::{OFF, TEMPEST};
use crate::rig::Rig;
use crate::unsaved::{OTHER, copy_in, tempest};

impl Rig {
    fn hear_open_show(&mut self, name: &str) {
        self.say(&[&format!("open show \"{name}\"")]);
        self.wait_until(|rig| rig.shows(&format!("SHOW {name}")));
    }

    fn rescue(&mut self, folder: &TempDir) -> PathBuf {
        self.harness.state_mut().as_mut().unwrap().rescue(folder.path()).unwrap().unwrap()
    }
}

#[test]
fn a_show_opened_from_elsewhere_is_obeyed_and_the_unsaved_one_is_kept() {
    for is_window_open in [true, false] {
        let (mut rig, path, folder) = tempest();
        rig.rename_cue();
        rig.mix(true);
        if is_window_open {
            rig.hear_open_show("Other");
        } else {
            *rig.harness.state_mut() = None;
            rig.bridge.open_show(&folder.path().join("other.toml")).unwrap();
            rig.open_window(View::Cues);
            rig.settle();
        }
        rig.wait_until(|rig| rig.shows("tempest (unsaved 1).toml"));
        // A later problem must not take the notice away.
        rig.say(&["go 99"]);
        assert!(rig.shows("SHOW Other") && rig.shows("tempest (unsaved 1).toml"));
        rig.click("Dismiss the notice");
        assert!(!rig.shows("tempest (unsaved 1).toml"));

        let copy = fs::read_to_string(copy_in(&folder)).unwrap();
        for work in ["Calm", "input 1 invert on", "input 2 level -9 dB"] {
            assert!(copy.contains(work), "{work} is not in {copy}");
        }
        assert_eq!(fs::read_to_string(path).unwrap(), TEMPEST);
    }
}

#[test]
fn an_edit_in_a_windows_very_last_frame_is_kept() {
    let (mut rig, _, folder) = tempest();
    rig.click("Mixer");
    rig.harness.get_by_label("Input 1 polarity").click();
    rig.harness.step();
    *rig.harness.state_mut() = None;
    rig.bridge.open_show(&folder.path().join("other.toml")).unwrap();
    rig.open_window(View::Cues);
    rig.wait_until(|rig| rig.shows("tempest (unsaved 1).toml"));
    assert!(fs::read_to_string(copy_in(&folder)).unwrap().contains("input 1 invert on"));
}

#[test]
fn a_show_with_nothing_unsaved_or_that_stays_open_leaves_no_copy() {
    let (mut rig, _, folder) = tempest();
    rig.hear_open_show("Other");
    rig.hear_open_show("Tempest");
    rig.rename_cue();
    rig.open_window(View::Cues);
    rig.settle();
    assert!(rig.shows("NOT SAVED") && !rig.shows("(unsaved") && !copy_in(&folder).exists());
}

#[test]
fn a_show_with_no_file_that_is_closed_from_elsewhere_goes_beside_the_settings() {
    let folder = tempdir().unwrap();
    let settings = folder.path().join("settings.toml");
    fs::write(&settings, "udp_port = 0\nosc_port = 0\nmidi_ports = false\n").unwrap();
    let mut rig = Rig::new(View::Cues, &[]);
    rig.bridge.follow(SettingsFile::at(settings));
    rig.click("Add empty cue");
    rig.say(&["close show"]);
    rig.wait_until(|rig| rig.shows("Untitled (unsaved 1).toml"));
    let copy = ShowFile::read(&folder.path().join("Untitled (unsaved 1).toml")).unwrap();
    assert_eq!(copy.show.cues.len(), 1);
}

#[test]
fn an_edit_that_crosses_with_another_show_does_not_bring_the_old_one_back() {
    let (mut rig, _, folder) = tempest();
    rig.click("Cue 1");
    rig.click("Cue name");
    rig.harness.event(egui::Event::Text(" at sea".into()));
    rig.settle();
    // What the next frame is drawn from has been fetched by now.
    rig.harness.state_mut().as_mut().unwrap().wait_for_unit();
    rig.read(|_| ());
    rig.bridge.open_show(&folder.path().join("other.toml")).unwrap();
    let (key, modifiers) = (egui::Key::Enter, egui::Modifiers::NONE);
    let enter =
        egui::Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
    rig.harness.input_mut().events.push(enter);
    rig.settle();
    assert_eq!(rig.show().text(), OTHER);
}

#[test]
fn a_field_that_only_has_the_keyboard_writes_nothing_into_the_next_show() {
    let (mut rig, _, _folder) = tempest();
    rig.click("Show name");
    rig.hear_open_show("Other");
    rig.click("Mixer");
    assert_eq!(rig.show().text(), OTHER);
}

#[test]
fn a_question_about_one_show_does_not_save_the_next_over_it() {
    let (mut rig, path, _folder) = tempest();
    rig.mix(false);
    rig.choose("File", "Save");
    assert!(rig.shows("Save without them"));
    rig.hear_open_show("Other");
    assert!(!rig.shows("Save without them"));
    assert_eq!(fs::read_to_string(path).unwrap(), TEMPEST);
}

#[test]
fn a_rescued_mix_has_a_cue_of_its_own_which_no_go_fires_by_accident() {
    let (mut rig, _, folder) = tempest();
    rig.mix(false);
    rig.click("ALL OFF");
    let mut reopened = Rig::new(View::Cues, &[]);
    reopened.open(&rig.rescue(&folder));
    reopened.say(&["go", "go"]);
    assert_eq!([1, 2].map(|input| reopened.fader_target(Side::Input, input)), [-6.0, OFF]);
    reopened.say(&["open list 2", "go 1 list 2"]);
    assert_eq!([1, 2].map(|input| reopened.fader_target(Side::Input, input)), [OFF, -9.0]);
    assert!(!fs::read_to_string(copy_in(&folder)).unwrap().contains("mute on"));
}

#[test]
fn work_is_rescued_elsewhere_if_the_shows_folder_has_gone() {
    let (mut rig, _, folder) = tempest();
    rig.rename_cue();
    // In one step, since the unit may be writing there.
    let elsewhere = tempdir().unwrap();
    fs::rename(folder.path(), elsewhere.path().join("moved")).unwrap();
    assert_eq!(rig.rescue(&elsewhere), copy_in(&elsewhere));
}

#[test]
fn actions_with_a_mistake_are_asked_about_and_rescued_as_comments() {
    let (mut rig, _, folder) = tempest();
    rig.click("Cue 1");
    write_actions(&mut rig, "input 2 levle 0 dB");
    rig.choose("File", "New");
    rig.click("Save");
    rig.click("Close");
    assert!(rig.shows("line 1:"));
    let copy = ShowFile::read(&rig.rescue(&folder)).unwrap();
    assert!(copy.text().ends_with("for cue 1:\n# input 2 levle 0 dB\n"));
}
