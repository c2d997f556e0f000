//! The sound of the playback channels, and the feed to the recorder.
//!
//! Loops, queues and pauses are all played here, from pages that were asked for well ahead, so each
//! takes effect on its own sample. A page that has not come silences its channel, without a click,
//! and changes nothing else.

mod deck;
mod plan;
mod shelf;
mod voice;

use arrayvec::ArrayVec;
use haasbox_dsp::{Block, Bus, Run};

use self::deck::Deck;
use self::plan::Plan;
use self::shelf::{Shelf, Shortfall, Stream};
use crate::playback::{Disk, PlaybackFault};
use crate::{CHANNELS, Channel, Channels, Control, Event, SampleRate, State, Time};

/// The plan is made afresh this many times in the length of a page.
const PLANS_PER_PAGE: u64 = 2;

pub(crate) struct Players {
    rate: SampleRate,
    shelf: Shelf,
    plan: Plan,
    next_plan: u64,
    decks: Vec<Deck>,
    /// Channels that have dropped out since that was last reported.
    late: Channels,
    unreadable: Channels,
    /// When the recording that the disk is making began.
    recording: Option<Time>,
    recording_failed: bool,
}

impl Players {
    pub(crate) fn new(disk: Box<dyn Disk>, rate: SampleRate) -> Self {
        Self {
            rate,
            shelf: Shelf::new(disk, rate),
            plan: Plan::new(rate),
            next_plan: 0,
            decks: Channel::all().map(|channel| Deck::new(channel, rate)).collect(),
            late: Channels::NONE,
            unreadable: Channels::NONE,
            recording: None,
            recording_failed: false,
        }
    }

    /// Follows whatever has changed before `run`.
    pub(crate) fn prepare(&mut self, run: Run, control: &mut Control) {
        let changed = std::mem::take(&mut control.changes.playback);
        self.tend(run.start(), control, changed);
        if changed {
            let unready = self.unready(&control.state);
            if !unready.is_empty() {
                control.postpone(unready, self.rate.time(run.end()));
            }
            for (channel, deck) in Channel::all().zip(&mut self.decks) {
                deck.follow(run.start(), control.state.playback.player(channel));
            }
        }
    }

    /// Keeps the pages ready while time passes unheard.
    pub(crate) fn skip_to(&mut self, frame: u64, control: &mut Control) {
        self.decks.iter_mut().for_each(Deck::clear);
        control.changes.playback = true;
        self.tend(frame, control, true);
    }

    fn tend(&mut self, frame: u64, control: &mut Control, changed: bool) {
        self.shelf.receive();
        if changed || frame >= self.next_plan {
            self.next_plan = frame + self.shelf.page_frames / PLANS_PER_PAGE;
            self.plan.restock(&mut self.shelf, frame, &control.state, &self.decks);
        }
        self.shelf.disk.send();
        if !self.late.is_empty() {
            control.emit(Event::Playback(PlaybackFault::Late(std::mem::take(&mut self.late))));
        }
        if !self.unreadable.is_empty() {
            let channels = std::mem::take(&mut self.unreadable);
            control.emit(Event::Playback(PlaybackFault::Unreadable(channels)));
        }
        let recording = &mut control.state.playback.recording;
        if std::mem::take(&mut self.recording_failed) && *recording == self.recording {
            *recording = None;
        }
        if *recording != self.recording
            && std::mem::replace(&mut self.recording, *recording).is_some()
        {
            self.shelf.disk.end_recording();
        }
    }

    /// Players that should start now but were loaded too lately to have their first page, and all
    /// that were started with them.
    fn unready(&mut self, state: &State) -> Channels {
        let (rate, now) = (self.rate, state.now);
        let starting =
            || state.playback.loaded().filter(move |(_, player)| player.starts_on(now, rate));
        let mut unready = Channels::NONE;
        for (channel, player) in starting().filter(|(_, player)| now < player.cold_until) {
            let first = rate.frames(player.position(now));
            let stream = Stream::of(player, channel, rate).filter(|stream| first < stream.frames);
            let is_late = |stream: Stream| {
                let soon = (first + self.shelf.page_frames / 2).min(stream.frames - 1);
                [first, soon]
                    .iter()
                    .any(|&at| self.shelf.samples(&stream, at) == Err(Shortfall::Late))
            };
            if !unready.contains(channel) && stream.is_some_and(is_late) {
                let together = starting().filter(|(_, other)| other.cued == player.cued);
                unready |= together.map(|(channel, _)| channel).collect();
            }
        }
        unready
    }

    /// Fills `block` with a channel's sound. Returns `false`, leaving it alone, if there is none.
    pub(crate) fn play(&mut self, run: Run, state: &State, on: Channel, block: &mut Block) -> bool {
        let deck = &mut self.decks[on.index()];
        if deck.is_silent() {
            return false;
        }
        *block = Block::SILENT;
        let player = state.playback.player(on);
        match deck.mix(&mut self.shelf, player, run.start(), &mut block[..run.frames()]) {
            Some(Shortfall::Late) => self.late.set(on, true),
            Some(Shortfall::Unreadable) => self.unreadable.set(on, true),
            None => {}
        }
        true
    }

    /// Records the first `count` outputs, if a recording is being made.
    pub(crate) fn record(&mut self, run: Run, outputs: &Bus, count: usize) {
        if self.recording.is_some() {
            let outputs = outputs.iter().take(count.max(1)).map(|block| &block[..run.frames()]);
            let outputs: ArrayVec<_, CHANNELS> = outputs.collect();
            self.recording_failed = !self.shelf.disk.record(&outputs);
        }
    }
}
