//! An audio file, read at its start and at its end.

#![no_main]

use std::sync::LazyLock;

use haasbox_media::audio::Reader;
use tempfile::NamedTempFile;

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(FILE.path(), bytes).unwrap();
    if let Ok(mut reader) = Reader::open(FILE.path()) {
        let mut channels = [[0.0; 64]; 2];
        for frame in [0, reader.frames().saturating_sub(10)] {
            reader.seek(frame);
            let _ = reader.read(&mut channels, 64);
        }
    }
});
