//! The settings file: reading it, and changing it without disturbing what the user wrote.

use std::fs;
use std::path::{Path, PathBuf};

use toml_edit::{Array, DocumentMut, Item, RawString, Table, TableLike, Value};

use super::Settings;
use haasbox_media::text;
use haasbox_protocol::Printable;

/// Why the settings file could not be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", Printable(.0))]
pub struct SettingsError(Problem);

/// The causes are kept as text, since the system's errors can be neither cloned nor compared.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Problem {
    #[error("{cause}")]
    Unreadable { cause: String },
    #[error("{}: line {line}: {cause}", path.display())]
    Invalid { path: PathBuf, line: usize, cause: String },
    #[error("{}: cannot be saved: {cause}", path.display())]
    Unsaved { path: PathBuf, cause: String },
}

/// A place where settings are kept. If there is no file there yet, they are the defaults.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingsFile(PathBuf);

impl SettingsFile {
    /// The one at `path`.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }

    /// What `HAASBOX_SETTINGS` names, or else the one in the user's configuration folder.
    pub fn users() -> Self {
        let usual = || dirs::config_dir().map(|folder| folder.join("haasbox/settings.toml"));
        let named = std::env::var_os("HAASBOX_SETTINGS").map(PathBuf::from);
        // A user with no home has the empty path, where there is no file and none can be made.
        Self(named.or_else(usual).unwrap_or_default())
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The settings in it.
    ///
    /// # Errors
    /// If there is a file that cannot be read or understood.
    pub fn read(&self) -> Result<Settings, SettingsError> {
        Ok(self.resolve(self.parse(&self.text()?)?))
    }

    /// Saves what `change` does to the settings, and gives them as they now are. The file is
    /// replaced in one step, and keeps its comments and its other lines.
    ///
    /// # Errors
    /// If it cannot be read, understood or written, in which case it stays as it is.
    pub fn change(&self, change: impl FnOnce(&mut Settings)) -> Result<Settings, SettingsError> {
        let text = self.text()?;
        let old = self.parse(&text)?;
        let mut new = old.clone();
        change(&mut new);
        if new != old {
            let save = || -> Result<(), Box<dyn std::error::Error>> {
                let text = rewrite(text.parse()?, &old, &new)?;
                self.0.parent().map_or(Ok(()), fs::create_dir_all)?;
                Ok(text::replace(&self.0, &text)?)
            };
            save().map_err(|error| {
                SettingsError(Problem::Unsaved { path: self.0.clone(), cause: error.to_string() })
            })?;
        }
        Ok(self.resolve(new))
    }

    fn text(&self) -> Result<String, SettingsError> {
        match self.0.symlink_metadata() {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(String::new()),
            _ => text::read(&self.0)
                .map_err(|error| SettingsError(Problem::Unreadable { cause: error.to_string() })),
        }
    }

    fn parse(&self, text: &str) -> Result<Settings, SettingsError> {
        toml_edit::de::from_str(text).map_err(|error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            let (line, cause) = (before.split('\n').count(), error.message().into());
            SettingsError(Problem::Invalid { path: self.0.clone(), line, cause })
        })
    }

    /// An empty path names nothing, and a relative one starts at this file.
    fn resolve(&self, mut settings: Settings) -> Settings {
        for path in [&mut settings.sofa, &mut settings.show_folder, &mut settings.backup_folder] {
            let named = path.take().filter(|path| !path.as_os_str().is_empty());
            *path = named.map(|named| self.0.with_file_name("").join(named));
        }
        settings
    }
}

/// The text of `document` with the settings that differ written into it.
fn rewrite(
    mut document: DocumentMut,
    old: &Settings,
    new: &Settings,
) -> Result<String, toml_edit::ser::Error> {
    let (old, new) = (toml_edit::ser::to_document(old)?, toml_edit::ser::to_document(new)?);
    // In a file of comments alone they count as its end, and new keys would go above them.
    let mut preface = String::new();
    if document.is_empty() {
        preface = std::mem::take(&mut document).to_string().trim_end().into();
    }
    write_changes(document.as_table_mut(), old.as_table(), new.as_table());
    let separator = if preface.is_empty() { "" } else { "\n" };
    Ok(format!("{preface}{separator}{document}"))
}

fn write_changes(written: &mut dyn TableLike, old: &dyn TableLike, new: &dyn TableLike) {
    for (key, _) in old.iter().chain(new.iter().filter(|(key, _)| !old.contains_key(key))) {
        let (old, new) = (old.get(key), new.get(key));
        if old.map(Item::to_string) == new.map(Item::to_string) {
            continue;
        }
        if let [Some(old), Some(new)] = [old, new].map(|item| item?.as_table_like()) {
            // Dotted keys are written, because a heading would claim any line added below it.
            let mut dotted = Table::new();
            dotted.set_dotted(true);
            if let Some(table) = written.entry(key).or_insert(dotted.into()).as_table_like_mut() {
                write_changes(table, old, new);
            }
            continue;
        }
        // A key is emptied rather than removed, which would take the comments above it along.
        let value = new.and_then(Item::as_value).cloned().unwrap_or_else(|| "".into());
        match written.get_mut(key).and_then(Item::as_value_mut) {
            Some(written) => overwrite(written, value),
            None => _ = written.insert(key, Item::Value(value)),
        }
    }
}

fn overwrite(written: &mut Value, mut value: Value) {
    match (written, &value) {
        (Value::Array(written), Value::Array(wanted)) => overwrite_list(written, wanted),
        (written, _) => {
            *value.decor_mut() = written.decor().clone();
            *written = value;
        }
    }
}

/// The comment after an entry is held by what follows it, and has to be handed on as entries come
/// and go.
fn overwrite_list(written: &mut Array, wanted: &Array) {
    let is_wanted = |entry: &Value| wanted.iter().any(|other| other.as_str() == entry.as_str());
    let has_lines = |space: &RawString| space.as_str().is_some_and(|space| space.contains('\n'));
    while written.len() > wanted.len() {
        let index = written.iter().position(|entry| !is_wanted(entry)).unwrap_or(written.len() - 1);
        let Some(space) = written.remove(index).decor().prefix().cloned() else { continue };
        match written.get_mut(index) {
            Some(next) => next.decor_mut().set_prefix(space),
            None if has_lines(&space) => {
                written.set_trailing(space.as_str().unwrap_or_default().trim_end_matches(' '));
            }
            None => {}
        }
    }
    for (index, entry) in wanted.iter().enumerate() {
        match written.get_mut(index) {
            Some(old) if old.as_str() == entry.as_str() => {}
            Some(old) => overwrite(old, entry.clone()),
            None => {
                let mut entry = entry.clone();
                if has_lines(written.trailing()) {
                    let space = format!("{}  ", written.trailing().as_str().unwrap_or_default());
                    entry.decor_mut().set_prefix(space);
                    written.set_trailing("\n");
                }
                written.push_formatted(entry);
            }
        }
    }
}
