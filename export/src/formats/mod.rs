//! The kinds of project, with a writer for each.

mod ardour;
mod dawproject;
mod reaper;
mod xml;

use crate::ExportError;
use crate::note::Notes;
use crate::output::Output;
use crate::project::Project;

/// The names of the tracks that every project has beside those of the stems.
const MATRIX_TRACK: &str = "Haasbox";
const LOUDSPEAKERS_TRACK: &str = "Loudspeakers";

/// A kind of project.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A Reaper project, in which the host's own sends carry the stems.
    Reaper,
    /// A DAWproject for Bitwig Studio, in which Haasbox Source plugins carry them.
    Dawproject,
    /// An Ardour session, in which the tracks are connected to a bus of 64 channels.
    Ardour,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Reaper, Self::Dawproject, Self::Ardour];

    /// The host that it is made for.
    pub fn host(self) -> &'static str {
        match self {
            Self::Reaper => "Reaper",
            Self::Dawproject => "Bitwig Studio",
            Self::Ardour => "Ardour",
        }
    }

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Reaper => "rpp",
            Self::Dawproject => "dawproject",
            Self::Ardour => "ardour",
        }
    }

    pub(crate) fn write(
        self,
        project: Project,
        output: &Output,
        notes: &mut Notes,
    ) -> Result<(), ExportError> {
        let (markers, loudspeakers) = (project.timeline.markers.len(), project.loudspeakers);
        match self {
            Self::Reaper => reaper::write(project, output, notes)?,
            Self::Dawproject => dawproject::write(&project, output, notes)?,
            Self::Ardour => ardour::write(project, output, notes)?,
        }
        match markers {
            0 => {}
            1 => notes.tell("The timed cue has a marker"),
            _ => notes.tell(format!("Each of the {markers} timed cues has a marker")),
        }
        notes.tell("The master has the headphone preview, in place of outputs 1 and 2");
        notes.tell(match self {
            Self::Reaper | Self::Ardour => format!(
                "The track {LOUDSPEAKERS_TRACK} takes outputs 1-{loudspeakers} to the same \
                 hardware outputs, and is muted"
            ),
            Self::Dawproject => "A DAWproject cannot hold hardware outputs, so it has none".into(),
        });
        Ok(())
    }
}
