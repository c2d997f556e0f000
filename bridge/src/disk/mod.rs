//! The files that the unit reads and writes.

pub mod audio;
pub mod sofa;
pub mod text;
