//! The file that all of a user's plugins map, and the folder that holds it.

#![allow(unsafe_code, reason = "shared memory")]

use std::fs::{self, File, OpenOptions};
use std::hash::Hasher;
use std::io::{self, Read, Seek, SeekFrom};
use std::mem::offset_of;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::{env, thread};

use memmap2::{MmapOptions, MmapRaw};

use crate::registry::{Registry, SOURCES};
use crate::stream::Stream;

/// This changes whenever [`Layout`] does, so that plugins of different layouts never meet.
const LAYOUT_VERSION: u32 = 1;
const FILE_SIZE: u64 = size_of::<Layout>() as u64;

/// The whole file. It is made of atomics alone, so any bytes are valid and anyone may change them.
#[repr(C)]
struct Layout {
    registry: Registry,
    streams: [Stream; SOURCES],
}

/// Why a plugin could not join the others.
#[derive(Debug, thiserror::Error)]
pub enum FeedError {
    /// The folder or its files cannot be used.
    #[error("Sources cannot reach the matrix, because {} cannot be used: {source}", folder.display())]
    Folder {
        /// The folder.
        folder: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The registry has no more room for this kind of plugin.
    #[error("This computer already runs {most} {what}, which is all that can be linked")]
    Full {
        /// How many there is room for.
        most: usize,
        /// The kind of plugin.
        what: &'static str,
    },
}

/// The folder in which plugins meet if they follow the same `settings` file. On Linux it is in
/// memory, so that sound is never written to a disk.
pub fn folder_for(settings: &Path) -> PathBuf {
    let in_memory = env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from).into_iter();
    let parent = in_memory.chain(["/dev/shm".into()]).find(|folder| folder.is_dir());
    let mut key = fnv::FnvHasher::default();
    key.write(settings.as_os_str().as_encoded_bytes());
    let name = format!("haasbox-sources-{LAYOUT_VERSION}-{:016x}", key.finish());
    parent.unwrap_or_else(env::temp_dir).join(name)
}

/// A view of the file.
pub(crate) struct SharedMemory {
    map: MmapRaw,
    /// This comes after `map`, so that the view has gone by the time that the file may be emptied.
    lease: Lease,
}

impl SharedMemory {
    /// The view of the file in `folder` that this library's plugins share. With a view each, every
    /// one of them would have to look the registry's page up afresh for every block.
    pub(crate) fn open(folder: &Path) -> io::Result<Arc<Self>> {
        static VIEWS: Mutex<Vec<Weak<SharedMemory>>> = Mutex::new(Vec::new());
        let mut views = VIEWS.lock().unwrap_or_else(PoisonError::into_inner);
        views.retain(|view| view.strong_count() > 0);
        let mut open = views.iter().filter_map(Weak::upgrade);
        if let Some(view) = open.find(|view| view.lease.folder == folder) {
            return Ok(view);
        }
        let view = Arc::new(Self::map(folder)?);
        views.push(Arc::downgrade(&view));
        Ok(view)
    }

    fn map(folder: &Path) -> io::Result<Self> {
        make_private(folder)?;
        let lease = Lease { folder: folder.into(), lock: open(folder, "users.lock")? };
        let file = lease.file()?;
        for _ in 0..100 {
            // Whoever is alone starts afresh, which also clears up after a crash.
            if lease.lock.try_lock().is_ok() {
                file.set_len(0)?;
                write_zeros(&file, 0, size_of::<Registry>())?;
                file.set_len(FILE_SIZE)?;
                lease.lock.unlock()?;
            }
            lease.lock.lock_shared()?;
            // The last user may have left, and emptied the file, between the two locks.
            if file.metadata()?.len() == FILE_SIZE {
                let map = MmapOptions::new().len(FILE_SIZE as usize).map_raw(&file)?;
                return Ok(Self { map, lease });
            }
            lease.lock.unlock()?;
            thread::yield_now();
        }
        Err(io::Error::other("the shared file has the wrong size"))
    }

    pub(crate) fn registry(&self) -> &Registry {
        &self.layout().registry
    }

    pub(crate) fn stream(&self, index: usize) -> &Stream {
        &self.layout().streams[index]
    }

    /// Empties a stream and gives it real memory. It is written as a file, so that a lack of room
    /// is an error here, and not a crash on the audio thread.
    pub(crate) fn allocate_stream(&self, index: usize) -> io::Result<()> {
        let start = offset_of!(Layout, streams) + index * size_of::<Stream>();
        write_zeros(&self.lease.file()?, start, size_of::<Stream>())
    }

    /// Locks the file that stands for an entry of the registry, unless its owner is alive. The
    /// system drops a lock with its process, however that ends.
    pub(crate) fn try_lock_entry(&self, name: &str) -> io::Result<Option<File>> {
        let file = open(&self.lease.folder, &format!("{name}.lock"))?;
        match file.try_lock() {
            Ok(()) => Ok(Some(file)),
            Err(fs::TryLockError::WouldBlock) => Ok(None),
            Err(fs::TryLockError::Error(error)) => Err(error),
        }
    }

    fn layout(&self) -> &Layout {
        // SAFETY: the map is aligned to a page, as long as a `Layout`, and lives as long as `self`.
        // The file is shortened only by a user who is alone, and `lease` shows that none is. A
        // `Layout` holds only atomic integers, so it is valid whatever other processes write.
        unsafe { &*self.map.as_ptr().cast() }
    }
}

/// A share in the file. The last user to leave gives its memory back to the system.
struct Lease {
    folder: PathBuf,
    lock: File,
}

impl Lease {
    fn file(&self) -> io::Result<File> {
        open(&self.folder, "memory")
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if self.lock.unlock().is_ok() && self.lock.try_lock().is_ok() {
            let _ = self.file().and_then(|file| file.set_len(0));
        }
    }
}

fn open(folder: &Path, name: &str) -> io::Result<File> {
    let mut options = OpenOptions::new();
    // This is FILE_ATTRIBUTE_TEMPORARY, with which Windows keeps a file in memory while it can.
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::attributes(&mut options, 0x100);
    options.read(true).write(true).create(true).truncate(false).open(folder.join(name))
}

fn write_zeros(mut file: &File, start: usize, length: usize) -> io::Result<()> {
    file.seek(SeekFrom::Start(start as u64))?;
    io::copy(&mut io::repeat(0).take(length as u64), &mut file).map(drop)
}

/// Makes a folder that only this user can enter. Its parent may be open to all, so one that is
/// there already is checked.
#[cfg(unix)]
fn make_private(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};

    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let found = fs::symlink_metadata(folder)?;
    // SAFETY: `geteuid` takes nothing, and cannot fail.
    if !found.is_dir() || found.uid() != unsafe { libc::geteuid() } {
        return Err(io::Error::other("it is not a folder of your own"));
    }
    fs::set_permissions(folder, fs::Permissions::from_mode(0o700))
}

/// Makes the folder. A user's temporary files are private already.
#[cfg(not(unix))]
fn make_private(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}
