//! Tells one version of a file from the next, without reading it.

use std::fs::Metadata;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;
use std::time::SystemTime;

/// What the file system says of a file's last change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Stamp {
    pub(crate) bytes: u64,
    pub(crate) modified: Option<SystemTime>,
    /// Unix's time of the last change of any kind, which a copy cannot set back.
    changed: (i64, i64),
}

impl Stamp {
    pub(crate) fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            (metadata.ctime(), metadata.ctime_nsec())
        };
        #[cfg(not(unix))]
        let changed = (0, 0);
        Self { bytes: metadata.len(), modified: metadata.modified().ok(), changed }
    }

    /// Whether the size and the date are the same. Renaming or deleting a file changes neither.
    pub(crate) fn has_same_contents(self, other: Self) -> bool {
        (self.bytes, self.modified) == (other.bytes, other.modified)
    }

    /// The number by which the unit knows this version of the file at `path`.
    pub(crate) fn revision(self, path: &Path) -> u64 {
        BuildHasherDefault::<DefaultHasher>::new().hash_one((path, self))
    }
}
