//! The master fader and the bypass.

use haasbox_unit::device::DeviceCommand;
use haasbox_unit::master::MasterCommand;
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::*;

use crate::rig::*;

fn master(decibels: f32, millis: u64) -> MasterCommand {
    MasterCommand::Level { level: Decibels(decibels), fade: Fade::over(Time::from_millis(millis)) }
}

#[track_caller]
fn assert_smooth(from: f32, sound: &[f32], to: f32) {
    let sound = [&[from], sound].concat();
    assert!(sound.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.02), "it jumps");
    assert_eq!(sound.last(), Some(&to));
}

#[test]
fn the_master_offsets_every_output() {
    let mut rig = Rig::straight_through();
    rig.apply(level(outputs(&[2]), db(-10.0)));
    rig.apply(master(-6.0, 0));
    assert_near(rig.gains(), [-6.0, -16.0, -6.0, -6.0].map(ratio));
    assert!(matches!(rig.outcome(master(10.1, 0)), Outcome::Refused(_)));
    rig.apply(master(f32::NEG_INFINITY, 0));
    assert_smooth(ratio(-6.0), &rig.play(241, |_, _| 1.0)[0], 0.0);
}

#[test]
fn the_master_fades_by_the_square_law_until_ramps_are_stopped() {
    let mut rig = Rig::straight_through();
    rig.apply(master(f32::NEG_INFINITY, 2000));
    let halfway = rig.play(RATE, |_, _| 1.0)[0][RATE - 1];
    assert!((halfway - 0.25).abs() < 0.005, "it is at {halfway}");
    rig.apply(MixCommand::StopRamps);
    rig.play(RATE / 10, |_, _| 1.0);
    assert!((rig.gains()[0] - 0.25).abs() < 0.001, "it has run on");
}

#[test]
fn the_bypass_comes_and_goes_without_a_click_and_passes_the_input_untouched() {
    let mut rig = Rig::new();
    rig.gains();
    rig.apply(MasterCommand::Bypass(true));
    assert_smooth(0.0, &rig.play(241, |_, _| 1.0)[0], 1.0);
    let signal = |channel, frame| ((channel + frame) as f32).sin();
    let expected = [0, 1, 2, 3].map(|c| (0..300).map(|n| signal(c, n)).collect::<Vec<_>>());
    assert_eq!(rig.play(300, signal), expected);
    rig.apply(MasterCommand::Bypass(false));
    assert_smooth(1.0, &rig.play(241, |_, _| 1.0)[0], 0.0);
}

#[test]
fn both_are_saved_and_outlast_a_restart() {
    let (mut rig, mut copy) = (Rig::new(), Rig::new());
    let commands = [master(-6.0, 0), MasterCommand::Bypass(true)];
    commands.into_iter().for_each(|command| rig.apply(command));
    rig.apply(DeviceCommand::Reboot);
    rig.unit.state().commands().into_iter().for_each(|command| copy.apply(command));
    assert_eq!(copy.gains(), [1.0; 4]);
    copy.apply(MasterCommand::Bypass(false));
    copy.apply(matrix(mixer::Pattern::Diagonal));
    assert_near(copy.gains(), [ratio(-6.0); 4]);
}
