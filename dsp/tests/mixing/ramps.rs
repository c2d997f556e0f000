//! Ramps and tables, against the AudioBox specification.

use haasbox_dsp::Gain;
use haasbox_dsp::ramp::{Curve, DelayMove, GainTable, Target};

use crate::rig::*;

/// Rows of the specification's "Built-in Gain Tables", in dB.
const PRINTED: [(u8, [f64; 3]); 12] = [
    (1, [-84.152149, -38.153898, -95.244094]),
    (2, [-72.110949, -32.133963, -94.488189]),
    (10, [-44.152149, -18.175834, -88.440945]),
    (20, [-32.110949, -12.221842, -80.881890]),
    (32, [-23.946150, -8.2786485, -71.811024]),
    (47, [-17.268235, -5.2065568, -60.472441]),
    (63, [-12.178527, -3.0643491, -48.377953]),
    (79, [-8.2470652, -1.6301265, -36.283465]),
    (95, [-5.0432046, -0.6988666, -24.188976]),
    (111, [-2.3392297, -0.1712032, -12.094488]),
    (122, [-0.6977556, -0.0166201, -3.7795276]),
    (126, [-0.1373270, -0.0006644, -0.7559055]),
];

#[test]
fn built_in_tables_give_the_printed_levels() {
    for (column, table) in
        [GainTable::SQUARE, GainTable::SINE, GainTable::EQUAL_DB].iter().enumerate()
    {
        assert_eq!((table.step(0), table.step(127)), (Gain::OFF, Gain::UNITY));
        for (step, printed) in PRINTED {
            let level = f64::from(table.step(step).decibels().0);
            assert!((level - printed[column]).abs() < 1e-5, "table {column}, step {step}: {level}");
        }
    }
}

#[test]
fn a_table_is_crossed_at_constant_speed_and_down_mirrors_up() {
    for (column, curve) in [Curve::Square, Curve::Sine, Curve::Table].into_iter().enumerate() {
        let up = fade(level(0.0), 1.0, 0, 12_700, curve);
        let down = fade(level(1.0), 0.0, 0, 12_700, curve);
        for (step, printed) in PRINTED {
            let frame = u64::from(step) * 100;
            for gain in [up.at(RATE.time(frame), TABLE), down.at(RATE.time(12_700 - frame), TABLE)]
            {
                let error = f64::from(gain.decibels().0) - printed[column];
                assert!(error.abs() < 0.03, "{curve:?}, step {step}: {gain:?}");
            }
        }
    }
}

#[test]
fn an_exponential_fade_is_all_but_there_just_before_its_time() {
    let at = |from, to, frame| {
        fade(level(from), to, 0, 48_000, Curve::Exponential)
            .at(RATE.time(frame), TABLE)
            .decibels()
            .0
    };
    assert!(at(0.0, 1.0, 47_000) > -1.0 && at(0.0, 1.0, 24_000) > -3.0);
    assert!(at(1.0, 0.0, 47_000) < -60.0 && (at(1.0, 0.0, 24_000) + 30.0).abs() < 0.5);
}

#[test]
fn a_fade_starts_where_the_last_one_had_got_to_and_stays_between_its_ends() {
    for (first, second) in CURVES.into_iter().zip(CURVES.into_iter().cycle().skip(1)) {
        for target in [0.0, 1e-6, 0.3, 1.0, 3.0] {
            let earlier = fade(level(0.1), 2.0, 0, 1000, first);
            let later = fade(earlier, target, 400, 1000, second);
            let from = earlier.at(RATE.time(400), TABLE).0;
            let gains: Vec<_> =
                (400..=1400).map(|frame| later.at(RATE.time(frame), TABLE).0).collect();
            assert_eq!((gains[0], gains[1000]), (from, target));
            let way = (target - from).signum();
            assert!(
                gains.windows(2).all(|pair| (-1e-6..0.04).contains(&((pair[1] - pair[0]) * way)))
            );
        }
    }
}

#[test]
fn a_downloaded_table_is_followed_even_where_it_turns_back() {
    let arch = GainTable(std::array::from_fn(|step| Gain(step.min(150 - step) as f32 / 75.0)));
    let ramp =
        level(0.0).fade_to(Target::Step(127), RATE.time(0), RATE.time(127), Curve::Table, &arch);
    for step in 0..128 {
        assert!((ramp.at(RATE.time(step.into()), &arch).0 - arch.step(step).0).abs() < 1e-5);
    }
}

#[test]
fn a_fade_stays_in_bounds_if_its_table_is_replaced() {
    let ramp = fade(level(0.0), 2e-5, 0, 1000, Curve::Table);
    let cliff = GainTable(std::array::from_fn(|step| Gain(step as f32)));
    assert!((0..1000).all(|frame| (0.0..=1.0).contains(&ramp.at(RATE.time(frame), &cliff).0)));
}

#[test]
fn a_glide_is_taken_over_at_once_but_a_crossfade_is_waited_for() {
    let glide = travel(delay(0), 1000, 0, 1000, DelayMove::Glide);
    let next = travel(glide, 0, 500, 100, DelayMove::Glide);
    assert_eq!(next.at(RATE.time(550)), delay(250).target());

    let crossfade = travel(delay(0), 1000, 0, 1000, DelayMove::Crossfade);
    let waiting = travel(crossfade, 0, 500, 100, DelayMove::Crossfade);
    let replacement = travel(waiting, 2000, 600, 200, DelayMove::Crossfade);
    assert_eq!((replacement.start(), replacement.end()), (RATE.time(1000), RATE.time(1200)));
    assert_eq!(replacement.at(RATE.time(1100)), delay(1500).target());
}
