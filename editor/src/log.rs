//! The messages that the unit has received and sent while the window was open.

use std::collections::VecDeque;

use crossbeam_channel::Receiver;
use haasbox_bridge::{Heard, Report, UiSnapshot, Verdict};
use haasbox_protocol::Wire;
use haasbox_unit::Origin;

/// How many lines the monitor keeps.
const LINES: usize = 5000;
/// How long an activity light stays on, in seconds.
const BLINK: f64 = 0.12;

pub(crate) struct Log {
    /// The reports that are kept, oldest first.
    pub(crate) lines: VecDeque<Report>,
    /// How many lines there have been, counting those that are no longer kept.
    pub(crate) count: usize,
    /// The latest problem, until the user has dismissed it.
    pub(crate) problem: Option<String>,

    reports: Receiver<Report>,
    problems_seen: u64,
    /// When each of [`Wire::ALL`] last carried a message.
    last_active: [f64; Wire::ALL.len()],
    now: f64,
}

impl Log {
    pub(crate) fn new(reports: Receiver<Report>) -> Self {
        let (lines, last_active) = (VecDeque::new(), [f64::MIN; Wire::ALL.len()]);
        Self { lines, count: 0, problem: None, reports, problems_seen: 0, last_active, now: 0.0 }
    }

    pub(crate) fn is_active(&self, wire: Wire) -> bool {
        Wire::ALL
            .into_iter()
            .zip(self.last_active)
            .any(|(other, at)| other == wire && self.now - at < BLINK)
    }

    pub(crate) fn catch_up(&mut self, now: f64, unit: &UiSnapshot) {
        self.now = now;
        // The snapshot also knows of a problem from before the window opened.
        if let Some((problem, count)) = &unit.problem
            && std::mem::replace(&mut self.problems_seen, *count) != *count
        {
            self.problem = Some(problem.clone());
        }
        for report in self.reports.clone().try_iter().take(self.reports.len()) {
            self.notice(&report);
            if self.lines.len() == LINES {
                self.lines.pop_front();
            }
            self.lines.push_back(report);
            self.count += 1;
        }
    }

    fn notice(&mut self, report: &Report) {
        let wire = match report {
            Report::Heard(Heard {
                origin: Origin::Local, verdict: Verdict::Refused(why), ..
            }) => {
                self.problem = Some(why.to_string());
                None
            }
            Report::Heard(heard) => Wire::of(heard.origin),
            Report::Sent { wire, .. } => Some(*wire),
            _ => None,
        };
        if let Some(place) = Wire::ALL.iter().position(|&other| Some(other) == wire) {
            self.last_active[place] = self.now;
        }
    }
}
