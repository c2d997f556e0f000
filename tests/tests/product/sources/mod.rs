//! Haasbox Source, feeding the matrix.

mod hosts;
mod lanes;
mod sound;

use std::ops::Range;

use anyhow::Result;
use haasbox_tests::clap::{Bundle, Plugin, Processor};
use haasbox_tests::tracks::{BLOCK, HERTZ, seconds};

/// A matrix in a bounce, so that its time passes only with the blocks that it is given.
struct Matrix {
    processor: Processor,
    plugin: Plugin,
}

impl Matrix {
    fn new(bundle: &Bundle) -> Result<Self> {
        Self::start(bundle.plugin()?)
    }

    fn start(mut plugin: Plugin) -> Result<Self> {
        Ok(Self { processor: plugin.activate_offline(HERTZ)?, plugin })
    }

    /// Its outputs for a block of the timeline, with silence on the host's own inputs.
    fn play(&mut self, frames: Range<usize>) -> Result<Vec<Vec<f32>>> {
        self.processor.locate(seconds(frames.start), true);
        self.process(frames.len())
    }

    fn process(&mut self, frames: usize) -> Result<Vec<Vec<f32>>> {
        let mut sound = vec![vec![0.0; frames]; self.processor.channels()];
        self.processor.process(&mut sound, 0..frames, &[])?;
        Ok(sound)
    }

    /// The words that rebuild its state.
    fn words(&mut self) -> Result<String> {
        let state: serde_json::Value = serde_json::from_slice(&self.plugin.save()?[8..])?;
        Ok(state["fields"]["unit"].as_str().unwrap_or_default().into())
    }
}

fn blocks(frames: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    frames.step_by(BLOCK).map(|start| start..start + BLOCK)
}
