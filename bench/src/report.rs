//! Chooses rows, prints them as they are measured, and holds them to their goals.

use std::fmt::Display;

use anyhow::{Result, ensure};

use crate::load::{Goal, Load};
use crate::stopwatch::{self, Timing};

#[derive(Default)]
pub(crate) struct Report {
    section: &'static str,
    /// A row of this section runs if its name contains one of these.
    filters: Vec<String>,
    /// Whether any row has matched.
    matched: bool,
    /// Whether the columns of a timed row have been named in this section.
    headed: bool,
    /// The share of a core that the faster peer took.
    peer: Option<f64>,
}

impl Report {
    /// Starts a section, and returns whether any of it was asked for.
    pub(crate) fn open(&mut self, section: &'static str, filters: Vec<String>) -> bool {
        *self = Self { section, filters, peer: self.peer, ..Self::default() };
        !self.filters.is_empty()
    }

    pub(crate) fn close(&self) -> Result<()> {
        ensure!(self.matched, "no row of {} matches {:?}", self.section, self.filters);
        Ok(())
    }

    /// Times a load through the real unit.
    pub(crate) fn time(&mut self, mut load: Load) -> Result<()> {
        if !self.wants(&load.name) {
            return Ok(());
        }
        let timing = stopwatch::time(&mut load)?;
        let ratio = self.peer.map(|peer| peer / timing.mean);
        let columns = [
            format!("{:.2}%", 100.0 * timing.mean),
            format!("{:.1}%", 100.0 * timing.slow_block),
            timing.megabytes.map(|held| format!("{held:.0} MB")).unwrap_or_default(),
            ratio.map(|ratio| format!("{ratio:.1}×")).unwrap_or_default(),
        ];
        if !std::mem::replace(&mut self.headed, true) {
            print_row("", ["of a core", "99.9% block", "memory", "× the peer"], "");
        }
        let verdicts: Vec<_> =
            load.goals.iter().filter_map(|&goal| verdict(goal, &timing, ratio)).collect();
        print_row(&load.name, columns, &verdicts.join("; "));
        Ok(())
    }

    /// Prints any other figure, which is measured only if its row was asked for.
    pub(crate) fn figure<T: Display>(
        &mut self,
        name: &str,
        measure: impl FnOnce() -> Result<T>,
    ) -> Result<()> {
        if self.wants(name) {
            println!("  {name:<42}{:>10}", measure()?.to_string());
        }
        Ok(())
    }

    /// Prints the share of a core that a peer takes. Later rows are compared with the least.
    pub(crate) fn peer(&mut self, name: &str, measure: impl FnOnce() -> Result<f64>) -> Result<()> {
        let mut fastest = self.peer;
        self.figure(name, || {
            let share = measure()?;
            fastest = Some(fastest.map_or(share, |other| other.min(share)));
            Ok(format!("{:.2}%", 100.0 * share))
        })?;
        self.peer = fastest;
        Ok(())
    }

    /// Whether a row was asked for by part of its name, and not just as part of its section.
    pub(crate) fn names(&self, row: &str) -> bool {
        self.filters.iter().any(|filter| !filter.is_empty() && row.contains(filter))
    }

    fn wants(&mut self, row: &str) -> bool {
        let wanted = self.filters.iter().any(|filter| format!("{row}$").contains(filter));
        if wanted && !std::mem::replace(&mut self.matched, true) {
            println!("\n{}", self.section);
        }
        wanted
    }
}

fn print_row(name: &str, [mean, slow, memory, ratio]: [impl Display; 4], verdict: &str) {
    let row = format!("  {name:<42}{mean:>10}{slow:>13}{memory:>8}{ratio:>12}  {verdict}");
    println!("{}", row.trim_end());
}

/// Says whether `value` is within `limit`.
pub(crate) fn judge(value: f64, limit: f64) -> String {
    match value <= limit {
        true => "met".into(),
        false => format!("SHORT by {:.0}%", 100.0 * (1.0 - limit / value)),
    }
}

/// Judges a goal. Returns `None` if the figure that the goal is about is not known.
fn verdict(goal: Goal, timing: &Timing, ratio: Option<f64>) -> Option<String> {
    Some(match goal {
        Goal::MustReach(times) => format!("must reach {times}×: {}", judge(times, ratio?)),
        Goal::Aim(times) => format!("aim {times}×: {}", judge(times, ratio?)),
        Goal::SlowBlock(limit) => {
            format!("block under {:.0}%: {}", 100.0 * limit, judge(timing.slow_block, limit))
        }
        Goal::Memory(limit) => format!("under {limit} MB: {}", judge(timing.megabytes?, limit)),
    })
}
