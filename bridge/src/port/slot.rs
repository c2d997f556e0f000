//! The place for one port, which is tried again until it opens.

use super::Health;
use crate::report::Report;
use crate::task::Reporter;

/// An open port.
pub(super) trait Port {
    /// What it is, for the user.
    fn description(&self) -> String;

    /// Whether its device is still there.
    fn is_alive(&self) -> bool {
        true
    }
}

/// The place for a port, open or not.
pub(super) struct Slot<P> {
    pub(super) port: Option<P>,
    /// Why it is not open, as last reported.
    pub(super) problem: Option<String>,
}

impl<P: Port> Slot<P> {
    pub(super) const EMPTY: Self = Self { port: None, problem: None };

    /// Opens the port unless it is open and alive. The same problem is reported only once.
    pub(super) fn keep_open<E: ToString>(
        &mut self,
        open: impl FnOnce() -> Result<P, E>,
        report: &Reporter,
    ) {
        if self.port.as_ref().is_some_and(P::is_alive) {
            return;
        }
        self.port = None;
        match open().map_err(|error| error.to_string()) {
            Ok(port) => {
                report(Report::Notice(port.description()));
                *self = Self { port: Some(port), problem: None };
            }
            Err(problem) if self.problem.as_ref() == Some(&problem) => {}
            Err(problem) => {
                report(Report::Problem(problem.clone()));
                self.problem = Some(problem);
            }
        }
    }

    pub(super) fn health(&self) -> Health {
        match (&self.port, &self.problem) {
            (Some(port), _) => Health::Open(port.description()),
            (None, Some(problem)) => Health::Failed(problem.clone()),
            (None, None) => Health::Off,
        }
    }
}
