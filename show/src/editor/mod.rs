//! Changes a show's text, and leaves every comment and every other line as its author wrote it.

mod renumber;
mod venue;
mod writing;

use std::collections::BTreeMap;
use std::path::Path;

use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, TableLike, Value};

use self::writing::{key_of, put, whole, write_key, written};
use crate::file::FIRST_FORMAT;
use crate::{CueKey, Mistake, Named, ShowError, ShowFile};

/// Why an edit was not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum EditError {
    #[error("there is no {0}")]
    NoSuchCue(CueKey),
    #[error("there is a {0} already")]
    CueExists(CueKey),
}

/// A show's text, open for changes. Values are checked by [`ShowEditor::check`] and on saving.
#[derive(Clone, Debug)]
pub struct ShowEditor {
    document: DocumentMut,
    /// Where each cue is among the tables, so that thousands can be added without a search for each.
    places: BTreeMap<CueKey, usize>,
}

impl ShowEditor {
    /// A show with nothing in it.
    pub fn new(name: &str) -> Self {
        let mut document = DocumentMut::new();
        document["format"] = toml_edit::value(FIRST_FORMAT);
        document["name"] = toml_edit::value(name);
        Self { document, places: BTreeMap::new() }
    }

    /// Opens a show for changes.
    pub fn of(file: &ShowFile) -> Self {
        // This cannot fail, because a `ShowFile` has been through the same parser already.
        let document: DocumentMut = file.text().parse().unwrap_or_default();
        let cues = (0..).map_while(|place| document.get("cue")?.get(place)?.as_table_like());
        let places =
            cues.enumerate().filter_map(|(place, cue)| Some((key_of(cue)?, place))).collect();
        Self { document, places }
    }

    pub(crate) fn text(&self) -> String {
        self.document.to_string()
    }

    /// The show as it now stands.
    ///
    /// # Errors
    /// Its mistakes.
    pub fn check(&self) -> Result<ShowFile, Vec<Mistake>> {
        ShowFile::parse(self.text())
    }

    /// The mistakes that would keep it from opening, without its [flaws](ShowFile::flaws).
    pub fn check_values(&self) -> Vec<Mistake> {
        ShowFile::read_through(self.text()).1
    }

    /// Replaces the file at `path` in one step, so that a crash leaves the old show or the new.
    ///
    /// # Errors
    /// If the show would not open, or the file cannot be written. The old file is then as it was.
    pub fn save(&self, path: &Path) -> Result<ShowFile, ShowError> {
        let file = self.check().map_err(|mistakes| ShowError::Mistakes(path.into(), mistakes))?;
        haasbox_media::text::replace(path, file.text())
            .map_err(|error| ShowError::Unwritable(path.into(), error))?;
        Ok(file)
    }

    /// Adds a cue that does nothing yet, after the one that comes before it.
    ///
    /// # Errors
    /// If there is one already.
    pub fn add_cue(&mut self, key: CueKey) -> Result<(), EditError> {
        self.place_of(key).map_or(Ok(()), |_| Err(EditError::CueExists(key)))?;
        let mut cue = Table::new();
        write_key(&mut cue, key);
        let place = self.places.range(..key).next_back().map_or(0, |(_, before)| before + 1);
        if place < self.tables("cue").len() {
            for later in self.places.values_mut().filter(|other| **other >= place) {
                *later += 1;
            }
        }
        self.places.insert(key, place);
        let cues = self.tables("cue");
        // Tables are printed in the order of their positions, so the new one takes its neighbour's.
        cue.set_position(cues.get(place.saturating_sub(1)).and_then(Table::position));
        cues.insert(place, cue);
        Ok(())
    }

    /// Sets one key of a cue, such as `name` or `timecode`, or takes it away. Its number, list and
    /// path are for [`ShowEditor::renumber_cue`].
    ///
    /// # Errors
    /// If there is no such cue.
    pub fn set_cue(&mut self, cue: CueKey, key: &str, text: Option<&str>) -> Result<(), EditError> {
        let is_number = matches!(key, "note" | "program" | "channel");
        let whole = text.filter(|_| is_number).and_then(|text| text.parse::<i64>().ok());
        put(self.cue(cue)?, key, whole.map(Value::from).or(text.map(Value::from)));
        Ok(())
    }

    /// What a cue does, as it is written.
    pub fn actions(&self, cue: CueKey) -> Vec<String> {
        actions_of(self.find(cue))
    }

    /// What the set-up cue does, as it is written.
    pub fn setup(&self) -> Vec<String> {
        actions_of(self.document.get("setup"))
    }

    /// Replaces what the set-up cue does, and adds one if there is none.
    pub fn set_setup(&mut self, actions: &[impl AsRef<str>]) {
        if let Some(setup) =
            self.document.entry("setup").or_insert_with(toml_edit::table).as_table_like_mut()
        {
            write_actions(setup, actions);
        }
    }

    /// One key of a cue as it is written, without its quotes.
    pub fn cue_text(&self, cue: CueKey, key: &str) -> Option<String> {
        written(self.find(cue)?.as_table_like()?, key)
    }

    /// Gives the show another name.
    pub fn set_title(&mut self, name: &str) {
        put(self.document.as_table_mut(), "name", Some(name.into()));
    }

    /// Replaces what a cue does. An action that stays keeps the comment above it.
    ///
    /// # Errors
    /// If there is no such cue.
    pub fn set_actions(
        &mut self,
        cue: CueKey,
        actions: &[impl AsRef<str>],
    ) -> Result<(), EditError> {
        write_actions(self.cue(cue)?, actions);
        Ok(())
    }

    /// Gives a cue another number, list or path. Actions that name it are not changed.
    ///
    /// # Errors
    /// If there is no such cue, or the new number is taken.
    pub fn renumber_cue(&mut self, from: CueKey, to: CueKey) -> Result<(), EditError> {
        self.place_of(to)
            .filter(|_| to != from)
            .map_or(Ok(()), |_| Err(EditError::CueExists(to)))?;
        write_key(self.cue(from)?, to);
        let place = self.places.remove(&from);
        self.places.extend(place.map(|place| (to, place)));
        Ok(())
    }

    /// Takes a cue out, with the comment above it.
    ///
    /// # Errors
    /// If there is no such cue.
    pub fn remove_cue(&mut self, key: CueKey) -> Result<(), EditError> {
        let place = self.places.remove(&key).ok_or(EditError::NoSuchCue(key))?;
        for later in self.places.values_mut().filter(|other| **other > place) {
            *later -= 1;
        }
        self.tables("cue").remove(place);
        Ok(())
    }

    /// Names something, or takes its name away. Naming a cue that does not exist does nothing.
    pub fn set_name(&mut self, named: Named, name: Option<&str>) {
        let value = name.map(Value::from);
        let (kind, number) = match named {
            Named::Input(number) => ("inputs", number),
            Named::Output(number) => ("outputs", number),
            Named::Group(number) => ("groups", number),
            Named::Image(number) => {
                return put(self.entry("image", "number", number.into()), "name", value);
            }
            Named::List(number) => {
                return put(self.entry("list", "number", number.into()), "name", value);
            }
            Named::Macro(number) => {
                return put(self.entry("macro", "number", number.into()), "name", value);
            }
            Named::Path { list, path } => {
                let fields = [("list", list.into()), ("number", path.into())];
                return put(self.entry_by("path", &fields), "name", value);
            }
            Named::Cue(cue) => return self.set_cue(cue, "name", name).unwrap_or(()),
        };
        let is_speaker = |table: &&mut Table| {
            kind == "outputs" && whole(&**table, "output") == i64::from(number)
        };
        let speaker = self.tables("speaker").iter_mut().find(is_speaker);
        if let Some(speaker) = speaker {
            put(speaker, "name", value);
            return self.unname(kind, number);
        }
        let names = self.document.entry("names").or_insert_with(toml_edit::table);
        if let Some(names) =
            names[kind].or_insert(toml_edit::InlineTable::new().into()).as_table_like_mut()
        {
            put(names, &number.to_string(), value);
        }
    }

    fn unname(&mut self, kind: &str, number: u8) {
        let names = self
            .document
            .get_mut("names")
            .and_then(|names| names.as_table_like_mut()?.get_mut(kind));
        names.and_then(Item::as_table_like_mut).map(|names| names.remove(&number.to_string()));
    }

    fn find(&self, key: CueKey) -> Option<&Item> {
        self.document.get("cue")?.get(self.place_of(key)?)
    }

    fn place_of(&self, key: CueKey) -> Option<usize> {
        self.places.get(&key).copied()
    }

    fn cue(&mut self, key: CueKey) -> Result<&mut Table, EditError> {
        let place = self.place_of(key);
        place.and_then(|place| self.tables("cue").get_mut(place)).ok_or(EditError::NoSuchCue(key))
    }

    /// The `[[key]]` tables. An array that was written inline is converted to them.
    fn tables(&mut self, key: &str) -> &mut ArrayOfTables {
        let item = self.document.entry(key).or_insert(Item::None);
        let tables = std::mem::take(item).into_array_of_tables().unwrap_or_default();
        *item = Item::ArrayOfTables(tables);
        item.as_array_of_tables_mut().expect("it has just been made one")
    }

    fn entry(&mut self, key: &str, field: &str, number: i64) -> &mut Table {
        self.entry_by(key, &[(field, number)])
    }

    /// The table with these numbers, which is added if there is none.
    fn entry_by(&mut self, key: &str, fields: &[(&str, i64)]) -> &mut Table {
        let tables = self.tables(key);
        let has_numbers =
            |table: &Table| fields.iter().all(|&(field, number)| whole(table, field) == number);
        let place = tables.iter().position(has_numbers);
        let place = place.unwrap_or_else(|| {
            tables
                .push(fields.iter().map(|&(field, number)| (field, Value::from(number))).collect());
            tables.len() - 1
        });
        tables.get_mut(place).expect("it has just been found or added")
    }
}

fn actions_of(script: Option<&Item>) -> Vec<String> {
    let written = script.and_then(|script| script.get("do")?.as_value());
    let entries = written
        .map(|written| written.as_array().map_or(vec![written], |array| array.iter().collect()));
    entries.into_iter().flatten().filter_map(Value::as_str).map(str::to_owned).collect()
}

fn write_actions(cue: &mut dyn TableLike, actions: &[impl AsRef<str>]) {
    let mut array = cue.get("do").and_then(Item::as_array).cloned().unwrap_or_default();
    let old: Vec<Value> = array.iter().cloned().collect();
    let is_tall = actions.len() > 1 || array.to_string().contains('\n');
    array.clear();
    for action in actions.iter().map(AsRef::as_ref) {
        let kept = old.iter().find(|old| old.as_str() == Some(action));
        let prefix = kept
            .and_then(|old| old.decor().prefix()?.as_str())
            .filter(|prefix| prefix.contains('\n'));
        let prefix = prefix.unwrap_or(if is_tall { "\n  " } else { "" });
        array.push_formatted(Value::from(action).decorated(prefix, ""));
    }
    if is_tall && !array.trailing().as_str().is_some_and(|trailing| trailing.contains('\n')) {
        array.set_trailing("\n");
    }
    array.set_trailing_comma(is_tall && !actions.is_empty());
    put(cue, "do", Some(array.into()));
}
