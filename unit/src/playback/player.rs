//! Where one playback channel is, as a function of time.

use super::{AudioInfo, Entry, Track};
use crate::{SampleRate, Time};

/// A loaded playback channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Player {
    /// What it was asked to play. Once the file is known, `only` says which of its channels.
    pub track: Track,
    /// The file, unless the disk has never had it.
    pub file: Option<KnownFile>,
    /// The place in the file from which it started, or at which it is paused.
    pub(super) position: Time,
    /// How long before `since` it started. After a chase, that can be before the unit's time began.
    pub(super) head_start: Time,
    /// When it started, or `None` while it is paused.
    pub(super) since: Option<Time>,
    /// The loop jumps that it had made by `since`.
    pub(super) jumped: u64,
    /// Until this time its start may be postponed, because the disk cannot have read the file yet.
    pub(crate) cold_until: Time,
    /// When it was told to start. Players that were told together are postponed together.
    pub(crate) cued: Time,
}

/// A file that the directory knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KnownFile {
    /// Its number.
    pub number: u32,
    /// Whether it can be read now.
    pub present: bool,
    /// What is in it.
    pub audio: AudioInfo,
}

impl KnownFile {
    pub(super) fn is_revision_of(self, old: Self) -> bool {
        self.present && self.audio.id == old.audio.id
    }
}

impl From<&Entry<AudioInfo>> for KnownFile {
    fn from(entry: &Entry<AudioInfo>) -> Self {
        Self { number: entry.number, present: entry.present, audio: entry.contents }
    }
}

/// A stretch of time in which a player reads on without a jump.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pass {
    /// The pass began `head_start` before this instant.
    since: Time,
    head_start: Time,
    /// Where in the file it began.
    pub(crate) from: Time,
    /// The jumps made before it.
    pub(crate) jumped: u64,
    /// The jump that will end it, if one does.
    pub(crate) jump: Option<Jump>,
}

impl Pass {
    /// The frame on which it began, which may lie before the unit's first.
    pub(crate) fn first_frame(self, rate: SampleRate) -> i64 {
        // Whole seconds are whole frames, so they do not change the rounding.
        let lift = Time::from_units(self.head_start.units(1) + 1, 1);
        let lifted = rate.frame_from((self.since + lift).since(self.head_start));
        lifted.wrapping_sub(rate.frames(lift)) as i64
    }

    /// When it gets to a place in the file.
    pub(crate) fn reaches(self, place: Time) -> Time {
        self.since + place.since(self.from + self.head_start)
    }

    fn elapsed(self, now: Time) -> Time {
        self.head_start + now.since(self.since)
    }
}

/// A loop as it applies to one file, on that file's own frames.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jump {
    pub(crate) from: Time,
    pub(crate) to: Time,
    pub(crate) crossfade: Time,
    /// How many more times the jump is to be made.
    left: u64,
}

impl Jump {
    fn period(self) -> u64 {
        self.from.since(self.to).ticks()
    }
}

impl Player {
    pub(crate) fn new(track: Track, file: Option<KnownFile>) -> Self {
        let (position, [head_start, cold_until, cued]) = (track.start, [Time::ZERO; 3]);
        Self { track, file, position, head_start, since: None, jumped: 0, cold_until, cued }
    }

    /// Whether it is running, even if its file cannot be heard.
    pub fn is_playing(&self) -> bool {
        self.since.is_some()
    }

    /// Which of the file's channels it plays, from 0.
    pub fn file_channel(&self) -> usize {
        self.track.only.map_or(0, |channel| channel.index())
    }

    /// How far into the file it is at `now`.
    pub fn position(&self, now: Time) -> Time {
        let pass = self.pass(now);
        pass.from + pass.elapsed(now)
    }

    /// When its track will end; `None` if it waits, loops for ever, or has no known length.
    pub fn ends_at(&self) -> Option<Time> {
        let repeats = match self.jump() {
            Some(jump) => jump.left.checked_mul(jump.period()).filter(|_| jump.left < u64::MAX)?,
            None => 0,
        };
        let rest = self.end()?.since(self.on_frame(self.position) + self.head_start);
        Some(self.since? + rest + Time::from_ticks(repeats))
    }

    /// Where in the file the track ends.
    pub(crate) fn end(&self) -> Option<Time> {
        let length = self.file.map(|file| file.audio.length());
        self.track.stop.map(|stop| self.on_frame(stop)).into_iter().chain(length).min()
    }

    /// Whether `pass` is the first, from the very place that was asked for.
    pub(crate) fn opens_with(&self, pass: Pass) -> bool {
        pass.jumped == 0 && pass.from == self.on_frame(self.track.start)
    }

    /// Whether it sets off on the frame that begins at `now`.
    pub(crate) fn starts_on(&self, now: Time, rate: SampleRate) -> bool {
        self.since.is_some_and(|since| rate.frame_from(since) == rate.frame_from(now))
    }

    /// The pass that `now` lies in. A paused player is taken to begin at `now`.
    pub(crate) fn pass(&self, now: Time) -> Pass {
        let (since, from) = (self.since.unwrap_or(now), self.on_frame(self.position));
        let Self { head_start, jumped, .. } = *self;
        let first = Pass { since, head_start, from, jumped, jump: self.jump() };
        let Some(jump) = first.jump else { return first };
        let first_jump = first.reaches(jump.from);
        if now < first_jump {
            return first;
        }
        let made = (now.since(first_jump).ticks() / jump.period() + 1).min(jump.left);
        Pass {
            since: first_jump + Time::from_ticks((made - 1) * jump.period()),
            head_start: Time::ZERO,
            from: jump.to,
            jumped: self.jumped + made,
            jump: (made < jump.left).then_some(jump),
        }
    }

    /// The jump that lies ahead of `position`.
    fn jump(&self) -> Option<Jump> {
        let repeat = self.track.repeat?;
        let from = repeat.end.map(|end| self.on_frame(end)).into_iter().chain(self.end()).min()?;
        let to = self.on_frame(repeat.start);
        let left =
            repeat.jumps.map_or(u64::MAX, |jumps| u64::from(jumps).saturating_sub(self.jumped));
        let crossfade = repeat.crossfade.min(from.since(to));
        let lies_ahead = left > 0 && to < from && self.on_frame(self.position) < from;
        lies_ahead.then_some(Jump { from, to, crossfade, left })
    }

    /// Rounds `time` to a frame of the file, so that every round of a loop is the same samples.
    fn on_frame(&self, time: Time) -> Time {
        self.file.map_or(time, |file| file.audio.rate.time(file.audio.rate.frames(time)))
    }

    pub(super) fn start(&mut self, now: Time) {
        if self.since.is_none() {
            (self.since, self.cued) = (Some(now), now);
        }
    }

    pub(super) fn pause(&mut self, now: Time) {
        (self.position, self.jumped) = (self.position(now), self.pass(now).jumped);
        (self.since, self.head_start) = (None, Time::ZERO);
    }

    /// Makes the player be at `to` where it was at `from`. Simply restarting there would round its
    /// position to a frame of the file, and a resampled file would slip by a sample.
    pub(super) fn retime(&mut self, from: Time, to: Time) {
        let pass = self.pass(from);
        (self.position, self.jumped) = (pass.from, pass.jumped);
        (self.since, self.head_start, self.cued) = (Some(to), pass.elapsed(from), to);
    }

    pub(super) fn rewind(&mut self, cold_until: Time) {
        *self = Self { cold_until, ..Self::new(self.track, self.file) };
    }

    pub(super) fn stop_looping(&mut self, now: Time) {
        let pass = self.pass(now);
        (self.position, self.jumped) = (pass.from, pass.jumped);
        (self.since, self.head_start) = (self.since.map(|_| pass.since), pass.head_start);
        self.track.repeat = None;
    }

    /// The track that would carry on from where this one is at `now`.
    pub(super) fn remainder(&self, now: Time) -> Track {
        let pass = self.pass(now);
        // Rounding to the file's frames may have taken the position a little past the track's stop.
        let last = self.track.stop.map(|stop| stop.since(Time::from_ticks(1)));
        let start = last.into_iter().fold(self.position(now), Time::min);
        let mut track = Track { start, ..self.track };
        if let Some(jumps) = track.repeat.as_mut().and_then(|repeat| repeat.jumps.as_mut()) {
            *jumps = u64::from(*jumps).saturating_sub(pass.jumped) as u32;
        }
        track
    }
}
