//! Telling a bounce from a live run, where the host does not say or its word is out of date.
//!
//! Only a bounce can get far ahead of the wall clock, and whatever is that far ahead has the time
//! to wait for the disk. Only a live host keeps in step with the wall clock, and rests between its
//! blocks to do so.
//!
//! Neither shows in the first block. But VST3 has a host make its plugins on the thread that runs
//! its windows, and no live host plays from there, so a block on that thread begins a bounce.

use std::time::{Duration, Instant};

use nice_plug::prelude::ProcessMode;

/// A lead above this means a bounce. Live hosts work less far ahead: Reaper's usual lead is 200 ms.
const BOUNCE_LEAD: Duration = Duration::from_millis(400);
/// After a rest this long, whatever was guessed is forgotten.
const LONG_REST: Duration = Duration::from_secs(1);
/// A bounce's speed is measured over spans of at least this much wall time.
const SPAN: Duration = Duration::from_millis(100);
/// So many live spans in a row end a bounce that was guessed. One alone may be a stall.
const SPANS_AGAINST_A_GUESS: u8 = 2;
/// So many end a bounce that the host has stated.
const SPANS_AGAINST_THE_HOST: u8 = 4;

/// Gives the pace of each block. It must be made on the thread on which the host makes the plugin.
pub(crate) struct PaceDetector {
    /// The host's main thread.
    main_thread: usize,
    /// Whether the host's format states the pace. Such a format lets any thread play.
    is_told: bool,
    phase: Phase,
    last_block: Option<BlockTimes>,
}

enum Phase {
    /// `played_by` is when the audio so far would end, had it been played as it came.
    Live {
        played_by: Option<Instant>,
    },
    Bounce(Bounce),
}

#[derive(Default)]
struct Bounce {
    /// Whether the host has said that this is a bounce.
    is_stated: bool,
    span: Span,
    live_spans: u8,
}

/// A run of blocks, and how long they took.
#[derive(Default)]
struct Span {
    audio: Duration,
    /// The time in the blocks. None counts for more than its length, so that a wait for the disk
    /// does not make a bounce look slow.
    work: Duration,
    /// The time between the blocks.
    rest: Duration,
}

#[derive(Clone, Copy)]
struct BlockTimes {
    began: Instant,
    ended: Instant,
    length: Duration,
}

impl Default for PaceDetector {
    fn default() -> Self {
        let phase = Phase::beginning(ProcessMode::Realtime, false);
        Self { main_thread: thread_id::get(), is_told: false, phase, last_block: None }
    }
}

impl PaceDetector {
    /// Starts afresh, with the pace that the host has stated, if its format can be trusted to.
    pub(crate) fn activate(&mut self, stated: Option<ProcessMode>) {
        self.phase = Phase::beginning(stated.unwrap_or(ProcessMode::Realtime), true);
        (self.is_told, self.last_block) = (stated.is_some(), None);
    }

    /// Whether this is a bounce that the host has stated, and has done nothing to belie.
    pub(crate) fn is_stated_bounce(&self) -> bool {
        matches!(self.phase, Phase::Bounce(Bounce { is_stated: true, .. }))
    }

    /// How long the present block may wait for a late Source. In a bounce that is only guessed, that
    /// is less than the lead which it has, so that a live host would not be held up.
    pub(crate) fn patience(&self) -> Duration {
        match self.phase {
            Phase::Live { .. } => Duration::ZERO,
            Phase::Bounce(Bounce { is_stated: false, .. }) => BOUNCE_LEAD * 3 / 4,
            Phase::Bounce(Bounce { is_stated: true, .. }) => Duration::from_secs(1),
        }
    }

    /// The pace for a block that begins `now` and lasts `length`.
    pub(crate) fn begin_block(&mut self, now: Instant, length: Duration) -> ProcessMode {
        let last = self.last_block.replace(BlockTimes { began: now, ended: now, length });
        let last = last.filter(|last| now.saturating_duration_since(last.ended) < LONG_REST);
        match (last, &mut self.phase) {
            (Some(last), Phase::Bounce(bounce)) => {
                if bounce.has_turned_live(last, now) {
                    self.phase = Phase::beginning(ProcessMode::Realtime, false);
                }
            }
            (Some(_), Phase::Live { .. })
            | (None, Phase::Bounce(Bounce { is_stated: true, .. })) => {}
            (None, _) => {
                let is_bounce = !self.is_told && thread_id::get() == self.main_thread;
                let pace = if is_bounce { ProcessMode::Offline } else { ProcessMode::Realtime };
                self.phase = Phase::beginning(pace, false);
            }
        }
        let Phase::Live { played_by } = &mut self.phase else { return ProcessMode::Offline };
        let lead = played_by.map_or(Duration::ZERO, |end| end.saturating_duration_since(now));
        if lead > BOUNCE_LEAD {
            self.phase = Phase::beginning(ProcessMode::Offline, false);
            return ProcessMode::Offline;
        }
        // A 64th of each block is left out, or a sound card that runs fast would build a lead over
        // the hours.
        *played_by = Some(now + lead + length - length / 64);
        ProcessMode::Realtime
    }

    /// Notes that the block has been made.
    pub(crate) fn end_block(&mut self, now: Instant) {
        if let Some(block) = &mut self.last_block {
            block.ended = now;
        }
    }
}

impl Phase {
    fn beginning(pace: ProcessMode, is_stated: bool) -> Self {
        match pace {
            ProcessMode::Realtime | ProcessMode::Buffered => Self::Live { played_by: None },
            ProcessMode::Offline => Self::Bounce(Bounce { is_stated, ..Bounce::default() }),
        }
    }
}

impl Bounce {
    /// Counts a block and the rest that has followed it until `now`.
    fn has_turned_live(&mut self, block: BlockTimes, now: Instant) -> bool {
        self.span.audio += block.length;
        self.span.work += block.ended.saturating_duration_since(block.began).min(block.length);
        self.span.rest += now.saturating_duration_since(block.ended);
        let Span { audio, work, rest } = self.span;
        let time = work + rest;
        if time < SPAN {
            return false;
        }
        // A bounce of a heavy project can be slower than real time, so slowness is no reason to
        // doubt the host's word.
        let is_too_slow = self.is_stated && time > audio + audio / 4;
        let is_live = time >= audio - audio / 8 && !is_too_slow && rest >= audio / 8;
        self.span = Span::default();
        self.live_spans = if is_live { self.live_spans + 1 } else { 0 };
        self.live_spans
            >= if self.is_stated { SPANS_AGAINST_THE_HOST } else { SPANS_AGAINST_A_GUESS }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BLOCK: Duration = Duration::from_millis(10);
    /// The microseconds in a block, and those in the rest after it.
    type Timing = (u64, u64);
    const FLAT_OUT: Timing = (400, 100);
    const LIVE: Timing = (3000, 7000);

    struct Host {
        detector: PaceDetector,
        now: Instant,
    }

    impl Host {
        /// A host that plays from a thread other than its main one.
        fn stating(pace: Option<ProcessMode>) -> Self {
            let mut detector = std::thread::spawn(PaceDetector::default).join().unwrap();
            detector.activate(pace);
            Self { detector, now: Instant::now() }
        }

        /// Plays blocks, and counts those that are taken for a bounce.
        fn play(&mut self, blocks: usize, (work, rest): Timing) -> usize {
            let mut offline = 0;
            for _ in 0..blocks {
                offline +=
                    usize::from(self.detector.begin_block(self.now, BLOCK) == ProcessMode::Offline);
                self.now += Duration::from_micros(work);
                self.detector.end_block(self.now);
                self.now += Duration::from_micros(rest);
            }
            offline
        }

        /// Plays 200 ms at a time, as Reaper does, on a sound card that is 0.1% fast.
        fn play_bursts(&mut self, bursts: usize) -> usize {
            (0..bursts).map(|_| self.play(19, (500, 0)) + self.play(1, (500, 189_800))).sum()
        }
    }

    #[test]
    fn an_hour_in_bursts_on_a_fast_sound_card_is_live() {
        assert_eq!(Host::stating(None).play_bursts(18_000), 0);
    }

    #[test]
    fn a_bounce_is_known_within_half_a_second_of_sound_and_forgotten_after_a_rest() {
        for stated in [None, Some(ProcessMode::Realtime)] {
            let mut host = Host::stating(stated);
            host.play(50, FLAT_OUT);
            assert_eq!(host.play(950, FLAT_OUT) + host.play(1, (400, 1_000_000)), 951);
            assert_eq!(host.play(1, LIVE), 0);
        }
    }

    #[test]
    fn a_host_that_goes_straight_on_in_real_time_is_soon_known_to_be_live() {
        for (stated, most_blocks) in [(None, 30), (Some(ProcessMode::Offline), 50)] {
            for bounced in 1000..1200 {
                let mut host = Host::stating(stated);
                host.play(bounced, FLAT_OUT);
                host.play(most_blocks, LIVE);
                assert_eq!(host.play(200, LIVE), 0);
            }
        }
        let mut host = Host::stating(None);
        host.play(1000, FLAT_OUT);
        host.play_bursts(3);
        assert_eq!(host.play_bursts(100), 0);
    }

    #[test]
    fn neither_a_slow_disk_nor_a_stall_of_the_host_ends_a_bounce() {
        let mut host = Host::stating(None);
        host.play(50, FLAT_OUT);
        assert_eq!(host.play(100, (2_000_000, 100)), 100);
        for _ in 0..10 {
            assert_eq!(host.play(1, (400, 900_000)) + host.play(500, FLAT_OUT), 501);
        }
    }

    #[test]
    fn a_stated_bounce_may_be_slow_and_may_rest() {
        let mut host = Host::stating(Some(ProcessMode::Offline));
        assert_eq!(host.play(500, (3000, 17_000)) + host.play(5, (400, 60_000_000)), 505);
    }

    #[test]
    fn an_unstated_run_on_the_main_thread_is_a_bounce_until_it_keeps_real_time() {
        let mut host = Host { detector: PaceDetector::default(), now: Instant::now() };
        host.detector.activate(None);
        assert_eq!(host.play(100, FLAT_OUT), 100);
        host.play(30, LIVE);
        assert_eq!(host.play(100, LIVE), 0);
        host.detector.activate(Some(ProcessMode::Realtime));
        assert_eq!(host.play(1, FLAT_OUT), 0);
    }
}
