//! Lists, standby and running cues. Input fades follow a square law: half way up is a quarter.

use haasbox_unit::mixer::Switch;
use haasbox_unit::show::{ShowEvent, ShowRefusal};
use haasbox_unit::{Event, MidiPort, Outcome, Refusal, SampleRate, Unit};

use crate::rig::{Rig, cues, n};

const FADES: &str = "cue = [
  { number = 1, do = ['input 1 level 0 dB over 4 s', 'crosspoint 1 1 delay 40 ms over 4 s', 'at 3 s: input 3 level 0 dB'] },
  { number = 2, do = ['input 2 level 0 dB over 4 s'] },
]";

fn refused(refusal: ShowRefusal) -> Outcome {
    Outcome::Refused(refusal.into())
}

#[test]
fn go_takes_cues_in_the_order_of_their_parts() {
    let mut rig = Rig::new(&cues("2 1.10 1.9 1.9.0.0.1", ""));
    assert_eq!(rig.say("go;go;go;go").fired(), "1.9@0 1.9.0.0.1@0 1.10@0 2@0");
    assert_eq!(rig.ask("go"), refused(ShowRefusal::NothingInStandby));
    assert_eq!(rig.say("standby previous").standby(), "2");
}

#[test]
fn sequence_moves_as_in_the_examples_of_midi_show_control() {
    let numbers = "29.4 29.324.98.7 29.325 36.7 36.7.832 36.8 37 37.1 37.4.72.18.5";
    let mut rig = Rig::new(&cues(numbers, ""));
    assert_eq!(rig.say("load 29.324.98.7; midi1 F0 7F 7F 02 10 13 F7").standby(), "36.7");
    assert_eq!(rig.say("load 37.4.72.18.5; midi1 F0 7F 7F 02 10 14 F7").standby(), "36.7");
}

#[test]
fn a_timed_action_is_heard_on_its_sample_at_any_block_size() {
    let show = "setup.do = ['matrix diagonal', 'input 1 level off']
                cue = [{ number = 1, do = 'at 10.5 ms: input 1 level 0 dB over 1 s' }]";
    let [single, whole] = [1, 1000].map(|block| {
        let mut rig = Rig::new(show);
        rig.say("go");
        let (mut unit, mut sound) = (Unit::new(rig.control, SampleRate::HZ_48000), [[1.0; 1000]]);
        (0..1000).step_by(block).for_each(|at| unit.process(&mut sound, at..at + block));
        sound[0]
    });
    assert_eq!(single.iter().rposition(|&sample| sample == 0.0), Some(504));
    assert_eq!(single, whole);
}

#[test]
fn stop_holds_one_cue_and_its_fades_until_resume() {
    let mut rig = Rig::new(FADES);
    rig.say("go 1;go 2").wait(2.0).say("midi1 F0 7F 7F 02 10 02 31 F7").wait(10.0);
    [(1, 0.25), (2, 1.0), (3, 0.0)].into_iter().for_each(|(n, gain)| rig.assert_input(n, gain));
    let delay = |rig: &Rig| rig.state().mixer.crosspoint(n(1), n(1)).delay.at(rig.state().now);
    assert_eq!(delay(&rig).time().millis(), 20);
    rig.say("resume").wait(1.0);
    [(1, 0.5625), (3, 1.0)].into_iter().for_each(|(n, gain)| rig.assert_input(n, gain));
    assert_eq!(delay(&rig).time().millis(), 30);
}

#[test]
fn resume_leaves_a_level_that_was_set_meanwhile() {
    let mut rig = Rig::new(FADES);
    rig.say("go").wait(2.0).say("pause;input 1 level -20 dB;resume").wait(5.0).assert_input(1, 0.1);
}

#[test]
fn a_timax_stop_ends_the_actions_but_not_the_fades() {
    let mut rig = Rig::new(FADES);
    assert_eq!(rig.say("go").wait(1.0).state().show.live_actions, 1);
    rig.say("cancel 1").wait(5.0).assert_input(1, 1.0);
    rig.assert_input(3, 0.0);
    assert_eq!(rig.state().show.cue_clock.at(rig.state().now).millis(), 1000);
    rig.say("go").wait(2.0).say("stop all").wait(5.0).assert_input(2, 0.25);
}

#[test]
fn go_can_start_inside_a_cue_or_give_it_another_time() {
    let mut rig = Rig::new(FADES);
    rig.say("go 1 from 2.5 s").wait(0.5).assert_input(3, 1.0);
    rig.assert_input(1, 0.0);
    rig.say("go 2 over 10 s").wait(5.0).assert_input(2, 0.25);
}

#[test]
fn go_off_fades_out_what_a_cue_brought_in_or_does_what_it_says() {
    let mut rig = Rig::new(FADES);
    rig.say("go 2").wait(4.0).say("go off").wait(2.0).assert_input(2, 0.25);
    let mut rig =
        Rig::new("cue = [{ number = 1, do = 'input 1 level 0', off = 'input 1 level -20' }]");
    rig.say("go;go off 1").assert_input(1, 0.1);
}

#[test]
fn a_cue_follows_on_unless_it_was_taken_early() {
    let show = "cue = [{ number = 1, follow = 2 }, { number = 3 }, { number = 4 },
                       { number = 2, follow = 'end', do = 'at 1 s: input 1 level 0 over 3 s' }]";
    assert_eq!(Rig::new(show).say("go").wait(20.0).fired(), "1@0 2@2 3@6");
    assert_eq!(Rig::new(show).say("go").wait(1.0).say("go").wait(20.0).fired(), "1@0 2@1 3@5");
}

#[test]
fn a_macro_acts_where_its_cue_fires_it() {
    let mut rig = Rig::new(
        "macro = [{ number = 7, do = ['input 1-2 level 0'] }]
         cue = [{ number = 1, do = ['fire 7', 'input 2 level -20'] }]",
    );
    rig.say("go").assert_input(1, 1.0);
    rig.assert_input(2, 0.1);
    assert_eq!(rig.ask("fire 8"), refused(ShowRefusal::NoSuchMacro(8)));
}

#[test]
fn a_loop_that_takes_no_time_is_broken_and_one_that_does_runs_on() {
    let loops = [
        "'go 1'",
        "'at 0.001 ms: go 1'",
        "['go 1', 'go 1']",
        "['clock set 00:00:00:00', 'clock start']",
    ];
    for actions in loops {
        let mut rig = Rig::new(&format!(
            "cue = [{{ number = 1, timecode = '00:00:00:00', do = {actions} }}]"
        ));
        rig.say("go").wait(1.0);
        let endless = Refusal::Show(ShowRefusal::EndlessLoop);
        let is_report = |event: &Event| matches!(*event, Event::Show(ShowEvent::Refused(_, it)) if it == endless);
        assert!(rig.events.iter().any(|(_, event)| is_report(event)), "{actions}");
        // A clock that is left running has nothing to do before midnight.
        assert!(rig.control.next_due().is_none_or(|due| due.seconds() > 86_000.0), "{actions}");
    }
    let mut rig = Rig::new("cue = [{ number = 1, do = 'at 10 ms: go 1' }]");
    assert_eq!(rig.say("go").wait(5.0).timed().len(), 501);
}

#[test]
fn taking_a_sequence_twice_is_no_loop() {
    let mut rig = Rig::new(&[cues("1", "do = 'at 1 s: go 2'"), cues("2", "")].concat());
    assert_eq!(rig.say("go 1").wait(2.0).say("go 1").wait(2.0).fired(), "1@0 2@1 1@2 2@3");
    assert!(!rig.state().show.is_looping);

    let mut rig = Rig::new(&cues("1", "do = 'at 1 s: go 1'"));
    assert!(rig.say("go 1").wait(2.5).state().show.is_looping);
}

#[test]
fn eight_lists_can_be_open_and_a_closed_one_keeps_its_place() {
    let mut rig =
        Rig::new(&(1..=9).map(|list| cues("1 2", &format!("list = {list}"))).collect::<String>());
    assert_eq!(rig.ask("go 1 list 2"), refused(ShowRefusal::ListClosed(n(2))));
    assert_eq!(rig.say("open list 2;go").standby(), "2 2");
    assert_eq!(rig.say("close list 2;go;open list 2").standby(), "- 2");
    (3..=8).for_each(|list| _ = rig.say(&format!("open list {list}")));
    assert_eq!(rig.ask("open list 9"), refused(ShowRefusal::TooManyLists));
}

#[test]
fn the_standby_runs_from_path_to_path_and_skips_a_closed_one() {
    let mut rig =
        Rig::new(&[cues("1", ""), cues("5 6", "path = 2"), cues("8", "path = 3")].concat());
    assert_eq!(rig.say("go").standby(), "5");
    assert_eq!(rig.say("close path 2").standby(), "8");
    assert!(matches!(rig.ask("go 6"), Outcome::Refused(_)));
    assert_eq!(rig.say("open path 2").standby(), "5");
}

#[test]
fn restore_undoes_all_off_exactly_however_often_that_came() {
    let mut rig = Rig::new(&format!("list = [{{ number = 1, notes_off = [3] }}]\n{FADES}"));
    rig.say("output 2 mute;playback 1 play \"rain\";clock start;go").wait(2.0);
    rig.say("all off").wait(1.0).say("all off").wait(1.0);
    assert_eq!(rig.state().mixer.switched(Switch::Mute).outputs.bits(), u64::MAX);
    assert_eq!(rig.sent()[0].2, [0xB2, 123, 0]);
    rig.say("restore").wait(1.0).assert_input(1, 0.5625);
    let state = rig.state();
    assert_eq!(state.mixer.switched(Switch::Mute).outputs.bits(), 0b10);
    assert_eq!(state.playback.player(n(1)).unwrap().position(state.now).millis(), 3000);
    assert_eq!(state.show.lists[0].unwrap().clock.timecode(state.now).to_string(), "00:00:03:00");
    assert_eq!(rig.ask("restore"), Outcome::Ignored);
}

#[test]
fn reset_goes_to_the_top_and_does_only_what_its_flags_say() {
    let mut rig = Rig::new(FADES);
    assert_eq!(rig.say("go").wait(5.0).say("reset").standby(), "1");
    rig.assert_input(1, 0.0);
    rig.say("go")
        .wait(5.0)
        .say("midi1 F0 7F 7F 02 10 06 00 15 20 00 F7;reset")
        .assert_input(1, 1.0);
    assert_eq!(rig.standby(), "1");
}

#[test]
fn midi_in_a_cue_goes_out_unless_it_is_ours_and_filtered() {
    let (ours, lighting) = ("F0 7F 7F 02 10 06 00 00 00 7F F7", "F0 7F 01 02 01 01 35 F7");
    let mut rig =
        Rig::new(&format!("cue = [{{ number = 1, do = ['midi1 {ours}', 'midi2 {lighting}'] }}]"));
    let ports = |rig: &mut Rig| rig.sent().into_iter().map(|sent| sent.1).collect::<Vec<_>>();
    assert_eq!(ports(rig.say("go")), MidiPort::BOTH);
    rig.assert_input(1, 1.0);
    assert_eq!(ports(rig.say("midi1 F0 7F 7F 02 10 06 00 18 00 02 F7;go 1")), [MidiPort::Two]);
}

#[test]
fn an_image_is_recalled_by_its_tracking_number() {
    let mut rig = Rig::new("image = [{ number = 5, levels = ['off', -20], delays = [0, 12.5] }]");
    let crosspoint = *rig.say("midi2 B0 02 05").state().mixer.crosspoint(n(3), n(2));
    assert!((crosspoint.level.target().0 - 0.1).abs() < 1e-6);
    assert_eq!(crosspoint.delay.target().time().units(10_000), 125);
    assert_eq!(rig.ask("input 1 image 6"), Outcome::Refused(Refusal::NoSuchImage(6)));
}
