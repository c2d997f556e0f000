//! A submaster's boost stays under unity however the faders on its path move.

use haasbox_unit::group::GroupCommand;
use haasbox_unit::mixer::{DelayMove, MixCommand, Switch};
use haasbox_unit::*;

use crate::measure::*;
use crate::rig::*;

/// 45 dB.
const BOOST: Level = Level::Step(0x40 + 60);

/// Input 1 reaches output 1 so many milliseconds late, and has been sounding for longer than that.
fn path(millis: u64, start: impl IntoIterator<Item = Command>) -> Rig {
    let mut rig = Rig::straight_through();
    rig.apply(members(1, inputs(&[1])));
    rig.apply(delay(millis));
    start.into_iter().for_each(|command| rig.apply(command));
    rig.play(RATE / 5 + 1, |_, _| 1.0);
    rig
}

fn delay(millis: u64) -> MixCommand {
    let (one, time, style) = (set(&[1]), Time::ZERO, DelayMove::Glide);
    MixCommand::CrosspointDelay { inputs: one, outputs: one, delay: ms(millis), time, style }
}

fn fade(strips: Strips, decibels: f32, millis: u64) -> Command {
    let fade = Fade::over(Time::from_millis(millis));
    MixCommand::Level { strips, level: db(decibels), fade }.into()
}

#[track_caller]
fn assert_ends_at_unity_and_is_never_above(rig: &mut Rig, cues: &[(usize, Command)]) {
    let [heard] = rig.perform(&[1.0; RATE / 2], 97, cues);
    assert!(peak(&heard) < 1.001, "{} with {cues:?}", peak(&heard));
    assert_near([heard[RATE / 2 - 1]], [1.0]);
}

#[test]
fn a_fader_may_step_or_fade_either_way_with_or_without_a_delay() {
    for strips in [inputs(&[1]), outputs(&[1])] {
        for (from, to) in [(0.0, -40.0), (-40.0, 0.0)] {
            for (late, millis) in [(0, 0), (0, 8), (100, 0), (100, 200)] {
                let mut rig = path(late, [fade(strips, from, 0), group_level(1, BOOST).into()]);
                assert_ends_at_unity_and_is_never_above(&mut rig, &[(0, fade(strips, to, millis))]);
            }
        }
    }
}

#[test]
fn a_fader_may_be_pulled_down_in_many_steps() {
    let step =
        |count: u8| (50 * usize::from(count), fade(inputs(&[1]), -2.0 * f32::from(count), 0));
    let cues: Vec<_> = (1..=20).map(step).collect();
    assert_ends_at_unity_and_is_never_above(&mut path(100, [group_level(1, BOOST).into()]), &cues);
}

#[test]
fn a_fader_may_take_over_what_the_crosspoint_gives_up() {
    for strips in [inputs(&[1]), outputs(&[1])] {
        let (one, level) = (set(&[1]), db(-40.0));
        let down =
            MixCommand::CrosspointLevel { inputs: one, outputs: one, level, fade: Fade::NONE };
        let mut rig = path(0, [fade(strips, -40.0, 0), group_level(1, BOOST).into()]);
        let cues = [(0, down.into()), (0, fade(strips, 0.0, 0))];
        assert_ends_at_unity_and_is_never_above(&mut rig, &cues);
    }
}

#[test]
fn another_group_may_fade_either_way() {
    for (from, to) in [(0.0, -40.0), (-40.0, 0.0)] {
        let start = [members(2, inputs(&[1])), group_level(2, db(from)), group_level(1, BOOST)];
        let (groups, fade) = (set(&[2]), Fade::over(Time::from_millis(30)));
        let cue = GroupCommand::Level { groups, level: db(to), fade }.into();
        let mut rig = path(20, start.map(Command::from));
        assert_ends_at_unity_and_is_never_above(&mut rig, &[(0, cue)]);
    }
}

#[test]
fn a_new_boost_spares_what_is_still_in_the_line_whichever_way_the_delay_moves() {
    for (before, after) in [(100, 100), (100, 0), (0, 150)] {
        let cues = [
            (0, fade(inputs(&[1]), -40.0, 0)),
            (1000, group_level(1, BOOST).into()),
            (1500, delay(after).into()),
        ];
        assert_ends_at_unity_and_is_never_above(&mut path(before, []), &cues);
    }
}

#[test]
fn a_fade_that_ends_unheard_leaves_no_boost_behind() {
    let mut rig = path(0, [fade(outputs(&[1]), -40.0, 0), group_level(1, BOOST).into()]);
    rig.apply(fade(outputs(&[1]), 0.0, 500));
    rig.play(10, |_, _| 1.0);
    rig.unit.skip(RATE as u64);
    assert_ends_at_unity_and_is_never_above(&mut rig, &[]);
}

/// The loudest that the path gets under 2,000 commands, about 4 ms apart.
fn peak_in_a_storm(seed: u64) -> f32 {
    let mut rng = fastrand::Rng::with_seed(seed);
    let cue = |index: usize| {
        let strips = [inputs(&[1]), outputs(&[1])][rng.usize(..2)];
        let (decibels, millis) =
            (-15.0 * f32::from(rng.u8(..4)), [0, 0, 3, 10, 80][rng.usize(..5)]);
        let (one, level, over) = (set(&[1]), db(decibels), Fade::over(Time::from_millis(millis)));
        let command = match rng.u8(..8) {
            0 => {
                MixCommand::CrosspointLevel { inputs: one, outputs: one, level, fade: over }.into()
            }
            1 => GroupCommand::Level { groups: set(&[2]), level, fade: over }.into(),
            2 => group_level(1, Level::Step(rng.u8(0x40..=127))).into(),
            3 => switch(strips, Switch::Mute, rng.u8(..4) == 0).into(),
            4 => delay(millis).into(),
            _ => fade(strips, decibels, millis),
        };
        (200 * index + rng.usize(..200), command)
    };
    let cues: Vec<_> = (0..2000).map(cue).collect();
    let [heard] =
        path(0, [members(2, inputs(&[1])).into()]).perform(&vec![1.0; 400_000], 97, &cues);
    peak(&heard)
}

/// A fade of a few milliseconds that interrupts another can outrun the trim for a moment.
#[test]
fn with_everything_moving_at_once_under_6_db_of_a_boost_of_47_get_through() {
    for loudest in [1, 2, 3].map(peak_in_a_storm) {
        assert!((0.9..2.0).contains(&loudest), "{loudest}");
    }
}
