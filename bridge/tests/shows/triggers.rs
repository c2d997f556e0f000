//! Notes, program changes, contacts and clocks.

use haasbox_unit::Outcome;

use crate::rig::{Rig, cues};

#[test]
fn a_loud_note_on_its_channel_takes_the_cues_that_share_it_in_turn() {
    let mut rig = Rig::new(&cues("1 2", "note = 60\nchannel = 3"));
    assert_eq!(["midi1 92 3C 3F", "midi1 90 3C 7F"].map(|it| rig.ask(it)), [Outcome::Ignored; 2]);
    assert_eq!(rig.say("midi1 92 3C 40;midi2 92 3C 7F;midi1 92 3C 7F").fired(), "1@0 2@0 1@0");
}

#[test]
fn a_program_change_is_a_cue_number_until_a_cue_names_one() {
    let mut rig = Rig::new(&cues("1 5 130", ""));
    assert_eq!(rig.say("midi1 C0 00;midi1 C0 05;midi1 C1 02").fired(), "1@0 5@0 130@0");
    let mut rig = Rig::new(&[cues("5", ""), cues("12.4", "program = 15")].concat());
    assert_eq!(rig.ask("midi1 C0 05"), Outcome::Ignored);
    assert_eq!(rig.say("midi2 C2 0F").fired(), "12.4@0");
}

#[test]
fn a_contact_is_locked_out_until_it_has_been_quiet_for_a_second() {
    let mut rig = Rig::new(&cues("3 4 259", ""));
    rig.say("gpi cue address 3;gpi playback address 3");
    for _ in 0..2 {
        assert_eq!(rig.wait(0.75).ask("gpi cue address 4"), Outcome::Ignored);
    }
    assert_eq!(rig.wait(1.0).say("gpi cue address 4").fired(), "3@0 259@0 4@2.5");
}

#[test]
fn cues_go_by_the_show_clock_and_daily_by_the_time_of_day() {
    let mut rig =
        Rig::new(&[cues("1", "show_clock = '90 s'"), cues("2", "time_of_day = '00:01'")].concat());
    assert_eq!(rig.say("show clock run 80 s").wait(100.0).fired(), "1@10");
    assert_eq!(rig.say("date 2028-02-28 23:59:00").wait(100_000.0).fired(), "2@220 2@86620");
    let date = rig.state().clocks.date(rig.state().now).unwrap();
    assert_eq!(date.to_string(), "2028-03-01 03:45:40");
}

#[test]
fn no_trigger_works_while_cues_are_disabled() {
    let mut rig = Rig::new(&cues("1", "timecode = '00:00:01:00'"));
    let triggers = haasbox_unit::device::Triggers { tracking: true, playback: true, cues: false };
    let command = haasbox_unit::device::DeviceCommand::Triggers(triggers).into();
    rig.control.apply(&command, haasbox_unit::Origin::Local);
    assert!(matches!(rig.ask("go"), Outcome::Refused(_)));
    assert_eq!(rig.say("clock start").wait(2.0).fired(), "");
}
