//! Haasbox's built bundles in real hosts, for the whole-product tests and the demo.
//!
//! A [`Rig`] gives each run its own settings file and loopback port, so runs do not collide and
//! the user's own settings are never read. A host that is missing is an error.

pub mod clap;
pub mod messages;
mod rig;
pub mod scripted;

use std::env;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};

pub use rig::{Environment, Rig};

/// How long anything may take before it counts as never having happened. Generous, because a
/// busy machine is no fault of the plugin's.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Something that `cargo xtask` has made in the target folder.
pub fn built(path: &str) -> Result<PathBuf> {
    let program = env::current_exe()?;
    let found = program.ancestors().map(|folder| folder.join(path)).find(|path| path.exists());
    found.with_context(|| format!("there is no target/{path}: `cargo xtask test` makes it"))
}
