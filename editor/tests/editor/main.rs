//! The editor, worked as a user would and judged by the unit's state.

mod control;
mod cues;
mod eq;
mod export;
mod files;
mod manual;
mod matrix;
mod mixer;
mod renumbering;
mod rescue;
mod reverb;
mod rig;
mod shell;
mod sound;
mod sources;
mod stage;
mod unsaved;
mod window;
