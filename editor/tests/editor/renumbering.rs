//! A cue's new number, and the actions that name it.

use std::fs;

use haasbox_editor::View;
use tempfile::{TempDir, tempdir};

use crate::rig::Rig;

/// Opens a show, and types `text` into a `field` of cue 2 of list 1.
fn changed(show: &str, field: &str, text: &str) -> (Rig, TempDir) {
    let folder = tempdir().unwrap();
    let path = folder.path().join("show.toml");
    fs::write(&path, show).unwrap();
    let mut rig = Rig::new(View::Cues, &[]);
    rig.open(&path);
    rig.click("Cue 2");
    rig.type_in(field, text);
    (rig, folder)
}

#[test]
fn every_action_that_names_the_cue_follows_it_and_is_undone_with_it() {
    let show = |n: &str| {
        format!(
            r#"format = 1
macro = [{{ number = 2, do = "At 2 min: go {n} over 2 s" }}]

[setup]
do = ["load {n}"]

[[cue]]
number = "1"
do = [
  # The thunder.
  "at 1.5 s: go {n}", # Not before.
  "input 2 level -2 dB",
  "fire macro 2",
  "GO 20",
  "load after {n} list 1 path 1",
]
off = ["go off {n} list 1", "cancel {n}", "chase {n} plus 2 s", "open show 5", "go 2"]

[[cue]]
number = "{n}"

[[cue]]
number = "20"
"#
        )
    };
    let (mut rig, _folder) = changed(&show("2"), "Cue number", "27.5");
    assert_eq!(rig.show().text(), show("27.5"));
    assert!(rig.shows("STANDBY 27.5") && !rig.shows("Check the actions"));
    rig.click("Undo");
    assert_eq!(rig.show().text(), show("2"));
}

/// Cue 1 does `actions`, and list 2 has a cue `other`.
fn two_lists(actions: &str, other: u8) -> String {
    let cues = format!("[[cue]]\nnumber = \"2\"\n[[cue]]\nnumber = \"{other}\"\nlist = 2\n");
    format!("format = 1\n[[cue]]\nnumber = \"1\"\ndo = [{actions}]\n{cues}")
}

#[test]
fn a_list_is_named_where_two_cues_would_otherwise_be_meant() {
    for (field, text, before, after) in [
        ("Cue number", "7", r#""go 2", "go 7""#, r#""go 7 list 1", "go 7 list 2""#),
        ("Cue list", "2", r#""go 2", "go 2 list 1""#, r#""go 2", "go 2 list 2""#),
    ] {
        let (rig, _folder) = changed(&two_lists(before, 7), field, text);
        assert!(rig.show().text().contains(after), "{}", rig.show().text());
    }
}

#[test]
fn an_action_that_cannot_follow_is_left_and_the_user_is_told() {
    let msc_go = r#""midi1 F0 7F 7F 02 10 01 32 F7""#;
    for (action, other, told) in [(r#""go 2""#, 2, "Check the actions"), (msc_go, 9, "no cue 2")] {
        let (rig, _folder) = changed(&two_lists(action, other), "Cue number", "7");
        assert!(rig.show().text().contains(action) && rig.shows(told), "{action}");
    }
}
