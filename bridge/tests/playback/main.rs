//! Playback, recording and the show's folder, with real files, judged by the sound that comes out.

mod chase;
mod faults;
mod folder;
mod formats;
mod live;
mod playing;
mod recording;
mod replaced;
mod rig;
mod upcoming;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
