//! The editor, worked as a user would and judged by the unit's state.

mod control;
mod cues;
mod files;
mod mixer;
mod rig;
mod shell;
mod stage;
mod window;
