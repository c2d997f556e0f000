//! The state in a host's project. One that is refused is kept; one that opens can be saved and
//! opened again.

#![no_main]

use std::sync::LazyLock;

use haasbox_bridge::{Bridge, Report};
use haasbox_unit::Control;
use tempfile::TempDir;

/// With no ports, so nothing that a project says can leave the process.
static UNIT: LazyLock<(Bridge, TempDir)> =
    LazyLock::new(|| (Bridge::new(Control::default()).0, TempDir::new().unwrap()));

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (bridge, folder) = &*UNIT;
    let reports = bridge.reports();
    // A show's folder becomes the unit's disk, so it must be one of our own.
    let own = format!("@file {}\n", folder.path().join("show.toml").display());
    let lines = text.split_inclusive('\n');
    let text: String =
        lines.map(|line| if line.starts_with("@file ") { &own } else { line }).collect();
    match bridge.load(&text) {
        Ok(()) => bridge.load(&bridge.save()).unwrap(),
        Err(_) => assert_eq!(bridge.save(), text),
    }
    let is_fault = |report: &Report| matches!(report, Report::Problem(text) if text.starts_with("Haasbox met"));
    assert!(!reports.try_iter().any(|report| is_fault(&report)));
});
