//! Work that is in no file is never lost without a question.

use std::fs;
use std::path::PathBuf;

use egui::{Event, Modifiers, PointerButton};
use haasbox_editor::{Loose, View};
use haasbox_protocol::words;
use haasbox_unit::{Control, Origin};
use tempfile::{TempDir, tempdir};

use crate::cues::write_actions;
use crate::files::TEMPEST;
use crate::rig::Rig;

const QUESTION: &str = "Save this show first?";
pub(crate) const OTHER: &str =
    "format = 1\nname = \"Other\"\n[setup]\ndo = [\"input 1 invert off\"]\n";

/// With `tempest.toml` open, and `other.toml` beside it.
pub(crate) fn tempest() -> (Rig, PathBuf, TempDir) {
    let folder = tempdir().unwrap();
    let path = folder.path().join("tempest.toml");
    fs::write(&path, TEMPEST).unwrap();
    fs::write(folder.path().join("other.toml"), OTHER).unwrap();
    let mut rig = Rig::new(View::Cues, &[]);
    rig.open(&path);
    (rig, path, folder)
}

pub(crate) fn copy_in(folder: &TempDir) -> PathBuf {
    folder.path().join("tempest (unsaved 1).toml")
}

impl Rig {
    pub(crate) fn rename_cue(&mut self) {
        self.click("Cue 1");
        self.type_in("Cue name", "Calm");
    }

    /// Input 2 goes to −9 dB, and input 1 is inverted if `settings_too`.
    pub(crate) fn mix(&mut self, settings_too: bool) {
        self.click("Mixer");
        self.type_in("Input 2 level", "-9");
        if settings_too {
            self.click("Input 1 polarity");
        }
        self.click("Cues");
    }

    fn asks_before_new(&mut self) -> bool {
        self.choose("File", "New");
        let asks = self.shows(QUESTION);
        if asks {
            self.click("Cancel");
        }
        asks
    }

    /// As a host does, which sets what is loose with the unit's state.
    fn load_project_of(&mut self, other: &Self) {
        *self.daw.kept.lock().unwrap() = Loose::load(&other.daw.kept.lock().unwrap().save());
        self.bridge.load(&other.bridge.save()).unwrap();
        self.settle();
    }
}

#[test]
fn an_untouched_plugin_has_nothing_to_save_whether_new_or_reopened() {
    let plugin = || {
        let mut unit = Control::default();
        unit.apply(&words::parse("matrix diagonal").unwrap(), Origin::Local);
        Rig::around(unit, View::Mixer)
    };
    let (mut new, mut reopened) = (plugin(), plugin());
    reopened.load_project_of(&new);
    for rig in [&mut reopened, &mut new] {
        assert!(!rig.shows("NOT SAVED"));
        rig.say(&["crosspoint 1 2 level -6 dB"]);
        assert!(rig.shows("NOT SAVED") && rig.asks_before_new());
        rig.say(&["crosspoint 1 2 level off"]);
        assert!(!rig.asks_before_new());
    }
}

#[test]
fn a_mix_is_unsaved_again_when_its_capture_is_undone_or_deleted() {
    for (store, unstore) in [
        ("Capture changes", "Undo"),
        ("Capture whole mix", "Delete cue"),
        ("Open with the current mix", "Undo"),
    ] {
        let (mut rig, path, _folder) = tempest();
        rig.mix(false);
        rig.click(store);
        rig.click(unstore);
        assert!(rig.asks_before_new(), "{store}, {unstore}");
        rig.click(if unstore == "Undo" { "Redo" } else { "Undo" });
        rig.choose("File", "Save");
        assert!(fs::read_to_string(path).unwrap().contains("input 2 level -9 dB"), "{store}");
    }
}

#[test]
fn a_captured_mix_stays_stored_while_its_cue_is_renumbered_and_reworded() {
    let (mut rig, _, _folder) = tempest();
    rig.mix(false);
    rig.click("Capture changes");
    rig.type_in("Cue number", "5");
    write_actions(&mut rig, "input 2 level -9 dB over 8 s");
    rig.click("Apply");
    rig.choose("File", "Save");
    assert!(!rig.shows("Some manual changes are in no cue") && !rig.shows("NOT SAVED"));
}

#[test]
fn what_is_stored_has_a_change_that_the_window_has_not_yet_drawn() {
    for store in ["Capture changes", "Open with the current mix"] {
        let (mut rig, _, _folder) = tempest();
        // A press and a release in one frame, whose snapshot was filled before the change.
        let place = rig.place_of(store).center();
        rig.harness.hover_at(place);
        rig.harness.step();
        rig.read(|_| ());
        rig.bridge.submit(words::parse("input 2 level -9 dB").unwrap());
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        let click = [true, false].map(|pressed| Event::PointerButton {
            pos: place,
            button,
            pressed,
            modifiers,
        });
        rig.harness.input_mut().events.extend(click);
        rig.settle();
        assert!(rig.show().text().contains("input 2 level -9 dB"), "{store}");
    }
}

#[test]
fn a_capture_that_is_refused_stores_nothing() {
    let (mut rig, path, _folder) = tempest();
    // With a comment that leaves no room for a cue in the 16 MiB that a show may have.
    let comment = "x".repeat((16 << 20) - TEMPEST.len() - 10);
    fs::write(&path, format!("{TEMPEST}#{comment}\n")).unwrap();
    rig.bridge.open_show(&path).unwrap();
    rig.mix(false);
    rig.click("Capture changes");
    assert!(rig.shows("New cue 2 was not changed") && rig.asks_before_new());
}

#[test]
fn settings_are_saved_again_after_their_saving_is_undone() {
    let (mut rig, path, _folder) = tempest();
    rig.say(&["group 1 members input 4"]);
    rig.choose("File", "Save");
    rig.click("Undo");
    assert!(rig.shows("NOT SAVED") && !rig.show().text().contains("group 1"));
    rig.choose("File", "Save");
    assert!(fs::read_to_string(path).unwrap().contains("group 1 members input 4"));
}

#[test]
fn a_project_saved_with_its_window_open_knows_what_the_shows_file_lacks() {
    for is_window_open in [true, false] {
        let (mut rig, path, folder) = tempest();
        rig.rename_cue();
        rig.mix(true);
        let mut reopened = Rig::new(View::Cues, &[]);
        reopened.load_project_of(&rig);
        if !is_window_open {
            *reopened.harness.state_mut() = None;
            *reopened.daw.kept.lock().unwrap() = Loose::load(&rig.daw.kept.lock().unwrap().save());
            reopened.open_window(View::Cues);
            reopened.settle();
        }
        reopened.choose("File", "Save");
        reopened.click("Put in the set-up cue");
        let saved = fs::read_to_string(path).unwrap();
        for work in ["Calm", "input 1 invert on", "input 2 level -9 dB"] {
            assert!(saved.contains(work), "{work} is not in {saved}");
        }
        assert!(!copy_in(&folder).exists());
    }
}

#[test]
fn what_a_project_of_format_1_says_is_unsaved_keeps_its_meaning() {
    let (mut rig, _, _folder) = tempest();
    rig.rename_cue();
    rig.mix(true);
    // The number is the 64-bit FNV-1a hash of the file, less the white space at its end.
    let stored = "mix settings #ef2ae556b62eb4df";
    assert_eq!(rig.daw.kept.lock().unwrap().save(), stored);
    assert_eq!(Loose::load(stored).save(), stored);
}

#[test]
fn actions_being_typed_as_the_window_closes_go_into_the_show() {
    let (mut rig, _, _folder) = tempest();
    rig.click("Cue 1");
    write_actions(&mut rig, "input 7 mute");
    rig.open_window(View::Cues);
    assert!(rig.show().text().contains("input 7 mute"));
}

#[test]
fn a_file_that_changed_while_no_window_was_open_is_not_saved_over_unasked() {
    let theirs = TEMPEST.replace("Not too loud", "Louder");
    for (is_edited, on_disk) in [(false, &*theirs), (true, &theirs), (true, "\0"), (true, TEMPEST)]
    {
        let (mut rig, path, _folder) = tempest();
        if is_edited {
            rig.rename_cue();
        }
        *rig.harness.state_mut() = None;
        fs::write(&path, on_disk).unwrap();
        // The second window must not take for granted what the first has found.
        for _ in 0..2 {
            rig.open_window(View::Cues);
            rig.settle();
        }
        rig.choose("File", "Save");
        let is_theirs = on_disk != TEMPEST;
        assert_eq!(rig.shows("changed by another program"), is_theirs, "{on_disk}");
        assert_eq!(fs::read_to_string(&path).unwrap() == on_disk, is_theirs);
    }
}

#[test]
fn a_redo_after_a_save_that_tidied_the_text_cannot_garble_the_show() {
    let (mut rig, path, _folder) = tempest();
    // Writing spells the second key as the first is, and so shortens the text.
    let names = "format = 1\nnames.inputs.1 = \"A\"\nnames   .   inputs.2 = \"B\"\n";
    fs::write(&path, format!("{names}[[cue]]\nnumber = \"1\"\n")).unwrap();
    rig.open(&path);
    rig.rename_cue();
    let edited = rig.show().text().to_owned();
    rig.click("Undo");
    rig.choose("File", "Save");
    let saved = rig.show().text().to_owned();
    rig.click("Redo");
    assert!([edited, saved].contains(&rig.show().text().to_owned()));
}
