//! The one way in which Haasbox creates or replaces a file.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use super::{folder_of, real_path};

/// A file that gets its name only once it is complete and on the disk.
///
/// It is written beside its target, under a hidden name that ends in `.part`, so a crash or a
/// power cut leaves the old file or the new. Dropping it uncommitted removes what was written.
#[derive(Debug)]
pub struct AtomicFile {
    file: File,
    /// `None` for a device or a pipe, which is written directly.
    temporary: Option<TempPath>,
    target: PathBuf,
    may_replace: bool,
}

impl AtomicFile {
    /// Begins a file that will take the place of any at `path`.
    ///
    /// A symbolic link stays, and the file that it leads to is replaced. The new file has the old
    /// one's permissions and, where the system allows, its owner and group. Other hard links keep
    /// the old contents. A device or a pipe holds nothing to lose, and is written directly.
    ///
    /// # Errors
    /// If `path` is a folder or is read-only, or its folder cannot be written.
    pub fn replacing(path: &Path) -> io::Result<Self> {
        let old = match fs::metadata(path) {
            Ok(old) => old,
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Self::begin(real_path(path), true);
            }
            Err(error) => return Err(error),
        };
        if old.is_dir() {
            return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder; name a file"));
        }
        if !old.is_file() {
            let file = File::options().write(true).open(path)?;
            return Ok(Self { file, temporary: None, target: path.to_owned(), may_replace: true });
        }
        if old.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }
        let new = Self::begin(real_path(path), true)?;
        new.inherit_access(&old)?;
        Ok(new)
    }

    /// Begins a file that will never take the place of another, nor follow a link at `path`.
    ///
    /// # Errors
    /// If its folder cannot be written.
    pub fn adding(path: &Path) -> io::Result<Self> {
        Self::begin(path.to_owned(), false)
    }

    fn begin(target: PathBuf, may_replace: bool) -> io::Result<Self> {
        // `tempfile` would make the file private, and put the temporary name in its errors.
        let temporary = Builder::new()
            .prefix(".haasbox-")
            .suffix(".part")
            .make_in(folder_of(&target), |path| File::create_new(path))?;
        let (file, temporary) = temporary.into_parts();
        Ok(Self { file, temporary: Some(temporary), target, may_replace })
    }

    fn inherit_access(&self, old: &fs::Metadata) -> io::Result<()> {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but its owner may choose any of their own groups.
            let _ = fchown(&self.file, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&self.file, None, Some(old.gid())));
        }
        // A memory stick gives every file the same permissions, and refuses to set them.
        if self.file.metadata()?.permissions() == old.permissions() {
            return Ok(());
        }
        self.file.set_permissions(old.permissions())
    }

    /// The open file, for writers that seek. Close any clone of it before committing.
    pub fn as_file(&self) -> &File {
        &self.file
    }

    /// Writes `contents`, and commits.
    ///
    /// # Errors
    /// As for [`AtomicFile::commit`].
    pub fn commit_with(mut self, contents: impl AsRef<[u8]>) -> io::Result<()> {
        self.write_all(contents.as_ref())?;
        self.commit()
    }

    /// Waits until the file is on the disk, and gives it its name.
    ///
    /// # Errors
    /// If the disk fails, or if the name is taken and the file was begun by
    /// [`AtomicFile::adding`]. Whatever had the name is then as it was.
    pub fn commit(self) -> io::Result<()> {
        let Self { file, temporary, target, may_replace } = self;
        let Some(temporary) = temporary else { return Ok(()) };
        sync(&file)?;
        drop(file);
        if may_replace {
            temporary.persist(&target)?;
        } else if let Err(refused) = temporary.persist_noclobber(&target) {
            // Some file systems have neither a rename that refuses to replace, nor hard links.
            if target.symlink_metadata().is_ok() {
                return Err(ErrorKind::AlreadyExists.into());
            }
            refused.path.persist(&target)?;
        }
        // The name belongs to the folder. The file is in place by now, so a folder that cannot be
        // opened or synced, as on Windows, is no failure.
        let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Some network file systems cannot sync, which is no reason to lose the file.
fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| match error.kind() {
        ErrorKind::Unsupported | ErrorKind::InvalidInput => Ok(()),
        _ => Err(error),
    })
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
