//! Reverb engines: feedback delay networks of 16 lines.
//!
//! ```text
//! in ─ pre-delay ─ input gains ─(+)─ lines ─ filters ─┬─ post delays ─ output gains ─ out
//!      └ feedback ┘              └─ Hadamard ─ gains ─┘
//! ```
//!
//! No setting makes an engine blow up: nothing in a loop has a gain above one, and what is stored
//! saturates. Any change is a crossfade. An engine with nothing in it does no work.

mod engine;
mod modulator;
mod network;
mod outputs;
mod parameters;
mod ring;
mod tank;

pub use engine::Reverb;
pub use network::{DelayLine, Modulator, ModulatorEntry, Network};

/// How many delay lines an engine has.
pub const LINES: usize = 16;
