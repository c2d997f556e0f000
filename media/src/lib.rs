//! Audio files, heads, streaming, recording and folder scans.

pub mod audio;
pub mod directory;
mod pace;
mod record;
pub mod sofa;
pub mod station;
pub mod stream;
pub mod text;

pub use pace::Pace;
