//! What becomes of a designer's changes when cues go, shows are opened and the unit is reset.

use std::fs;

use haasbox_bridge::DocumentEdit;
use haasbox_show::Script;
use haasbox_unit::mixer::Switch;
use haasbox_unit::{Side, Time};

use crate::rig::n;
use crate::session::{ACT, Session, cue};

const MICROPHONES: &str = "setup.do = 'input 1-2 level -9 dB'
cue = [{ number = 1 }, { number = 2, do = ['input 1 level off', 'input 5 mute on'] }, { number = 3 }]";

#[test]
fn undo_does_not_open_a_microphone_that_the_show_has_shut_since() {
    for shutting in ["go 2", "chase 3"] {
        let session = Session::new(MICROPHONES);
        session.change("input 1-2 level -9 dB", "input 1-2 level -30 dB");
        session.say(shutting);
        session.edit(DocumentEdit::Undo);
        assert_eq!([1, 2].map(|input| session.level(input)), [f32::NEG_INFINITY, -9.0]);
        assert!(session.bridge.document().notice().unwrap().contains("left alone"));
        session.edit(DocumentEdit::Redo);
        assert_eq!([1, 2].map(|input| session.level(input)), [f32::NEG_INFINITY, -30.0]);
    }
}

#[test]
fn what_cues_left_before_the_show_was_opened_again_is_chased_away_and_not_captured() {
    for between in ["open show \"other\"", "close show"] {
        let session = Session::new(MICROPHONES);
        fs::write(session.path.with_file_name("other.toml"), "format = 1").unwrap();
        session.bridge.open_show(&session.path).unwrap();
        session.say(&format!("go 2;{between};open show \"show\";input 8 level 0 dB"));
        assert_eq!(session.capture(4), ["input 8 level 0 dB over 2 s"]);
        session.say("chase 2");
        assert!(session.seen().snapshot.state.mixer.switched(Switch::Mute).inputs.is_empty());
    }
}

#[test]
fn a_mix_that_one_show_hands_to_the_next_outlasts_a_chase_there() {
    let session = Session::new("cue = [{ number = 1, do = 'input 7 level -7 dB' }]");
    let next = session.path.with_file_name("next.toml");
    fs::write(&next, format!("format = 1\n{MICROPHONES}")).unwrap();
    session.say("go");
    session.bridge.open_show(&next).unwrap();
    session.say("chase 3;chase 1");
    assert_eq!(session.level(7), -7.0);
}

#[test]
fn opening_a_tuned_show_restores_its_tuning_and_no_other() {
    let session = Session::new(ACT);
    session.say("output 2 delay 12 ms");
    session.save(None);
    session.say("output 2 delay 1 ms;output 3 delay 5 ms");
    session.bridge.open_show(&session.path).unwrap();
    let seen = session.seen();
    let delay = |output| seen.snapshot.state.mixer.strip(Side::Output, n(output)).delay.time();
    assert_eq!([2, 3].map(delay), [Time::from_millis(12), Time::ZERO]);
}

#[test]
fn undo_brings_back_the_manual_changes_that_a_reset_has_cleared() {
    let session = Session::new(MICROPHONES);
    let changes = ["input 1 level -20 dB", "input 7 eq 1 bell 500 Hz 5 dB 1 oct"];
    session.say(&changes.join(";"));
    assert_eq!(session.manual_changes(), changes);
    session.edit(DocumentEdit::PrepareForReset);
    session.say("reset");
    assert_eq!(session.manual_changes(), [""; 0]);
    assert!(session.bridge.document().notice().is_some());
    session.edit(DocumentEdit::Undo);
    assert_eq!(session.manual_changes(), changes);
    assert_eq!(session.bridge.document().notice(), None);
}

#[test]
fn a_capture_far_from_the_standby_holds_only_what_was_changed() {
    let session = Session::new(MICROPHONES);
    session.say("go;input 8 level -8 dB");
    assert_eq!(session.capture(9), ["input 8 level -8 dB over 2 s"]);
}

#[test]
fn an_update_that_a_later_cue_overrides_says_so() {
    for (input, is_overridden) in [(2, false), (1, true)] {
        let session = Session::new(MICROPHONES);
        session.say(&format!("chase 3;input {input} level -4 dB"));
        session.edit(DocumentEdit::StoreManual(Script::Cue(cue(1))));
        assert_eq!(session.bridge.document().notice().is_some(), is_overridden);
    }
}

#[test]
fn closing_rescues_a_tablets_tuning_and_changes_that_a_save_left_out() {
    let rescued = |session: &Session| {
        let copy = session.bridge.rescue(session.path.parent().unwrap()).unwrap();
        copy.map(|path| fs::read_to_string(path).unwrap()).unwrap_or_default()
    };
    let session = Session::new(MICROPHONES);
    session.say("input 3 level 0 dB");
    assert_eq!(rescued(&session), "");
    session.say("output 12 delay 30 ms");
    assert!(rescued(&session).contains("output 12 delay 30 ms"));
    session.change("input 4 level off", "input 4 level -14 dB");
    session.save(None);
    assert!(rescued(&session).contains("input 4 level -14 dB"));
}

#[test]
fn moving_a_loudspeaker_of_a_built_in_rig_keeps_the_comments_on_that() {
    let session = Session::new("# As hung in May.\nrig = 'stereo'  # the house's own\n");
    session.change("speaker 2 none", "speaker 2 at 1 1 1");
    session.save(None);
    let text = fs::read_to_string(&session.path).unwrap();
    assert!(text.contains("# As hung in May.\n# the house's own\n"), "{text}");
}
