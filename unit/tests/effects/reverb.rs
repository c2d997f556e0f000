//! The reverbs' low-level controls, their routing and their saving.

use fastrand::Rng;
use haasbox_unit::eq::FilterKind;
use haasbox_unit::mixer::{MixCommand, Switch};
use haasbox_unit::reverb::ReverbChange as Change;
use haasbox_unit::reverb::{Knob, LineFilter, LineSetting, ModulatorEntry, Panel, Preset};
use haasbox_unit::reverb::{Recall, ReverbCommand};
use haasbox_unit::*;

use crate::bench::*;
use crate::measure::*;
use crate::rig::*;

fn frames(count: u64) -> Time {
    SampleRate::HZ_48000.time(count)
}

fn lines(lines: Set<16>, setting: LineSetting) -> Change {
    Change::Lines { lines, setting }
}

fn returns(outputs: Channels, level: f32) -> Change {
    Change::Return { outputs, level: Decibels(level), fade: Fade::NONE }
}

/// An engine that is only an echo: input 1 reaches output 1 at unity, 80 frames late.
fn echo(engine: usize) -> Rig {
    let mut rig = Rig::unrouted();
    for change in [
        send(0.0),
        Change::MixLevel(Decibels::UNITY),
        lines(set(&[1]), LineSetting::InputGain(Decibels::UNITY)),
        lines(set(&[1]), LineSetting::Delay(frames(80))),
        Change::LineToOutputs { line: n(1), outputs: set(&[1]), level: Decibels::UNITY },
        returns(set(&[1]), 0.0),
    ] {
        rig.apply(reverb(engine, change));
    }
    rig
}

/// The gain to output 1, once any crossfade is over.
fn gain(rig: &mut Rig) -> [f32; 1] {
    rig.hear(&[1.0; 2400]).map(|output| output[2399])
}

fn echoes(samples: &[f32]) -> Vec<(usize, f32)> {
    let audible = samples.iter().enumerate().filter(|(_, sample)| sample.abs() > 1e-6);
    audible.map(|(frame, &sample)| (frame, Gain(sample).decibels().0.round())).collect()
}

#[test]
fn on_each_engine_the_gains_multiply_and_the_delays_add() {
    for engine in 1..=4 {
        let mut rig = echo(engine);
        for change in [
            send(-1.0),
            Change::MixLevel(Decibels(-2.0)),
            Change::PreDelay(frames(160)),
            lines(set(&[1]), LineSetting::InputGain(Decibels(10.0))),
            lines(set(&[1]), LineSetting::PostDelay(frames(24))),
            Change::LineToEachOutput { line: n(1), levels: [Decibels(-4.0); CHANNELS].into() },
            returns(set(&[64]), -8.0),
        ] {
            rig.apply(reverb(engine, change));
        }
        let heard: [_; CHANNELS] = rig.hear(&impulse(600));
        assert_eq!(echoes(&heard[0]), [(264, 3.0)]);
        assert_eq!(echoes(&heard[63]), [(264, -5.0)]);
        assert_eq!(peak(&heard[1..63].concat()), 0.0);
    }
}

#[test]
fn feedback_repeats_the_pre_delay() {
    let mut rig = echo(1);
    rig.apply(reverb(1, Change::PreDelay(frames(200))));
    rig.apply(reverb(1, Change::PreFeedback(Decibels(-6.0))));
    assert_eq!(echoes(&rig.hear::<1>(&impulse(700))[0]), [(280, 0.0), (480, -6.0), (680, -12.0)]);
}

#[test]
fn a_send_is_taken_before_the_eq_and_fader_unless_flagged_and_a_mute_cuts_either() {
    let mut rig = echo(1);
    rig.apply(level(inputs(&[1]), db(-6.0)));
    rig.apply(band(inputs(&[1]), 1, design(FilterKind::LowShelf, 5000.0, -3.0, 1.0)));
    for (flags, expected) in [(set(&[2]), 1.0), (set(&[1]), ratio(-9.0))] {
        rig.apply(reverb(1, Change::PostFader(flags)));
        assert_near(gain(&mut rig), [expected]);
        rig.apply(switch(inputs(&[1]), Switch::Mute, true));
        assert_near(gain(&mut rig), [0.0]);
        rig.apply(switch(inputs(&[1]), Switch::Mute, false));
    }
}

#[test]
fn the_sound_passes_the_prefilter_and_the_eq_and_fader_of_its_output() {
    let (mut rig, shelf) = (echo(3), |gain| design(FilterKind::LowShelf, 5000.0, gain, 1.0));
    rig.apply(reverb(3, Change::Prefilter { slot: n(8), band: shelf(-1.0) }));
    rig.apply(band(outputs(&[1]), 1, shelf(-2.0)));
    rig.apply(level(outputs(&[1]), db(-4.0)));
    assert_near(gain(&mut rig), [ratio(-7.0)]);
}

#[test]
fn the_modulator_offsets_a_line_only_while_it_is_on() {
    let mut rig = echo(1);
    let entries = [ModulatorEntry { blocks: 511, offset: -13 }].into_iter().collect();
    rig.apply(reverb(1, Change::ModulatorEntries { first: 0, entries }));
    for (on, arrival) in [(true, 67), (false, 80)] {
        rig.apply(reverb(1, Change::Modulator { on, length: 1 }));
        rig.unit.forget_audio();
        assert_eq!(echoes(&rig.hear::<1>(&impulse(200))[0]), [(arrival, 0.0)]);
    }
}

#[test]
fn sends_and_returns_ramp_on_time_and_stop_ramps_holds_them() {
    let (level, fade) = (Decibels::OFF, Fade::over(Time::from_millis(200)));
    let (inputs, outputs) = (set(&[1]), set(&[1]));
    for change in [Change::Send { inputs, level, fade }, Change::Return { outputs, level, fade }] {
        // The ramp starts in silence, and must keep time all the same.
        let mut rig = echo(1);
        rig.apply(reverb(1, change));
        rig.hear::<1>(&[0.0; RATE / 10]);
        rig.apply(MixCommand::StopRamps);
        assert_within(gain(&mut rig)[0].into(), 0.25, 0.005);
    }
}

#[test]
fn switching_off_ends_the_tail_without_a_click_and_for_good() {
    let mut rig = Rig::unrouted();
    rig.apply(reverb(1, Change::Preset(Preset::Hall)));
    rig.apply(reverb(1, send(0.0)));
    rig.hear::<1>(&tone(100.0, RATE / 2));
    let cues = [(1000, false), (3000, true)].map(|(at, on)| (at, ReverbCommand::Enable(on).into()));
    let fading: Vec<_> =
        tone(100.0, 9000).iter().zip(0..).map(|(x, at)| x * f32::from(at < 1200)).collect();
    let [heard] = rig.perform(&fading, 64, &cues);
    assert!(sharpest_bend(&heard) < 0.01 * peak(&heard));
    assert!(peak(&heard[1241..]) < 1e-4 * peak(&heard));
}

#[test]
fn the_decay_is_what_the_feedback_gains_imply() {
    let mut rig = Rig::unrouted();
    let lengths: [u64; 16] =
        std::array::from_fn(|line| 8 * (61 + 7 * line as u64 + line as u64 % 3));
    // Each line loses 60 dB in half a second.
    let losses = lengths.map(|length| Decibels(-120.0 * length as f32 / RATE as f32));
    for change in [
        send(0.0),
        Change::MixLevel(Decibels::UNITY),
        lines(Set::ALL, LineSetting::InputGain(Decibels(-12.0))),
        Change::EachLine(lengths.map(frames).map(LineSetting::Delay)),
        Change::EachLine(losses.map(LineSetting::Feedback)),
        Change::LineToOutputs { line: n(9), outputs: Set::ALL, level: Decibels::UNITY },
        returns(Set::ALL, 0.0),
    ] {
        rig.apply(reverb(1, change));
    }
    assert_within(decay_frames(&rig.hear::<1>(&impulse(RATE))) / RATE as f64, 0.5, 0.025);
}

#[test]
fn what_is_out_of_range_is_refused_whole() {
    let mut rig = echo(1);
    let before = rig.unit.state().commands();
    let mut one_bad = [LineSetting::Feedback(Decibels(-3.0)); 16];
    one_bad[15] = LineSetting::Feedback(Decibels(0.1));
    let entries = |offset| [ModulatorEntry { blocks: 1, offset }; 2].into_iter().collect();
    for change in [
        send(0.1),
        send(f32::NAN),
        Change::EachLine(one_bad),
        Change::PreFeedback(Decibels(0.1)),
        Change::PreDelay(Time::from_millis(2731)),
        lines(Set::ALL, LineSetting::InputGain(Decibels(10.1))),
        lines(Set::ALL, LineSetting::Filter(LineFilter::LowPass, f64::NAN)),
        Change::Modulator { on: true, length: 1025 },
        Change::ModulatorEntries { first: 1023, entries: entries(1) },
        Change::ModulatorEntries { first: 0, entries: entries(256) },
        Change::Knob(Knob::Size(f32::NAN)),
        Change::Knob(Knob::Decay(Time::ZERO)),
    ] {
        let outcome = rig.outcome(reverb(1, change.clone()));
        assert!(matches!(outcome, Outcome::Refused(_)), "{change:?}");
    }
    assert_eq!(rig.unit.state().commands(), before);
}

#[test]
fn a_recall_is_passed_on() {
    let recall = Recall { includes: [[true, false, true]; 4], cue: "Cave".try_into().unwrap() };
    let mut rig = Rig::unrouted();
    rig.apply(ReverbCommand::Recall(recall));
    assert_eq!(rig.events(), [(Time::ZERO, Event::ReverbRecalled(recall))]);
}

/// Any change that is in range, and often at the end of it.
fn random_change(rng: &mut Rng) -> Change {
    let level = Decibels([0.0, -f32::INFINITY, -(rng.u8(..120) as f32) / 8.0][rng.usize(..3)]);
    let delay = frames([0, 8, rng.u64(..900)][rng.usize(..3)]);
    let coefficient = [0.0, 1.0, -1.0, rng.f64()][rng.usize(..4)];
    let (some, channels) = (Set::from_bits(rng.u64(..)), Set::from_bits(rng.u64(..) | 1));
    let (line, fade) = (n(rng.usize(1..=16)), Fade::NONE);
    let entry = ModulatorEntry { blocks: rng.u16(..4), offset: rng.i16(-255..=255) };
    match rng.u8(..22) {
        0 => Change::Send { inputs: channels, level, fade },
        1 => Change::PostFader(channels),
        2 => Change::MixLevel(level),
        3 => Change::Prefilter { slot: n(8), band: design(FilterKind::Bell, 500.0, 40.0, 6.0) },
        4 => Change::PreDelay(delay),
        5 => Change::PreFeedback(level),
        6 => lines(some, LineSetting::InputGain(Decibels(level.0 + 10.0))),
        7 => lines(some, LineSetting::Delay(delay)),
        8 => lines(some, LineSetting::Filter(LineFilter::LowPass, coefficient)),
        9 => lines(some, LineSetting::Filter(LineFilter::HighPass, coefficient)),
        10 => lines(Set::ALL, LineSetting::Feedback(level)),
        11 => lines(some, LineSetting::PostDelay(delay)),
        12 => Change::Modulator { on: rng.bool(), length: rng.u16(..=1024) },
        13 => Change::ModulatorEntries { first: rng.u16(..=768), entries: [entry; 256].into() },
        14 => Change::LineToOutputs { line, outputs: channels, level },
        15 => Change::Return { outputs: channels, level, fade },
        16 => Change::Panel(Panel { mode: rng.i32(..), ..Panel::default() }),
        17 => Change::Preset(Preset::ALL[rng.usize(..5)]),
        18 => Change::Knob(Knob::Decay(Time::from_millis([100, 30_000][rng.usize(..2)]))),
        19 => Change::Knob(Knob::Size(2.0 + 8.0 * rng.f32())),
        20 => Change::Knob(Knob::Damping(rng.f32())),
        _ => Change::Knob(Knob::Modulation(rng.f32())),
    }
}

fn restless(seed: u64, frames: usize) -> Vec<(usize, Command)> {
    let mut rng = Rng::with_seed(seed);
    (0..frames).step_by(331).map(|frame| (frame, reverb(1, random_change(&mut rng)))).collect()
}

#[test]
fn no_run_of_settings_blows_it_up() {
    for seed in 0..4 {
        let [heard] = echo(1).perform(&hiss(2 * RATE), 128, &restless(seed, 2 * RATE));
        // Sixteen lines that each saturate at 8, with room for their filters to overshoot.
        assert!((0.1..=400.0).contains(&peak(&heard)), "seed {seed}: {}", peak(&heard));
    }
}

#[test]
fn the_block_size_is_not_heard_while_settings_change() {
    let heard = |block| echo(1).perform::<2>(&hiss(RATE / 2), block, &restless(9, RATE / 2));
    assert_same(&heard(37), &heard(4096));
}

#[test]
fn the_commands_of_a_state_rebuild_every_value() {
    let (mut rig, mut rng) = (Rig::unrouted(), Rng::with_seed(3));
    for _ in 0..400 {
        rig.apply(reverb(rng.usize(1..=4), random_change(&mut rng)));
        rig.apply(ReverbCommand::Enable(rng.bool()));
        let mut copy = Control::default();
        for command in rig.unit.state().commands() {
            assert_eq!(copy.apply(&command, Origin::Local), Outcome::Applied);
        }
        let values = |state: &State| {
            let engines = Engine::all().map(|engine| {
                let it = state.reverbs.engine(engine);
                let levels = [it.sends, it.returns].map(|ramps| ramps.map(|ramp| ramp.target()));
                (
                    levels,
                    it.post_fader,
                    it.mix_level,
                    it.prefilter,
                    it.network,
                    it.panel,
                    it.preset,
                    it.character,
                )
            });
            (state.reverbs.enabled, engines.collect::<Vec<_>>())
        };
        assert!(values(copy.state()) == values(rig.unit.state()));
    }
}
