//! The TiMax2 command set, from bytes written out from its specification.
//!
//! Offsets into replies were counted from the structs as it prints them.

mod chart;
mod device;
mod eq;
mod groups;
mod images;
mod invalid;
mod layouts;
mod matrix;
mod playback;
mod properties;
mod reverb;
mod rig;
mod sending;
mod show;
mod status;
mod updates;
