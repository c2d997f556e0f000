//! The atomic file writer, on real files.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::Path;

use haasbox_media::file::AtomicFile;

#[test]
fn the_old_file_stays_until_the_commit_and_nothing_is_left_of_one_that_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    // The longest name that a file can have leaves no room to add to it.
    let path = folder.path().join("s".repeat(255));
    fs::write(&path, "old").unwrap();
    let [mut dropped, mut kept] = [(); 2].map(|()| AtomicFile::replacing(&path).unwrap());
    dropped.write_all(b"abandoned").unwrap();
    kept.write_all(b"new").unwrap();
    drop(dropped);
    assert_eq!(fs::read(&path).unwrap(), b"old");
    kept.commit().unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn adding_does_not_replace_a_file_that_has_appeared_meanwhile() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("show.toml");
    let file = AtomicFile::adding(&path).unwrap();
    fs::write(&path, "theirs").unwrap();
    assert_eq!(file.commit_with("ours").unwrap_err().kind(), ErrorKind::AlreadyExists);
    assert_eq!(fs::read(&path).unwrap(), b"theirs");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_folder_and_a_read_only_file_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("show.toml");
    fs::write(&path, "locked").unwrap();
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    let refusal = |path: &Path| AtomicFile::replacing(path).unwrap_err().kind();
    assert_eq!(refusal(&path), ErrorKind::PermissionDenied);
    assert_eq!(refusal(folder.path()), ErrorKind::IsADirectory);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_replaced_file_keeps_its_permissions_and_a_new_one_has_the_usual() {
        let folder = tempfile::tempdir().unwrap();
        let [private, new, usual] = ["a", "b", "c"].map(|name| folder.path().join(name));
        for path in [&private, &usual] {
            fs::write(path, "old").unwrap();
        }
        fs::set_permissions(&private, fs::Permissions::from_mode(0o640)).unwrap();
        for path in [&private, &new] {
            AtomicFile::replacing(path).unwrap().commit_with("new").unwrap();
        }
        let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        assert_eq!([mode(&private), mode(&new)], [0o640, mode(&usual)]);
    }

    #[test]
    fn a_link_stays_a_link_whether_or_not_its_file_exists() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("link");
        symlink("real", &link).unwrap();
        assert!(AtomicFile::adding(&link).unwrap().commit_with("added").is_err());
        for text in ["first", "second"] {
            AtomicFile::replacing(&link).unwrap().commit_with(text).unwrap();
            assert!(link.is_symlink());
            assert_eq!(fs::read_to_string(folder.path().join("real")).unwrap(), text);
        }
    }
}
