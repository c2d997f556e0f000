//! A plugin's hold on one entry of the registry, from joining until it is dropped or its process
//! dies.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use haasbox_unit::SampleRate;

use crate::assign;
use crate::memory::{FeedError, SharedMemory};
use crate::registry::{MATRICES, Member, Registry, SOURCES, Serial};

/// The two kinds of plugin.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Matrix,
    Source,
}

impl Kind {
    fn capacity(self) -> usize {
        match self {
            Self::Matrix => MATRICES,
            Self::Source => SOURCES,
        }
    }

    fn plural(self) -> &'static str {
        match self {
            Self::Matrix => "matrices",
            Self::Source => "Sources",
        }
    }

    fn member(self, registry: &Registry, index: usize) -> &Member {
        match self {
            Self::Matrix => &registry.matrices[index].member,
            Self::Source => &registry.sources[index].member,
        }
    }

    fn try_lock(self, memory: &SharedMemory, index: usize) -> io::Result<Option<File>> {
        memory.try_lock_entry(&format!("{}-{index}", self.plural()))
    }
}

pub(crate) struct Membership {
    pub(crate) memory: Arc<SharedMemory>,
    kind: Kind,
    /// The place of its entry among those of its kind.
    pub(crate) index: usize,
    pub(crate) serial: Serial,
    /// Others know by this lock that the plugin is alive.
    _lock: File,
}

impl Membership {
    /// Takes an entry, and has `fill_in` write it before any other plugin can see it.
    pub(crate) fn join(
        folder: &Path,
        kind: Kind,
        fill_in: impl FnOnce(&SharedMemory, usize) -> io::Result<()>,
    ) -> Result<Self, FeedError> {
        let failed = |source| FeedError::Folder { folder: folder.into(), source };
        let memory = SharedMemory::open(folder).map_err(failed)?;
        let full = FeedError::Full { most: kind.capacity(), what: kind.plural() };
        let (index, lock) = lock_free_entry(&memory, kind).map_err(failed)?.ok_or(full)?;

        let (registry, member) = (memory.registry(), kind.member(memory.registry(), index));
        release_assigner(registry, member.serial.swap(0, SeqCst));
        member.has_died.set(false);
        member.process.store(std::process::id(), SeqCst);
        member.hertz.store(0, SeqCst);
        member.name.set("");
        fill_in(&memory, index).map_err(failed)?;
        // A newcomer may replace a plugin that has crashed, which must be seen to have gone first.
        let serial = next_serial(registry);
        let mut membership = Self { memory, kind, index, serial, _lock: lock };
        membership.find_the_dead();
        membership.serial = next_serial(membership.registry());
        membership.member().serial.store(membership.serial, SeqCst);
        membership.reassign();
        Ok(membership)
    }

    pub(crate) fn registry(&self) -> &Registry {
        self.memory.registry()
    }

    pub(crate) fn member(&self) -> &Member {
        self.kind.member(self.registry(), self.index)
    }

    pub(crate) fn set_rate(&self, rate: Option<SampleRate>) {
        self.member().hertz.store(rate.map_or(0, SampleRate::hertz), SeqCst);
    }

    /// Has inputs assigned again, after a change to the registry. This never waits.
    pub(crate) fn reassign(&self) {
        self.registry().is_stale.set(true);
        self.catch_up();
    }

    /// Assigns inputs, if a change was left for later. This never waits.
    pub(crate) fn catch_up(&self) {
        assign::refresh(self.registry(), self.serial);
    }

    /// Marks the plugins whose processes have ended. This opens files, so it is not for the audio
    /// thread.
    pub(crate) fn find_the_dead(&self) {
        let registry = self.registry();
        for kind in [Kind::Matrix, Kind::Source] {
            for index in 0..kind.capacity() {
                let member = kind.member(registry, index);
                // With the lock held, the entry cannot pass to a newcomer between check and mark.
                if member.is_alive()
                    && let Ok(Some(_lock)) = kind.try_lock(&self.memory, index)
                    && member.is_alive()
                {
                    member.has_died.set(true);
                    release_assigner(registry, member.serial());
                    registry.is_stale.set(true);
                }
            }
        }
        self.catch_up();
    }
}

impl Drop for Membership {
    fn drop(&mut self) {
        self.member().serial.store(0, SeqCst);
        self.reassign();
    }
}

fn next_serial(registry: &Registry) -> Serial {
    registry.last_serial.fetch_add(1, SeqCst).wrapping_add(1).max(1)
}

/// Locks a vacant entry, or failing that a dead plugin's.
fn lock_free_entry(memory: &SharedMemory, kind: Kind) -> io::Result<Option<(usize, File)>> {
    let mut places: Vec<_> = (0..kind.capacity()).collect();
    places.sort_by_cached_key(|&index| kind.member(memory.registry(), index).serial() != 0);
    for index in places {
        if let Some(lock) = kind.try_lock(memory, index)? {
            return Ok(Some((index, lock)));
        }
    }
    Ok(None)
}

/// Lets others assign inputs again, if the plugin `dead` was in the middle of doing so.
fn release_assigner(registry: &Registry, dead: Serial) {
    let _ = registry.assigner.compare_exchange(dead, 0, SeqCst, SeqCst);
}
