//! The preview, judged against geometry.

use std::f64::consts::{FRAC_PI_2, TAU};

use haasbox_dsp::InstructionSet;
use haasbox_unit::headphones::{Direction, Head, HeadError, HeadphonesCommand, Measurement};
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::stage::{self, PannerSetting, Point, StageCommand};
use haasbox_unit::*;

use crate::bench::*;
use crate::measure::*;
use crate::rig::*;

/// In metres a second, at 20 °C.
const SPEED: f64 = 343.2146;

fn speaker(output: usize, at: [f32; 3]) -> Command {
    StageCommand::Speaker { output: n(output), position: Some(at.into()) }.into()
}

fn seat(at: [f32; 3]) -> Command {
    StageCommand::Seat(Point::from(at).into()).into()
}

fn face(yaw: f32, pitch: f32, roll: f32) -> Command {
    StageCommand::Face([yaw, pitch, roll].map(Some)).into()
}

fn enable(on: bool) -> Command {
    HeadphonesCommand::Enable(on).into()
}

impl Rig {
    /// The ears' impulse responses, after some more commands.
    fn ears(&mut self, commands: impl IntoIterator<Item = Command>) -> [Vec<f32>; 2] {
        commands.into_iter().chain([enable(true)]).for_each(|command| self.apply(command));
        self.unit.forget_audio();
        self.hear(&impulse(self.unit.rate().hertz() as usize / 3))
    }

    /// Hands in a head whose ears hear every direction alike, through `responses` at 48 kHz.
    fn wear(&mut self, responses: [&[f32]; 2], delays: [f32; 2]) {
        let direction = Direction::toward(0.0, 1.0, 0.0);
        let head =
            Head::measured(SampleRate::HZ_48000, &[Measurement { direction, responses, delays }]);
        let _computed = self.unit.control().receive(Handoff::Head(Box::new(head.unwrap())));
    }
}

#[test]
fn a_loudspeaker_is_heard_after_its_travel_time_and_no_later_at_a_level_of_one_over_its_distance() {
    for rate in [44_100, 48_000, 192_000] {
        let mut rig = Rig::straight_through_at(rate);
        rig.wear([&[0.0, 0.0, 0.3]; 2], [0.0; 2]);
        rig.apply(seat([1.0, -2.0, 0.5]));
        for metres in [0.4, 1.0, 1.25, 7.3, 100.0] {
            for ear in rig.ears([speaker(1, [1.0, metres - 2.0, 0.5])]) {
                assert_within(centre(&ear), f64::from(metres) / SPEED * f64::from(rate), 0.1);
                for hertz in [50.0, 1234.0, 16_050.0] {
                    let loss = 20.0 * f64::from(metres.max(1.0)).log10();
                    assert_within(level_at(&ear, hertz, rate), -loss, 0.05);
                }
            }
        }
    }
}

#[test]
fn cold_air_is_slower_and_the_level_makes_up_for_distance() {
    let mut rig = Rig::straight_through();
    rig.wear([&[1.0]; 2], [0.0; 2]);
    rig.apply(StageCommand::Panner(PannerSetting::Celsius(0.0)));
    rig.apply(HeadphonesCommand::Level(Decibels(20.0)));
    let [left, _] = rig.ears([speaker(1, [0.0, 10.0, 0.0])]);
    assert_within(centre(&left), 10.0 / 331.3 * RATE as f64, 0.5);
    assert_within(level_at(&left, 1000.0, 48_000), 0.0, 0.05);
    assert!(matches!(rig.outcome(HeadphonesCommand::Level(Decibels(30.5))), Outcome::Refused(_)));
}

#[test]
fn the_computed_head_has_the_delay_and_the_shadow_of_a_sphere() {
    let mut rig = Rig::straight_through();
    for degrees in [0.0, 30.0, 60.0, 90f64] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let [far, near] = rig.ears([speaker(1, [2.0 * sin as f32, 2.0 * cos as f32, 0.0])]);
        // Woodworth's formula, which holds for the treble.
        let expected = 0.0875 / 343.0 * (degrees.to_radians() + sin);
        let between = |hertz: f64| response(&near, hertz / 48e3) / response(&far, hertz / 48e3);
        assert_within((between(12_100.0) / between(12_000.0)).arg() / TAU / 100.0, expected, 2e-5);
        let shadow = |hertz| decibels(between(hertz).norm_sqr());
        assert_within(shadow(100.0), 0.0, 0.2);
        assert!(if degrees == 0.0 { far == near } else { shadow(5000.0) > 7.0 });
    }
}

#[test]
fn behind_is_duller_than_ahead_and_overhead_has_no_notch() {
    let mut rig = Rig::straight_through();
    let [ahead, behind, above] = [[0.0, 1.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 1.0]].map(|at| {
        let [left, _] = rig.ears([speaker(1, at)]);
        [200.0, 8000.0, 14_000.0].map(|hertz| level_at(&left, hertz, 48_000))
    });
    [ahead, behind, above].iter().for_each(|levels| assert_within(levels[0], 0.0, 0.1));
    assert!(behind[2] < ahead[2] - 4.0 && ahead[1] < above[1] - 8.0);
}

#[test]
fn turning_the_head_is_the_same_as_moving_the_loudspeaker_the_other_way() {
    let mut rig = Rig::straight_through();
    let (sin, cos) = (FRAC_PI_2 as f32 / 3.0).sin_cos();
    for (turn, at, seems) in [
        (face(90.0, 0.0, 0.0), [0.0, 3.0, 0.0], [3.0, 0.0, 0.0]),
        (face(0.0, 30.0, 0.0), [0.0, 3.0, 0.0], [0.0, 3.0 * cos, -3.0 * sin]),
        (face(0.0, 0.0, 30.0), [3.0, 0.0, 0.0], [3.0 * cos, 0.0, 3.0 * sin]),
        (face(90.0, 90.0, 90.0), [1.0, 2.0, 3.0], [-1.0, 3.0, 2.0]),
    ] {
        let turned = rig.ears([turn, speaker(1, at)]);
        assert_same(&turned, &rig.ears([face(0.0, 0.0, 0.0), speaker(1, seems)]));
    }
}

#[test]
fn all_64_loudspeakers_add_up_with_every_instruction_set() {
    // From inside the head to 25 m, so that some are convolved directly and most by their spectra.
    let metres = |output: usize| 0.35 + 0.006 * (output * output) as f32;
    for instructions in InstructionSet::available() {
        let unit = Unit::with_instructions(Control::default(), SampleRate::HZ_48000, instructions);
        let mut rig = Rig { unit };
        rig.apply(level(Strips::ALL, Level::UNITY));
        rig.wear([&[1.0, 0.0, 0.0], &[1.0, 0.0, 0.0]], [0.0, 8.0]);
        let (inputs, outputs, fade) = (set(&[1]), Set::ALL, Fade::NONE);
        rig.apply(MixCommand::CrosspointLevel { inputs, outputs, level: Level::UNITY, fade });
        (1..=64).for_each(|output| rig.apply(speaker(output, [0.0, metres(output), 0.0])));
        rig.apply(enable(true));
        for (ear, lag) in rig.hear::<2>(&tone(997.0, 6000)).iter().zip([-4.0, 4.0]) {
            for (frame, &heard) in ear.iter().enumerate().skip(4500) {
                let sounds = (1..=64).map(|output| {
                    let metres = f64::from(metres(output));
                    let seconds = (frame as f64 - lag) / 48e3 - metres / SPEED;
                    0.5 * (TAU * 997.0 * seconds).sin() / metres.max(1.0)
                });
                assert_within(heard.into(), sounds.sum(), 0.01);
            }
        }
    }
}

#[test]
fn a_measured_head_gives_each_loudspeaker_its_nearest_measurement() {
    let measure = |[right, ahead]: [f32; 2], responses| Measurement {
        direction: Direction::toward(right, ahead, 0.0),
        responses,
        delays: [0.0; 2],
    };
    let measurements =
        [measure([1.0, 0.0], [&[0.5], &[4.0]]), measure([0.0, 1.0], [&[2.0], &[2.0]])];
    let head = Head::measured(SampleRate::new(96_000).unwrap(), &measurements).unwrap();
    let mut rig = Rig::straight_through();
    let _computed = rig.unit.control().receive(Handoff::Head(Box::new(head)));
    for (at, expected) in [([0.6, 0.8, 0.0], [0.0, 0.0]), ([0.8, 0.6, 0.0], [-12.04, 6.02])] {
        for (ear, expected) in rig.ears([speaker(1, at)]).iter().zip(expected) {
            assert_within(level_at(ear, 1000.0, 48_000), expected, 0.05);
        }
    }
}

#[test]
fn measurements_that_cannot_be_a_head_say_why() {
    let problem = |samples: &[f32], delay| {
        let direction = Direction::toward(0.0, 1.0, 0.0);
        let measurement = Measurement { direction, responses: [samples; 2], delays: [delay; 2] };
        Head::measured(SampleRate::HZ_48000, &[measurement]).unwrap_err()
    };
    assert_eq!(Head::measured(SampleRate::HZ_48000, &[]).unwrap_err(), HeadError::Empty);
    assert_eq!(problem(&[0.0; 9], 0.0), HeadError::Silent);
    assert_eq!(problem(&[1.0, f32::NAN], 0.0), HeadError::Absurd);
    assert_eq!(problem(&[1.0], f32::INFINITY), HeadError::Absurd);
}

#[test]
fn with_no_loudspeaker_placed_outputs_1_and_2_are_a_stereo_pair() {
    let [left, right] = Rig::straight_through().ears([seat([5.0, 5.0, 0.0])]);
    assert!(energy(&left) > 2.0 * energy(&right) && centre(&left) < centre(&right));
    assert_within(level_at(&left, 100.0, 48_000), 0.0, 0.2);
}

/// Switching, walking and turning under a signal that two loudspeakers play, one near and one far.
fn fidget(signal: &[f32], block: usize) -> [Vec<f32>; 3] {
    let mut rig = Rig::unrouted();
    let (inputs, outputs, fade) = (set(&[1]), set(&[1, 3]), Fade::NONE);
    rig.apply(MixCommand::CrosspointLevel { inputs, outputs, level: Level::UNITY, fade });
    rig.apply(speaker(1, [0.5, 0.5, 0.0]));
    rig.apply(speaker(3, [-4.0, 14.0, 3.0]));
    let mut cues = vec![(1003, enable(true)), (9001, seat([-4.0, 13.0, 3.0]))];
    cues.extend((0..12).map(|step| (12_000 + 801 * step, face(30.0 * step as f32, 0.0, 0.0))));
    cues.extend([(23_011, enable(false)), (23_500, enable(true)), (26_001, enable(false))]);
    cues.extend([(44_000, seat([0.0; 3])), (45_037, enable(true)), (52_000, enable(false))]);
    rig.perform(signal, block, &cues)
}

#[test]
fn neither_the_switch_nor_the_head_makes_a_click() {
    let [left, right, _] = fidget(&tone(100.0, 60_000), 64);
    assert!(peak(&right) > 0.4);
    // A step of a hundredth of the tone would be more than this.
    assert!(sharpest_bend(&left).max(sharpest_bend(&right)) < 0.005);
}

#[test]
fn the_block_size_is_not_heard() {
    let expected = fidget(&hiss(60_000), 4096);
    [5, 128].into_iter().for_each(|block| assert_same(&fidget(&hiss(60_000), block), &expected));
}

#[test]
fn other_outputs_are_never_touched_and_1_and_2_are_not_while_it_is_off() {
    let signal = hiss(60_000);
    let [left, right, third] = fidget(&signal, 512);
    assert!(third == signal);
    for off in [0..1003, 30_000..45_037, 56_000..60_000] {
        assert!(left[off.clone()] == signal[off.clone()] && peak(&right[off]) == 0.0);
    }
}

#[test]
fn a_moving_head_ends_where_it_was_last_told() {
    let mut rig = Rig::straight_through();
    rig.apply(StageCommand::Rig(Some(stage::Rig::Ring)));
    rig.apply(enable(true));
    let cues: Vec<_> =
        (0..9).map(|step| (300 * step, face(10.0 * step as f32, 0.0, 0.0))).collect();
    rig.perform::<2>(&[0.0; RATE / 8], 64, &cues);
    let heard = rig.hear::<2>(&impulse(RATE / 3));
    assert_same(&heard, &rig.ears([]));
}

#[test]
fn the_switch_and_the_level_are_saved() {
    let mut rig = Rig::straight_through();
    let heard =
        rig.ears([speaker(1, [1.0, 4.0, 0.0]), HeadphonesCommand::Level(Decibels(9.0)).into()]);
    assert_same(&rig.restored().hear::<2>(&impulse(RATE / 3)), &heard);
}
