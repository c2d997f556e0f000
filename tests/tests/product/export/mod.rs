//! One show and one folder of stems, exported for each host, read back by an outside reader, and
//! played in the real plugin.
//!
//! Each channel of each stem is a steady level of its own, and reaches output 1 at a gain of its
//! own. So that output has the right sum only if every channel is on the right input.

mod ardour;
mod dawproject;
mod reaper;

use std::path::PathBuf;

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::clap::Processor;
use haasbox_tests::exported::{export, write_stem};

use crate::signal::gain;

const HERTZ: usize = 48_000;
const FRAMES: usize = 2 * HERTZ;
const BLOCK: usize = 480;

/// Inputs 4 to 10 are routed but down, and the list has a clock of its own.
const SHOW: &str = r#"format = 1
name = 'Tempête & "Co"'

[names]
inputs = { 1 = "Ariel", 2 = "Caliban & <Sycorax>", 3 = "Prospéro's \"staff\"" }

[setup]
do = [
  "output 1-5 level 0 dB",
  "input 1-2 level 0 dB",
  "crosspoint 1 1 level -1 dB",
  "crosspoint 2 1 level -2 dB",
  "crosspoint 4 1 level -4 dB",
  "crosspoint 5 1 level -5 dB",
  "crosspoint 6 1 level -6 dB",
  "crosspoint 7 1 level -7 dB",
  "crosspoint 8 1 level -8 dB",
  "crosspoint 9 1 level -9 dB",
  "crosspoint 10 1 level -10 dB",
]

[[list]]
number = 1
rate = 25

[[cue]]
number = "1"
name = "L'été & \"l'orage\""
timecode = "00:00:00:15"
do = ["headphones off"]

[[cue]]
number = "2"
timecode = "00:00:01:05"
do = ["input 1 level -20 dB"]

[[cue]]
number = "3"
do = ["input 2 level off"]
"#;

/// The name and the seconds of each marker.
const MARKERS: [(&str, f64); 2] = [("Cue 1: L'été & \"l'orage\"", 0.6), ("Cue 2", 1.2)];
/// The tracks of the stems, and of the input that has none, in order.
const TRACKS: [&str; 6] =
    ["Ariel", "Caliban & <Sycorax>", "Prospéro's \"staff\"", "Gun", "Chœur & \"Écho\"", "Storm"];

fn exported(rig: &Rig, format: &str, output: &str) -> Result<PathBuf> {
    for (name, hertz, levels) in [
        ("ARIEL.wav", HERTZ, &[0.2][..]),
        ("caliban sycorax.wav", HERTZ, &[0.03, 0.11]),
        ("05 Chœur & \"Écho\".wav", HERTZ, &[0.05, 0.13]),
        ("Gun.wav", 44_100, &[0.17]),
        ("Storm.wav", HERTZ, &[0.019, 0.023, 0.029, 0.037]),
    ] {
        let channels: Vec<_> = levels.iter().map(|&level| vec![level; 2 * hertz]).collect();
        write_stem(rig, name, hertz as u32, &channels)?;
    }
    export(rig, format, SHOW, output)
}

/// Plays the matrix from the top of the timeline. `before_block` is given each block's first frame.
fn play(
    matrix: &mut Processor,
    channels: &mut [Vec<f32>],
    mut before_block: impl FnMut(usize) -> Result<()>,
) -> Result<()> {
    for first in (0..FRAMES).step_by(BLOCK) {
        before_block(first)?;
        matrix.locate(first as f64 / HERTZ as f64, true);
        matrix.process(channels, first..first + BLOCK, &[])?;
    }
    Ok(())
}

#[track_caller]
fn assert_master(master: &[Vec<f32>]) {
    let at = |seconds: f64| [0, 1].map(|side| master[side][(seconds * HERTZ as f64) as usize]);
    // Caliban has one input, which gets the mean of his two channels.
    let levels = [(2, 0.07), (4, 0.17), (5, 0.05), (6, 0.13)];
    let storm = [(7, 0.019), (8, 0.023), (9, 0.029), (10, 0.037)];
    let others: f32 =
        levels.iter().chain(&storm).map(|&(input, level)| level * gain(-input as f32)).sum();
    let ariel = 0.2 * gain(-1.0);

    // Output 2 has nothing of its own, so only the preview can bring sound to the right.
    assert!(at(0.59).iter().all(|&ear| ear > 0.1), "the preview is {:?}", at(0.59));
    for (seconds, expected) in
        [(0.7, others + ariel), (1.19, others + ariel), (1.23, others + 0.1 * ariel)]
    {
        let [left, right] = at(seconds);
        assert!((left - expected).abs() < 1e-4, "{left} is not {expected} at {seconds} s");
        assert_eq!(right, 0.0);
    }
}
