//! The changes that can be made to a show.

use std::fmt;

use haasbox_unit::CHANNELS;
use haasbox_unit::show::ImageDefinition;
use haasbox_unit::stage::Point;

use crate::{CueKey, EditError, FloorPlan, Named, ShowEditor};

/// A part of a show that has actions: one for each of its three layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Script {
    /// The room's tuning.
    Venue,
    /// The set-up cue.
    Setup,
    /// A cue.
    Cue(CueKey),
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Venue => f.write_str("the venue"),
            Self::Setup => f.write_str("the set-up cue"),
            Self::Cue(key) => key.fmt(f),
        }
    }
}

/// One change to a show. It is displayed as the name of what it changes, such as "New cue 2".
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum ShowEdit {
    /// Gives the show another name.
    Title(String),
    /// Names something. An empty name takes the old one away.
    Name(Named, String),
    /// Adds a cue, with its actions in plain words.
    AddCue { key: CueKey, actions: Vec<String> },
    /// Takes a cue out.
    RemoveCue(CueKey),
    /// Gives a cue another number, list or path. The actions that name it follow.
    Renumber { from: CueKey, to: CueKey },
    /// Sets one key of a cue, such as `timecode`. An empty text takes it away.
    CueField { cue: CueKey, key: &'static str, text: String },
    /// Replaces a script's actions.
    Actions { script: Script, actions: Vec<String> },
    /// Adds an action to the end of a script.
    AddAction { script: Script, action: String },
    /// Replaces all the loudspeakers.
    Speakers(Box<[Option<Point>; CHANNELS]>),
    /// Adds an image definition, or replaces the one with its number.
    Image(Box<ImageDefinition>),
    /// Puts an image definition elsewhere on the plan.
    MoveImage { number: u32, to: Point },
    /// Takes an image definition out.
    RemoveImage(u32),
    /// Sets the drawing under the stage, or takes it away.
    FloorPlan(Option<FloorPlan>),
}

impl fmt::Display for ShowEdit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Title(_) => f.write_str("The show's name"),
            Self::Name(_, name) => write!(f, "The name \"{name}\""),
            Self::AddCue { key, .. } => write!(f, "New {key}"),
            Self::RemoveCue(key) => write!(f, "Deletion of {key}"),
            Self::Renumber { from, .. } => write!(f, "Number of {from}"),
            Self::CueField { cue, key, .. } => write!(f, "The {} of {cue}", key.replace('_', " ")),
            Self::Actions { script, .. } => write!(f, "Actions of {script}"),
            Self::AddAction { script, .. } => write!(f, "New action of {script}"),
            Self::Speakers(_) => f.write_str("The rig"),
            Self::Image(image) => write!(f, "Image {} levels and delays", image.number),
            Self::MoveImage { number, .. } => write!(f, "Image {number} position"),
            Self::RemoveImage(number) => write!(f, "Deletion of image {number}"),
            Self::FloorPlan(_) => f.write_str("The floor plan"),
        }
    }
}

impl ShowEditor {
    /// Returns whatever the user should be warned of.
    pub(crate) fn apply(&mut self, edit: &ShowEdit) -> Result<Option<String>, EditError> {
        fn stated(text: &str) -> Option<&str> {
            Some(text).filter(|text| !text.is_empty())
        }
        match edit {
            ShowEdit::Title(title) => self.set_title(title),
            ShowEdit::Name(named, name) => self.set_name(*named, stated(name)),
            ShowEdit::AddCue { key, actions } => {
                self.add_cue(*key)?;
                self.set_actions(*key, actions)?;
            }
            ShowEdit::RemoveCue(key) => self.remove_cue(*key)?,
            ShowEdit::Renumber { from, to } => return self.renumber_everywhere(*from, *to),
            ShowEdit::CueField { cue, key, text } => self.set_cue(*cue, key, stated(text))?,
            ShowEdit::Actions { script, actions } => self.set_script(*script, actions)?,
            ShowEdit::AddAction { script, action } => {
                self.set_script(*script, &[self.script(*script), vec![action.clone()]].concat())?;
            }
            ShowEdit::Speakers(speakers) => self.set_speakers(speakers),
            ShowEdit::Image(image) => self.set_image(image),
            ShowEdit::MoveImage { number, to } => self.move_image(*number, *to),
            ShowEdit::RemoveImage(number) => self.remove_image(*number),
            ShowEdit::FloorPlan(plan) => self.set_floor_plan(plan.as_ref()),
        }
        Ok(None)
    }

    /// A script's actions, as they are written.
    pub fn script(&self, script: Script) -> Vec<String> {
        match script {
            Script::Venue => self.tuning(),
            Script::Setup => self.setup(),
            Script::Cue(key) => self.actions(key),
        }
    }

    fn set_script(&mut self, script: Script, actions: &[String]) -> Result<(), EditError> {
        match script {
            Script::Venue => self.set_tuning(actions),
            Script::Setup => self.set_setup(actions),
            Script::Cue(key) => self.set_actions(key, actions)?,
        }
        Ok(())
    }
}
