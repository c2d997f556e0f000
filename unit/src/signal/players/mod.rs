//! The sound of the playback channels, and the feed to the recorder.
//!
//! Loops, queues and pauses are all played here, from pages that were asked for well ahead, so each
//! takes effect on its own sample. A page that has not come silences its channel, without a click,
//! and changes nothing else.

mod cache;
mod read_ahead;
mod renderer;
mod voice;

use arrayvec::ArrayVec;
use haasbox_dsp::{Block, Bus, Run};

use self::cache::{PageCache, PageMiss, Stream};
use self::read_ahead::ReadAhead;
use self::renderer::PlayerRenderer;
use crate::playback::{Disk, PlaybackFault};
use crate::{CHANNELS, Channel, Channels, Control, Event, SampleRate, State, Time};

/// The read-ahead is updated this many times in the length of a page.
const UPDATES_PER_PAGE: u64 = 2;

pub(crate) struct Players {
    rate: SampleRate,
    cache: PageCache,
    read_ahead: ReadAhead,
    next_read_ahead: u64,
    renderers: Vec<PlayerRenderer>,
    /// The channels that have dropped out since the last report.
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
            cache: PageCache::new(disk, rate),
            read_ahead: ReadAhead::new(rate),
            next_read_ahead: 0,
            renderers: Channel::all().map(|channel| PlayerRenderer::new(channel, rate)).collect(),
            late: Channels::NONE,
            unreadable: Channels::NONE,
            recording: None,
            recording_failed: false,
        }
    }

    /// Follows whatever has changed before `run`.
    pub(crate) fn prepare(&mut self, run: Run, control: &mut Control) {
        let changed = std::mem::take(&mut control.changes.playback);
        self.service_disk(run.start(), control, changed);
        if changed {
            let unready = self.unready(&control.state);
            if !unready.is_empty() {
                control.postpone(unready, self.rate.time(run.end()));
            }
            for (channel, renderer) in Channel::all().zip(&mut self.renderers) {
                renderer.follow(run.start(), control.state.playback.player(channel));
            }
        }
    }

    /// Keeps the pages ready while time is skipped without audio.
    pub(crate) fn skip_to(&mut self, frame: u64, control: &mut Control) {
        for renderer in &mut self.renderers {
            renderer.clear();
        }
        control.changes.playback = true;
        self.service_disk(frame, control, true);
    }

    /// Asks for the pages that lie ahead of `frame`, and returns whether they have all come.
    pub(crate) fn read_ahead(&mut self, frame: u64, control: &mut Control) -> bool {
        self.service_disk(frame, control, true);
        self.cache.is_complete()
    }

    pub(crate) fn set_loop_start(&mut self, start: Option<Time>) {
        self.read_ahead.loop_start = start;
    }

    fn service_disk(&mut self, frame: u64, control: &mut Control, changed: bool) {
        self.cache.receive();
        if changed || frame >= self.next_read_ahead {
            self.next_read_ahead = frame + self.cache.page_frames / UPDATES_PER_PAGE;
            self.read_ahead.update(&mut self.cache, frame, control, &self.renderers);
        }
        self.cache.disk.send();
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
            self.cache.disk.end_recording();
        }
    }

    /// The players that should start now but were loaded too recently to have their first page, and
    /// all that were started with them.
    fn unready(&mut self, state: &State) -> Channels {
        let (rate, now) = (self.rate, state.now);
        let starting =
            || state.playback.loaded().filter(move |(_, player)| player.starts_on(now, rate));
        let mut unready = Channels::NONE;
        for (channel, player) in starting().filter(|(_, player)| now < player.cold_until) {
            let first = rate.frames(player.position(now));
            let stream = Stream::of(player, channel, rate).filter(|stream| first < stream.frames);
            let is_late = |stream: Stream| {
                let soon = (first + self.cache.page_frames / 2).min(stream.frames - 1);
                [first, soon]
                    .iter()
                    .any(|&at| self.cache.samples(&stream, at, &mut None) == Err(PageMiss::Late))
            };
            if !unready.contains(channel) && stream.is_some_and(is_late) {
                let together = starting().filter(|(_, other)| other.cued == player.cued);
                unready |= together.map(|(channel, _)| channel).collect();
            }
        }
        unready
    }

    /// Fills `block` with a channel's sound. Returns `false`, leaving it alone, if there is none.
    pub(crate) fn play(
        &mut self,
        run: Run,
        state: &State,
        channel: Channel,
        block: &mut Block,
    ) -> bool {
        let renderer = &mut self.renderers[channel.index()];
        if renderer.is_silent() {
            return false;
        }
        *block = Block::SILENT;
        let player = state.playback.player(channel);
        match renderer.mix(&mut self.cache, player, run.start(), &mut block[..run.frames()]) {
            Some(PageMiss::Late) => self.late.set(channel, true),
            Some(PageMiss::Unreadable) => self.unreadable.set(channel, true),
            Some(PageMiss::Replaced) | None => {}
        }
        true
    }

    /// Records the first `count` outputs, if a recording is being made.
    pub(crate) fn record(&mut self, run: Run, outputs: &Bus, count: usize) {
        if self.recording.is_some() {
            let outputs = outputs.iter().take(count.max(1)).map(|block| &block[..run.frames()]);
            let outputs: ArrayVec<_, CHANNELS> = outputs.collect();
            self.recording_failed = !self.cache.disk.record(&outputs);
        }
    }
}
