//! MIDI, from bytes that are written out from the specifications to sound, state and replies.

mod bulk;
mod chart;
mod clocks;
#[path = "../common/mod.rs"]
mod common;
mod cues;
mod delays;
mod device;
mod eq;
mod gains;
mod outside;
mod players;
mod properties;
mod rig;
mod submasters;
mod tempo;
mod theatre;
mod wire;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
