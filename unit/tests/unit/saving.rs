//! The state as commands, and as a handoff.

use assert_no_alloc::{assert_no_alloc, violation_count};
use fastrand::Rng;
use haasbox_unit::device::{Clear, DeviceCommand};
use haasbox_unit::group::{GroupCommand, Sensitivity};
use haasbox_unit::mixer::{BuiltInTable, DelayMove, MixCommand, Source, Switch, TableKind};
use haasbox_unit::*;

use crate::rig::*;

/// Any command that changes the first four channels or groups, or the settings, at once.
fn random_command(rng: &mut Rng) -> Command {
    let (inputs, outputs) = (Set::from_bits(rng.u64(..16)), Set::from_bits(rng.u64(..16)));
    let (strips, groups) = (Strips { inputs, outputs }, Set::from_bits(rng.u64(..16)));
    let (input, output, group) = (n(rng.usize(1..5)), n(rng.usize(1..5)), n(rng.usize(1..5)));
    let level = if rng.bool() { Level::Step(rng.u8(40..80)) } else { db(-12.0 * rng.f32()) };
    let (on, fade, delay) = (rng.bool(), Fade::NONE, ms(rng.u64(..3)));
    let kind = if rng.bool() { TableKind::Strip } else { TableKind::Crosspoint };
    let (time, style) = (Time::ZERO, DelayMove::Glide);
    match rng.u8(..24) {
        0 => MixCommand::SourceLevel { inputs, source: Source::ALL[rng.usize(..3)], level, fade }
            .into(),
        1 => MixCommand::Patch { input, from: on.then_some(output) }.into(),
        2 | 3 => MixCommand::Level { strips, level, fade }.into(),
        4 => MixCommand::Delay { strips, delay }.into(),
        5 => switch(strips, Switch::ALL[rng.usize(..4)], rng.u8(..4) == 0).into(),
        6 | 7 => MixCommand::CrosspointLevel { inputs, outputs, level, fade }.into(),
        8 => MixCommand::CrosspointDelay { inputs, outputs, delay, time, style }.into(),
        9 => MixCommand::CrosspointInvert { inputs, outputs, on }.into(),
        10 => MixCommand::Pan { input, position: rng.u8(..128), fade }.into(),
        11 => MixCommand::EnablePan { input, output, on, fade }.into(),
        12 => MixCommand::LoadTable { kind, quarter: rng.u8(..4), gains: [Gain(rng.f32()); 32] }
            .into(),
        13 => {
            MixCommand::InstallTable { kind, built_in: on.then_some(BuiltInTable::EqualDb) }.into()
        }
        14 => MixCommand::SingleSolo(on).into(),
        15 => GroupCommand::Level { groups, level, fade }.into(),
        16 => GroupCommand::Members { groups, members: strips }.into(),
        17 => {
            GroupCommand::Controller { controller: rng.u8(..4), group: on.then_some(group) }.into()
        }
        18 => GroupCommand::Zero(rng.u8(60..70)).into(),
        19 => GroupCommand::Sensitivity(Sensitivity::EveryTwoSteps).into(),
        20 => DeviceCommand::Id { id: [1, 2, 0x70, 0x71][rng.usize(..4)], on }.into(),
        21 => DeviceCommand::SaveSettings.into(),
        22 => DeviceCommand::LoadSettings.into(),
        _ => DeviceCommand::Clear(Clear::Assignments).into(),
    }
}

#[test]
fn the_commands_of_a_state_rebuild_its_sound_and_its_settings() {
    let signal = |channel, frame| ((channel * 977 + frame) as f32).sin();
    let mut loudest = 0f32;
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let mut original = Rig::straight_through();
        for _ in 0..80 {
            original.outcome(random_command(&mut rng));
        }
        let mut copy = Rig::new();
        original.unit.state().commands().into_iter().for_each(|command| copy.apply(command));

        assert_eq!(copy.unit.state().device, original.unit.state().device, "seed {seed}");
        let [heard, expected] = [copy, original].map(|mut rig| rig.play(600, signal).concat());
        for (heard, expected) in heard.into_iter().zip(expected) {
            assert_near([heard], [expected]);
            loudest = loudest.max(expected.abs());
        }
    }
    assert!(loudest > 0.5, "the random states should not all be silent");
}

#[test]
fn a_state_that_is_handed_in_takes_over_without_a_click() {
    let mut rig = Rig::straight_through();
    rig.gains();
    let _old = rig.unit.control().receive(Handoff::State(Box::default()));
    let [heard, ..] = rig.play(241, |_, _| 1.0);
    assert!(heard[0] > 0.98 && heard[240] == 0.0);
    assert!(heard.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.02));
}

#[test]
fn commands_audio_and_snapshots_never_allocate() {
    let (mut rig, mut rng) = (Rig::straight_through(), Rng::with_seed(1));
    let mut commands: Vec<_> = (0..300).map(|_| random_command(&mut rng)).collect();
    commands.extend(
        [DeviceCommand::Reboot, DeviceCommand::Clear(Clear::Everything)].map(Command::from),
    );
    let (mut channels, mut snapshot) = ([[0.5; 97]; 4], Snapshot::default());
    let handoff = Handoff::State(Box::default());
    let _returned = assert_no_alloc(|| {
        for command in &commands {
            rig.unit.control().apply(command, Origin::Local);
            rig.unit.process(&mut channels, 0..97);
        }
        rig.unit.capture(&mut snapshot);
        rig.unit.skip(1000);
        rig.unit.control().receive(handoff)
    });
    assert_eq!(violation_count(), 0);
}
