//! A folder in which plugins meet, and a sound whose every sample says where it came from.

use std::ops::Range;
use std::time::Duration;

use haasbox_feed::{Identity, InputChange, Mixer, Pairing, Profile, Receiver, Request, Sender};
use haasbox_feed::{Stamp, TrackBlock};
use haasbox_unit::{CHANNELS, Channel, SampleRate};
use tempfile::TempDir;

pub(crate) const RATE: Option<SampleRate> = Some(SampleRate::HZ_48000);

/// The patience of a block that may not wait.
pub(crate) const LIVE: Duration = Duration::ZERO;

pub(crate) struct Rig(pub(crate) TempDir);

impl Rig {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A matrix that has just been inserted.
    pub(crate) fn matrix(&self) -> Matrix {
        self.join_matrix(Identity::random(), true)
    }

    /// A matrix that has been loaded from a project.
    pub(crate) fn saved_matrix(&self, identity: Identity) -> Matrix {
        self.join_matrix(identity, false)
    }

    fn join_matrix(&self, identity: Identity, is_new: bool) -> Matrix {
        let receiver = Receiver::join(self.0.path(), identity, is_new).unwrap();
        receiver.set_rate(RATE);
        Matrix { receiver, mixer: Mixer::new(), identity, changes: Vec::new() }
    }

    /// A Source that has just been inserted.
    pub(crate) fn source(&self, name: &str, request: Request) -> Sender {
        self.saved_source(name, request, Pairing::default())
    }

    pub(crate) fn saved_source(&self, name: &str, request: Request, pairing: Pairing) -> Sender {
        let sender = Sender::join(self.0.path(), &Profile { name: name.into(), request, pairing });
        let sender = sender.unwrap();
        sender.set_rate(RATE);
        sender
    }
}

pub(crate) const AUTO: Request = Request { input: None, is_stereo: false };
pub(crate) const AUTO_PAIR: Request = Request { input: None, is_stereo: true };

pub(crate) fn on(input: usize) -> Request {
    Request { input: Channel::numbered(input), is_stereo: false }
}

/// The number of the first input that a Source feeds, or 0.
pub(crate) fn input_of(source: &Sender) -> usize {
    source.status().inputs.map_or(0, |inputs| inputs.first.index() + 1)
}

pub(crate) fn notices_of(source: &Sender) -> String {
    source.status().notices.into_iter().map(|notice| notice.text).collect()
}

pub(crate) struct Matrix {
    pub(crate) receiver: Receiver,
    pub(crate) mixer: Mixer,
    pub(crate) identity: Identity,
    /// The changes of the latest block.
    pub(crate) changes: Vec<InputChange>,
}

impl Matrix {
    pub(crate) fn block(
        &mut self,
        stamp: Stamp,
        frames: usize,
        patience: Duration,
    ) -> Vec<Vec<f32>> {
        let mut inputs = vec![vec![0.0; frames]; CHANNELS];
        self.changes =
            self.mixer.mix(&self.receiver, stamp, &mut inputs, frames, patience).to_vec();
        inputs
    }

    /// Input 1 over some frames of the timeline.
    pub(crate) fn play(&mut self, frames: Range<i64>) -> Vec<f32> {
        let length = (frames.end - frames.start) as usize;
        self.block(Stamp::Playing(frames.start), length, LIVE).swap_remove(0)
    }

    /// Input 1 for a block in which the transport is stopped.
    pub(crate) fn idle(&mut self, frames: usize) -> Vec<f32> {
        self.block(Stamp::Stopped, frames, LIVE).swap_remove(0)
    }

    pub(crate) fn notices(&self) -> String {
        self.receiver.status().notices.into_iter().map(|notice| notice.text).collect()
    }
}

/// Each frame's own number, plus a million for each `pass`, and a half so that none is silent.
pub(crate) fn sound(pass: i64, frames: Range<i64>) -> Vec<f32> {
    frames.map(|frame| (pass * 1_000_000 + frame) as f32 + 0.5).collect()
}

pub(crate) fn play(source: &Sender, pass: i64, frames: Range<i64>) {
    let block = sound(pass, frames.clone());
    source.send(TrackBlock::mono(Stamp::Playing(frames.start), &block));
}

pub(crate) fn idle(source: &Sender, frames: Range<i64>) {
    let block = sound(0, frames);
    source.send(TrackBlock::mono(Stamp::Stopped, &block));
}

/// Some frames in blocks of `length`, of which the last may be shorter.
pub(crate) fn blocks(
    frames: Range<i64>,
    length: usize,
) -> impl Iterator<Item = Range<i64>> + Clone {
    frames.clone().step_by(length).map(move |start| start..frames.end.min(start + length as i64))
}
