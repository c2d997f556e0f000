//! The editor, worked as a user would and judged by the unit's state.

mod mixer;
mod rig;
mod shell;
