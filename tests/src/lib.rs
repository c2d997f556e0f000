//! Haasbox's built bundles in real hosts, for the whole-product tests and the demo.
//!
//! A [`Rig`] gives each run its own settings file and loopback port, so runs do not collide and
//! the user's own settings are never read. A host that is missing is an error.

pub mod clap;
pub mod exported;
pub mod messages;
mod rig;
pub mod screen;
pub mod scripted;
pub mod tracks;

use std::env;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

pub use rig::{Environment, Rig};

/// How long a test waits for anything. It is generous, because a busy machine is no fault of the
/// plugin's.
pub const TIMEOUT: Duration = Duration::from_secs(60);

/// Waits until `look` finds something. `what` is for the error if it never does.
pub fn wait_for<T>(what: &str, mut look: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    let start = Instant::now();
    loop {
        if let Some(found) = look()? {
            return Ok(found);
        }
        ensure!(start.elapsed() < TIMEOUT, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Waits until `is_so` is true. `what` is for the error if it never is.
pub fn wait_until(what: &str, mut is_so: impl FnMut() -> Result<bool>) -> Result<()> {
    wait_for(what, || Ok(is_so()?.then_some(())))
}

/// Something that `cargo xtask` has made in the target folder. A program needs no `.exe`.
pub fn built(path: &str) -> Result<PathBuf> {
    let program = env::current_exe()?;
    let names = [path.to_owned(), format!("{path}{}", env::consts::EXE_SUFFIX)];
    let mut places =
        program.ancestors().flat_map(|folder| names.iter().map(|name| folder.join(name)));
    let found = places.find(|path| path.exists());
    found.with_context(|| format!("there is no target/{path}: `cargo xtask test` makes it"))
}
