//! MIDI, from bytes that are written out from the specifications to sound, state and replies.

mod bulk;
mod chart;
mod delays;
mod device;
mod eq;
mod gains;
mod properties;
mod rig;
mod submasters;
mod tempo;
mod wire;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
