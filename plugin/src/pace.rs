//! Telling a bounce from a live run, in a format that does not say.
//!
//! Only a bounce can get far ahead of the wall clock. And whatever is that far ahead has the time
//! to wait for the disk, so a wrong guess harms nothing.

use std::time::{Duration, Instant};

use haasbox_bridge::Pace;

/// A lead above this means a bounce. Live hosts work less far ahead: Reaper's usual lead is 200 ms.
const BOUNCE_LEAD: Duration = Duration::from_millis(400);
/// A lead is not counted beyond this, so a bounce is soon forgotten.
const MAX_LEAD: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(crate) struct PaceDetector {
    /// When the audio so far would end, had it been played as it came.
    played_by: Option<Instant>,
}

impl PaceDetector {
    /// The pace for a block that begins `now` and lasts `length`.
    pub(crate) fn measure(&mut self, now: Instant, length: Duration) -> Pace {
        let lead = self.played_by.map_or(Duration::ZERO, |end| end.saturating_duration_since(now));
        // A 64th of each block is left out, or a sound card that runs fast would build a lead over
        // the hours.
        self.played_by = Some(now + (lead + length - length / 64).min(MAX_LEAD));
        if lead > BOUNCE_LEAD { Pace::Offline } else { Pace::RealTime }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BLOCK: Duration = Duration::from_millis(10);

    /// The pace of each block, given the microsecond at which it comes.
    fn paces(arrivals: impl Iterator<Item = u64>) -> Vec<Pace> {
        let (mut pace_detector, start) = (PaceDetector::default(), Instant::now());
        arrivals.map(|at| pace_detector.measure(start + Duration::from_micros(at), BLOCK)).collect()
    }

    #[test]
    fn an_hour_in_bursts_on_a_fast_sound_card_is_live() {
        assert!(!paces((0..360_000).map(|block| block / 20 * 199_800)).contains(&Pace::Offline));
    }

    #[test]
    fn a_bounce_is_known_within_half_a_second_of_sound_and_forgotten_after_a_rest() {
        let paces = paces((0..1000).map(|block| block * 500).chain([2_500_000]));
        assert!(!paces[50..1000].contains(&Pace::RealTime));
        assert_eq!(paces[1000], Pace::RealTime);
    }
}
