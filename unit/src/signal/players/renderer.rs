//! The sound of one playback channel, which follows its player.

use arrayvec::ArrayVec;

use super::cache::{PageCache, PageMiss, Stream};
use super::voice::{DeclickTail, Dropout, Voice};
use crate::playback::Player;
use crate::{Channel, SampleRate, Time};

/// A sound that is cut off, or joined in its middle, fades over this long.
pub(super) const DECLICK: Time = Time::from_millis(5);

/// How long a sound that is joined in its middle, as after a chase, may be late without complaint.
const GRACE: Time = Time::from_millis(250);

pub(super) struct PlayerRenderer {
    channel: Channel,
    rate: SampleRate,
    declick: u32,
    voice: Option<Voice>,
    /// The frame on which the voice will jump, and the frames of its crossfade.
    jump: Option<(u64, u32)>,
    /// The frame on which its track will end.
    end: Option<u64>,
    releasing: ArrayVec<Voice, 4>,
    declick_tails: ArrayVec<DeclickTail, 8>,
    /// Why the voice is silent, if it is.
    miss: Option<PageMiss>,
    is_reported: bool,
    /// Until this frame a late disk is expected, and is not reported.
    grace_until: u64,
}

impl Stream {
    /// The stream that `player` reads, or `None` if there is nothing to read.
    pub(super) fn of(player: &Player, player_channel: Channel, rate: SampleRate) -> Option<Self> {
        let (file, channel) =
            (player.file.filter(|file| file.present)?.audio, player.file_channel());
        let frames = rate.frame_from(file.length());
        (channel < file.channels.into()).then_some(Self {
            player: player_channel,
            file,
            channel,
            frames,
        })
    }
}

impl PlayerRenderer {
    pub(super) fn new(channel: Channel, rate: SampleRate) -> Self {
        Self {
            channel,
            rate,
            declick: rate.frames(DECLICK) as u32,
            voice: None,
            jump: None,
            end: None,
            releasing: ArrayVec::new(),
            declick_tails: ArrayVec::new(),
            miss: None,
            is_reported: false,
            grace_until: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        *self = Self::new(self.channel, self.rate);
    }

    pub(super) fn is_silent(&self) -> bool {
        self.voice.is_none() && self.releasing.is_empty() && self.declick_tails.is_empty()
    }

    /// Each voice, and for how many more frames it could be heard whatever the player is told.
    pub(super) fn voices_to_feed(&self) -> impl Iterator<Item = (&Voice, u64)> {
        let fade = self.jump.map_or(0, |(_, crossfade)| crossfade).max(self.declick);
        let releasing = self.releasing.iter().map(|voice| (voice, voice.frames_left()));
        self.voice.iter().map(move |voice| (voice, fade.into())).chain(releasing)
    }

    /// Makes the sound follow `player` from `frame` on.
    pub(super) fn follow(&mut self, frame: u64, player: Option<&Player>) {
        let (rate, jump, end) = (self.rate, self.jump.take(), self.end.take());
        let wanted = player.filter(|player| player.is_playing()).and_then(|player| {
            let (stream, pass) =
                (Stream::of(player, self.channel, rate)?, player.pass(rate.time(frame)));
            let began = Some(pass.first_frame(rate)).filter(|&began| began <= frame as i64)?;
            self.end = player.ends_at().map(|end| rate.frame_from(end));
            self.jump = pass.jump.map(|jump| {
                let at = rate.frame_from(pass.reaches(jump.from));
                (at.max(frame + 1), rate.frames(jump.crossfade) as u32)
            });
            let offset = (rate.frames(pass.from) as i64).wrapping_sub(began);
            Some((stream, offset, began == frame as i64 && player.opens_with(pass)))
        });
        let Some((stream, offset, opens)) = wanted else {
            self.miss = None;
            return self.release_voice(self.declick, false);
        };
        let same_file = self.voice.as_mut().filter(|voice| {
            (voice.stream.file.id, voice.stream.channel) == (stream.file.id, stream.channel)
        });
        let (fade_out, fade_in, is_jump) = match (same_file, jump) {
            (Some(voice), _) if voice.offset == offset => {
                voice.stream = stream;
                return;
            }
            (Some(_), Some((at, crossfade))) if at == frame && !opens => {
                (crossfade, crossfade, true)
            }
            _ if opens && end == Some(frame) => (0, 0, false),
            _ if opens => (self.declick, 0, false),
            _ => {
                self.grace_until = frame + rate.frames(GRACE);
                (self.declick, self.declick, false)
            }
        };
        self.release_voice(fade_out, is_jump);
        self.voice = Some(Voice::new(stream, offset, fade_in));
    }

    fn release_voice(&mut self, fade: u32, reflects: bool) {
        let Some(mut voice) = self.voice.take() else { return };
        voice.release(fade);
        voice.reflects = reflects;
        if voice.frames_left() > 0 && self.releasing.try_push(voice).is_err() {
            let _ =
                self.declick_tails.try_push(DeclickTail::new(voice.last_sample(), self.declick));
        }
    }

    /// Adds its sound from `frame` on to `into`. Returns the reason if it has just dropped out.
    pub(super) fn mix(
        &mut self,
        cache: &mut PageCache,
        player: Option<&Player>,
        mut frame: u64,
        mut into: &mut [f32],
    ) -> Option<PageMiss> {
        let mut unreported = None;
        while !into.is_empty() {
            if self.jump.is_some_and(|(at, _)| at <= frame) {
                self.follow(frame, player);
            }
            let straight = self.jump.map_or(u64::MAX, |(at, _)| at - frame).min(into.len() as u64);
            let (part, rest) = into.split_at_mut(straight as usize);
            self.mix_straight(cache, frame, part);
            let fault =
                self.miss.filter(|&reason| reason != PageMiss::Late || frame >= self.grace_until);
            unreported = unreported.or(fault.filter(|_| !self.is_reported));
            self.is_reported = fault.is_some();
            (frame, into) = (frame + straight, rest);
        }
        unreported
    }

    fn mix_straight(&mut self, cache: &mut PageCache, frame: u64, into: &mut [f32]) {
        self.declick_tails.retain(|tail| tail.mix(into));
        let mut declick_dropout = |Dropout { after, last, .. }: Dropout, into: &mut [f32]| {
            let mut tail = DeclickTail::new(last, self.declick);
            if last != 0.0 && tail.mix(&mut into[after..]) {
                let _ = self.declick_tails.try_push(tail);
            }
        };
        self.releasing.retain(|voice| {
            if let Err(dropout) = voice.mix(cache, frame, into) {
                declick_dropout(dropout, into);
                return false;
            }
            voice.frames_left() > 0
        });
        let Some(voice) = &mut self.voice else { return };
        self.miss = None;
        let mut done = 0;
        while done < into.len()
            && let Err(dropout) = voice.mix(cache, frame + done as u64, &mut into[done..])
        {
            let stopped = done + dropout.after;
            self.miss = Some(dropout.reason);
            declick_dropout(dropout, &mut into[done..]);
            voice.restart(self.declick);
            // Mixing resumes at the next page, which may be there.
            let into_page = voice.position(frame + stopped as u64) % cache.page_frames;
            done = stopped + (cache.page_frames - into_page) as usize;
        }
    }
}
