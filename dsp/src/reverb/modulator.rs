//! Steps each line through the modulator's table.
//!
//! The table's offsets are whole frames, and a jump from one to the next would tick. So a line
//! glides after them, by at most one frame in each vector of frames.

use super::{LINES, Modulator, ModulatorEntry, Network};
use crate::simd::{LANES, LaneArray};
use crate::{SampleRate, Time};

/// The glide's time constant: a step of one frame bends the pitch by under three cents.
const GLIDE: Time = Time::from_millis(15);
/// A line this close to its offset, in frames, goes straight there.
const ARRIVED: f32 = 0.01;

/// What is added to the lines' lengths during one vector of frames.
#[derive(Clone, Copy)]
pub(super) struct Offsets {
    pub whole: [i32; LINES],
    /// The fraction of a frame to add to `whole`, at the vector's start. It stays between 0 and 1.
    pub fraction: LaneArray,
    /// The change of `fraction` in each frame.
    pub slope: LaneArray,
}

pub(super) struct Modulation {
    pub offsets: Offsets,
    modulator: Modulator,
    /// The entry that each line takes next.
    next: [usize; LINES],
    /// How many of the table's blocks each line waits before it takes that entry.
    waits: LaneArray,
    targets: LaneArray,
    /// Where each fraction will be at the end of the vector.
    arrivals: LaneArray,
    /// The ratio of the running sample rate to 48 kHz.
    scale: f32,
    glide: f32,
}

impl Modulation {
    pub(super) fn new(rate: SampleRate) -> Self {
        Self {
            offsets: Offsets {
                whole: [0; LINES],
                fraction: LaneArray::ZERO,
                slope: LaneArray::ZERO,
            },
            modulator: Network::OFF.modulator,
            next: [0; LINES],
            waits: LaneArray::ZERO,
            targets: LaneArray::ZERO,
            arrivals: LaneArray::ZERO,
            scale: rate.hertz() as f32 / SampleRate::HZ_48000.hertz() as f32,
            glide: LANES as f32 / rate.frames(GLIDE) as f32,
        }
    }

    /// The most frames that can be added to a line.
    pub(super) fn depth(&self) -> usize {
        (f32::from(ModulatorEntry::DEEPEST) * self.scale) as usize + 2
    }

    pub(super) fn follow(&mut self, modulator: &Modulator) {
        let resized = modulator.running().len() != self.modulator.running().len();
        self.modulator = *modulator;
        if resized {
            self.rewind();
        }
    }

    /// Puts every line at its first offset, with no glide.
    pub(super) fn restart(&mut self) {
        self.rewind();
        self.offsets.whole = self.targets.map(|target| target as i32);
        self.arrivals = LaneArray::ZERO;
    }

    /// Moves on to the next vector of frames.
    #[inline(always)]
    pub(super) fn advance(&mut self) {
        let mut due = false;
        for wait in self.waits.iter() {
            due |= *wait <= 0.0;
        }
        if due {
            self.take_entries();
        }
        // The loop works on copies, which the compiler can keep in vector registers.
        let Offsets { mut whole, mut fraction, mut slope } = self.offsets;
        let Self { mut waits, mut arrivals, targets, glide, scale, .. } = *self;
        for line in 0..LINES {
            waits[line] -= LANES as f32 / 8.0 / scale;
            let reached = arrivals[line];
            let distance = targets[line] - whole[line] as f32 - reached;
            let carry = i32::from((reached == 1.0) & (distance >= 0.0))
                - i32::from((reached == 0.0) & (distance < 0.0));
            whole[line] += carry;
            fraction[line] = reached - carry as f32;
            // Twice the distance overshoots, and so ends exactly on the frame that is the target.
            let step = distance * if distance.abs() < ARRIVED { 2.0 } else { glide };
            arrivals[line] = (fraction[line] + step).clamp(0.0, 1.0);
            slope[line] = (arrivals[line] - fraction[line]) / LANES as f32;
        }
        self.offsets = Offsets { whole, fraction, slope };
        (self.waits, self.arrivals) = (waits, arrivals);
    }

    fn rewind(&mut self) {
        let length = self.modulator.running().len();
        self.next = std::array::from_fn(|line| line * length / LINES);
        self.waits = LaneArray::ZERO;
        self.take_entries();
    }

    fn take_entries(&mut self) {
        let table = self.modulator.running();
        if table.is_empty() {
            (self.targets, self.waits) = (LaneArray::ZERO, LaneArray([f32::INFINITY; LINES]));
        }
        for line in 0..LINES {
            while self.waits[line] <= 0.0 {
                let ModulatorEntry { blocks, offset } = table[self.next[line]];
                let offset = offset.clamp(-ModulatorEntry::DEEPEST, ModulatorEntry::DEEPEST);
                self.targets[line] = (f32::from(offset) * self.scale).round();
                self.waits[line] += f32::from(blocks.max(1));
                self.next[line] = (self.next[line] + 1) % table.len();
            }
        }
    }
}
