//! A matrix's audio thread: it adds each Source to its input, and gathers their changes.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::thread;
use std::time::{Duration, Instant};

use arrayvec::ArrayVec;
use haasbox_unit::{CHANNELS, Channel};

use crate::control::{Control, ControlChange};
use crate::receiver::Receiver;
use crate::registry::{Inputs, Serial};
use crate::stream::{Reader, Stamp, Target};

/// The changes that one block can hold. Any more wait for the next.
const CHANGES: usize = 16_384;
/// A Source settles as soon as it is played, or after this many seconds of a stopped transport. By
/// then any project has finished loading.
const SETTLING_SECONDS: u64 = 10;
const BOUNCE_POLL: Duration = Duration::from_micros(100);

/// A change that a Source has made to an input.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub struct InputChange {
    /// The frame of the block on which it falls.
    pub offset: usize,
    pub input: Channel,
    pub control: Control,
    /// A finite number, which may be outside the control's range.
    pub value: f32,
    /// Its place in the order in which the block's changes were read.
    arrival: usize,
}

/// Reads the streams of a matrix's Sources. Once made, it never allocates.
pub struct Mixer {
    feeds: ArrayVec<Feed, CHANNELS>,
    /// The revision of the registry from which `feeds` was listed.
    revision: Option<u32>,
    was_playing: bool,
    changes: Vec<InputChange>,
}

/// One Source that has inputs on this matrix.
struct Feed {
    /// The place of its entry and its stream.
    index: usize,
    serial: Serial,
    inputs: Inputs,
    reader: Reader,
    /// How many of its frames have been heard.
    heard: u64,
}

impl Default for Mixer {
    fn default() -> Self {
        Self::new()
    }
}

impl Mixer {
    /// Makes a mixer, which finds its Sources at the first block.
    pub fn new() -> Self {
        let changes = Vec::with_capacity(CHANGES);
        Self { feeds: ArrayVec::new(), revision: None, was_playing: false, changes }
    }

    /// Forgets its place in each stream. Call it when blocks begin again after a pause.
    pub fn restart(&mut self) {
        self.was_playing = false;
        for feed in &mut self.feeds {
            feed.reader.restart();
        }
    }

    /// How many inputs a block needs, to have all that Sources feed.
    pub fn width(&mut self, receiver: &Receiver) -> usize {
        self.list_feeds(receiver);
        self.feeds
            .last()
            .map_or(0, |Feed { inputs, .. }| inputs.second.unwrap_or(inputs.first).index() + 1)
    }

    /// Adds each Source to the first `frames` of its input, in a block that begins at `stamp`.
    /// Returns the Sources' changes, in order of time.
    ///
    /// A bounce can wait for late Sources, for `patience` in all; a live block must give none. One
    /// that is still missing is not waited for again until it has been on time, so a track that is no
    /// part of the bounce costs that only once.
    pub fn mix(
        &mut self,
        receiver: &Receiver,
        stamp: Stamp,
        inputs: &mut [impl AsMut<[f32]>],
        frames: usize,
        patience: Duration,
    ) -> &[InputChange] {
        self.list_feeds(receiver);
        self.changes.clear();
        let (membership, is_playing) = (&receiver.0, stamp != Stamp::Stopped);
        let has_started = !std::mem::replace(&mut self.was_playing, is_playing) && is_playing;
        if has_started {
            receiver.entry().is_new.set(false);
        }
        let (hertz, mut deadline) = (membership.member().hertz(), None);
        for Feed { index, inputs: own, reader, heard, .. } in &mut self.feeds {
            let (entry, stream) =
                (&membership.registry().sources[*index], membership.memory.stream(*index));
            if entry.member.hertz() != hertz {
                reader.restart();
                continue;
            }
            let target = &mut BlockTarget { own: *own, inputs, changes: &mut self.changes };
            let may_wait = !patience.is_zero() && !reader.has_missed();
            let mut done = reader.read(stream, stamp, 0, frames, target);
            while done < frames
                && may_wait
                && entry.member.is_alive()
                && wait(&mut deadline, patience)
            {
                done = reader.read(stream, stamp, done, frames, target);
            }
            if done < frames {
                reader.give_up(stream, stamp.after(done as u64), done, target);
            } else if !entry.is_settled.get() {
                *heard += frames as u64;
                if is_playing || *heard > SETTLING_SECONDS * u64::from(hertz) {
                    *heard = 0;
                    entry.is_settled.set(true);
                    membership.registry().is_stale.set(true);
                }
            }
            let was_late = reader.take_lateness();
            if has_started {
                entry.late_blocks.store(0, Relaxed);
            } else if was_late {
                entry.late_blocks.fetch_add(1, Relaxed);
            }
        }
        self.changes.sort_unstable_by_key(|change| (change.offset, change.arrival));
        &self.changes
    }

    /// Brings the list up to date with the registry. A Source that stays keeps its place in its stream.
    fn list_feeds(&mut self, Receiver(membership): &Receiver) {
        membership.catch_up();
        let revision = Some(membership.registry().revision.load(SeqCst));
        if std::mem::replace(&mut self.revision, revision) == revision {
            return;
        }
        let mut before = self.feeds.take();
        let feeds = membership.registry().live_sources().filter_map(|(index, entry)| {
            let (grant, serial) = (entry.grant(), entry.member.serial());
            let inputs = grant.inputs.filter(|_| grant.matrix == Some(membership.serial))?;
            let same = before.iter_mut().find(|feed| (feed.index, feed.serial) == (index, serial));
            let (reader, heard) =
                same.map(|feed| (std::mem::take(&mut feed.reader), feed.heard)).unwrap_or_default();
            Some(Feed { index, serial, inputs, reader, heard })
        });
        self.feeds.extend(feeds.take(CHANNELS));
        // Changes on one sample are made input by input, as the matrix's own lanes are.
        self.feeds.sort_unstable_by_key(|feed| feed.inputs.first.index());
    }
}

/// Sleeps for a moment, unless the block has waited long enough. Returns whether it did.
fn wait(deadline: &mut Option<Instant>, patience: Duration) -> bool {
    let now = Instant::now();
    let has_time = now < *deadline.get_or_insert(now + patience);
    if has_time {
        thread::sleep(BOUNCE_POLL);
    }
    has_time
}

struct BlockTarget<'a, C> {
    own: Inputs,
    inputs: &'a mut [C],
    changes: &'a mut Vec<InputChange>,
}

impl<C> BlockTarget<'_, C> {
    fn input(&self, is_right: bool) -> Option<Channel> {
        if is_right { self.own.second } else { Some(self.own.first) }
    }
}

impl<C: AsMut<[f32]>> Target for BlockTarget<'_, C> {
    fn channel(&mut self, channel: usize) -> Option<&mut [f32]> {
        let input = self.input(channel == 1)?;
        self.inputs.get_mut(input.index()).map(AsMut::as_mut)
    }

    fn change(&mut self, offset: usize, change: ControlChange) -> bool {
        let (ControlChange { is_right, control, value }, arrival) = (change, self.changes.len());
        let Some(input) = self.input(is_right) else { return true };
        // After a pause, all the changes that have waited fall on one frame. Only the last matters.
        let own = self.own.channels();
        let mut together = self
            .changes
            .iter_mut()
            .rev()
            .take_while(|other| other.offset == offset && own.contains(other.input));
        if let Some(earlier) =
            together.find(|other| (other.input, other.control) == (input, control))
        {
            earlier.value = value;
            return true;
        }
        if arrival < CHANGES {
            self.changes.push(InputChange { offset, input, control, value, arrival });
        }
        arrival < CHANGES
    }
}
