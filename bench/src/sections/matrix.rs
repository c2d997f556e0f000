//! The unit with nothing but its matrix at work.

use anyhow::Result;
use haasbox_unit::stage::{Rig, StageCommand};
use haasbox_unit::{CHANNELS, Time};

use crate::load::{Goal, Load, SPREAD, routing, variants};
use crate::patch::{LONGEST, Patch};
use crate::report::Report;
use crate::{motion, stopwatch};

pub(super) fn run(report: &mut Report) -> Result<()> {
    Patch::random(LONGEST).verify("Haasbox", &stopwatch::proof(&still(SPREAD))?)?;
    for load in variants(still) {
        report.time(load)?;
    }

    let full = |name| Load::new(name, routing(CHANNELS, CHANNELS, SPREAD));
    let commands = motion::roaming(CHANNELS, CHANNELS, SPREAD);
    report.time(Load { commands, ..full("moving matrix") })?;
    let (commands, goals) = (motion::tracked(CHANNELS, CHANNELS), &[Goal::MustReach(1.0)]);
    report.time(Load { commands, goals, ..full("64 rows tracked at 60 Hz") })?;
    let mut panned =
        Load { commands: motion::panned(CHANNELS), goals, ..full("64 sources panned at 60 Hz") };
    panned.setup.push(StageCommand::Rig(Some(Rig::Ring)).into());
    report.time(panned)
}

/// The matrix that the peers compute, if `longest` is [`SPREAD`].
fn still(longest: Time) -> Load {
    let goals = &[Goal::MustReach(6.0), Goal::Aim(10.0)];
    Load { goals, ..Load::new("static matrix", routing(CHANNELS, CHANNELS, longest)) }
}
