//! Ramps, the fader and the matrix, through their public interface.

mod delays;
mod levels;
mod ramps;
mod rig;
mod sums;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
