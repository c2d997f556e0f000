//! Keeps a file that could grow without end from filling its disk.

use std::path::{Path, PathBuf};

/// The most that is kept free. On a disk of under 40 GB it is a twentieth of the size.
const MAX_RESERVE: u64 = 2_000_000_000;
/// The most that is written between two measurements, since other programs use the disk too.
const MEASURE_EVERY: u64 = 4 << 20;

/// The disk has no room but what is kept free for saving the show and for the system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the disk is nearly full, and its last {} MB are kept free", .reserve / 1_000_000)]
pub struct NearlyFull {
    reserve: u64,
}

/// The size of a volume and its free space, in bytes, if the system knows them.
pub(crate) type Measure = fn(&Path) -> Option<(u64, u64)>;

/// Hands out the room on a disk, short of a reserve.
#[derive(Debug)]
pub struct SpaceGuard {
    folder: PathBuf,
    measure: Measure,
    /// The bytes that may still be written before the disk is measured again.
    allowance: u64,
}

impl SpaceGuard {
    /// Guards the disk that holds `folder`.
    pub fn new(folder: &Path) -> Self {
        Self::measuring(folder, Self::measure)
    }

    pub(crate) fn measuring(folder: &Path, measure: Measure) -> Self {
        Self { folder: folder.to_owned(), measure, allowance: 0 }
    }

    pub(crate) fn measure(folder: &Path) -> Option<(u64, u64)> {
        let volume = fs4::statvfs(folder).ok().filter(|volume| volume.total_space() > 0)?;
        Some((volume.total_space(), volume.available_space()))
    }

    /// Asks for room to write `bytes`. A disk that cannot be measured is taken to have it.
    ///
    /// # Errors
    /// If they would eat into the reserve.
    pub fn claim(&mut self, bytes: u64) -> Result<(), NearlyFull> {
        if bytes > self.allowance {
            let (capacity, free) = (self.measure)(&self.folder).unwrap_or((0, u64::MAX));
            let reserve = MAX_RESERVE.min(capacity / 20);
            let room = free.saturating_sub(reserve);
            if bytes > room {
                return Err(NearlyFull { reserve });
            }
            self.allowance = room.min(MEASURE_EVERY.max(bytes));
        }
        self.allowance -= bytes;
        Ok(())
    }
}
