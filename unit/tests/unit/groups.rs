//! Groups, and their life as submasters.

use haasbox_unit::device::MidiCommand;
use haasbox_unit::group::{GroupCommand, Sensitivity};
use haasbox_unit::mixer::{MixCommand, Switch};
use haasbox_unit::*;

use crate::rig::*;

fn controller(number: u8, value: u8) -> MidiCommand {
    MidiCommand::Controller { channel: n(1), number, value }
}

#[test]
fn the_offsets_of_all_a_channels_groups_add_up() {
    let mut rig = Rig::straight_through();
    rig.apply(members(1, inputs(&[1, 2])));
    rig.apply(members(32, Strips { inputs: set(&[2]), outputs: set(&[2, 3]) }));
    rig.apply(group_level(1, db(-6.0)));
    rig.apply(group_level(32, db(10.0)));
    assert_near(rig.gains(), [ratio(-6.0), ratio(14.0), ratio(10.0), 1.0]);
}

#[test]
fn a_group_fades_its_members() {
    let mut rig = Rig::straight_through();
    rig.apply(members(1, outputs(&[1])));
    let fade = Fade::over(Time::from_millis(1000));
    rig.apply(GroupCommand::Level { groups: set(&[1]), level: Level::OFF, fade });
    let [heard, ..] = rig.play(RATE + RATE / 100, |_, _| 1.0);
    assert!((heard[RATE / 2] - 0.25).abs() < 0.01);
    assert_eq!(heard.last(), Some(&0.0));
}

#[test]
fn group_mutes_and_solos_leave_the_members_own_alone() {
    let mut rig = Rig::straight_through();
    rig.apply(members(1, inputs(&[1, 2])));
    rig.apply(switch(inputs(&[2]), Switch::Mute, true));
    let groups = set(&[1]);
    rig.apply(GroupCommand::Mute { groups, on: true });
    assert_eq!(rig.gains(), [0.0, 0.0, 1.0, 1.0]);
    rig.apply(GroupCommand::Mute { groups, on: false });
    rig.apply(GroupCommand::Solo { groups, on: true });
    assert_eq!(rig.gains(), [1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn submaster_steps_follow_the_gain_and_zero_settings() {
    let mut rig = Rig::straight_through();
    rig.apply(members(1, inputs(&[1])));
    rig.apply(group_level(1, Level::Step(0x40 - 8)));
    for (sensitivity, decibels) in [
        (Sensitivity::EveryFourSteps, -1.5),
        (Sensitivity::EveryTwoSteps, -3.0),
        (Sensitivity::TwiceEveryStep, -12.0),
        (Sensitivity::EveryStep, -6.0),
    ] {
        rig.apply(GroupCommand::Sensitivity(sensitivity));
        assert_near([rig.gains()[0]], [ratio(decibels)]);
    }
    rig.apply(GroupCommand::Zero(0x40 + 8));
    assert_near([rig.gains()[0]], [ratio(-12.0)]);
}

#[test]
fn a_submaster_boosts_each_path_only_as_far_as_unity() {
    let mut rig = Rig::straight_through();
    rig.apply(members(1, inputs(&[1, 2, 3, 4])));
    rig.apply(level(inputs(&[2]), db(-3.0)));
    rig.apply(level(outputs(&[3]), db(-20.0)));
    rig.apply(level(inputs(&[4]), db(4.0)));
    rig.gains();
    rig.apply(group_level(1, Level::Step(0x40 + 8)));
    assert_near(rig.gains(), [1.0, 1.0, ratio(-14.0), ratio(4.0)]);
    rig.apply(group_level(1, Level::Step(0x40)));
    assert_near(rig.gains(), [1.0, ratio(-3.0), ratio(-20.0), ratio(4.0)]);
}

#[test]
fn a_boosted_path_stays_under_unity_while_it_fades_up() {
    let mut rig = Rig::straight_through();
    rig.apply(members(1, inputs(&[1])));
    rig.apply(level(outputs(&[1]), Level::OFF));
    rig.apply(group_level(1, Level::Step(0x40 + 16)));
    rig.gains();
    let fade = Fade::over(Time::from_millis(1000));
    rig.apply(MixCommand::Level { strips: outputs(&[1]), level: db(0.0), fade });
    let [heard, ..] = rig.play(RATE + 480, |_, _| 1.0);
    assert!((heard[RATE / 4] - ratio(12.0) / 16.0).abs() < 1e-3);
    assert!(heard[RATE * 3 / 4] > 0.98);
    assert!(heard.iter().all(|&gain| gain <= 1.001));
    assert_near([heard[RATE + 479]], [1.0]);
}

#[test]
fn an_assigned_controller_drives_its_submaster_and_others_follow_the_timax_table() {
    let mut rig = Rig::straight_through();
    rig.apply(members(1, inputs(&[1])));
    rig.apply(members(2, inputs(&[2])));
    rig.apply(GroupCommand::Controller { controller: 70, group: Some(n(1)) });
    rig.apply(controller(70, 0x40 - 4));
    rig.apply(controller(1, 127));
    assert_near(rig.gains(), [ratio(-3.0), ratio(10.0), 1.0, 1.0]);

    let second = rig.outcome(GroupCommand::Controller { controller: 71, group: Some(n(1)) });
    assert!(matches!(second, Outcome::Refused(Refusal::GroupHasController { .. })));
    rig.apply(GroupCommand::Controller { controller: 70, group: None });
    assert_eq!(rig.outcome(controller(70, 0)), Outcome::Ignored);
    assert_eq!(rig.gains()[0], 1.0);
}

#[test]
fn a_fade_to_a_step_that_is_stopped_is_saved_where_it_stopped() {
    let mut rig = Rig::straight_through();
    rig.apply(members(1, inputs(&[1])));
    let fade = Fade::over(Time::from_millis(200));
    rig.apply(GroupCommand::Level { groups: set(&[1]), level: Level::Step(10), fade });
    rig.play(RATE / 10, |_, _| 1.0);
    rig.apply(MixCommand::StopRamps);
    let mut copy = Rig::new();
    rig.unit.state().commands().into_iter().for_each(|command| copy.apply(command));
    assert_near(copy.gains(), rig.gains());
}
