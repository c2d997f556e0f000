//! The interface through which the unit reads and records audio.
//!
//! The unit sees every file as if it were at the unit's own rate, cut into pages of one channel. It
//! asks for the pages that lie ahead of each player, and gives them back when it has passed them.

use super::AudioInfo;
use crate::{Channel, SampleRate};

/// The audio thread's end of a disk. In real time no method may allocate, free or wait.
pub trait Disk: Send {
    /// Asks for a page, which will be answered exactly once. `false` if there is no room to ask.
    fn ask(&mut self, request: PageRequest) -> bool;

    /// Sends off together all that has been asked, so that a file's channels are read in one go.
    fn send(&mut self);

    /// The next answer, if one has come.
    fn next_page(&mut self) -> Option<Page>;

    /// Takes back an answer, to be used again or freed elsewhere.
    fn give_back(&mut self, page: Page);

    /// Sends the requests, and waits for an answer. In real time it returns `false` at once.
    fn wait(&mut self) -> bool;

    /// Whether [`Disk::wait`] would wait now. Nothing is then read on the chance that it is needed.
    fn is_offline(&self) -> bool {
        false
    }

    /// Adds equally long pieces of the outputs to the recording, which the first call begins.
    /// `false` if the recording has failed.
    fn record(&mut self, outputs: &[&[f32]]) -> bool;

    /// Ends the recording.
    fn end_recording(&mut self);
}

/// A request for one page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PageRequest {
    /// The playback channel that it is for.
    pub player: Channel,
    /// The file.
    pub file: AudioInfo,
    /// Which of its channels, from 0.
    pub channel: usize,
    /// Which page, from 0.
    pub index: u64,
    /// The unit's frame on which it may first be needed.
    pub due: u64,
}

impl PageRequest {
    /// A page that only a cue may come to need is due this late, so that it is read after the rest.
    pub(crate) const SPECULATIVE: u64 = 1 << 62;

    pub(crate) fn is_speculative(&self) -> bool {
        self.due >= Self::SPECULATIVE
    }
}

/// The answer to a [`PageRequest`].
#[derive(Debug)]
pub struct Page {
    /// What was asked for.
    pub want: PageRequest,
    /// [`Page::frames`] finite samples, or `None` if they could not be read.
    pub samples: Option<Box<[f32]>>,
}

impl Page {
    /// The length of a page: about a sixth of a second.
    pub fn frames(rate: SampleRate) -> usize {
        (rate.hertz() as usize / 6).next_power_of_two()
    }
}
