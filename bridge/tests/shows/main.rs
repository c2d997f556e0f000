//! Shows: their files, their cues and clocks, and chase.

mod amending;
mod chase;
mod cues;
mod document;
mod editing;
mod every_command;
mod files;
mod opening;
mod projects;
mod rehearsal;
mod rig;
mod saving;
mod session;
mod timecode;
mod triggers;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
