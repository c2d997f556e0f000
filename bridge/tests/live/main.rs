//! The live unit, through real loopback sockets.

#[path = "../common/mod.rs"]
mod common;
mod faults;
mod floods;
#[cfg(target_os = "linux")]
mod multicast;
mod network;
mod osc;
mod presets;
mod projects;
mod rig;
mod stops;
mod stored;
mod threads;
mod trackers;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
