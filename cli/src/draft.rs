//! A file that takes the place of an older one only once it is complete.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// Somewhere to write, beside the file that is wanted. Dropping it removes what was written.
pub(crate) struct Draft {
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    pub(crate) fn of(target: &Path) -> Result<Self> {
        ensure!(!target.is_dir(), "{} is a folder; name a file", target.display());
        // A device or a pipe cannot be replaced, and holds nothing that could be lost.
        if target.exists() && !target.is_file() {
            return Ok(Self { path: target.to_owned(), target: target.to_owned() });
        }
        let cannot = || format!("cannot write {}", target.display());
        let target = target.canonicalize().unwrap_or_else(|_| target.to_owned());
        let is_locked = target.metadata().is_ok_and(|file| file.permissions().readonly());
        ensure!(!is_locked, "{}: it is read-only", cannot());
        let path = target.with_added_extension(format!("{}.part", std::process::id()));
        fs::File::create(&path).with_context(cannot)?;
        Ok(Self { path, target })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn keep(self) -> Result<()> {
        if self.path == self.target {
            return Ok(());
        }
        fs::rename(&self.path, &self.target)
            .with_context(|| format!("cannot replace {}", self.target.display()))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if self.path != self.target {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Whether two paths lead to one file, which need not exist yet.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    let whole = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    (one.is_file() || !one.exists()) && whole(one) == whole(other)
}
