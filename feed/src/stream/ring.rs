//! One channel's samples in shared memory.
//!
//! They are copied as plain numbers, since atomic ones cannot be moved by vector instructions. A
//! stream's counts keep the reader from the frames that are being written. If another process
//! breaks that rule, the copy holds other numbers, and every number is a valid sample.

#![allow(unsafe_code, reason = "shared memory")]

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::PAGE_BYTES;

pub(super) const FRAMES: usize = 1 << 16;

#[repr(C, align(64))]
pub(super) struct Ring([AtomicU32; FRAMES]);

impl Ring {
    pub(super) fn write(&self, place: u64, samples: &[f32]) {
        self.store(place, samples.len(), |part| samples[part].iter().copied());
    }

    pub(super) fn write_mean(&self, place: u64, left: &[f32], right: &[f32]) {
        self.store(place, left.len().min(right.len()), |part| {
            left[part.clone()].iter().zip(&right[part]).map(|(left, right)| 0.5 * (left + right))
        });
    }

    /// Adds the frames from `place` on to `sum`.
    pub(super) fn add_to(&self, place: u64, sum: &mut [f32]) {
        for (cells, part) in self.parts(place, sum.len()) {
            for (cell, sum) in cells.iter().zip(&mut sum[part]) {
                // SAFETY: the cell is four aligned bytes of the map, which others may change.
                *sum += unsafe { cell.as_ptr().cast::<f32>().read() };
            }
        }
    }

    pub(super) fn touch_pages(&self) {
        for cell in self.0.iter().step_by(PAGE_BYTES / size_of::<f32>()) {
            std::hint::black_box(cell.load(Relaxed));
        }
    }

    fn store<I: Iterator<Item = f32>>(
        &self,
        place: u64,
        frames: usize,
        samples: impl Fn(Range<usize>) -> I,
    ) {
        for (cells, part) in self.parts(place, frames) {
            for (cell, sample) in cells.iter().zip(samples(part)) {
                // SAFETY: the cell is four aligned bytes of the map, and an atomic may be written
                // through a shared reference.
                unsafe { cell.as_ptr().cast::<f32>().write(sample) };
            }
        }
    }

    /// The cells for a block that begins at `place`, before and after the ring wraps,
    /// each with its part of the block. A block that is longer than the ring loses its end.
    fn parts(&self, place: u64, frames: usize) -> [(&[AtomicU32], Range<usize>); 2] {
        let (before, from) = self.0.split_at(place as usize % FRAMES);
        let wrap = frames.min(from.len());
        [(from, 0..wrap), (before, wrap..frames)]
    }
}
