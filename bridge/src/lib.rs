//! Between the unit and the world: the codecs of its protocols, its ports, and its files.

pub mod disk;
pub mod protocol;
pub mod script;
