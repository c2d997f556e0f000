//! EQ, reverb, boost, meters and the headphone preview, driven by commands and judged by their sound.

mod bench;
mod boost;
mod eq;
mod headphones;
mod measure;
mod meters;
mod presets;
mod reverb;
#[allow(dead_code, reason = "shared with the mixer's tests")]
#[path = "../unit/rig.rs"]
mod rig;
mod storm;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
