//! How far a show has got, as a host's project keeps it.

use haasbox_protocol::words::Words;
use haasbox_unit::mixer::Switch;
use haasbox_unit::show::{PreparedShow, ProjectSnapshot};
use haasbox_unit::{Command, Handoff, Outcome};

use crate::rig::{Rig, cues, in_real_time, parse};

/// A unit that had another show open, and has loaded what `old` saved.
fn reopened(old: &Rig, toml: &str) -> Rig {
    let mut snapshot = ProjectSnapshot::default();
    in_real_time(|| old.control.capture_project(&mut snapshot));
    let mut project = Rig::new("");
    let say = |rig: &mut Rig, commands: Vec<Command>| {
        for words in commands.iter().map(|command| Words(command).to_string()) {
            assert!(!matches!(rig.ask(&words), Outcome::Refused(_)), "{words}");
        }
    };
    say(&mut project, snapshot.commands());
    project.receive(Handoff::Show(Some(PreparedShow::resumed(parse(toml).show, 1))));
    say(&mut project, snapshot.places().unwrap());

    let mut rig = Rig::new(&cues("77", "do = ['at 1 s: output 9 mute']"));
    rig.wait(100.0).say("output 5 mute;all off;go").fired();
    in_real_time(|| rig.control.load_project(&mut project.control));
    rig
}

fn muted(rig: &Rig) -> u64 {
    rig.state().mixer.switched(Switch::Mute).outputs.bits()
}

#[test]
fn a_list_that_has_ended_does_not_start_again() {
    let show = cues("1 2", "");
    assert_eq!(reopened(Rig::new(&show).say("go"), &show).standby(), "2");
    assert_eq!(reopened(Rig::new(&show).say("go;go"), &show).standby(), "-");
}

#[test]
fn closed_paths_stay_closed_and_closed_lists_keep_their_place() {
    let open = (1..=8).map(|list| format!("[[list]]\nnumber = {list}\nopen = true\n"));
    let show = open.collect::<String>()
        + &[cues("1", ""), cues("2", "path = 2"), cues("3", "path = 3")].concat()
        + &[cues("7 8", "list = 9"), cues("9", "list = 9\npath = 2")].concat();
    let mut old = Rig::new(&show);
    old.say("close list 8;open list 9;load 8;close path 2;close list 9;open list 8");

    let mut rig = reopened(&old, &show);
    assert_eq!(rig.say("go").standby(), "3 - - - - - - -");
    assert_eq!(rig.say("close list 8;open list 9").standby(), "3 - - - - - - 8");
    assert_eq!(rig.say("go 8").standby(), "3 - - - - - - -");
}

#[test]
fn restore_undoes_the_all_off_of_the_project_and_not_that_of_the_unit_before() {
    let mut old = Rig::new("");
    old.say("output 2 mute");
    let mut rig = reopened(&old, "");
    assert_eq!((rig.ask("restore"), muted(rig.wait(2.0))), (Outcome::Ignored, 0b10));

    let mut rig = reopened(old.say("all off;all off does none"), "");
    assert_eq!((muted(&rig), rig.state().show.is_all_off), (u64::MAX, true));
    assert!(rig.state().device.settings.all_off.is_empty());
    assert_eq!(muted(rig.say("restore")), 0b10);

    let mut rig = reopened(old.say("output 3 unmute"), "");
    assert_eq!(muted(&rig), !0b100);
    assert_eq!(muted(rig.say("restore")), 0b10);
}

#[test]
fn a_list_that_all_off_stopped_waits_for_restore_unless_it_had_been_started_again() {
    let show = "[[list]]\nnumber = 1\nclock = 'generator'\n".to_owned()
        + &cues("1", "timecode = '00:00:02:00'")
        + &cues("2", "timecode = '00:00:06:00'");
    let mut old = Rig::new(&show);
    let mut rig = reopened(old.say("all off"), &show);
    assert_eq!(rig.say("generator run 00:00:00:00").wait(4.0).fired(), "");
    assert_eq!(rig.say("restore").wait(4.0).fired(), "2@106");

    let mut rig = reopened(old.say("clock start"), &show);
    assert_eq!(rig.say("generator run 00:00:00:00").wait(4.0).fired(), "1@102");
}
