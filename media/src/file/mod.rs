//! Files of any kind: writing one safely, and finding where a path leads.

mod atomic;
mod space;
mod stamp;

use std::fs;
use std::path::{Path, PathBuf};

pub use atomic::AtomicFile;
pub use space::{NearlyFull, SpaceGuard};
pub(crate) use stamp::Stamp;

/// The most links in a row that are followed, as on Linux.
const MAX_LINKS: usize = 40;

/// The absolute path with its links followed. The file itself need not exist yet.
///
/// On Windows the result has the form that users know, so it is fit for messages.
pub fn real_path(path: &Path) -> PathBuf {
    if let Ok(real) = dunce::canonicalize(path) {
        return real;
    }
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    match (dunce::canonicalize(folder_of(&path)), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path,
    }
}

/// The folder that holds `path`, which for a bare name is the current one.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
