//! The test signal, a steady n/128 on input n, and what the specifications say becomes of it.

use std::f32::consts::FRAC_PI_2;

use anyhow::Result;
use haasbox_tests::clap::{LONGEST_BLOCK, Processor};

/// The level on an input, counted from 1.
pub(crate) fn input_level(input: usize) -> f32 {
    input as f32 / 128.0
}

/// The outputs of a unit that passes the signal straight through.
pub(crate) fn straight_through(channels: usize) -> Vec<f32> {
    (1..=channels).map(input_level).collect()
}

/// A block of the signal.
pub(crate) fn steady(channels: usize, frames: usize) -> Vec<Vec<f32>> {
    (1..=channels).map(|input| vec![input_level(input); frames]).collect()
}

/// Plays one long block with these MIDI messages at its start, and gives the outputs at its end.
pub(crate) fn levels_after(processor: &mut Processor, midi: &[&[u8]]) -> Result<Vec<f32>> {
    let mut block = steady(processor.channels(), LONGEST_BLOCK);
    let midi: Vec<_> = midi.iter().map(|&message| (0, message)).collect();
    processor.process(&mut block, 0..LONGEST_BLOCK, &midi)?;
    Ok(block.iter().map(|channel| channel[LONGEST_BLOCK - 1]).collect())
}

/// The answer of every output to a click on input 1 after a silence.
pub(crate) fn impulse_response(processor: &mut Processor) -> Result<Vec<Vec<f32>>> {
    let mut sound = vec![vec![0.0; 3 * LONGEST_BLOCK]; processor.channels()];
    sound[0][2 * LONGEST_BLOCK] = 1.0;
    for start in [0, LONGEST_BLOCK, 2 * LONGEST_BLOCK] {
        processor.process(&mut sound, start..start + LONGEST_BLOCK, &[])?;
    }
    Ok(sound.into_iter().map(|mut output| output.split_off(2 * LONGEST_BLOCK)).collect())
}

/// Where a sound is not zero, and what it is there.
pub(crate) fn echoes_in(sound: &[f32]) -> Vec<(usize, f32)> {
    sound.iter().copied().enumerate().filter(|echo| echo.1 != 0.0).collect()
}

pub(crate) fn gain(decibels: f32) -> f32 {
    10_f32.powf(decibels / 20.0)
}

/// The AudioBox's default table for inputs and outputs.
pub(crate) fn strip_gain(step: u8) -> f32 {
    (f32::from(step) / 127.0).powi(2)
}

/// The AudioBox's default table for crosspoints.
pub(crate) fn crosspoint_gain(step: u8) -> f32 {
    (FRAC_PI_2 * f32::from(step) / 127.0).sin()
}

#[track_caller]
pub(crate) fn assert_levels(heard: &[f32], expected: &[f32], when: &str) {
    assert_eq!(heard.len(), expected.len(), "the number of outputs {when}");
    for (output, (heard, expected)) in (1..).zip(heard.iter().zip(expected)) {
        assert!(
            (heard - expected).abs() < 1e-5,
            "output {output} is {heard}, not {expected}, {when}"
        );
    }
}
