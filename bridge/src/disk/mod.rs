//! The files that the unit reads and writes.

pub mod audio;
pub mod demo;
pub mod directory;
mod record;
pub mod show;
pub mod sofa;
pub(crate) mod station;
pub(crate) mod stream;
pub mod text;
