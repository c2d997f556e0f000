//! The unit's state as single values: which there are, which a command affects, and who set them.
//!
//! This is what lets a chase change only what cues have touched, and lets a show store only what
//! the designer has.

mod diff;
mod effect;
mod property;
mod provenance;
mod set;
mod take;

pub(crate) use effect::Behaviour;
pub use effect::Effect;
pub use property::{Layer, Property};
pub use provenance::Provenance;
pub(crate) use provenance::Writer;
pub(crate) use set::Members;
pub use set::Values;
