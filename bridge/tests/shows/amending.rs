//! Editing the show while it runs.

use haasbox_unit::show::PreparedShow;
use haasbox_unit::{Handoff, Outcome};

use crate::rig::{Rig, cues, n, parse};

impl Rig {
    fn amend(&mut self, toml: &str) -> &mut Self {
        self.receive(Handoff::Show(Some(PreparedShow::amended(parse(toml).show, 1))));
        self
    }

    fn clock(&self) -> String {
        self.state().show.lists[0].unwrap().clock.timecode(self.state().now).to_string()
    }
}

fn after(before: &str, words: &str, edited: &str) -> String {
    let mut rig = Rig::new(&cues(before, ""));
    rig.say(words).amend(&cues(edited, "")).standby()
}

#[test]
fn the_standby_stays_and_moves_on_only_if_its_cue_is_removed() {
    assert_eq!(after("1 2 3", "go", "0.5 1 1.5 2 3"), "2");
    assert_eq!(after("1 2 3", "go", "1 3"), "3");
    assert_eq!(after("1 2 3", "go", "1"), "-");
}

#[test]
fn a_list_that_has_ended_starts_again_only_with_a_new_last_cue() {
    assert_eq!(after("1 2", "go;go", "0.5 1 2"), "-");
    assert_eq!(after("1 2", "go;go", "1"), "-");
    assert_eq!(after("1 2", "go;go", "1 2 3"), "3");
    assert_eq!(Rig::new("").amend(&cues("1 2", "")).standby(), "1");
}

#[test]
fn a_running_cue_does_what_is_still_to_come_as_edited_and_nothing_twice() {
    let show =
        |actions: &str| cues("1", &format!("follow = '6 s'\ndo = [{actions}]")) + &cues("2", "");
    let mut rig = Rig::new(&show("'input 1 level 0', 'at 4 s: input 2 level 0'"));
    rig.say("go").wait(2.0).say("input 1 level off");
    let actions = "'input 1 level 0', 'at 1 s: input 3 level 0', 'at 5 s: input 2 level -20'";
    rig.amend(&(cues("0.5", "") + &show(actions))).wait(2.5).assert_input(2, 0.0);
    assert_eq!(rig.wait(2.0).fired(), "1@0 2@6");
    (1..).zip([0.0, 0.1, 0.0]).for_each(|(input, gain)| rig.assert_input(input, gain));
}

#[test]
fn a_cue_that_paused_itself_carries_on_from_the_same_action() {
    let show = cues("1", "do = ['input 1 level 0', 'pause', 'input 2 level 0']");
    let mut rig = Rig::new(&show);
    rig.say("go;input 1 level off").wait(1.0).amend(&(show + &cues("2", ""))).assert_input(2, 0.0);
    rig.say("resume").assert_input(2, 1.0);
    rig.assert_input(1, 0.0);
}

#[test]
fn a_cue_that_is_edited_while_it_pauses_itself_neither_skips_nor_repeats() {
    let show = |actions: &str| {
        let action =
            |it| if it == 'p' { "'pause',".into() } else { format!("'input {it} level 0',") };
        cues("1", &format!("do = [{}]", actions.chars().map(action).collect::<String>()))
    };
    for (before, edited, on_resuming) in [
        ("1p2", "1p23", "23"),
        ("1p2", "31p2", "2"),
        ("1p", "1p3", "3"),
        ("1p23", "1p", ""),
        ("1p23", "123", "23"),
        ("1p23", "1", ""),
        ("1p2p3", "1p3p2", "3"),
    ] {
        let mut rig = Rig::new(&show(before));
        rig.say("go;input 1 level off").wait(1.0).amend(&show(edited)).say("resume").wait(1.0);
        println!("{before} to {edited}");
        for input in 1..=3 {
            rig.assert_input(input, u8::from(on_resuming.contains(&input.to_string())).into());
        }
    }
}

#[test]
fn a_follow_leads_to_a_cue_that_is_put_in_after_its_own() {
    let first = cues("1", "follow = '6 s'");
    for (words, fired) in [("go", "1@0 1.5@6"), ("go;load 3", "1@0")] {
        let mut rig = Rig::new(&(first.clone() + &cues("2 3", "")));
        rig.say(words).wait(2.0).amend(&(first.clone() + &cues("1.5 2 3", "")));
        assert_eq!(rig.wait(9.0).fired(), fired);
    }
}

#[test]
fn a_chase_that_an_edit_overtakes_is_made_in_the_edited_show() {
    let show = |level| cues("1", &format!("do = ['input 1 level {level}']")) + &cues("2", "");
    let mut rig = Rig::new(&show(0));
    rig.ask("chase 2");
    let mut outdated = rig.control.take_chase_job().unwrap();
    outdated.run();
    rig.amend(&(cues("0.5", "") + &show(-20))).receive(Handoff::Chase(Some(outdated)));
    rig.chase(0.0);
    rig.wait(1.0).assert_input(1, 0.1);
    assert_eq!(rig.standby(), "2");
}

#[test]
fn a_list_that_is_added_during_all_off_is_held_too() {
    let timed = "[[list]]\nnumber = 2\nopen = true\nclock = 'generator'\n".to_owned()
        + &cues("8", "list = 2\ntimecode = '00:00:02:00'")
        + &cues("9", "list = 2\ntimecode = '00:00:06:00'");
    let mut rig = Rig::new(&cues("1", ""));
    rig.say("all off").amend(&(cues("1", "") + &timed)).say("generator run 00:00:00:00");
    assert_eq!(rig.wait(4.0).fired(), "");
    assert_eq!(rig.say("restore").wait(4.0).fired(), "9@6");
}

#[test]
fn macros_and_off_actions_run_on_and_a_removed_cue_ends() {
    let kept = "[[macro]]\nnumber = 3\ndo = ['at 2 s: input 1 level 0']\n".to_owned()
        + &cues("2", "off = ['at 2 s: input 2 level 0']");
    let mut rig = Rig::new(&(kept.clone() + &cues("1", "do = ['at 2 s: input 3 level 0']")));
    rig.say("fire 3;go off 2;go 1").wait(1.0).amend(&kept).wait(1.5);
    (1..).zip([1.0, 1.0, 0.0]).for_each(|(input, gain)| rig.assert_input(input, gain));
}

#[test]
fn the_clocks_run_on_and_a_cue_put_behind_them_does_not_go() {
    let show = cues("3", "timecode = '00:00:05:00'");
    let mut rig = Rig::new(&show);
    rig.say("clock start;show clock start").wait(3.0);
    let behind = cues("1", "timecode = '00:00:01:00'") + &cues("2", "show_clock = '2 s'");
    assert_eq!(rig.amend(&(behind + &show)).clock(), "00:00:03:00");
    assert_eq!(rig.wait(3.0).fired(), "3@5");
}

#[test]
fn a_follow_that_is_shortened_into_the_past_does_not_go() {
    let show = |follow: &str| cues("1", &format!("follow = '{follow}'")) + &cues("2", "");
    let mut rig = Rig::new(&show("9 s"));
    assert_eq!(rig.say("go").wait(3.0).amend(&show("2 s")).wait(9.0).fired(), "1@0");
}

#[test]
fn all_off_still_holds_a_list_that_follows_timecode() {
    let show = "[[list]]\nnumber = 1\nclock = 'generator'\n".to_owned()
        + &cues("1", "timecode = '00:00:02:00'")
        + &cues("2", "timecode = '00:00:06:00'");
    let mut rig = Rig::new(&show);
    rig.say("all off").amend(&(show + &cues("3", ""))).say("generator run 00:00:00:00");
    assert_eq!(rig.wait(4.0).fired(), "");
    assert_eq!(rig.say("restore").wait(4.0).fired(), "2@6");
}

#[test]
fn closed_paths_and_lists_stay_closed_and_go_off_knows_the_last_cue() {
    let show =
        cues("1", "do = ['input 1 level 0']") + &cues("5", "path = 2") + &cues("7 8", "list = 2");
    let mut rig = Rig::new(&show);
    rig.say("go;close path 2;open list 2;load 8;close list 2").amend(&(cues("0.5", "") + &show));
    assert!(matches!(rig.ask("go 5"), Outcome::Refused(_)));
    assert_eq!(rig.standby(), "-");
    assert_eq!(rig.say("open list 2").standby(), "- 8");
    rig.say("go off").assert_input(1, 0.0);
}

#[test]
fn a_list_takes_its_edited_clock_and_a_new_one_opens_if_it_says_so() {
    let mut rig = Rig::new(&cues("1", ""));
    rig.say("generator run 01:00:00:00").wait(1.0);
    let lists = "list = [{ number = 1, clock = 'generator' }, { number = 2, open = true }]\n";
    rig.amend(&format!("{lists}{}{}", cues("1", ""), cues("9", "list = 2")));
    assert_eq!((rig.clock(), rig.standby()), ("01:00:01:00".into(), "1 9".into()));
}

#[test]
fn a_chase_still_starts_from_the_top_but_without_a_loudspeaker_that_was_removed() {
    let speaker = |output, x| format!("[[speaker]]\noutput = {output}\nposition = [{x}, 3, 0]\n");
    let show = speaker(1, -2)
        + &cues("1", "do = ['input 2 at 2 3 0']")
        + &cues("2", "do = ['input 1 level 0']");
    let mut rig = Rig::new(&(speaker(2, 2) + &show));
    rig.say("input 1 level -20;go;go;speaker 2 none").amend(&show).say("chase 2").wait(1.0);
    rig.assert_input(1, 0.1);
    assert_eq!(rig.state().mixer.crosspoint(n(2), n(2)).level.target().0, 0.0);
}
