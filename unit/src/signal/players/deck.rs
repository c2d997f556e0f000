//! The sound of one playback channel, which follows its player.

use arrayvec::ArrayVec;

use super::shelf::{Shelf, Shortfall, Stream};
use super::voice::{Dropout, Remnant, Voice};
use crate::playback::Player;
use crate::{Channel, SampleRate, Time};

/// A sound that is cut off, or joined in its middle, fades over this long.
pub(super) const DECLICK: Time = Time::from_millis(5);

/// How long a sound that is joined in its middle, as after a chase, may be late without complaint.
const GRACE: Time = Time::from_millis(250);

pub(super) struct Deck {
    channel: Channel,
    rate: SampleRate,
    declick: u32,
    voice: Option<Voice>,
    /// The frame on which the voice will jump, and the frames of its crossfade.
    jump: Option<(u64, u32)>,
    /// The frame on which its track will end.
    end: Option<u64>,
    leaving: ArrayVec<Voice, 4>,
    remnants: ArrayVec<Remnant, 8>,
    /// Why the voice is silent, if it is.
    shortfall: Option<Shortfall>,
    is_reported: bool,
    /// The frame until which it is only to be expected that the disk is late.
    grace_until: u64,
}

impl Stream {
    /// `None` if there is nothing to read.
    pub(super) fn of(player: &Player, on: Channel, rate: SampleRate) -> Option<Self> {
        let (file, channel) =
            (player.file.filter(|file| file.present)?.audio, player.file_channel());
        let frames = rate.frame_from(file.length());
        (channel < file.channels.into()).then_some(Self { player: on, file, channel, frames })
    }
}

impl Deck {
    pub(super) fn new(channel: Channel, rate: SampleRate) -> Self {
        Self {
            channel,
            rate,
            declick: rate.frames(DECLICK) as u32,
            voice: None,
            jump: None,
            end: None,
            leaving: ArrayVec::new(),
            remnants: ArrayVec::new(),
            shortfall: None,
            is_reported: false,
            grace_until: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        *self = Self::new(self.channel, self.rate);
    }

    pub(super) fn is_silent(&self) -> bool {
        self.voice.is_none() && self.leaving.is_empty() && self.remnants.is_empty()
    }

    /// Each voice, and for how many more frames it could be heard whatever the player is told.
    pub(super) fn tails(&self) -> impl Iterator<Item = (&Voice, u64)> {
        let fade = self.jump.map_or(0, |(_, crossfade)| crossfade).max(self.declick);
        let leaving = self.leaving.iter().map(|voice| (voice, voice.frames_left()));
        self.voice.iter().map(move |voice| (voice, fade.into())).chain(leaving)
    }

    /// From `frame` on, sounds as `player` says.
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
            self.shortfall = None;
            return self.dismiss(self.declick, false);
        };
        let same_file = self.voice.as_mut().filter(|voice| {
            (voice.stream.file.id, voice.stream.channel) == (stream.file.id, stream.channel)
        });
        let (fade_out, fade_in, is_jump) = match (same_file, jump) {
            (Some(voice), _) if voice.offset == offset => return voice.stream = stream,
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
        self.dismiss(fade_out, is_jump);
        self.voice = Some(Voice::new(stream, offset, fade_in));
    }

    fn dismiss(&mut self, fade: u32, rebounds: bool) {
        let Some(mut voice) = self.voice.take() else { return };
        voice.leave(fade);
        voice.rebounds = rebounds;
        if voice.frames_left() > 0 && self.leaving.try_push(voice).is_err() {
            let _ = self.remnants.try_push(Remnant::new(voice.last(), self.declick));
        }
    }

    /// Adds its sound from `frame` on to `into`. Returns the reason if it has just dropped out.
    pub(super) fn mix(
        &mut self,
        shelf: &mut Shelf,
        player: Option<&Player>,
        mut frame: u64,
        mut into: &mut [f32],
    ) -> Option<Shortfall> {
        let mut news = None;
        while !into.is_empty() {
            if self.jump.is_some_and(|(at, _)| at <= frame) {
                self.follow(frame, player);
            }
            let straight = self.jump.map_or(u64::MAX, |(at, _)| at - frame).min(into.len() as u64);
            let (part, rest) = into.split_at_mut(straight as usize);
            self.mix_straight(shelf, frame, part);
            let fault =
                self.shortfall.filter(|&why| why != Shortfall::Late || frame >= self.grace_until);
            news = news.or(fault.filter(|_| !self.is_reported));
            self.is_reported = fault.is_some();
            (frame, into) = (frame + straight, rest);
        }
        news
    }

    fn mix_straight(&mut self, shelf: &mut Shelf, frame: u64, into: &mut [f32]) {
        self.remnants.retain(|remnant| remnant.mix(into));
        let mut patch = |Dropout { after, last, .. }: Dropout, into: &mut [f32]| {
            let mut remnant = Remnant::new(last, self.declick);
            if last != 0.0 && remnant.mix(&mut into[after..]) {
                let _ = self.remnants.try_push(remnant);
            }
        };
        self.leaving.retain(|voice| {
            let mixed = voice.mix(shelf, frame, into).map_err(|dropout| patch(dropout, into));
            mixed.is_ok() && voice.frames_left() > 0
        });
        let Some(voice) = &mut self.voice else { return };
        self.shortfall = None;
        let mut done = 0;
        while done < into.len()
            && let Err(dropout) = voice.mix(shelf, frame + done as u64, &mut into[done..])
        {
            let stopped = done + dropout.after;
            self.shortfall = Some(dropout.why);
            patch(dropout, &mut into[done..]);
            voice.restart(self.declick);
            // The next page may be there.
            let into_page = voice.position(frame + stopped as u64) % shelf.page_frames;
            done = stopped + (shelf.page_frames - into_page) as usize;
        }
    }
}
