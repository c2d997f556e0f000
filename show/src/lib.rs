//! A show as a document: its file, its edits and their history.
//!
//! - [`ShowFile`] reads a show's text, and finds its mistakes.
//! - [`EditableShow`] is a show that is being worked on. It takes [`ShowEdit`]s, keeps every comment
//!   and every other line as its author wrote it, and always has the show compiled for the unit.
//!   It also turns what a unit is doing into a cue's actions.
//! - [`History`] remembers edits, so that they can be undone.
//! - [`ShowEditor`] makes many changes to a text without checking each, as an import does.
//!
//! ```
//! use haasbox_show::{EditableShow, Script, ShowEdit};
//! use haasbox_unit::show::CueNumber;
//! use haasbox_unit::{Channel, Side};
//!
//! let mut show = EditableShow::untitled();
//! let key = CueNumber::whole(1).into();
//! show.apply(&ShowEdit::AddCue { key, actions: vec!["input 1 level 0 dB over 2 s".into()] })?;
//! assert!(show.file().text().contains("[[cue]]"));
//!
//! // The unit's own interpreter says where a cue leaves the mix.
//! let state = show.state_after(Script::Cue(key));
//! assert_eq!(state.mixer.strip(Side::Input, Channel::FIRST).level.target().0, 1.0);
//!
//! // An edit that would keep the show from opening changes nothing.
//! let actions = vec!["input 99 level 0 dB".into()];
//! assert!(show.apply(&ShowEdit::Actions { script: Script::Cue(key), actions }).is_err());
//! # Ok::<(), haasbox_show::EditRefusal>(())
//! ```

pub mod demo;
mod difference;
mod edit;
mod editable;
mod editor;
mod file;
mod history;
mod key;
mod mistake;
pub mod script;

pub use edit::{Script, ShowEdit};
pub use editable::{CaptureScope, EditRefusal, EditableShow, UNTITLED};
pub use editor::{EditError, ShowEditor};
pub use file::{FloorPlan, ShowFile};
pub use history::{Change, History, ProvenanceChange, Rewrite, Step};
pub use key::{CueKey, Named};
pub use mistake::{Mistake, ShowError};
