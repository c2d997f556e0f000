//! Exports the open show as a DAW's project: the questions, and the thread that writes it.

use std::path::{Path, PathBuf};
use std::thread;

use crossbeam_channel::{Receiver, TryRecvError, bounded};
use egui::Ui;
use haasbox_bridge::ShowDocument;
use haasbox_export::{Export, ExportError, Format, Note};
use haasbox_show::{EditableShow, Script, ShowFile};
use haasbox_unit::State;
use haasbox_unit::value::{Layer, Provenance, Values};

use super::Dialog;
use super::chooser::{Answer, Chooser, FileKind};
use super::dialog::{answers, question};
use crate::connection::Connection;

const NOT_EXPORTED: &str = "The project was not exported";

/// What the user has chosen so far.
#[derive(Clone)]
pub(super) struct Choices {
    format: Format,
    stems: Option<PathBuf>,
    output: PathBuf,
    may_replace: bool,
}

pub(super) struct ExportDialog {
    choices: Choices,
    step: Step,
}

enum Step {
    Stems(Chooser),
    Output(Chooser),
    /// This file is in the way.
    Replace(PathBuf),
}

/// What a frame of the dialog has led to.
pub(super) enum Reply {
    Pending,
    Chosen(Choices),
    Cancel,
}

impl ExportDialog {
    pub(super) fn new(format: Format, document: &ShowDocument) -> Self {
        let choices = Choices { format, stems: None, output: PathBuf::new(), may_replace: false };
        let chooser = Chooser::new(FileKind::ANY, folder_of(document), String::new());
        Self { choices, step: Step::Stems(chooser) }
    }

    pub(super) fn ask(&mut self, ui: &mut Ui, document: &ShowDocument) -> Reply {
        let format = self.choices.format;
        match &mut self.step {
            Step::Stems(chooser) => {
                ui.heading("Go to the folder of stems");
                let folder = chooser.show_folders(ui);
                self.choices.stems = match answers(ui, &["Use this folder", "No stems", "Cancel"]) {
                    None => return Reply::Pending,
                    Some(0) => Some(folder.to_owned()),
                    Some(1) => None,
                    Some(_) => return Reply::Cancel,
                };
                let kind = FileKind { noun: "project", extension: Some(format.extension()) };
                let name = document.path().and_then(Path::file_stem).unwrap_or_default();
                let name = name.to_string_lossy().into_owned();
                let folder = folder_of(document).or(self.choices.stems.as_deref());
                self.step = Step::Output(Chooser::new(kind, folder, name));
                return Reply::Pending;
            }
            Step::Output(chooser) => {
                ui.heading(format!("Save the project for {} as", format.host()));
                match chooser.show(ui, true) {
                    None => return Reply::Pending,
                    Some(Answer::File(path)) => self.choices.output = path,
                    Some(Answer::Cancel) => return Reply::Cancel,
                }
            }
            Step::Replace(path) => {
                let text =
                    format!("{} is there already. What is in it will be lost.", path.display());
                match question(ui, "Replace the file?", &text, &["Replace", "Cancel"]) {
                    None => return Reply::Pending,
                    Some(0) => self.choices.may_replace = true,
                    Some(_) => return Reply::Cancel,
                }
            }
        }
        Reply::Chosen(self.choices.clone())
    }
}

fn folder_of(document: &ShowDocument) -> Option<&Path> {
    document.path().and_then(Path::parent)
}

/// An export that is under way. It is finished even if the window closes.
pub(super) struct RunningExport {
    choices: Choices,
    outcome: Receiver<Result<Vec<Note>, ExportError>>,
}

impl RunningExport {
    pub(super) fn start(choices: Choices, connection: &Connection) -> Self {
        let open = ShowCopy::of(connection);
        let (Choices { format, stems, output, may_replace }, (reply, outcome)) =
            (choices.clone(), bounded(1));
        let export = move || {
            let (show_path, mut notes) = (open.path.clone(), Vec::new());
            let show = open.with_changes(&mut notes)?;
            notes.extend(Export { format, show, show_path, stems, output, may_replace }.run()?);
            Ok(notes)
        };
        // A thread that cannot start drops `reply`, as one that panics does.
        drop(thread::Builder::new().name("haasbox-export".into()).spawn(move || {
            drop(reply.send(export()));
        }));
        Self { choices, outcome }
    }

    /// What to tell or ask the user, once the export has ended.
    pub(super) fn ending(&self) -> Option<Dialog> {
        let Choices { format, output, .. } = &self.choices;
        let failure = |text: &str| {
            Dialog::Message(NOT_EXPORTED.into(), text.lines().map(String::from).collect())
        };
        Some(match self.outcome.try_recv() {
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => failure("The export has met a fault in Haasbox."),
            Ok(Err(ExportError::Exists(path))) => Dialog::Export(ExportDialog {
                choices: self.choices.clone(),
                step: Step::Replace(path),
            }),
            Ok(Err(error)) => failure(&error.to_string()),
            Ok(Ok(mut notes)) => {
                notes.sort_by_key(|note| matches!(note, Note::Decision(_)));
                let line = |note| match note {
                    Note::Decision(text) => text,
                    Note::Warning(text) => format!("Warning: {text}"),
                };
                let lead = format!("Open {} in {}, and play.", output.display(), format.host());
                let lines = [lead].into_iter().chain(notes.into_iter().map(line)).collect();
                Dialog::Message("The project is ready".into(), lines)
            }
        })
    }
}

/// A copy of the show and the unit as the window has them.
struct ShowCopy {
    file: Option<ShowFile>,
    path: PathBuf,
    state: Box<State>,
    provenance: Provenance,
}

impl ShowCopy {
    fn of(connection: &Connection) -> Self {
        let document = connection.bridge.document();
        Self {
            file: document.file().cloned(),
            path: document.path().map(Path::to_owned).unwrap_or_default(),
            state: connection.unit.snapshot.state.boxed_copy(),
            provenance: connection.unit.provenance.clone(),
        }
    }

    /// The show, with the manual changes in its venue and its set-up cue.
    fn with_changes(self, notes: &mut Vec<Note>) -> Result<EditableShow, ExportError> {
        let Self { file, path, state, provenance } = self;
        let mut show = file.map_or_else(EditableShow::untitled, EditableShow::new);
        // A show that has no file yet is the unit as it is, however it came to be so.
        let changed = match path.parent() {
            Some(_) => provenance.manual,
            None => {
                Values::in_layers(&[Layer::Venue, Layer::Settings, Layer::Cue]) - &provenance.cued
            }
        };
        let before = show.file().shared_text();
        show.store(Script::Venue, &state, &(Values::in_layers(&[Layer::Venue]) & &changed))?;
        let mix = Values::in_layers(&[Layer::Settings, Layer::Cue]) & &changed;
        show.store(Script::Setup, &state, &mix)?;
        if show.file().text() != &*before {
            let text = "Your manual changes are at the top of the project's copy of the show";
            notes.push(Note::Decision(text.into()));
        }
        Ok(show)
    }
}
