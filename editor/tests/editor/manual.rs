//! Manual changes, and the show that outlives the window.

use egui::{Event, Modifiers, PointerButton};
use haasbox_editor::View;
use haasbox_show::{Script, ShowEditor};
use haasbox_unit::Side;
use haasbox_unit::show::CueNumber;

use crate::cues::write_actions;
use crate::files::{OFF, TEMPEST};
use crate::unsaved::tempest;

#[test]
fn manual_changes_are_signalled_until_they_are_stored_or_released() {
    let (mut rig, _, _folder) = tempest();
    rig.click("GO");
    assert!(!rig.shows("Manual changes"));

    rig.say(&["input 1 level -12 dB", "input 2 level -9 dB"]);
    rig.choose("Manual changes", "Release them");
    assert_eq!([1, 2].map(|input| rig.fader_target(Side::Input, input)), [-6.0, OFF]);
    assert!(!rig.shows("Manual changes") && !rig.shows("NOT SAVED"));

    rig.click("Undo");
    rig.choose("Manual changes", "Put them in cue 1");
    let actions = ShowEditor::of(&rig.show()).script(Script::Cue(CueNumber::whole(1).into()));
    assert_eq!(actions, ["input 1 level -12 dB", "input 2 level -9 dB"]);
    assert!(!rig.shows("Manual changes"));
}

#[test]
fn undo_and_faulty_actions_outlast_the_window() {
    let (mut rig, _, _folder) = tempest();
    rig.rename_cue();
    rig.mix(false);
    rig.click("Cue 1");
    write_actions(&mut rig, "input 2 levle 0 dB");
    rig.open_window(View::Cues);
    rig.settle();
    rig.click("Cue 1");
    rig.click("Revert");
    rig.click("Undo");
    assert_eq!(rig.fader_target(Side::Input, 2), OFF);
    rig.click("Undo");
    assert_eq!(rig.show().text(), TEMPEST);
    assert!(!rig.shows("NOT SAVED"));
}

#[test]
fn a_go_clicked_straight_after_typing_fires_what_was_typed() {
    let (mut rig, _, _folder) = tempest();
    rig.click("Cue 1");
    write_actions(&mut rig, "input 1 level -20 dB");
    // The press and the release come in one frame.
    let pos = rig.place_of("GO").center();
    let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
    let click =
        [true, false].map(|pressed| Event::PointerButton { pos, button, pressed, modifiers });
    rig.harness.hover_at(pos);
    rig.harness.step();
    rig.harness.input_mut().events.extend(click);
    rig.settle();
    assert_eq!(rig.fader_target(Side::Input, 1), -20.0);
}
