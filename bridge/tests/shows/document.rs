//! The document of a live unit: what Save, capture and undo put in the show, and what they do not.

use std::fs;

use haasbox_bridge::{DocumentEdit, Pace, UnsavedChanges};
use haasbox_protocol::words;
use haasbox_show::{CueKey, EditableShow, Script, ShowEdit, ShowFile};
use haasbox_unit::value::{Layer, Property, Values};
use haasbox_unit::{SampleRate, Side, Time};

use crate::rig::n;
use crate::session::{ACT, Session, cue};

#[test]
fn tuning_is_saved_in_the_venue_and_what_cues_did_is_not_saved_at_all() {
    let session = Session::new(ACT);
    session.say("chase 15");
    session.change("output 3 eq 1 clear", "output 3 eq 1 bell 250 Hz -4 dB");
    session.say("output 2 delay 12 ms");
    let saved = session.save(None);
    assert_eq!(saved.setup(), ["reverb 1 preset room", "input 1-2 level -3 dB"]);
    assert_eq!(
        saved.script(Script::Venue),
        ["output 3 eq 1 bell 250 Hz -4 dB 1 oct", "output 2 delay 12 ms"]
    );
    assert!(!session.is_unsaved());
    let text = fs::read_to_string(&session.path).unwrap();
    assert!(text.starts_with("format = 2\nname = \"Show\"\nnumbering = \"parts\"\n"), "{text}");
}

#[test]
fn tuning_that_the_set_up_cue_has_is_changed_there_and_the_format_stays() {
    let session = Session::new("setup.do = ['output 2 delay 5 ms', 'output 2 level 0 dB']");
    for millis in [6, 7] {
        session.change("output 2 delay 5 ms", &format!("output 2 delay {millis} ms"));
    }
    assert_eq!(session.save(None).setup(), ["output 2 delay 7 ms", "output 2 level 0 dB"]);
    assert!(fs::read_to_string(&session.path).unwrap().starts_with("format = 1\n"));
}

#[test]
fn tuning_outlasts_a_reset_and_its_undo_restores_the_text() {
    let session = Session::new(ACT);
    let original = session.bridge.show().unwrap().file.text().to_owned();
    session.change("output 2 delay 0 ms", "output 2 delay 12 ms");
    session.say("reset");
    let delay = || session.seen().snapshot.state.mixer.strip(Side::Output, n(2)).delay;
    assert_eq!(delay().time(), Time::from_millis(12));
    session.edit(DocumentEdit::Undo);
    assert_eq!(delay().time(), Time::ZERO);
    assert_eq!(session.bridge.show().unwrap().file.text(), original);
    assert!(!session.is_unsaved());
}

#[test]
fn a_capture_takes_a_reverb_change_and_a_level_restored_after_a_go_off() {
    let session = Session::new(&format!("{ACT}do = 'go off 11'\n"));
    session.say("chase 15;go;input 5 level 0 dB;reverb 1 decay 3 s;output 1 delay 9 ms");
    assert_eq!(session.capture(16), ["input 5 level 0 dB over 2 s", "reverb 1 decay 3 s"]);
    assert_eq!(session.save(None).setup(), ["reverb 1 preset room", "input 1-2 level -3 dB"]);
}

#[test]
fn an_update_keeps_the_times_of_the_actions_that_it_changes() {
    let session = Session::new(ACT);
    session.say("chase 14;input 6 level -9 dB;input 7 level -1 dB");
    let seen = session.seen();
    let current = session.bridge.document().current_script(&seen.snapshot.state, &seen.provenance);
    assert_eq!(
        session.save(Some(current)).actions(cue(11)),
        [
            "input 5 level 0 dB over 4 s",
            "at 1 s: input 6 level -9 dB over 1 s",
            "input 7 level -1 dB over 4 s"
        ]
    );
}

#[test]
fn all_off_is_neither_a_manual_change_nor_saved() {
    let session = Session::new("setup.do = 'output 9 mute on'");
    session.say("output 4 mute on;all off");
    assert_eq!(session.save(None).setup(), ["output 9 mute on", "output 4 mute on"]);
}

#[test]
fn the_hosts_automation_is_no_manual_change() {
    let mut session = Session::new(ACT);
    session.bridge.activate(SampleRate::HZ_48000, Pace::Offline);
    let mut channels = [[0.0; 8]];
    let mut block = session.audio.block(&mut channels, 8);
    block.command(0, &words::parse("input 1 level -20 dB").unwrap());
    block.finish();
    session.audio.pause();
    assert!(!session.is_unsaved());
}

#[test]
fn an_edit_for_a_show_that_has_just_been_replaced_is_refused() {
    let session = Session::new(ACT);
    let (seen, opening) = (session.seen(), session.bridge.document().opening());
    session.bridge.open_show(&session.path).unwrap();
    let edit = DocumentEdit::Show(ShowEdit::RemoveCue(cue(11)));
    assert!(session.bridge.edit(edit, &seen, opening).is_err());
    assert_eq!(session.bridge.document().cues().len(), 3);
    let other = session.path.with_file_name("other.toml");
    assert!(session.bridge.save_show(&other, None, opening).is_err() && !other.exists());
}

#[test]
fn a_project_of_release_0_1_still_knows_that_its_mix_is_unsaved() {
    let session = Session::new(ACT);
    session.say("chase 14;input 9 level -9 dB;output 2 delay 12 ms");
    let notes = ["@provenance", "@manual", "@cued", "@edited", "@declined"];
    let project = session.bridge.save();
    let released = project.lines().filter(|line| !notes.iter().any(|note| line.starts_with(note)));
    session.bridge.load(&released.collect::<Vec<_>>().join("\n")).unwrap();
    assert!(!session.is_unsaved());

    session.bridge.restore_unsaved(UnsavedChanges::load("mix settings"), None);
    let stored = Values::in_layers(&[Layer::Venue, Layer::Cue]);
    let manual = (session.seen().provenance.manual.clone() & &stored).to_lines();
    assert_eq!(manual, ["output-delay 2", "input-level 100"]);
}

#[test]
fn the_notes_that_a_project_has_of_its_values_keep_their_meaning() {
    let session = Session::new(ACT);
    let project = session.bridge.save().replace("\nend\n", "\n");
    let notes =
        "@manual crosspoint-level 0 6\n@manual of-a-later-version 1\n@cued input-level 10\nend\n";
    session.bridge.load(&(project + notes)).unwrap();
    let provenance = session.seen().provenance.clone();
    let crosspoints: Vec<_> = provenance.manual.cells(Property::CrosspointLevel).collect();
    assert_eq!(crosspoints, [(1, 1), (1, 2)]);
    assert_eq!(provenance.cued.cells(Property::InputLevel).next(), Some((0, 4)));
}

#[test]
fn a_chase_back_undoes_cues_that_were_captured_before_any_went() {
    let mut session = Session::new("");
    for is_reopened in [false, true] {
        for number in (1..=3).filter(|_| !is_reopened) {
            session.say(&format!("input {number} level 0 dB"));
            session.capture(number);
        }
        session.say("chase 2");
        let seen = session.seen();
        let level = |input| seen.snapshot.state.mixer.strip(Side::Input, n(input)).level.target().0;
        assert_eq!([1, 2, 3].map(level), [1.0, 0.0, 0.0]);
        session.say("go;go");
        session.reopen_project();
    }
}

#[test]
fn an_update_keeps_routes_curves_and_crossfades() {
    let actions = |x, level, millis| {
        [
            format!("input 3 travel to 0 4 0 m to {x} 8 0 m over 10 s"),
            format!("input 1 level {level} dB over 2 s exponential"),
            format!("crosspoint 1 4 delay {millis} ms over 2 s crossfade"),
        ]
    };
    let session =
        Session::new(&format!("rig = 'ring'\n[[cue]]\nnumber = 1\ndo = {:?}", actions(3, -6, 5)));
    session.say("go;input 3 move to 5 8 0;input 1 level -9;crosspoint 1 4 delay 7 ms");
    assert_eq!(session.save(Some(Script::Cue(cue(1)))).actions(cue(1)), actions(5, -9, 7));
}

#[test]
fn a_value_that_a_macro_overrides_stays_manual_and_is_reported() {
    let session = Session::new(
        "macro = [{ number = 3, do = 'at 2 s: input 1 level 0' }]\ncue = [{ number = 5, do = 'fire 3' }]",
    );
    session.say("input 1 level -9 dB");
    session.edit(DocumentEdit::StoreManual(Script::Cue(cue(5))));
    assert!(session.seen().provenance.manual.has(Property::InputLevel));
    assert!(session.bridge.document().notice().unwrap().contains("still manual"));
}

#[test]
fn what_a_cue_did_to_the_venue_is_not_stored_with_a_change_beside_it() {
    let session = Session::new(
        "rig = 'stereo'\nsetup.do = 'output 5 eq 1 high pass 80 Hz'
         cue = [{ number = 1, do = ['speaker 1 at 9 9 9', 'output 5 eq active none'] }]",
    );
    let top = || {
        let show = EditableShow::new(ShowFile::clone(&session.bridge.show().unwrap().file));
        show.state_after(Script::Setup)
    };
    let speaker = top().stage.speakers[0];
    session.say("go");
    session.change("speaker 2 none", "speaker 2 at 1 1 1");
    session.change("output 5 eq active none", "output 5 eq active 4");
    assert_eq!(top().stage.speakers[..2], [speaker, Some([1.0; 3].into())]);
    assert_eq!(top().eq.strip(Side::Output, n(5)).active.bits(), 0b1001);
}

#[test]
fn an_hour_of_tuning_leaves_no_dead_lines() {
    let session = Session::new(ACT);
    for gain in 1..6 {
        session.change("output 3 eq 1 clear", &format!("output 3 eq 1 bell 250 Hz -{gain} dB"));
        session.change("output 3 eq active 1", "output 3 eq active none");
    }
    let venue = session.bridge.document().actions(Script::Venue);
    assert_eq!(venue, ["output 3 eq 1 bell 250 Hz -5 dB 1 oct", "output 3 eq active none"]);
}

#[test]
fn group_members_that_were_set_in_the_window_outlast_a_reset() {
    let session = Session::new(ACT);
    session.change("group 1 members none", "group 1 members input 4");
    session.say("reset");
    assert_eq!(
        session.seen().snapshot.state.device.settings.groups.members[0].inputs.bits(),
        0b1000
    );
}

#[test]
fn one_shows_unsaved_tuning_is_not_saved_into_the_next() {
    let session = Session::new(ACT);
    session.say("output 2 delay 12 ms");
    session.bridge.open_show(&session.path).unwrap();
    assert_eq!(session.save(None).script(Script::Venue), [""; 0]);
}

#[test]
fn a_release_goes_back_to_what_every_list_has_set_though_its_cue_has_been_renumbered() {
    let session = Session::new(
        "list = [{ number = 2, open = true }]
         cue = [{ number = 3, do = 'input 1 level 0' }, { number = 3, list = 2, do = 'input 2 level 0' }]",
    );
    session.say("go list 1");
    session.edit(DocumentEdit::Show(ShowEdit::Renumber { from: cue(3), to: cue(2) }));
    session.say("go list 2;input 1-2 level -20");
    let seen = session.seen();
    let current = session.bridge.document().current_script(&seen.snapshot.state, &seen.provenance);
    assert_eq!(current, Script::Cue(CueKey { list: n(2), ..cue(3) }));
    session.edit(DocumentEdit::ReleaseManual);
    let seen = session.seen();
    let level = |input| seen.snapshot.state.mixer.strip(Side::Input, n(input)).level.target().0;
    assert_eq!([1, 2].map(level), [1.0; 2]);
}

#[test]
fn the_state_after_a_cue_has_nothing_of_the_timed_cues_that_follow_it() {
    let show = EditableShow::new(crate::rig::parse(
        "cue = [{ number = 1, do = ['show clock run 0 s', 'input 1 level 0 over 30 s'] },
                { number = 2, show_clock = 5 }, { number = 3, show_clock = 10, do = 'input 3 level 0' }]",
    ));
    let state = show.state_after(Script::Cue(cue(1)));
    assert_eq!(
        [1, 3].map(|input| state.mixer.strip(Side::Input, n(input)).level.target().0),
        [1.0, 0.0]
    );
}
