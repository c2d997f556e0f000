//! A show that is being worked on.

mod capture;
mod lines;
mod store;

use std::cell::OnceCell;
use std::sync::Arc;

pub use capture::CaptureScope;
use haasbox_unit::State;
use haasbox_unit::show::{CompiledShow, Cue};

use crate::{CueKey, EditError, Mistake, Script, ShowEdit, ShowEditor, ShowFile};

/// The name of a show that has not been given one.
pub const UNTITLED: &str = "Untitled";

/// Why an edit was not made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditRefusal {
    /// It names a cue that is not there, or a number that is taken.
    #[error(transparent)]
    Cue(#[from] EditError),
    /// The show would not open with it. This is the first mistake that it would have.
    #[error("{}", .0.message)]
    Mistake(Mistake),
}

/// A show's text, what has been read from it, and the compiled show, always in step.
#[derive(Clone, Debug)]
pub struct EditableShow {
    file: Arc<ShowFile>,
    compiled: Arc<CompiledShow>,
    /// Each cue and its place in the file, by list, path and number.
    order: Vec<(CueKey, usize)>,
    /// It takes as long to make as the file does to read, so it waits until it is needed.
    editor: OnceCell<ShowEditor>,
}

impl EditableShow {
    /// Compiles a show.
    pub fn new(file: ShowFile) -> Self {
        let (compiled, order) = (CompiledShow::new(&file.show).into(), order_of(&file));
        Self { file: file.into(), compiled, order, editor: OnceCell::new() }
    }

    /// A show with nothing in it.
    pub fn untitled() -> Self {
        Self::new(ShowFile::read_through(ShowEditor::new(UNTITLED).text()).0)
    }

    /// Its text, and all that is in it. An edit copies this if it is still held elsewhere.
    pub fn file(&self) -> &Arc<ShowFile> {
        &self.file
    }

    /// What the unit runs.
    pub fn compiled(&self) -> &Arc<CompiledShow> {
        &self.compiled
    }

    /// Its parts as they are written.
    pub fn written(&self) -> &ShowEditor {
        self.editor.get_or_init(|| ShowEditor::of(&self.file))
    }

    /// Each cue and its place in [`Show::cues`](haasbox_unit::show::Show::cues), in running order.
    pub fn cues(&self) -> &[(CueKey, usize)] {
        &self.order
    }

    /// One cue.
    pub fn cue(&self, key: CueKey) -> Option<&Cue> {
        let place = self.order.binary_search_by_key(&key, |&(key, _)| key).ok()?;
        self.file.show.cues.get(self.order[place].1)
    }

    /// Where the show has taken a unit from power-on once `script` has ended. A cue need not exist.
    pub fn state_after(&self, script: Script) -> Box<State> {
        match script {
            Script::Venue | Script::Setup => self.compiled.state_after_setup(),
            Script::Cue(key) => self.state_after_cues(&[key]),
        }
    }

    /// The same, once each of some lists in turn has run up to one of its cues.
    pub fn state_after_cues(&self, cues: &[CueKey]) -> Box<State> {
        self.compiled.state_after_cues(cues.iter().map(|key| (key.list, key.path, key.number)))
    }

    /// Makes an edit, and returns whatever the user should be warned of.
    ///
    /// # Errors
    /// If the show would not open with it. The show is then as it was.
    pub fn apply(&mut self, edit: &ShowEdit) -> Result<Option<String>, EditRefusal> {
        // If the edit fails half way, the editor is dropped, and made again from the old text.
        let mut editor = self.editor.take().unwrap_or_else(|| ShowEditor::of(&self.file));
        let warning = editor.apply(edit)?;
        self.set_text(editor.text())?;
        self.editor = editor.into();
        Ok(warning)
    }

    /// Takes a whole new text, as an undo does.
    ///
    /// # Errors
    /// If it would not open. The show is then as it was.
    pub fn set_text(&mut self, text: String) -> Result<(), EditRefusal> {
        let file = Arc::make_mut(&mut self.file);
        file.revise(text).map_err(|mut all| EditRefusal::Mistake(all.swap_remove(0)))?;
        let compiled = self.compiled.revised(&file.show);
        // The unit is not disturbed for a name or a comment.
        if compiled != *self.compiled {
            self.compiled = compiled.into();
        }
        (self.order, self.editor) = (order_of(file), OnceCell::new());
        Ok(())
    }
}

fn order_of(file: &ShowFile) -> Vec<(CueKey, usize)> {
    let mut order: Vec<_> = file.show.cues.iter().map(CueKey::of).zip(0..).collect();
    order.sort_unstable();
    order
}
