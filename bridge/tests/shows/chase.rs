//! Chase, against really running the show from the top.

use haasbox_unit::mixer::Switch;
use haasbox_unit::show::{PreparedShow, ShowEvent};
use haasbox_unit::{Channel, Event, Handoff, Side, Time};

use crate::rig::{Rig, n, parse};

const SETUP: &str = "rig = 'ring'\nsetup.do = ['output * level 0', 'input 4 at 0 3 0']\n";

/// Cues at every second, with overlapping fades, glides, moves, files and timed actions.
fn random_show(seed: u64, list: &str, keys: impl Fn(u32) -> String) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut show = format!("{SETUP}list = [{{ number = 1, {list} }}]\n");
    for cue in 1..=30 {
        let actions = (0..3).map(|_| {
            let (channel, amount, over) = (random.u8(1..4), random.u8(0..30), random.f32() * 4.0);
            let action = match random.u8(0..8) {
                0 => format!("input {channel} level -{amount} over {over} s"),
                1 => format!("crosspoint {channel} 2 level -{amount} over {over} s"),
                2 => format!("crosspoint {channel} 2 delay {amount} over {over} s"),
                3 => format!("input 4 move to {} {channel} 0 over {over} s", amount / 5),
                4 => format!("playback {channel} play \"rain\""),
                5 => format!("group {channel} level -{amount} over {over} s"),
                6 => format!("reverb 1 send input {channel} level -{amount} over {over} s"),
                _ => format!("output {channel} level -{amount} over {over} s"),
            };
            format!("'at {} ms: {action}'", random.u32(0..3) * 700)
        });
        let actions = actions.collect::<Vec<_>>().join(", ");
        show += &format!("[[cue]]\nnumber = {cue}\n{}\ndo = [{actions}]\n", keys(cue));
    }
    show
}

fn by_timecode(seed: u64, list: &str) -> String {
    random_show(seed, list, |cue| format!("timecode = '00:00:{cue:02}:00'"))
}

/// Every value that the shows above can change, and how near it has to be.
fn readings(rig: &Rig) -> Vec<(f64, f64)> {
    let (state, mut readings) = (rig.state(), Vec::new());
    let (now, mixer) = (state.now, &state.mixer);
    for channel in Channel::all().take(4) {
        let gains = [
            mixer.strip_gain(Side::Input, channel, now),
            mixer.strip_gain(Side::Output, channel, now),
            state.groups.gain(n(channel.index() + 1), now),
            state.reverbs.engine(n(1)).send_gain(channel, now),
        ];
        readings.extend(gains.map(|gain| (gain.0.into(), 1e-4)));
        // The panner steps on a grid of the unit's own time, which a chase shifts.
        let near = if channel == n(4) { 0.05 } else { 1e-4 };
        readings.push((mixer.crosspoint_gain(channel, n(2), now).0.into(), near));
        readings
            .push((mixer.crosspoint(channel, n(2)).delay.at(now).time().seconds(), near / 50.0));
        let player = state.playback.player(channel);
        readings.push((player.map_or(-1.0, |player| player.position(now).seconds()), 1e-6));
    }
    let place = state.stage.sources[3].position(now).unwrap();
    readings.extend([place.x, place.y].map(|metres| (metres.into(), 1e-3)));
    readings
}

/// They must agree now, and go on agreeing.
#[track_caller]
fn assert_alike(chased: &mut Rig, run: &mut Rig) {
    for step in 0..12 {
        assert_eq!(chased.standby(), run.standby());
        for (place, (a, b)) in readings(chased).into_iter().zip(readings(run)).enumerate() {
            assert!(
                (a.0 - b.0).abs() <= a.1,
                "step {step}, reading {place}: {} is not {}",
                a.0,
                b.0
            );
        }
        chased.wait(0.31);
        run.wait(0.31);
    }
}

#[test]
fn a_chase_to_a_timecode_matches_the_run() {
    for seed in 0..8 {
        let show = by_timecode(seed, "rate = 25");
        let [mut chased, mut run] = [(); 2].map(|()| Rig::new(&show));
        run.say("clock start").wait(17.4);
        assert_alike(chased.say("chase 00:00:17:10"), &mut run);
    }
}

#[test]
fn a_chase_backwards_undoes_the_later_cues() {
    let show = by_timecode(8, "rate = 25");
    let [mut chased, mut run] = [(); 2].map(|()| Rig::new(&show));
    chased.say("clock start").wait(28.0).say("chase 00:00:03:05");
    assert_alike(&mut chased, run.say("clock start").wait(3.2));
}

#[test]
fn a_chase_into_a_cue_matches_an_operator_who_keeps_to_the_usual_times() {
    for seed in 0..8 {
        let show = random_show(seed, "rate = 25", |_| "usually_after = '1.5 s'".into());
        let [mut chased, mut run] = [(); 2].map(|()| Rig::new(&show));
        (0..20).for_each(|_| _ = run.wait(1.5).say("go"));
        assert_alike(chased.say("chase 20 plus 0.9 s"), run.wait(0.9));
    }
}

#[test]
fn a_chase_to_a_cue_matches_an_operator_who_waits_for_quiet() {
    let show =
        random_show(
            9,
            "rate = 25",
            |cue| if cue % 3 == 0 { "follow = 1".into() } else { String::new() },
        );
    let [mut chased, mut run] = [(); 2].map(|()| Rig::new(&show));
    while run.standby() != "26" {
        run.say("go").wait(30.0);
    }
    assert_alike(chased.say("chase 26;go"), run.say("go"));
}

#[test]
fn a_playhead_that_jumps_is_followed_though_the_chase_takes_time() {
    let show = by_timecode(10, "clock = 'host'");
    let [mut chased, mut run] = [(); 2].map(|()| Rig::new(&show));
    run.say("transport playing at 0 s").wait(12.05);
    chased.ask("transport playing at 11.95 s");
    chased.chase(0.1);
    assert_eq!(chased.fired(), "12@0.05");
    assert_alike(&mut chased, &mut run);
}

#[test]
fn a_show_that_opens_in_mid_timeline_is_set_up_and_chased() {
    let show = by_timecode(12, "clock = 'host'");
    let [mut late, mut run] = ["", &show].map(Rig::new);
    late.say("transport playing at 9.3 s");
    late.receive(Handoff::Show(Some(PreparedShow::new(parse(&show).show, 2, None))));
    late.chase(0.0);
    assert_alike(&mut late, run.say("transport playing at 0 s").wait(9.3));
}

#[test]
fn a_stopped_playhead_holds_fades_and_files_until_it_moves() {
    let show = by_timecode(11, "clock = 'host'");
    let [mut chased, mut run] = [(); 2].map(|()| Rig::new(&show));
    run.say("transport playing at 0 s").wait(20.5).say("transport stopped at 20.5 s").wait(3.0);
    assert_alike(chased.say("transport stopped at 20.5 s").wait(7.0), &mut run);
    let mut unbroken = Rig::new(&show);
    unbroken.say("transport playing at 0 s").wait(20.5);
    assert_alike(chased.say("transport playing at 20.5 s"), &mut unbroken);
}

#[test]
fn a_chase_sends_nothing_keeps_what_no_cue_touches_and_holds_back_a_go() {
    let mut rig = Rig::new(
        "cue = [{ number = 1, do = ['input 1 level -20', 'send midi port 1 C0 01'] },
                { number = 2, do = 'input 1 level 0' }]",
    );
    rig.say("go;go;input 9 level -20").sent();
    rig.ask("chase 2");
    rig.ask("go");
    rig.chase(0.05);
    assert!(rig.events.iter().all(|(_, event)| !matches!(event, Event::SendMidi(..))));
    assert_eq!(rig.fired(), "2@0.05");
    rig.assert_input(1, 1.0);
    rig.assert_input(9, 0.1);
}

#[test]
fn a_chase_through_hours_of_a_fast_loop_is_given_up() {
    let mut rig =
        Rig::new("cue = [{ number = 1, timecode = '00:00:00:00', do = 'at 1 ms: go 1' }]");
    rig.say("chase 10:00:00:00");
    assert!(rig.events.iter().any(|(_, event)| *event == Event::Show(ShowEvent::ChaseAbandoned)));
    assert_eq!(rig.standby(), "1");
}

#[test]
fn a_chase_leaves_the_bands_and_crosspoints_that_no_cue_names() {
    let mut rig = Rig::new(
        "[[cue]]\nnumber = 1\ndo = ['input 1 eq 1 high pass 80 Hz', 'crosspoint 1 1 level 0', \
         'crosspoint 2 2 level 0', 'input 1 follows tracker 7']\n[[cue]]\nnumber = 2",
    );
    rig.say("output 5 eq 1 bell 400 Hz -4 dB;crosspoint 1 2 level -20;chase 2");
    let state = rig.state();
    for (side, channel) in [(Side::Input, 1), (Side::Output, 5)] {
        assert!(state.eq.strip(side, n(channel)).active.contains(n(1)));
    }
    let levels = [1, 2].map(|output| state.mixer.crosspoint(n(1), n(output)).level.target().0);
    assert!(levels[0] == 1.0 && (levels[1] - 0.1).abs() < 1e-6, "{levels:?}");
    assert_eq!(state.stage.trackers.followed[0], Some(7));
}

#[test]
fn a_change_made_while_a_chase_is_worked_out_outlasts_it() {
    let mut rig = Rig::new("cue = [{ number = 1, do = 'input 1-2 level 0' }, { number = 2 }]");
    rig.ask("chase 2");
    rig.ask("input 2 level -20");
    rig.chase(0.05);
    rig.assert_input(1, 1.0);
    rig.assert_input(2, 0.1);
}

#[test]
fn a_chase_that_never_comes_back_is_given_up_aloud_and_a_stop_does_not_wait_for_it() {
    let mut rig =
        Rig::new("cue = [{ number = 1, do = 'input 1 level 0 over 4 s' }, { number = 2 }]");
    rig.say("go").wait(2.0).ask("chase 1");
    let _lost = rig.control.take_chase_job();
    rig.ask("pause");
    // The square law is at a quarter when half of the time has gone.
    rig.wait(3.0).assert_input(1, 0.25);
    let is_abandoned = |(_, event): &(_, Event)| *event == Event::Show(ShowEvent::ChaseAbandoned);
    assert!(!rig.events.iter().any(is_abandoned));
    assert!(rig.wait(20.0).events.iter().any(is_abandoned));
}

#[test]
fn a_chase_through_ten_hours_of_moves_ends_where_the_last_lap_does() {
    let lap = |number, x, next| {
        format!(
            "[[cue]]\nnumber = {number}\n{}do = ['input 1-24 move to {x} 2 0 over 2 s', \
             'at 1 s: crosspoint 30 1 level -{number}', 'at 2 s: go {next}']\n",
            if number == 1 { "timecode = '00:00:00:00'\n" } else { "" }
        )
    };
    let show = format!("{SETUP}{}{}", lap(1, -4, 2), lap(2, 4, 1));
    let [mut chased, mut run] = [(); 2].map(|()| Rig::new(&show));
    run.say("clock start").wait(9.5);
    assert_alike(chased.say("chase 10:00:01:15"), &mut run);
}

#[test]
fn a_chase_carries_out_an_edit_of_the_set_up_cue() {
    let show =
        |actions| format!("setup.do = [{actions}]\ncue = [{{ number = 1 }}, {{ number = 2 }}]");
    let mut rig = Rig::new(&show("'input 1 level 0', 'input 2 level 0', 'input 3 level 0'"));
    rig.say("go;input 3 level -20");
    let edited = parse(&show("'input 1 level -20', 'input 3 level -40'")).show;
    rig.receive(Handoff::Show(Some(PreparedShow::amended(edited, 1))));
    rig.assert_input(1, 1.0);
    rig.say("chase 2");
    for (input, gain) in [(1, 0.1), (2, 0.0), (3, 0.1)] {
        rig.assert_input(input, gain);
    }
}

#[test]
fn a_timed_go_retimes_a_recall_that_names_no_time() {
    let mut rig = Rig::new(
        "image = [{ number = 1, levels = [0], delays = [100] }]
         cue = [{ number = 3, do = 'input 1 image 1' }]",
    );
    let state = rig.say("go 3 over 10 s").wait(5.0).state();
    let point = state.mixer.crosspoint(n(1), n(1));
    assert_eq!([point.level.end(), point.delay.end()], [Time::from_millis(10_000); 2]);
}

#[test]
fn a_chase_keeps_all_off_in_force_but_not_on_outputs_that_have_been_opened_by_hand() {
    let muted = |rig: &Rig| rig.state().mixer.switched(Switch::Mute).outputs.bits();
    let mut rig = Rig::new("cue = [{ number = 1, do = 'output 3 mute on' }, { number = 2 }]");
    assert_eq!(muted(rig.say("all off;chase 2")), u64::MAX);
    assert_eq!(muted(rig.say("restore")), 0b100);
    assert_eq!(muted(rig.say("all off;output 1 mute off;chase 1")), !1 & !0b100);
}
