//! Lets the user choose a show's file. The chooser is drawn in the window, since a system dialog
//! can hang a host.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Align, Align2, Frame, Key, Layout, RichText, ScrollArea, TextEdit, Ui, vec2};

use crate::theme::{AMBER, ROUNDING, ROW, WELL};
use crate::widgets::{Button, Text, item, labelled};

const EXTENSION: &str = "toml";
const LIST_HEIGHT: f32 = 280.0;

pub(super) struct Chooser {
    folder: PathBuf,
    /// For each entry of the folder, whether it is a show, and its name. Folders come first.
    entries: Vec<(bool, String)>,
    name: String,
    problem: Option<String>,
}

pub(super) enum Answer {
    File(PathBuf),
    Cancel,
}

impl Chooser {
    /// Opens the chooser at a show's file, or else in the user's home folder.
    pub(super) fn at(path: Option<&Path>) -> Self {
        let name = path.and_then(Path::file_name).unwrap_or_default().to_string_lossy().into();
        let mut chooser = Self { folder: PathBuf::new(), entries: Vec::new(), name, problem: None };
        let folder = path.and_then(Path::parent).map(Path::to_owned);
        chooser.enter(&folder.or_else(std::env::home_dir).unwrap_or_else(|| ".".into()));
        chooser
    }

    pub(super) fn show(&mut self, ui: &mut Ui, is_saving: bool) -> Option<Answer> {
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
        let mut is_done = self.list(ui);
        labelled(ui, "File", |ui| {
            let field = TextEdit::singleline(&mut self.name).align(Align2::LEFT_CENTER);
            let field =
                ui.add_sized([ui.available_width(), ROW], field).accessible_name("File name");
            is_done |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        });
        if let Some(problem) = &self.problem {
            ui.label(RichText::new(problem).color(AMBER));
        }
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

    /// Shows the folder's entries, and returns whether a show was double-clicked.
    fn list(&mut self, ui: &mut Ui) -> bool {
        let mut clicked = None;
        Frame::new().fill(WELL).corner_radius(ROUNDING).inner_margin(4).show(ui, |ui| {
            ui.set_height(LIST_HEIGHT);
            ui.spacing_mut().item_spacing.y = 0.0;
            if self.entries.is_empty() {
                ui.weak("There are no shows or folders here.");
            }
            let area = ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
            area.show_rows(ui, ROW, self.entries.len(), |ui, rows| {
                for entry @ (is_show, name) in &self.entries[rows] {
                    let row = item(
                        ui,
                        name,
                        if *is_show { "show" } else { "folder" },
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
            self.problem = Some("Choose a show, or type its name.".into());
            return None;
        }
        if path.is_dir() {
            self.name.clear();
            self.enter(&path);
            return None;
        }
        if !is_show(&path) && (is_saving || !path.is_file()) {
            path.add_extension(EXTENSION);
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
        let folder = self.resolve(self.name.trim_end_matches(".toml"));
        match fs::create_dir(&folder) {
            Ok(()) => self.enter(&folder),
            Err(_) if self.name.trim().is_empty() => {
                self.problem = Some("Type the show's name first: the folder gets the same.".into());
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
            (!name.starts_with('.') && (is_folder || is_show(&path))).then_some((!is_folder, name))
        };
        self.entries = listing.flatten().filter_map(entry).collect();
        self.entries.sort_by_cached_key(|(is_show, name)| (*is_show, name.to_lowercase()));
        (self.folder, self.problem) = (std::path::absolute(folder).unwrap_or(folder.into()), None);
    }
}

fn is_show(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}
