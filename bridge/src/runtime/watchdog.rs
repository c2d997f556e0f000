//! Whether the audio thread is still coming.
//!
//! Hosts stop calling `process` without a word: on bypass, on sleep, when the device closes. The
//! control thread then has to run the unit itself. But it must not do so in a mere gap between
//! blocks, because the audio thread never waits, and a block that finds the unit taken is silent.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

/// Commands are never served from outside sooner than this after a block.
const LEAST_PATIENCE: Duration = Duration::from_millis(50);
/// Longer than any host rests between blocks. Reaper works up to 200 ms ahead, in bursts.
const MOST_PATIENCE: Duration = Duration::from_millis(500);

/// What the control thread may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AudioStatus {
    /// Nothing: the audio thread is at work.
    Present,
    /// Serve commands, but leave time alone: the audio may carry on where it stopped.
    Late,
    /// Serve commands and keep time.
    Gone,
}

pub(super) struct AudioWatchdog {
    epoch: Instant,
    /// When a block last began or ended, in microseconds since `epoch`.
    last_seen: AtomicU64,
    /// The longest recent rest between blocks, in microseconds.
    longest_rest: AtomicU32,
    /// The host has said that no block is coming.
    paused: AtomicBool,
}

impl AudioWatchdog {
    pub(super) fn new() -> Self {
        let (last_seen, longest_rest) = Default::default();
        Self { epoch: Instant::now(), last_seen, longest_rest, paused: AtomicBool::new(true) }
    }

    /// The audio thread is here, with a block that lasts `length`.
    pub(super) fn arrive(&self, now: Instant, length: Duration) {
        let rest = now.saturating_duration_since(self.last_seen());
        let was_paused = self.paused.swap(false, SeqCst);
        let rest = if was_paused || rest > MOST_PATIENCE { length } else { rest.max(length) };
        let longest = self.longest_rest.load(SeqCst);
        // One long rest is forgotten over a few thousand blocks.
        let remembered = longest - longest.div_ceil(4096);
        self.longest_rest.store(remembered.max(rest.as_micros() as u32), SeqCst);
        self.touch(now);
    }

    pub(super) fn touch(&self, now: Instant) {
        self.last_seen.store(now.duration_since(self.epoch).as_micros() as u64, SeqCst);
    }

    pub(super) fn pause(&self) {
        self.paused.store(true, SeqCst);
    }

    pub(super) fn last_seen(&self) -> Instant {
        self.epoch + Duration::from_micros(self.last_seen.load(SeqCst))
    }

    pub(super) fn status(&self, now: Instant) -> AudioStatus {
        let away = now.saturating_duration_since(self.last_seen());
        let usual = 2 * Duration::from_micros(self.longest_rest.load(SeqCst).into());
        if self.paused.load(SeqCst) || away > usual.max(MOST_PATIENCE) {
            AudioStatus::Gone
        } else if away > usual.max(LEAST_PATIENCE) {
            AudioStatus::Late
        } else {
            AudioStatus::Present
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MS: Duration = Duration::from_millis(1);

    #[test]
    fn a_host_that_stops_is_first_late_and_then_gone() {
        let watchdog = AudioWatchdog::new();
        let start = Instant::now();
        watchdog.arrive(start, 3 * MS);
        let after = [40, 60, 600].map(|millis| watchdog.status(start + millis * MS));
        assert_eq!(after, [AudioStatus::Present, AudioStatus::Late, AudioStatus::Gone]);
    }

    #[test]
    fn a_host_that_works_in_bursts_is_waited_for() {
        let watchdog = AudioWatchdog::new();
        let start = Instant::now();
        for millis in [0, 1, 200, 201] {
            watchdog.arrive(start + millis * MS, 3 * MS);
        }
        assert_eq!(watchdog.status(start + 420 * MS), AudioStatus::Present);
    }
}
