//! The unit, driven by commands and judged by its sound.

mod device;
mod groups;
mod master;
mod mixing;
mod moves;
mod rig;
mod saving;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
