//! COPY DRIVE. It only ever adds files, and a file that it adds is whole.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use haasbox_unit::device::Drive;

use super::{BACKUP, Drives, numbers, scan};
use crate::station::Station;

/// Copied or compared between two looks at whether the show has been closed.
const PIECE: u64 = 1 << 20;

pub(super) fn copy_drive(drives: &Drives, from: Drive, station: &Station, closing: &AtomicBool) {
    let (from, to) = match from {
        Drive::Main => (&drives.main, &drives.backup),
        Drive::Backup => (&drives.backup, &drives.main),
    };
    if let Err(error) = fs::read_dir(from) {
        return station.problem(format!("cannot copy {}: {error}", from.display()));
    }
    let (mut copied, mut differing) = (0, Vec::new());
    for (name, metadata) in scan::list(from, &|folder| folder != BACKUP && from.join(folder) != *to)
    {
        let (Some(metadata), original, copy) = (metadata, from.join(&name), to.join(&name)) else {
            continue;
        };
        let result = if copy.symlink_metadata().is_err() {
            add(&original, &metadata, &copy, closing).map(|()| copied += 1)
        } else {
            are_equal(&original, &copy, closing).map(|equal| {
                differing.extend((!equal && name != numbers::FILE).then(|| name.clone()));
            })
        };
        if let Err(error) = result {
            station.problem(format!("cannot copy {name} to {}: {error}", to.display()));
            if matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::Interrupted) {
                break;
            }
        }
    }
    if !differing.is_empty() {
        let (to, names) = (to.display(), differing.join(", "));
        station.problem(format!("{to} keeps its own, different version of {names}"));
    }
    station.notice(format!("files copied to {}: {copied}", to.display()));
}

fn add(original: &Path, metadata: &Metadata, copy: &Path, closing: &AtomicBool) -> io::Result<()> {
    let folder = copy.parent().unwrap_or(copy);
    fs::create_dir_all(folder)?;
    let draft = folder.join(format!(".haasbox-copy-{}", std::process::id()));
    let (mut from, mut to) = (File::open(original)?, File::create_new(&draft)?);
    let mut write = move || {
        while io::copy(&mut (&mut from).take(PIECE), &mut to)? > 0 {
            go_on(closing)?;
        }
        let _ = metadata.modified().and_then(|time| to.set_modified(time));
        to.sync_data()
    };
    // Unlike a rename, a link never replaces a file; but a memory stick may have no links.
    let result = write().and_then(|()| match fs::hard_link(&draft, copy) {
        Err(_) if copy.symlink_metadata().is_err() => fs::rename(&draft, copy),
        result => result,
    });
    let _ = fs::remove_file(&draft);
    result
}

fn are_equal(one: &Path, other: &Path, closing: &AtomicBool) -> io::Result<bool> {
    if fs::metadata(one)?.len() != fs::metadata(other)?.len() {
        return Ok(false);
    }
    let mut files = [(File::open(one)?, Vec::new()), (File::open(other)?, Vec::new())];
    loop {
        go_on(closing)?;
        for (file, piece) in &mut files {
            piece.clear();
            file.take(PIECE).read_to_end(piece)?;
        }
        if files[0].1 != files[1].1 || files[0].1.is_empty() {
            return Ok(files[0].1 == files[1].1);
        }
    }
}

fn go_on(closing: &AtomicBool) -> io::Result<()> {
    let closed = || io::Error::new(io::ErrorKind::Interrupted, "the show has been closed");
    if closing.load(Relaxed) { Err(closed()) } else { Ok(()) }
}
