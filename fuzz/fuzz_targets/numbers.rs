//! A folder's list of numbers. Users may edit it.

#![no_main]

use std::cell::RefCell;
use std::fs;

use haasbox_bridge::Offline;
use haasbox_unit::SampleRate;
use tempfile::TempDir;

thread_local! {
    static UNIT: RefCell<Offline> = RefCell::new(Offline::new(SampleRate::HZ_48000));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = TempDir::new().unwrap();
    for name in ["1 act.toml", "Act.toml", "1 a.wav", "b.wav"] {
        fs::write(folder.path().join(name), "format = 1").unwrap();
    }
    fs::write(folder.path().join("haasbox.numbers"), bytes).unwrap();
    UNIT.with_borrow_mut(|unit| {
        unit.set_folder(folder.path());
        while unit.reports().next().is_some() {}
    });
});
