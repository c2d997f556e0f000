//! One straight read of a file, fading in or out.

use super::cache::{PageCache, PageMiss, Stream};

/// The progress of a fade, counted in frames so that the block size cannot be heard.
#[derive(Clone, Copy, Debug)]
struct Envelope {
    at: u32,
    length: u32,
    rising: bool,
}

impl Envelope {
    fn is_open(self) -> bool {
        self.rising && self.at == self.length
    }

    /// Advances by a frame, and returns the gain. A rising and a falling envelope of one length add
    /// up to 1.
    fn next_gain(&mut self) -> f32 {
        let progress = self.at as f32 / self.length as f32;
        self.at =
            if self.rising { self.length.min(self.at + 1) } else { self.at.saturating_sub(1) };
        progress * progress * (3.0 - 2.0 * progress)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Voice {
    pub(super) stream: Stream,
    /// The file's frame number less the unit's.
    pub(super) offset: i64,
    /// Whether it reads backwards from the file's end instead of falling silent there. That gives
    /// a loop which ends with its file something to fade out.
    pub(super) reflects: bool,
    envelope: Envelope,
    /// What it last added to the sound.
    last: f32,
    /// The revision of the file that it last read.
    heard: Option<u64>,
}

/// How far a voice got before it ran out of samples.
pub(super) struct Dropout {
    pub(super) after: usize,
    pub(super) last: f32,
    pub(super) reason: PageMiss,
}

impl Voice {
    /// Makes a voice that fades in over `fade` frames, or starts at full level if that is zero.
    pub(super) fn new(stream: Stream, offset: i64, fade: u32) -> Self {
        let envelope = Envelope { at: u32::from(fade == 0), length: fade.max(1), rising: true };
        Self { stream, offset, reflects: true, envelope, last: 0.0, heard: None }
    }

    /// Fades out from the gain that it has, at the speed that takes `fade` frames from full.
    pub(super) fn release(&mut self, fade: u32) {
        let at = u64::from(self.envelope.at) * u64::from(fade) / u64::from(self.envelope.length);
        self.envelope = Envelope { at: at as u32, length: fade.max(1), rising: false };
    }

    /// Goes silent, to fade in over `fade` frames once there are samples again.
    pub(super) fn restart(&mut self, fade: u32) {
        *self = Self::new(self.stream, self.offset, fade);
    }

    /// How many more frames a released voice will be heard for.
    pub(super) fn frames_left(&self) -> u64 {
        self.envelope.at.into()
    }

    pub(super) fn last_sample(&self) -> f32 {
        self.last
    }

    pub(super) fn position(&self, frame: u64) -> u64 {
        frame.saturating_add_signed(self.offset)
    }

    /// Adds its sound from the unit's `frame` on to `into`.
    pub(super) fn mix(
        &mut self,
        cache: &mut PageCache,
        frame: u64,
        into: &mut [f32],
    ) -> Result<(), Dropout> {
        let (length, mut done) = (self.stream.frames, 0);
        while done < into.len() && (self.envelope.rising || self.envelope.at > 0) {
            let position = self.position(frame + done as u64);
            let reflected = (2 * length).checked_sub(position + 2).filter(|_| self.reflects);
            let found = match (length.checked_sub(position), reflected) {
                (Some(rest @ 1..), _) => cache
                    .samples(&self.stream, position, &mut self.heard)
                    .map(|samples| (samples, rest)),
                (_, Some(position)) => cache
                    .samples(&self.stream, position, &mut self.heard)
                    .map(|samples| (samples, 1)),
                (_, None) => Ok((&[0.0][..], 1)),
            };
            let (samples, most) =
                found.map_err(|reason| Dropout { after: done, last: self.last, reason })?;
            let count = (samples.len().min(into.len() - done) as u64).min(most) as usize;
            let pairs = into[done..done + count].iter_mut().zip(samples);
            if self.envelope.is_open() {
                pairs.for_each(|(sum, sample)| *sum += sample);
                self.last = samples[count - 1];
            } else {
                for (sum, sample) in pairs {
                    self.last = sample * self.envelope.next_gain();
                    *sum += self.last;
                }
            }
            done += count;
        }
        Ok(())
    }
}

/// Brings a voice's last sample smoothly to zero, when the voice has no samples to fade out with.
#[derive(Clone, Copy, Debug)]
pub(super) struct DeclickTail {
    value: f32,
    envelope: Envelope,
}

impl DeclickTail {
    pub(super) fn new(value: f32, fade: u32) -> Self {
        Self { value, envelope: Envelope { at: fade, length: fade, rising: false } }
    }

    /// Adds its sound to `into`. Returns whether there is more.
    pub(super) fn mix(&mut self, into: &mut [f32]) -> bool {
        for sum in into {
            *sum += self.value * self.envelope.next_gain();
        }
        self.envelope.at > 0
    }
}
