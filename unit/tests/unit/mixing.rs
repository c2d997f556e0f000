//! Sources, strips and crosspoints.

use std::f32::consts::FRAC_PI_2;

use haasbox_unit::group::GroupCommand;
use haasbox_unit::mixer::{DelayMove, MixCommand, Pattern, Source, Switch, TableKind};
use haasbox_unit::*;

use crate::rig::*;

fn fade_input_1(level: Level, millis: u64, curve: FadeCurve) -> MixCommand {
    let fade = Fade { time: Time::from_millis(millis), curve };
    MixCommand::Level { strips: inputs(&[1]), level, fade }
}

#[test]
fn is_silent_at_power_on() {
    assert_eq!(Rig::new().gains(), [0.0; 4]);
}

#[test]
fn straight_through_is_bit_exact_from_the_first_frame() {
    let signal = |channel, frame| ((channel * 1000 + frame) as f32).sin();
    let outputs = Rig::straight_through().play(500, signal);
    for (channel, output) in outputs.iter().enumerate() {
        assert!(output.iter().enumerate().all(|(frame, &sample)| sample == signal(channel, frame)));
    }
}

#[test]
fn levels_and_polarities_multiply_along_a_path() {
    let mut rig = Rig::straight_through();
    let (one, fade) = (set(&[1]), Fade::NONE);
    rig.apply(MixCommand::SourceLevel { inputs: one, source: Source::Live, level: db(-1.0), fade });
    rig.apply(level(inputs(&[1]), db(6.0)));
    rig.apply(MixCommand::CrosspointLevel { inputs: one, outputs: one, level: db(-3.0), fade });
    rig.apply(level(outputs(&[1]), db(-10.0)));
    rig.apply(switch(inputs(&[2, 4]), Switch::Invert, true));
    rig.apply(switch(outputs(&[3]), Switch::Invert, true));
    rig.apply(MixCommand::CrosspointInvert { inputs: set(&[4]), outputs: set(&[4]), on: true });
    assert_near(rig.gains(), [ratio(-8.0), -1.0, -1.0, 1.0]);
}

#[test]
fn a_patched_network_source_has_its_own_fader_and_changes_without_a_click() {
    let mut rig = Rig::straight_through();
    let signal = |channel, _| [0.5, 1.0, -1.0, 0.0][channel];
    rig.apply(MixCommand::SourceMix { input: n(1), levels: [db(0.0), db(0.0), db(-20.0)] });
    rig.apply(MixCommand::Patch { input: n(1), from: Some(n(2)) });
    assert_near([rig.play(100, signal)[0][99]], [0.6]);

    rig.apply(MixCommand::Patch { input: n(1), from: Some(n(3)) });
    let [heard, ..] = rig.play(1000, signal);
    assert_near([heard[999]], [0.4]);
    assert!(heard.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.002));
}

#[test]
fn mute_overrides_solo_and_gives_it_back() {
    let mut rig = Rig::straight_through();
    rig.apply(switch(inputs(&[1, 2]), Switch::Solo, true));
    rig.apply(switch(inputs(&[2]), Switch::Mute, true));
    assert_eq!(rig.gains(), [1.0, 0.0, 0.0, 0.0]);
    rig.apply(switch(inputs(&[2]), Switch::Mute, false));
    assert_eq!(rig.gains(), [1.0, 1.0, 0.0, 0.0]);
    rig.apply(switch(inputs(&[1, 2]), Switch::Solo, false));
    assert_eq!(rig.gains(), [1.0; 4]);
}

#[test]
fn in_single_solo_mode_a_solo_cancels_the_others() {
    let mut rig = Rig::straight_through();
    rig.apply(MixCommand::SingleSolo(true));
    rig.apply(switch(outputs(&[1]), Switch::Solo, true));
    rig.apply(switch(outputs(&[3]), Switch::Solo, true));
    assert_eq!(rig.gains(), [0.0, 0.0, 1.0, 0.0]);
}

#[test]
fn a_fade_goes_on_under_a_mute() {
    let mut rig = Rig::straight_through();
    rig.apply(switch(inputs(&[1]), Switch::Mute, true));
    rig.apply(fade_input_1(Level::OFF, 1000, FadeCurve::Table));
    rig.play(RATE / 2 - RATE / 200, |_, _| 1.0);
    rig.apply(switch(inputs(&[1]), Switch::Mute, false));
    assert!((rig.gains()[0] - 0.25).abs() < 1e-3);
}

#[test]
fn input_crosspoint_and_output_delays_add_up_unless_bypassed() {
    let mut rig = Rig::new();
    rig.apply(matrix(Pattern::Full));
    rig.apply(MixCommand::Delay { strips: inputs(&[1]), delay: ms(1) });
    rig.apply(MixCommand::Delay { strips: outputs(&[2, 4]), delay: ms(10) });
    let (inputs_, time, style) = (set(&[1]), Time::ZERO, DelayMove::Glide);
    rig.apply(MixCommand::CrosspointDelay {
        inputs: inputs_,
        outputs: set(&[3, 4]),
        delay: ms(50),
        time,
        style,
    });
    assert_eq!(rig.arrivals(), [48, 528, 2448, 2928].map(Some));

    rig.apply(switch(outputs(&[4]), Switch::BypassDelay, true));
    assert_eq!(rig.arrivals(), [48, 528, 2448, 2448].map(Some));
    rig.apply(MixCommand::ZeroDelays { inputs_too: false });
    assert_eq!(rig.arrivals(), [Some(48); 4]);
}

#[test]
fn stop_ramps_holds_a_fade_where_it_is() {
    let mut rig = Rig::straight_through();
    rig.apply(fade_input_1(Level::OFF, 1000, FadeCurve::Standard));
    rig.play(RATE / 4, |_, _| 1.0);
    rig.apply(MixCommand::StopRamps);
    rig.play(RATE, |_, _| 1.0);
    // A quarter of the way from step 127 to 0 is step 95.25.
    assert_near([rig.gains()[0]], [(0.75 * 95.0 * 95.0 + 0.25 * 96.0 * 96.0) / (127.0 * 127.0)]);
}

#[test]
fn a_downloaded_table_gives_steps_their_gain_and_fades_their_shape() {
    let mut rig = Rig::straight_through();
    for quarter in 0..4 {
        let gains =
            std::array::from_fn(|step| Gain((usize::from(quarter) * 32 + step) as f32 / 127.0));
        rig.apply(MixCommand::LoadTable { kind: TableKind::Strip, quarter, gains });
    }
    rig.apply(level(inputs(&[2]), Level::Step(32)));
    rig.apply(fade_input_1(Level::Step(0), 1000, FadeCurve::Table));
    let [fading, stepped, ..] = rig.play(RATE / 4 + 1, |_, _| 1.0);
    assert_near([fading[RATE / 4], stepped[RATE / 4]], [0.75, 32.0 / 127.0]);
}

#[test]
fn a_pan_moves_only_the_crosspoints_that_take_part() {
    let mut rig = Rig::straight_through();
    let (input, fade) = (n(1), Fade::NONE);
    rig.apply(switch(inputs(&[1]), Switch::Solo, true));
    for output in [n(3), n(4)] {
        rig.apply(MixCommand::EnablePan { input, output, on: true, fade });
    }
    let centre = (FRAC_PI_2 * 64.0 / 127.0).sin();
    assert_near(rig.gains(), [1.0, 0.0, centre, centre]);
    rig.apply(MixCommand::Pan { input, position: 0, fade });
    assert_near(rig.gains(), [1.0, 0.0, 1.0, 0.0]);
    rig.apply(MixCommand::DisablePanning);
    assert_near(rig.gains(), [1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn one_bad_level_in_a_list_changes_none_of_them() {
    let mut rig = Rig::straight_through();
    for bad in [db(10.1), db(f32::NAN), Level::Step(128)] {
        let levels = [db(-6.0), bad].into_iter().collect();
        let outcome =
            rig.outcome(MixCommand::Levels { side: Side::Input, levels, fade: Fade::NONE });
        assert!(matches!(outcome, Outcome::Refused(_)));
    }
    assert_eq!(rig.gains(), [1.0; 4]);
}

#[test]
fn a_receipt_comes_on_the_frame_that_ends_its_fade() {
    let mut rig = Rig::straight_through();
    let mut request = Request::from(fade_input_1(Level::OFF, 10, FadeCurve::Exponential));
    request.receipt = Some([1, 2, 3].into_iter().collect());
    rig.unit.control().request(&request, Origin::Host);
    rig.play(479, |_, _| 1.0);
    assert_eq!(rig.events(), []);
    rig.play(1, |_, _| 1.0);
    let completed = Event::Completed(Origin::Host, request.receipt.unwrap());
    assert_eq!(rig.events(), [(Time::from_millis(10), completed)]);
}

#[test]
fn a_fade_carries_on_through_a_change_of_rate() {
    let mut rig = Rig::straight_through();
    rig.apply(fade_input_1(Level::OFF, 1600, FadeCurve::Standard));
    rig.play(RATE * 4 / 10, |_, _| 1.0);
    let mut rig =
        Rig { unit: Unit::new(rig.unit.into_control(), SampleRate::new(96_000).unwrap()) };
    let [heard, ..] = rig.play(38_401, |_, _| 1.0);
    assert!((heard[0] - 0.5625).abs() < 1e-3 && (heard[38_400] - 0.25).abs() < 1e-3);
}

#[test]
fn what_is_not_a_number_never_reaches_an_output() {
    let mut rig = Rig::new();
    rig.apply(matrix(Pattern::Full));
    let outputs = rig.play(300, |channel, _| [f32::NAN, f32::INFINITY, f32::MAX, 0.5][channel]);
    assert!(outputs.iter().flatten().all(|sample| sample.is_finite()));
}

#[test]
fn a_group_that_fades_out_unheard_is_silent_from_the_first_frame_back() {
    let mut rig = Rig::straight_through();
    rig.apply(members(1, outputs(&[1])));
    let fade = Fade::over(Time::from_millis(500));
    rig.apply(GroupCommand::Level { groups: set(&[1]), level: Level::OFF, fade });
    rig.play(10, |_, _| 1.0);
    rig.unit.skip(RATE as u64);
    assert_eq!(rig.play(3, |_, _| 1.0)[..2], [[0.0; 3], [1.0; 3]]);
}
