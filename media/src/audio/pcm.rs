//! Turns uncompressed samples into floats.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

/// The bytes that are read at a time: few system calls, yet little enough to stay in the processor's
/// cache while each channel is picked out.
const PIECE_BYTES: usize = 64 * 1024;

#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Unsigned8,
    Signed8,
    Signed16,
    Signed24,
    Signed32,
    Float32,
    Float64,
}

impl Encoding {
    pub(super) fn integer(bytes: u64) -> Option<Self> {
        let all = [Self::Signed8, Self::Signed16, Self::Signed24, Self::Signed32];
        all.into_iter().find(|encoding| encoding.bytes() as u64 == bytes)
    }

    pub(super) fn float(bytes: u64) -> Option<Self> {
        [Self::Float32, Self::Float64].into_iter().find(|encoding| encoding.bytes() as u64 == bytes)
    }

    fn bytes(self) -> usize {
        match self {
            Self::Unsigned8 | Self::Signed8 => 1,
            Self::Signed16 => 2,
            Self::Signed24 => 3,
            Self::Signed32 | Self::Float32 => 4,
            Self::Float64 => 8,
        }
    }
}

/// How the frames lie in a file.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) start: u64,
    pub(super) channels: usize,
    pub(super) encoding: Encoding,
    pub(super) big_endian: bool,
}

impl Layout {
    pub(super) fn frame_bytes(self) -> usize {
        self.channels * self.encoding.bytes()
    }

    fn decode(self, frames: &[u8], channel: usize, into: &mut [f32]) {
        const FULL_SCALE: f32 = 2_147_483_648.0;
        let scaled = |bytes| i32::from_le_bytes(bytes) as f32 / FULL_SCALE;
        match self.encoding {
            Encoding::Unsigned8 => {
                self.each(frames, channel, into, |[a]| scaled([0, 0, 0, a ^ 0x80]))
            }
            Encoding::Signed8 => self.each(frames, channel, into, |[a]| scaled([0, 0, 0, a])),
            Encoding::Signed16 => self.each(frames, channel, into, |[a, b]| scaled([0, 0, a, b])),
            Encoding::Signed24 => {
                self.each(frames, channel, into, |[a, b, c]| scaled([0, a, b, c]))
            }
            Encoding::Signed32 => self.each(frames, channel, into, scaled),
            Encoding::Float32 => self.each(frames, channel, into, f32::from_le_bytes),
            Encoding::Float64 => self.each(frames, channel, into, |b| f64::from_le_bytes(b) as f32),
        }
    }

    /// `convert` is given each sample's bytes, lowest first.
    fn each<const N: usize>(
        self,
        frames: &[u8],
        channel: usize,
        into: &mut [f32],
        convert: impl Fn([u8; N]) -> f32,
    ) {
        let samples = frames.as_chunks::<N>().0[channel..].iter().step_by(self.channels);
        for (sample, &(mut bytes)) in into.iter_mut().zip(samples) {
            if self.big_endian {
                bytes.reverse();
            }
            *sample = convert(bytes);
        }
    }
}

pub(super) struct Pcm {
    file: File,
    layout: Layout,
    piece: Vec<u8>,
}

impl Pcm {
    pub(super) fn new(file: File, layout: Layout) -> Self {
        Self { file, layout, piece: Vec::new() }
    }

    /// Fills `channels`, which are equally long, from frame `first` on.
    pub(super) fn read(&mut self, first: u64, channels: &mut [&mut [f32]]) -> io::Result<()> {
        let (frames, frame_bytes) = (channels[0].len(), self.layout.frame_bytes());
        self.file.seek(SeekFrom::Start(self.layout.start + first * frame_bytes as u64))?;
        let step = PIECE_BYTES.div_ceil(frame_bytes);
        for done in (0..frames).step_by(step) {
            self.piece.resize(step.min(frames - done) * frame_bytes, 0);
            self.file.read_exact(&mut self.piece)?;
            for (index, channel) in channels.iter_mut().enumerate() {
                self.layout.decode(&self.piece, index, &mut channel[done..]);
            }
        }
        Ok(())
    }
}
