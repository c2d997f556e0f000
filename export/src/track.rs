//! A track of the project, and the inputs that it feeds.

use haasbox_unit::{Channel, Gain};

use crate::stem::Stem;

#[derive(Clone)]
pub(crate) struct Track {
    pub(crate) name: String,
    /// The first of the inputs that it feeds.
    pub(crate) input: Channel,
    /// How many inputs it feeds: one for each of its channels, or else one for them all.
    pub(crate) width: usize,
    /// Its audio, or `None` for an empty mono track.
    pub(crate) stem: Option<Stem>,
}

impl Track {
    pub(crate) fn inputs(&self) -> impl Iterator<Item = Channel> + use<> {
        Channel::all().skip(self.input.index()).take(self.width)
    }

    pub(crate) fn channels(&self) -> usize {
        self.stem.as_ref().map_or(1, |stem| stem.channels)
    }

    /// The input that each of its channels feeds.
    pub(crate) fn destinations(&self) -> Vec<Channel> {
        match self.width {
            1 => vec![self.input; self.channels()],
            _ => self.inputs().collect(),
        }
    }

    /// The gain on each channel, by which those that share an input give it their mean.
    pub(crate) fn gain(&self) -> Gain {
        Gain(self.width as f32 / self.channels() as f32)
    }
}
