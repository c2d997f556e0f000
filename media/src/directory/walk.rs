//! Lists the files under a folder, without leaving it.

use std::fs::{self, Metadata};
use std::path::Path;

use super::AUDIO_FOLDER;
use crate::file::Stamp;

pub(super) struct FoundFile {
    /// Its path from the root, with `/` between the parts.
    pub(super) name: String,
    /// `None` for a link that leads out of the root.
    pub(super) stamp: Option<Stamp>,
}

/// The files under `root` in order of name, but for hidden ones. A folder is entered if `enters` is
/// true of its path from the root, and a link to a folder never is.
pub(super) fn walk(root: &Path, enters: impl Fn(&str) -> bool) -> Vec<FoundFile> {
    let (mut files, mut folders) = (Vec::new(), vec![String::new()]);
    let real_root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
    let is_inside = |link: &Path| link.canonicalize().is_ok_and(|to| to.starts_with(&real_root));
    while let Some(folder) = folders.pop() {
        for item in fs::read_dir(root.join(&folder)).into_iter().flatten().flatten() {
            let (Ok(name), Ok(kind)) = (item.file_name().into_string(), item.file_type()) else {
                continue;
            };
            // A name with control characters or outer spaces could not be kept in the numbers file.
            if name.starts_with('.') || name.contains(char::is_control) || name.trim() != name {
                continue;
            }
            let (name, path) = (format!("{folder}{name}"), item.path());
            if kind.is_dir() {
                if enters(&name) {
                    folders.push(name + "/");
                }
            } else if kind.is_symlink() && !is_inside(&path) {
                files.push(FoundFile { name, stamp: None });
            } else if let Some(metadata) = fs::metadata(path).ok().filter(Metadata::is_file) {
                files.push(FoundFile { name, stamp: Some(Stamp::of(&metadata)) });
            }
        }
    }
    files.sort_by_cached_key(|file| (file.name.to_lowercase(), file.name.clone()));
    files
}

/// Whether `name`, a path from the show's folder, is the audio folder or lies within it.
pub(super) fn is_in_audio_folder(name: &str) -> bool {
    name.split('/').next().is_some_and(|top| top.eq_ignore_ascii_case(AUDIO_FOLDER))
}
