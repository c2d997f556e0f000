//! The shared file and its folder, when they are not as they should be.

use std::fs::{self, OpenOptions};
use std::io::{Seek, SeekFrom, Write};

use haasbox_feed::{Control, ControlChange, Identity, Receiver, Stamp, TrackBlock};

use crate::rig::*;

#[test]
fn no_bytes_in_the_file_can_make_a_plugin_panic_or_hang() {
    let mut random = fastrand::Rng::with_seed(13);
    for round in 0..40 {
        let rig = Rig::new();
        let (mut matrix, source) = (rig.matrix(), rig.source("", AUTO_PAIR));
        let mut file = OpenOptions::new().write(true).open(rig.0.path().join("memory")).unwrap();
        for frames in blocks(0..6400, 64) {
            // The registry and the first stream's counts lie within these bytes. Half of the rounds
            // spare the registry, so that the damaged stream goes on being read.
            let start = if round % 2 == 0 { 0 } else { 94_208 };
            for _ in 0..20 {
                let word = [0, 1, u64::MAX, 1 << 63, random.u64(..), random.u64(..70_000)];
                let place = match random.bool() {
                    true => random.u64(start / 8..20_000) * 8,
                    false => random.u64(start / 4096..26) * 4096 + random.u64(..12) * 8,
                };
                file.seek(SeekFrom::Start(place)).unwrap();
                file.write_all(&random.choice(word).unwrap().to_ne_bytes()).unwrap();
            }
            let stamp = if random.bool() { Stamp::Stopped } else { Stamp::Playing(frames.start) };
            source.request(if random.bool() { AUTO } else { AUTO_PAIR });
            source.send_changes(&[ControlChange {
                is_right: true,
                control: Control::Width,
                value: 1.0,
            }]);
            source.send(TrackBlock { is_stereo: true, ..TrackBlock::mono(stamp, &[0.5; 64]) });
            matrix.block(stamp, 64, LIVE);
            assert!(
                matrix.changes.iter().all(|change| change.offset < 64 && change.value.is_finite())
            );
            drop((source.status(), matrix.receiver.status()));
        }
    }
}

#[test]
fn the_last_plugin_to_leave_gives_the_memory_back() {
    let rig = Rig::new();
    let size = || fs::metadata(rig.0.path().join("memory")).unwrap().len();
    let (matrix, source) = (rig.matrix(), rig.source("", AUTO));
    drop(matrix);
    assert_ne!(size(), 0);
    drop(source);
    assert_eq!(size(), 0);
}

#[test]
fn a_folder_that_cannot_be_used_is_named() {
    let rig = Rig::new();
    let folder = rig.0.path().join("taken");
    fs::write(&folder, "a file").unwrap();
    let error = Receiver::join(&folder, Identity::random(), true).err().unwrap().to_string();
    assert!(error.contains(&format!("{} cannot be used", folder.display())), "{error}");
}

#[cfg(unix)]
#[test]
fn the_folder_is_the_users_alone_and_never_a_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let rig = Rig::new();
    let [folder, link] = ["folder", "link"].map(|name| rig.0.path().join(name));
    let _matrix = Receiver::join(&folder, Identity::random(), true).unwrap();
    assert_eq!(fs::metadata(&folder).unwrap().permissions().mode() & 0o777, 0o700);
    symlink(&folder, &link).unwrap();
    assert!(Receiver::join(&link, Identity::random(), true).is_err());
}
