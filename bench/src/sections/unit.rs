//! The matrix with EQ and reverbs: a usual show, and everything at once.

use anyhow::Result;
use haasbox_unit::eq::{Design, EqCommand, FilterKind, Hertz, Octaves, Slot};
use haasbox_unit::reverb::{Preset, ReverbChange, ReverbCommand};
use haasbox_unit::{CHANNELS, Command, Decibels, Engine, Fade, Strips, Time};

use crate::load::{Goal, Load, SPREAD, first, routing, variants};
use crate::motion;
use crate::report::Report;

/// These presets are the long ones, so that a tail outlasts the timing.
const PRESETS: [Preset; Engine::COUNT] =
    [Preset::Hall, Preset::Church, Preset::Plate, Preset::Chamber];

pub(super) fn run(report: &mut Report) -> Result<()> {
    report.time(usual_show())?;
    for mut load in variants(whole) {
        if load.block == 64 {
            load.goals = &[Goal::SlowBlock(0.25)];
        }
        report.time(load)?;
    }
    report.time(Load { falls_silent: true, ..whole(SPREAD).variant("decaying tail") })
}

/// 24 inputs to 32 outputs, 4 of them moving, with 4 bands a channel and one reverb.
fn usual_show() -> Load {
    let strips = Strips { inputs: first(24), outputs: first(32) };
    let setup = [routing(24, 32, SPREAD), bands(strips, 4), reverbs(strips, 1)].concat();
    Load {
        goals: &[Goal::MustReach(10.0), Goal::Aim(20.0)],
        channels: 32,
        commands: motion::roaming(4, 32, SPREAD),
        ..Load::new("usual show", setup)
    }
}

/// All 4,096 levels and delays moving, 1,024 bands, and 4 reverbs from every input to every output.
pub(super) fn whole(longest: Time) -> Load {
    let routing = routing(CHANNELS, CHANNELS, longest);
    let setup = [routing, bands(Strips::ALL, 8), reverbs(Strips::ALL, Engine::COUNT)].concat();
    Load {
        goals: &[Goal::MustReach(1.0), Goal::Aim(2.0), Goal::Memory(150.0)],
        commands: motion::roaming(CHANNELS, CHANNELS, longest),
        ..Load::new("whole unit", setup)
    }
}

/// Bells an octave apart, boosting and cutting in turn.
fn bands(strips: Strips, count: usize) -> Vec<Command> {
    let bell = |slot: Slot| {
        let design = Design {
            kind: FilterKind::Bell,
            frequency: Hertz((80 << slot.index()) as f32),
            gain: Decibels([3.0, -4.0][slot.index() % 2]),
            width: Octaves(1.0),
        };
        EqCommand::Set { strips, slot, band: design.into(), switch_in: true }.into()
    };
    Slot::all().take(count).map(bell).collect()
}

fn reverbs(Strips { inputs, outputs }: Strips, count: usize) -> Vec<Command> {
    let (level, fade) = (Decibels(-10.0), Fade::NONE);
    let engine = |(engine, preset)| {
        [
            ReverbChange::Return { outputs, level, fade },
            ReverbChange::Send { inputs, level, fade },
            ReverbChange::Preset(preset),
        ]
        .map(|change| ReverbCommand::Change(engine, change).into())
    };
    Engine::all().zip(PRESETS).take(count).flat_map(engine).collect()
}
