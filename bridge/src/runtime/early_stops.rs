//! Stops that act ahead of their turn, because what was sent before them is taking too long.

use haasbox_unit::Control;
use rtrb::Consumer;

use crate::link::{EARLY_STOPS, Stop};

/// The stops whose places in the order the runner has not yet reached.
pub(super) struct EarlyStops {
    /// Oldest first. The router sends no more than this has room for.
    stops: Vec<EarlyStop>,
}

struct EarlyStop {
    stop: Stop,
    has_acted: bool,
    /// Whether the unit may have been changed since the stop last acted.
    is_due: bool,
}

impl EarlyStops {
    pub(super) fn new() -> Self {
        Self { stops: Vec::with_capacity(EARLY_STOPS) }
    }

    pub(super) fn receive(&mut self, ring: &mut Consumer<Stop>) {
        while self.stops.len() < EARLY_STOPS
            && let Ok(stop) = ring.pop()
        {
            self.stops.push(EarlyStop { stop, has_acted: false, is_due: true });
        }
    }

    /// Whether a stop has overtaken the commands that are being carried out now.
    pub(super) fn have_overtaken(&self) -> bool {
        self.stops.iter().any(|early| early.has_acted)
    }

    /// Notes that something older may have undone the stops.
    pub(super) fn make_due(&mut self) {
        for early in &mut self.stops {
            early.is_due = true;
        }
    }

    /// Forgets the copy of a stop that has had its turn.
    pub(super) fn remove(&mut self, stop: &Stop) {
        self.stops.retain(|early| early.stop.id != stop.id);
    }

    /// To be called after the block's last command, so that no sound is made between an older
    /// command and the stop that follows it.
    pub(super) fn apply(&mut self, control: &mut Control) {
        for early in &mut self.stops {
            if std::mem::take(&mut early.is_due) {
                early.has_acted = true;
                control.request_overtaken(&early.stop.request, early.stop.origin);
            }
        }
    }
}
