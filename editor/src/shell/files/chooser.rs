//! Lets the user choose a file or a folder. The chooser is drawn in the window, since a system
//! dialog can hang a host.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Align, Align2, Frame, Key, Layout, RichText, ScrollArea, TextEdit, Ui, vec2};

use crate::theme::{AMBER, ROUNDING, ROW, WELL};
use crate::widgets::{Button, Text, item, labelled};

const LIST_HEIGHT: f32 = 280.0;

/// The files that a chooser lists.
#[derive(Clone, Copy)]
pub(super) struct FileKind {
    /// What the user calls one.
    pub(super) noun: &'static str,
    /// `None` stands for any.
    pub(super) extension: Option<&'static str>,
}

impl FileKind {
    const SHOW: Self = Self { noun: "show", extension: Some("toml") };
    pub(super) const ANY: Self = Self { noun: "file", extension: None };

    fn includes(self, path: &Path) -> bool {
        let is_its = |wanted| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted));
        self.extension.is_none_or(is_its)
    }
}

pub(super) struct Chooser {
    kind: FileKind,
    folder: PathBuf,
    /// For each entry of the folder, whether it is a file, and its name. Folders come first.
    entries: Vec<(bool, String)>,
    name: String,
    problem: Option<String>,
}

pub(super) enum Answer {
    File(PathBuf),
    Cancel,
}

impl Chooser {
    /// Opens a chooser of shows at a show's file, or else in the user's home folder.
    pub(super) fn at(path: Option<&Path>) -> Self {
        let name = path.and_then(Path::file_name).unwrap_or_default().to_string_lossy().into();
        Self::new(FileKind::SHOW, path.and_then(Path::parent), name)
    }

    /// Opens a chooser in `folder`, or else in the user's home folder, with `name` typed in.
    pub(super) fn new(kind: FileKind, folder: Option<&Path>, name: String) -> Self {
        let mut chooser =
            Self { kind, folder: PathBuf::new(), entries: Vec::new(), name, problem: None };
        let folder = folder.map(Path::to_owned).or_else(std::env::home_dir);
        chooser.enter(&folder.unwrap_or_else(|| ".".into()));
        chooser
    }

    /// Lets the user go to any folder, and returns the one that they are in.
    pub(super) fn show_folders(&mut self, ui: &mut Ui) -> &Path {
        self.browse(ui);
        self.show_problem(ui);
        &self.folder
    }

    /// Lets the user choose a file.
    pub(super) fn show(&mut self, ui: &mut Ui, is_saving: bool) -> Option<Answer> {
        let mut is_done = self.browse(ui);
        labelled(ui, "File", |ui| {
            let field = TextEdit::singleline(&mut self.name).align(Align2::LEFT_CENTER);
            let field =
                ui.add_sized([ui.available_width(), ROW], field).accessible_name("File name");
            is_done |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        });
        self.show_problem(ui);
        let buttons = |ui: &mut Ui| {
            is_done |=
                Button::new(if is_saving { "Save" } else { "Open" }).on(true).show(ui).clicked();
            let is_cancelled = Button::new("Cancel").show(ui).clicked();
            if is_saving && Button::new("New folder").show(ui).clicked() {
                self.make_folder();
            }
            is_cancelled
        };
        let size = vec2(ui.available_width(), ROW);
        if ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), buttons).inner {
            return Some(Answer::Cancel);
        }
        is_done.then(|| self.chosen(is_saving)).flatten().map(Answer::File)
    }

    /// Shows the folder's name and its entries, and returns whether a file was double-clicked.
    fn browse(&mut self, ui: &mut Ui) -> bool {
        labelled(ui, "Folder", |ui| {
            let (shown, width) = (self.folder.to_string_lossy(), ui.available_width() - 50.0);
            let typed =
                Text::new("Folder", &shown).show(ui, width).map(|typed| self.resolve(&typed));
            let is_up = Button::new("Up").size(vec2(44.0, ROW)).show(ui).clicked();
            let above = self.folder.parent().filter(|_| is_up).map(Path::to_owned);
            if let Some(folder) = typed.or(above) {
                self.enter(&folder);
            }
        });
        self.list(ui)
    }

    fn show_problem(&self, ui: &mut Ui) {
        if let Some(problem) = &self.problem {
            ui.label(RichText::new(problem).color(AMBER));
        }
    }

    fn list(&mut self, ui: &mut Ui) -> bool {
        let mut clicked = None;
        Frame::new().fill(WELL).corner_radius(ROUNDING).inner_margin(4).show(ui, |ui| {
            ui.set_height(LIST_HEIGHT);
            ui.spacing_mut().item_spacing.y = 0.0;
            if self.entries.is_empty() {
                ui.weak(format!("There are no {}s or folders here.", self.kind.noun));
            }
            let area = ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
            area.show_rows(ui, ROW, self.entries.len(), |ui, rows| {
                for entry @ (is_file, name) in &self.entries[rows] {
                    let row = item(
                        ui,
                        name,
                        if *is_file { self.kind.noun } else { "folder" },
                        *name == self.name,
                    );
                    if row.clicked() {
                        clicked = Some((entry.clone(), row.double_clicked()));
                    }
                }
            });
        });
        match clicked {
            Some(((true, name), is_double)) => {
                return std::mem::replace(&mut self.name, name) == self.name && is_double;
            }
            Some(((false, name), false)) => self.enter(&self.folder.join(name)),
            _ => {}
        }
        false
    }

    fn chosen(&mut self, is_saving: bool) -> Option<PathBuf> {
        let mut path = self.resolve(&self.name);
        if self.name.trim().is_empty() {
            self.problem = Some(format!("Choose a {}, or type its name.", self.kind.noun));
            return None;
        }
        if path.is_dir() {
            self.name.clear();
            self.enter(&path);
            return None;
        }
        if !self.kind.includes(&path) && (is_saving || !path.is_file()) {
            path.add_extension(self.kind.extension?);
        }
        Some(path)
    }

    /// Makes a path of a typed name or path, which may be in the quotes that a file manager adds.
    fn resolve(&self, typed: &str) -> PathBuf {
        let typed = Path::new(typed.trim().trim_matches('"'));
        match (typed.strip_prefix("~"), std::env::home_dir()) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(typed),
        }
    }

    fn make_folder(&mut self) {
        let mut folder = self.resolve(&self.name);
        if self.kind.includes(&folder) {
            folder.set_extension("");
        }
        match fs::create_dir(&folder) {
            Ok(()) => self.enter(&folder),
            Err(_) if self.name.trim().is_empty() => {
                self.problem = Some(format!(
                    "Type the {}'s name first: the folder gets the same.",
                    self.kind.noun
                ));
            }
            Err(error) => self.problem = Some(format!("{}: {error}", folder.display())),
        }
    }

    fn enter(&mut self, folder: &Path) {
        let listing = match fs::read_dir(folder) {
            Ok(listing) => listing,
            Err(error) => return self.problem = Some(format!("{}: {error}", folder.display())),
        };
        let entry = |entry: fs::DirEntry| {
            let (path, name) = (entry.path(), entry.file_name().into_string().ok()?);
            let is_folder = path.is_dir();
            (!name.starts_with('.') && (is_folder || self.kind.includes(&path)))
                .then_some((!is_folder, name))
        };
        self.entries = listing.flatten().filter_map(entry).collect();
        self.entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
        (self.folder, self.problem) = (std::path::absolute(folder).unwrap_or(folder.into()), None);
    }
}
