//! The four reverb engines.

mod command;

pub use command::{
    Entries, Line, LineFilter, LineSetting, ModulatorEntry, Panel, Recall, ReverbChange,
    ReverbCommand,
};
