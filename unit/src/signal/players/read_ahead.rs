//! Works out which pages each channel may soon need.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::cache::{MAX_REQUESTS, PageCache, Stream, is_same_page};
use super::renderer::{DECLICK, PlayerRenderer};
use crate::playback::{KnownFile, Page, PageRequest, Player};
use crate::{CHANNELS, Channel, Control, SampleRate, Time};

/// Playback survives a stall of the disk that is this long.
const READ_AHEAD: Time = Time::from_millis(1500);
/// This much of each track that a cue may start is kept ready. It is more than a bounce plays
/// before it is known for one.
const BEGINNING: Time = Time::from_millis(500);
/// The most pages for all such tracks: those of four cues that each start every channel.
const MAX_SPECULATIVE_PAGES: usize = 768;

pub(super) struct ReadAhead {
    rate: SampleRate,
    page_frames: u64,
    /// Where the host's playhead will jump to at the end of its loop.
    pub(super) loop_start: Option<Time>,
    /// The frame from which it looks ahead.
    frame: u64,
    /// The requests of each player, most urgent first.
    requests: Vec<ArrayVec<PageRequest, MAX_REQUESTS>>,
}

impl ReadAhead {
    pub(super) fn new(rate: SampleRate) -> Self {
        let requests = vec![ArrayVec::new(); CHANNELS];
        Self { rate, page_frames: Page::frames(rate) as u64, loop_start: None, frame: 0, requests }
    }

    /// Has the cache ask for the pages that lie ahead of `frame`, and give back the rest.
    pub(super) fn update(
        &mut self,
        cache: &mut PageCache,
        frame: u64,
        control: &Control,
        renderers: &[PlayerRenderer],
    ) {
        self.frame = frame;
        let (state, reach) = (control.state(), self.rate.frames(READ_AHEAD));
        for (voice, frames) in renderers.iter().flat_map(PlayerRenderer::voices_to_feed) {
            let position = voice.position(frame);
            self.request_frames(&voice.stream, position..position.saturating_add(frames), 0);
        }
        let mut leads = [u64::MAX; CHANNELS];
        for (channel, player) in state.playback.loaded() {
            leads[channel.index()] = self.request_ahead(channel, player, state.now, 0, reach);
        }
        for (first, queued) in state.playback.queued() {
            let lead = leads[first.index()];
            if lead < reach {
                for (channel, player) in queued.spread(first) {
                    leads[first.index()] =
                        self.request_ahead(channel, &player, state.now, lead, reach - lead);
                }
            }
        }
        if !cache.disk.is_offline() {
            self.request_beginnings(control);
        }
        for (channel, requests) in Channel::all().zip(&mut self.requests) {
            cache.set_requests(channel, requests, frame);
            requests.clear();
        }
    }

    /// Requests the beginnings of the tracks that cues may start next, as far as there is room.
    fn request_beginnings(&mut self, control: &Control) {
        let (now, reach) = (control.state.now, self.rate.frames(BEGINNING));
        let mut pages = 0;
        // A track may have a player for every channel, and may be found many times over.
        let mut players_left = MAX_SPECULATIVE_PAGES;
        control.find_upcoming_tracks(self.loop_start, &mut |first, track| {
            let file = control.directory.audio.find(&track.file).map(KnownFile::from);
            for (channel, player) in Player::new(track, file).spread(first).take(players_left) {
                players_left -= 1;
                if pages < MAX_SPECULATIVE_PAGES {
                    let before = self.requests[channel.index()].len();
                    let lead = PageRequest::SPECULATIVE + pages as u64;
                    self.request_ahead(channel, &player, now, lead, reach);
                    pages += self.requests[channel.index()].len() - before;
                }
            }
        });
    }

    /// Requests the next `reach` frames for a player that could start in `lead` frames, and returns
    /// in how many frames it could end. A loop may be stopped at any moment, so the pages after it
    /// are kept ready too.
    fn request_ahead(
        &mut self,
        channel: Channel,
        player: &Player,
        now: Time,
        lead: u64,
        reach: u64,
    ) -> u64 {
        let rate = self.rate;
        let position = rate.frames(player.position(now));
        let end = player.end().map_or(0, |end| rate.frames(end));
        if let Some(stream) = Stream::of(player, channel, rate) {
            let last = end.saturating_add(rate.frames(DECLICK));
            // The range starts a frame early, in case the renderer has rounded the other way.
            self.request_frames(
                &stream,
                position.saturating_sub(1)..last.min(position.saturating_add(reach)),
                lead,
            );
            if let Some(jump) = player.pass(now).jump {
                let [from, to, fade] =
                    [jump.from, jump.to, jump.crossfade].map(|time| rate.frames(time));
                let until = from.saturating_sub(position);
                if until < reach {
                    self.request_frames(&stream, to..from.min(to + reach - until), lead + until);
                    self.request_frames(&stream, from..from + fade, lead + until);
                }
            }
        }
        lead.saturating_add(end.saturating_sub(position))
    }

    /// Requests the pages of `frames`, the first of which may be played in `lead` frames. Frames
    /// past the file's end stand for as many before it, which a voice may read backwards.
    fn request_frames(&mut self, stream: &Stream, frames: Range<u64>, lead: u64) {
        if frames.is_empty() || stream.frames == 0 {
            return;
        }
        let requests = &mut self.requests[stream.player.index()];
        let first = frames.start.min((2 * stream.frames).saturating_sub(frames.end + 1));
        let last = frames.end.min(stream.frames) - 1;
        for index in (first / self.page_frames..=last / self.page_frames).take(MAX_REQUESTS) {
            let wait = lead + (index * self.page_frames).saturating_sub(frames.start);
            let request = stream.request(index, self.frame + wait);
            match requests.iter_mut().find(|other| is_same_page(other, &request)) {
                // Players are visited after voices, and learn of a newer revision first, so the
                // later file wins.
                Some(other) => other.file = request.file,
                None => drop(requests.try_push(request)),
            }
        }
    }
}
