//! The processors, through their public interface.

mod delays;
mod eq;
mod levels;
mod meters;
mod ramps;
mod reverb;
mod rig;
mod signals;
mod sums;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
