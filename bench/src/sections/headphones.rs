//! The headphone preview of 64 loudspeakers, with each input going straight to one of them.

use anyhow::Result;
use haasbox_unit::Decibels;
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::mixer::{MixCommand, Pattern};
use haasbox_unit::stage::{Rig, StageCommand};

use crate::load::{Goal, Load};
use crate::report::Report;

pub(super) fn run(report: &mut Report) -> Result<()> {
    let preview = |name| {
        let (pattern, level) = (Pattern::Diagonal, Decibels::UNITY);
        let setup = vec![
            MixCommand::Matrix { pattern, level, zero_delays: true }.into(),
            StageCommand::Rig(Some(Rig::Ring)).into(),
            HeadphonesCommand::Enable(true).into(),
        ];
        Load { goals: &[Goal::MustReach(1.0)], ..Load::new(name, setup) }
    };
    report.time(preview("preview of 64 loudspeakers"))?;

    let mut yaw = 0.0;
    let commands = Box::new(move |_| {
        yaw = (yaw + 0.25) % 360.0;
        vec![StageCommand::Face([Some(yaw), None, None]).into()]
    });
    report.time(Load { commands, ..preview("preview with the head turning") })
}
