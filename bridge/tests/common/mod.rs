//! What the bridge's test programs share.

#![allow(dead_code, reason = "each program uses only some of it")]

use std::path::{Path, PathBuf};
use std::process::Command;

use proptest::test_runner::{Config, RngSeed};

/// Bytes as the specifications print them. Spaces do not matter.
pub(crate) fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(char::is_whitespace, "");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Something that `cargo xtask setup` puts in the target folder.
pub(crate) fn installed(path: &str) -> PathBuf {
    let program = std::env::current_exe().unwrap();
    let found = program.ancestors().map(|folder| folder.join(path)).find(|path| path.exists());
    found.unwrap_or_else(|| panic!("there is no target/{path}: `cargo xtask setup` makes it"))
}

/// A program that speaks to the unit through somebody else's encoder.
pub(crate) fn sender(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/encoders").join(name)
}

/// What one of those prints, run by Node.
pub(crate) fn node(script: &str) -> String {
    let modules = installed("npm/node_modules");
    let output =
        Command::new("node").arg(sender(script)).env("NODE_PATH", modules).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
