//! Finds the samples in a WAV, RF64 or AIFF file.
//!
//! Symphonia reads neither RF64, nor more channels than there are loudspeaker positions, nor the
//! header of a recording that was cut off, and a theatre has all three.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use super::pcm::{Encoding, Layout};
use super::{AudioProblem, Format};

/// The longest body that is read of any chunk: that of an extensible `fmt `.
const MAX_BODY: u64 = 40;
/// What stands in a 32-bit size that is unknown or too large.
const UNKNOWN_SIZE: u64 = u32::MAX as u64;

/// `None` if the file is of another kind.
pub(super) fn locate_samples(file: &mut File) -> Result<Option<(Layout, Format)>, AudioProblem> {
    let mut chunks = Chunks { length: file.metadata()?.len(), file, big_endian: false };
    let head = chunks.bytes(0, 12)?;
    let found = match (head.get(..4), head.get(8..)) {
        (None, _) => return Err(AudioProblem::Empty),
        (Some(b"RIFF" | b"RF64" | b"BW64"), Some(b"WAVE")) => Some(chunks.search(&head)?),
        (Some(b"FORM"), Some(b"AIFF" | b"AIFC")) => {
            chunks.big_endian = true;
            Some(chunks.search(&head)?)
        }
        _ => None,
    };
    file.rewind()?;
    Ok(found)
}

struct Chunks<'a> {
    file: &'a mut File,
    length: u64,
    big_endian: bool,
}

/// What a `fmt ` or `COMM` chunk says.
struct Description {
    channels: usize,
    hertz: u32,
    /// `None` if compressed.
    encoding: Option<Encoding>,
    big_endian: bool,
}

impl Chunks<'_> {
    fn search(&mut self, head: &[u8]) -> Result<(Layout, Format), AudioProblem> {
        let mut form_end = 8 + self.number(&head[4..8]);
        let (mut at, mut long_size, mut description, mut samples) = (12, None, None, None);
        while description.is_none() || samples.is_none() {
            // Blank space is no chunk, and would take an age to walk through eight bytes at a time.
            let Some((id, mut size)) = self.header(at)?.filter(|&chunk| chunk != ([0; 4], 0))
            else {
                break;
            };
            let body = self.bytes(at + 8, size.min(MAX_BODY))?;
            at += 8;
            match &id {
                b"ds64" if body.len() >= 16 => {
                    form_end = self.number(&body[..8]).saturating_add(8);
                    long_size = Some(self.number(&body[8..16]));
                }
                b"fmt " if body.len() >= 16 => description = Some(self.wave_format(&body)),
                b"COMM" if body.len() >= 18 => {
                    description = Some(self.aiff_format(&body, head.ends_with(b"AIFC")));
                }
                b"data" | b"SSND" => {
                    if size == UNKNOWN_SIZE {
                        size = long_size.unwrap_or(u64::MAX);
                    }
                    let skipped = match &id {
                        b"SSND" => 8 + body.get(..4).map_or(0, |offset| self.number(offset)),
                        _ => 0,
                    };
                    let stated = (size != u64::MAX).then(|| size.saturating_sub(skipped));
                    size = self.true_size(at, size, skipped, form_end)?;
                    samples = Some((at + skipped, size.saturating_sub(skipped), stated));
                }
                _ => {}
            }
            at = self.next_chunk(at + size, size)?;
        }
        let (Some(description), Some((start, size, stated))) = (description, samples) else {
            return Err(AudioProblem::DamagedHeader);
        };
        let Description { channels, hertz, encoding, big_endian } = description;
        let encoding = encoding.ok_or(AudioProblem::CompressedSamples)?;
        let layout = Layout { start, channels, encoding, big_endian };
        let frames_in = |bytes: u64| bytes.checked_div(layout.frame_bytes() as u64).unwrap_or(0);
        let (frames, stated_frames) = (frames_in(size), stated.map(frames_in));
        Ok((layout, Format { channels, hertz, frames, stated_frames }))
    }

    /// The size of the samples' chunk. A recorder that was cut off leaves a stated size of zero, of
    /// the largest number, or of what it had written some time before.
    fn true_size(&mut self, start: u64, stated: u64, empty: u64, form_end: u64) -> io::Result<u64> {
        let rest = self.length - start;
        if stated >= rest {
            return Ok(rest);
        }
        let next = self.next_chunk(start + stated, stated)?;
        let is_last = stated <= empty || form_end <= next;
        let is_followed = self.header(next)?.is_none_or(|(id, size)| {
            let is_tag = id.starts_with(b"ID3") || id.starts_with(b"TAG") || &id == b"APET";
            is_tag || is_name(&id) && next + 8 + size <= self.length
        });
        Ok(if is_last && !is_followed { rest } else { stated })
    }

    /// A chunk of odd size is followed by a spare byte, which some programs forget.
    fn next_chunk(&mut self, end: u64, size: u64) -> io::Result<u64> {
        let is_unpadded = size.is_multiple_of(2)
            || self.header(end)?.is_some_and(|(id, size)| {
                is_name(&id) && id[0] != b' ' && (end + 8 + size <= self.length || &id == b"data")
            });
        Ok(if is_unpadded { end } else { end + 1 })
    }

    fn wave_format(&self, body: &[u8]) -> Description {
        const EXTENSIBLE: u64 = 0xFFFE;
        let field = |at: usize, size: usize| body.get(at..at + size).map_or(0, |b| self.number(b));
        let tag = if field(0, 2) == EXTENSIBLE { field(24, 2) } else { field(0, 2) };
        let (channels, stated) = (field(2, 2), field(14, 2).div_ceil(8));
        // Samples of 24 bits may lie in the upper part of 32, which only the frame's size shows.
        let width = field(12, 2).checked_div(channels).unwrap_or(0).max(stated);
        let encoding = match tag {
            1 if width == 1 => Some(Encoding::Unsigned8),
            1 => Encoding::integer(width),
            3 => Encoding::float(width),
            _ => None,
        };
        let (channels, hertz) = (channels as usize, field(4, 4) as u32);
        Description { channels, hertz, encoding, big_endian: false }
    }

    fn aiff_format(&self, body: &[u8], is_aifc: bool) -> Description {
        // The rate is an 80-bit float.
        let exponent = self.number(&body[8..10]) as i32 - 16_383 - 63;
        let hertz = (self.number(&body[10..18]) as f64 * f64::from(exponent).exp2()).round() as u32;
        let integer = Encoding::integer(self.number(&body[6..8]).div_ceil(8));
        let kind = body.get(18..22).filter(|_| is_aifc).unwrap_or(b"NONE").to_ascii_lowercase();
        let (encoding, big_endian) = match &kind[..] {
            b"none" | b"twos" | b"in24" | b"in32" => (integer, true),
            b"sowt" | b"42ni" | b"23ni" => (integer, false),
            b"raw " => (Some(Encoding::Unsigned8), true),
            b"fl32" => (Encoding::float(4), true),
            b"fl64" => (Encoding::float(8), true),
            _ => (None, true),
        };
        Description { channels: self.number(&body[..2]) as usize, hertz, encoding, big_endian }
    }

    /// A chunk's name and size; `None` where the file ends.
    fn header(&mut self, at: u64) -> io::Result<Option<([u8; 4], u64)>> {
        let bytes = self.bytes(at, 8)?;
        let parts = bytes.split_first_chunk().filter(|(_, size)| size.len() == 4);
        Ok(parts.map(|(&id, size)| (id, self.number(size))))
    }

    /// As many of `count` bytes as the file has.
    fn bytes(&mut self, at: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.file.seek(SeekFrom::Start(at))?;
        self.file.take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn number(&self, bytes: &[u8]) -> u64 {
        let append = |number, &byte| number << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    }
}

fn is_name(id: &[u8; 4]) -> bool {
    id.iter().all(|&byte| byte.is_ascii_alphanumeric() || b" _-".contains(&byte))
}
