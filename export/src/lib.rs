//! Makes a DAW project that is ready to play, from a show and a folder of stems.
//!
//! Fill in an [`Export`], and [run](Export::run) it. The show's own file and the stems are never
//! changed. What the show lacks for a rehearsal is added to the project's copy of it, and every such
//! decision comes back as a [`Note`] for the user.
//!
//! ```
//! use haasbox_export::{Export, Format};
//! use haasbox_show::{EditableShow, ShowFile, demo};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let folder = tempfile::tempdir()?;
//! let show_path = demo::write(folder.path())?;
//! let export = Export {
//!     format: Format::Reaper,
//!     show: EditableShow::new(ShowFile::read(&show_path)?),
//!     show_path,
//!     stems: Some(folder.path().into()),
//!     output: folder.path().join("Vespers.rpp"),
//!     may_replace: false,
//! };
//! let notes = export.run()?;
//! assert!(notes.iter().any(|note| note.to_string() == "Input 2: bells.wav, by its name"));
//! # Ok(())
//! # }
//! ```

mod audibility;
mod error;
mod formats;
mod matching;
mod names;
mod note;
mod output;
mod plugins;
mod project;
mod show_copy;
mod stem;
mod timeline;
mod track;

use std::path::PathBuf;

use haasbox_show::EditableShow;

pub use error::ExportError;
pub use formats::Format;
pub use note::Note;
use note::Notes;
use output::Output;
use project::Project;

/// A project that is to be written.
pub struct Export {
    /// The kind of project.
    pub format: Format,
    /// The show that the matrix is to hold.
    pub show: EditableShow,
    /// The show's file, whose folder has its sounds. It is empty if the show has never been saved.
    pub show_path: PathBuf,
    /// The folder of stems. Without one, each named input gets an empty track.
    pub stems: Option<PathBuf>,
    /// The project's file. Its folder is made if need be.
    pub output: PathBuf,
    /// Whether the user has agreed to lose a project that is there already.
    pub may_replace: bool,
}

impl Export {
    /// Writes the project, and says what was decided. This takes as long as copying the stems may.
    ///
    /// # Errors
    /// If there is no stem to be read, or the project cannot be written. Whatever was at
    /// [`output`](Self::output) is then as it was.
    pub fn run(self) -> Result<Vec<Note>, ExportError> {
        let mut notes = Notes::default();
        let output = Output::check(&self.output, self.format, self.may_replace, &mut notes)?;
        let stems = match &self.stems {
            Some(folder) => stem::read_folder(folder, &mut notes)?,
            None => Vec::new(),
        };
        let project = Project::plan(self.show, &self.show_path, stems, &mut notes)?;
        self.format.write(project, &output, &mut notes)?;
        Ok(notes.into())
    }
}
