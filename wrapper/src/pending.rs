//! Which parameters have changed and have yet to become commands.
//!
//! A parameter marks itself when its value changes, so nothing is ever scanned: a block in which
//! nothing has moved costs one atomic load. Marking and taking never wait.
//!
//! Loading a project also sets parameters, on another thread, and none of that may become a
//! command. So nothing is taken while a load is under way, and its end wipes the marks.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU64, AtomicUsize, fence};
use std::sync::{Mutex, PoisonError};

const WORD: usize = u64::BITS as usize;

/// How many loads are setting parameters now. The wrapper does not say into which instance, so all
/// instances hold their changes back for that fraction of a millisecond.
static LOADS: AtomicUsize = AtomicUsize::new(0);

/// A set of up to 4,096 parameter indices.
pub struct PendingChanges {
    /// Which words have a mark in them.
    summary: AtomicU64,
    words: [AtomicU64; WORD],
    /// This lock is held while changes are taken, so that a load cannot end unnoticed meanwhile.
    take_lock: Mutex<()>,
}

impl Default for PendingChanges {
    fn default() -> Self {
        let (summary, take_lock) = Default::default();
        Self { summary, words: [0; WORD].map(AtomicU64::new), take_lock }
    }
}

impl PendingChanges {
    /// Notes that the parameter at `index` has changed.
    pub fn mark(&self, index: usize) {
        self.words[index / WORD].fetch_or(1 << (index % WORD), SeqCst);
        self.summary.fetch_or(1 << (index / WORD), SeqCst);
    }

    /// Hands `apply` what `read` finds for each marked index, in order. An index that cannot be
    /// taken without waiting stays marked.
    pub fn take<T>(&self, read: impl Fn(usize) -> T, mut apply: impl FnMut(T)) {
        if self.summary.load(SeqCst) == 0 {
            return;
        }
        let Ok(_guard) = self.take_lock.try_lock() else { return };
        for word in set_bits(self.summary.swap(0, SeqCst)) {
            for index in set_bits(self.words[word].swap(0, SeqCst)).map(|bit| word * WORD + bit) {
                let change = read(index);
                // If a load wrote what was just read, the count shows it.
                fence(SeqCst);
                if LOADS.load(SeqCst) == 0 { apply(change) } else { self.mark(index) }
            }
        }
    }

    /// Notes that some instance is about to have its parameters set from a project.
    pub fn begin_load() {
        LOADS.fetch_add(1, SeqCst);
        fence(SeqCst);
    }

    /// Notes that this instance's parameters have been set, and wipes the marks that the load made.
    pub fn end_load(&self) {
        let _guard = self.take_lock.lock().unwrap_or_else(PoisonError::into_inner);
        for word in &self.words {
            word.store(0, SeqCst);
        }
        LOADS.fetch_sub(1, SeqCst);
    }
}

fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
