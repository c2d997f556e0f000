//! Legal commands at the ends of their ranges, in any order, at rates that no hardware has.

use fastrand::Rng;
use haasbox_unit::eq::FilterKind;
use haasbox_unit::group::GroupCommand;
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::master::MasterCommand;
use haasbox_unit::mixer::{DelayMove, MixCommand, Pattern, Switch};
use haasbox_unit::reverb::ReverbChange as Change;
use haasbox_unit::reverb::{Knob, LineFilter, LineSetting, Network, Preset, ReverbCommand};
use haasbox_unit::stage::{self, Point, StageCommand};
use haasbox_unit::*;

use crate::bench::*;
use crate::measure::*;
use crate::rig::*;

const FRAMES: usize = 40_000;

fn any<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn any_time(rng: &mut Rng) -> Time {
    let (short, long) = (rng.u64(..5_000_000), rng.u64(..500_000_000));
    Time::from_ticks(any(rng, &[0, 0, 1, short, short, long, long, u64::MAX]))
}

fn any_cut(rng: &mut Rng) -> Decibels {
    Decibels(any(rng, &[0.0, 0.0, -0.1, -6.0, -40.0, -800.0, f32::NEG_INFINITY]))
}

fn any_place(rng: &mut Rng) -> stage::Place {
    Point::from([(); 3].map(|()| any(rng, &[0.0, 0.0, 0.1, 3.0, -8.0, 1000.0]))).into()
}

fn any_reverb_change(rng: &mut Rng, channels: Channels, fade: Fade) -> Change {
    let (level, time) = (any_cut(rng), any_time(rng).min(Network::LONGEST));
    let filter = any(rng, &[LineFilter::LowPass, LineFilter::HighPass]);
    let settings = [
        LineSetting::Delay(time),
        LineSetting::PostDelay(time),
        LineSetting::Feedback(level),
        LineSetting::Filter(filter, any(rng, &[0.0, 1e-9, 0.5, -1.0])),
    ];
    match rng.u8(..8) {
        0 => Change::Preset(any(rng, &Preset::ALL)),
        1 | 2 => Change::Send { inputs: channels, level, fade },
        3 => Change::Return { outputs: channels, level, fade },
        4 => Change::PreDelay(time),
        5 => Change::PreFeedback(level),
        6 => Change::Knob(any(rng, &[Knob::Size(2.0), Knob::Size(60.0), Knob::Modulation(1.0)])),
        _ => Change::Lines {
            lines: Set::from_bits(rng.u16(..).into()),
            setting: any(rng, &settings),
        },
    }
}

fn any_command(rng: &mut Rng) -> Command {
    let [inputs, outputs] = [(); 2].map(|()| Channels::from_bits(rng.u64(1..8)));
    let strips = Strips::on(any(rng, &Side::BOTH), inputs);
    let (time, delay) = (any_time(rng), Delay::clamped(any_time(rng)));
    let curve = any(rng, &[FadeCurve::Standard, FadeCurve::Table, FadeCurve::Exponential]);
    let (level, fade, on) = (any_cut(rng).into(), Fade { time, curve }, rng.u8(..3) == 0);
    let style = any(rng, &[DelayMove::Glide, DelayMove::Glide, DelayMove::Crossfade]);
    let kind = any(rng, &[FilterKind::Bell, FilterKind::LowShelf, FilterKind::HighPass]);
    let [hertz, gain, width] =
        [[10.0, 24_000.0], [-40.0, 12.0], [0.01, 6.0]].map(|ends| any(rng, &ends));
    let groups = Set::from_bits(rng.u64(1..4));
    match rng.u8(..22) {
        0 => MixCommand::Level { strips, level, fade }.into(),
        1 => MixCommand::CrosspointLevel { inputs, outputs, level, fade }.into(),
        2..5 => MixCommand::CrosspointDelay { inputs, outputs, delay, time, style }.into(),
        5 => MixCommand::Delay { strips, delay }.into(),
        6 => switch(strips, any(rng, &Switch::ALL), on).into(),
        7 => MixCommand::Patch { input: n(rng.usize(2..4)), from: (!on).then(|| n(1)) }.into(),
        8 => MixCommand::StopRamps.into(),
        9 => MixCommand::Matrix { pattern: Pattern::Full, level: Decibels::UNITY, zero_delays: on }
            .into(),
        10 => GroupCommand::Members { groups, members: strips }.into(),
        11 => GroupCommand::Level { groups, level: Level::Step(rng.u8(50..128)), fade }.into(),
        12 => band(strips, rng.usize(1..4), design(kind, hertz, gain, width)),
        13..16 => reverb(1, any_reverb_change(rng, inputs, fade)),
        16 => ReverbCommand::Enable(!on).into(),
        17 => HeadphonesCommand::Enable(on).into(),
        18 => StageCommand::Rig(Some(any(rng, &stage::Rig::ALL))).into(),
        19 => StageCommand::Seat(any_place(rng)).into(),
        20 => StageCommand::Move { inputs, to: any_place(rng), time }.into(),
        _ => MasterCommand::Bypass(on && rng.bool()).into(),
    }
}

/// The storm of `seed` in blocks of `block`, on a tone with a gap and some samples that are not sound.
fn storm(hertz: u32, seed: u64, block: usize) -> Vec<f32> {
    let mut rng = Rng::with_seed(seed);
    let mut frames: Vec<_> = (0..200).map(|_| rng.usize(..FRAMES)).collect();
    frames.sort_unstable();
    let cues: Vec<_> = frames.into_iter().map(|frame| (frame, any_command(&mut rng))).collect();
    let mut signal = tone(440.0, FRAMES);
    signal[20_000..24_000].fill(0.0);
    signal[9000..9003].copy_from_slice(&[f32::NAN, f32::NEG_INFINITY, f32::MAX]);

    let mut rig = Rig::straight_through_at(hertz);
    rig.unit.process(&mut [[0.0; 0]; 3], 0..0);
    let heard = rig.perform::<3>(&signal, block, &cues).concat();
    let Meters { inputs, outputs, engines } = rig.unit.meters();
    assert!(inputs.iter().chain(&outputs).chain(&engines).all(|meter| meter.peak.0.is_finite()));
    heard
}

#[test]
fn the_sound_stays_finite_and_does_not_depend_on_the_block_size() {
    for (seed, (hertz, block)) in (0..).zip([(8000, 1), (22_050, 7), (47_999, 97), (200_003, 61)]) {
        let (expected, heard) = (storm(hertz, seed, 4096), storm(hertz, seed, block));
        let loudest = peak(&expected);
        assert!(loudest > 0.1 && loudest.is_finite(), "{loudest} at {hertz} Hz");
        let errors: Vec<_> = heard.iter().zip(&expected).map(|(a, b)| a - b).collect();
        assert!(peak(&errors) < 1e-4 * loudest, "{} of {loudest} at {hertz} Hz", peak(&errors));
    }
}
