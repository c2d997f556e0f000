//! Meters, and what becomes of samples that are not numbers.

use haasbox_unit::eq::FilterKind;
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::mixer::Switch;
use haasbox_unit::reverb::{Preset, ReverbChange};
use haasbox_unit::*;

use crate::bench::*;
use crate::measure::*;
use crate::rig::*;

fn peaks<const N: usize>(readings: &[Reading]) -> [f32; N] {
    std::array::from_fn(|index| readings[index].peak.0)
}

#[test]
fn inputs_are_metered_before_their_faders_and_outputs_after() {
    let mut rig = Rig::straight_through();
    rig.apply(switch(inputs(&[1]), Switch::Mute, true));
    rig.apply(level(inputs(&[2]), db(-20.0)));
    rig.apply(level(outputs(&[3]), db(10.0)));
    rig.play(300, |channel, frame| if frame == 200 { [0.9, 1.5, -0.5, 0.0][channel] } else { 0.0 });
    let Meters { inputs, outputs, .. } = rig.unit.meters();
    assert_near(peaks(&inputs), [0.9, 1.5, 0.5, 0.0]);
    assert_near(peaks(&outputs), [0.0, 0.15, 0.5 * ratio(10.0), 0.0]);
    let clipped = |readings: [Reading; CHANNELS]| readings.iter().position(|it| it.clipped);
    assert_eq!([inputs, outputs].map(clipped), [Some(1), Some(2)]);
}

#[test]
fn each_engine_meters_what_it_is_sent() {
    let mut rig = Rig::new();
    for (engine, level) in [(2, 0.0), (4, -20.0)] {
        rig.apply(reverb(engine, send(level)));
        rig.apply(reverb(engine, ReverbChange::MixLevel(Decibels::UNITY)));
    }
    rig.hear::<1>(&[1.25; 10]);
    let engines = rig.unit.meters().engines;
    assert_near(peaks(&engines), [0.0, 1.25, 0.0, 0.125]);
    assert_eq!(engines.map(|reading| reading.clipped), [false, true, false, false]);
}

#[test]
fn what_is_not_a_number_is_silence_to_every_filter_and_meter() {
    let through_everything = |signal: &[f32]| {
        let mut rig = Rig::straight_through();
        rig.apply(band(Strips::ALL, 1, design(FilterKind::Bell, 50.0, 12.0, 0.3)));
        rig.apply(reverb(1, ReverbChange::Preset(Preset::Room)));
        rig.apply(reverb(1, send(0.0)));
        rig.apply(HeadphonesCommand::Enable(true));
        (rig.hear::<4>(signal), rig.unit.meters())
    };
    let (mut bad, mut good) = (hiss(6000), hiss(6000));
    for (frame, sample) in
        [(5, f32::NAN), (700, f32::INFINITY), (701, -f32::INFINITY), (2000, 3e38)]
    {
        (bad[frame], good[frame]) = (sample, 0.0);
    }
    let (heard, expected) = (through_everything(&bad), through_everything(&good));
    assert!(peak(&expected.0[3]) > 0.01);
    assert!(heard == expected);
}

#[test]
fn a_tail_ends_in_true_silence_and_the_meters_fall_to_nothing() {
    let mut rig = Rig::straight_through();
    rig.apply(band(Strips::ALL, 1, design(FilterKind::Bell, 200.0, 12.0, 0.3)));
    rig.apply(reverb(1, ReverbChange::Preset(Preset::Room)));
    rig.apply(reverb(1, send(0.0)));
    let [heard] = rig.hear(&impulse(4 * RATE));
    assert!(!heard.iter().any(|sample| sample.is_subnormal()));
    assert!(peak(&heard[RATE / 4..]) > 0.0 && peak(&heard[3 * RATE..]) == 0.0);
    assert_eq!(rig.unit.meters(), Meters::default());
}
