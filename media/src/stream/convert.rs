//! Copies a file at another rate, through the resampler by which the unit would play it.

use std::ops::Range;

use haasbox_unit::SampleRate;

use super::resample::Resampler;
use crate::audio::{AudioError, Reader, Writer};

const PIECE_FRAMES: usize = 16_384;

/// Writes some of a file's `channels` at `rate`, and returns how many frames that makes.
///
/// # Errors
/// If the file cannot be read, or the copy cannot be written.
pub fn convert(
    reader: &mut Reader,
    channels: Range<usize>,
    rate: SampleRate,
    mut writer: Writer,
) -> Result<u64, AudioError> {
    let length = rate.frame_from(reader.rate().time(reader.frames()));
    let mut resampler =
        (reader.rate() != rate).then(|| Resampler::new(reader.rate(), rate, channels.end));
    let mut piece = vec![vec![0.0; PIECE_FRAMES]; channels.end];
    for first in (0..length).step_by(PIECE_FRAMES) {
        match &mut resampler {
            Some(resampler) => resampler.read(reader, first, &mut piece)?,
            None => reader.read_sanitised(first, &mut piece, PIECE_FRAMES)?,
        }
        let frames = (length - first).min(PIECE_FRAMES as u64) as usize;
        writer.write(&piece[channels.clone()], 0..frames)?;
    }
    reader.check_unchanged()?;
    writer.finish()?;
    Ok(length)
}
