//! Signal only: this crate knows no protocol and no host.
//!
//! Every processor here keeps three promises. It allocates only when it is built. Its output does
//! not depend on how time is cut into runs. And whatever it is told, it gets there without a click.

pub mod binaural;
mod block;
mod crossfade;
pub mod eq;
mod fader;
mod level;
pub mod matrix;
pub mod meter;
mod mix;
pub mod ramp;
pub mod reverb;
mod simd;
mod time;

pub use block::{BLOCK_FRAMES, Block, Bus, CHANNELS, Run};
pub use fader::Fader;
pub use level::{Decibels, Gain};
pub use mix::mix;
pub use simd::{InstructionSet, without_denormals};
pub use time::{Delay, SampleRate, Time};
