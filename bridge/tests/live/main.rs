//! The live unit, through real loopback sockets.

mod network;
mod projects;
mod rig;
mod threads;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
