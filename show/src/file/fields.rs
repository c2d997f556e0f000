//! Takes values out of TOML tables. What is wrong is noted with its line, and reading goes on.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use haasbox_unit::playback::FileRef;
use haasbox_unit::stage::Point;
use haasbox_unit::{Command, Control, Index, Set, Time};
use toml_edit::{Item, TableLike, Value};

use super::references::Reference;
use super::{Mistake, Named};
use haasbox_protocol::words;

/// One pass over a show's text.
pub(super) struct Reader<'a> {
    pub(super) source: &'a str,
    line_ends: Vec<usize>,
    pub(super) mistakes: Vec<Mistake>,
    pub(super) names: BTreeMap<Named, String>,
    pub(super) audio: Vec<(usize, FileRef)>,
    pub(super) references: Vec<Reference>,
    pub(super) cue_lines: Vec<RangeInclusive<usize>>,
    /// The line on which each thing that must be unique was first given.
    pub(super) seen: BTreeMap<String, usize>,
    /// A unit on which commands are tried, to find values that it would refuse.
    pub(super) trial_unit: Control,
}

/// A table, and the keys that have been read from it. Any other key is a mistake.
pub(super) struct Fields<'t> {
    table: &'t dyn TableLike,
    what: &'static str,
    pub(super) line: usize,
    known: Vec<&'static str>,
}

impl<'t> Fields<'t> {
    pub(super) fn new(table: &'t dyn TableLike, what: &'static str, line: usize) -> Self {
        Self { table, what, line: line.max(1), known: Vec::new() }
    }

    /// Looks at a key without making it a known one.
    pub(super) fn peek(&self, key: &str) -> Option<&'t Item> {
        self.table.get(key)
    }

    /// Where its last value ends in the text.
    pub(super) fn end(&self) -> Option<usize> {
        self.table.iter().filter_map(|(_, item)| Some(item.span()?.end)).max()
    }

    pub(super) fn get(&mut self, key: &'static str) -> Option<&'t Item> {
        self.known.push(key);
        self.table.get(key)
    }
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self {
            source,
            line_ends: source.match_indices('\n').map(|(at, _)| at).collect(),
            mistakes: Vec::new(),
            names: BTreeMap::new(),
            audio: Vec::new(),
            references: Vec::new(),
            cue_lines: Vec::new(),
            seen: BTreeMap::new(),
            trial_unit: Control::default(),
        }
    }

    pub(super) fn line(&self, span: Option<Range<usize>>, otherwise: usize) -> usize {
        let line = |span: Range<_>| 1 + self.line_ends.partition_point(|&end| end < span.start);
        span.map_or(otherwise.max(1), line)
    }

    pub(super) fn mistake(&mut self, line: usize, message: impl Into<String>) {
        self.mistakes.push(Mistake { line, message: message.into() });
    }

    /// The value of a key, if it is there and `read` accepts it. One that `read` refuses is
    /// reported as not being `expected`.
    pub(super) fn value<'t, T>(
        &mut self,
        fields: &mut Fields<'t>,
        key: &'static str,
        expected: &str,
        read: impl FnOnce(&'t Value) -> Option<T>,
    ) -> Option<T> {
        let item = fields.get(key)?;
        let value = item.as_value().and_then(read);
        if value.is_none() {
            let given = item.span().and_then(|span| self.source.get(span));
            let given = given.filter(|given| given.len() < 60 && !given.contains('\n'));
            let given = given.map(|given| format!(", not {given}")).unwrap_or_default();
            let line = self.line(item.span(), fields.line);
            self.mistake(line, format!("`{key}` should be {expected}{given}"));
        }
        value
    }

    pub(super) fn require(&mut self, fields: &Fields<'_>, key: &str) {
        if !fields.table.contains_key(key) {
            self.mistake(fields.line, format!("{} needs `{key}`", fields.what));
        }
    }

    /// Whether `what` is given here for the first time.
    pub(super) fn is_new(&mut self, line: usize, what: String) -> bool {
        match self.seen.get(&what) {
            Some(first) => self.mistake(line, format!("{what} is on line {first} already")),
            None => return self.seen.insert(what, line).is_none(),
        }
        false
    }

    pub(super) fn finish(&mut self, fields: Fields<'_>) {
        for (key, _) in fields.table.iter().filter(|(key, _)| !fields.known.contains(key)) {
            let line = self.line(fields.table.key(key).and_then(|key| key.span()), fields.line);
            let (what, known) = (fields.what, fields.known.join(", "));
            self.mistake(line, format!("{what} has no `{key}`; its keys are {known}"));
        }
    }

    /// The tables under a key, whether written as `[[key]]` or as an array.
    pub(super) fn tables<'t>(
        &mut self,
        fields: &mut Fields<'t>,
        key: &'static str,
        what: &'static str,
    ) -> Vec<Fields<'t>> {
        let Some(item) = fields.get(key) else { return Vec::new() };
        let of = |table: &'t dyn TableLike, span| Fields::new(table, what, self.line(span, 0));
        let tables = match item {
            Item::ArrayOfTables(tables) => {
                Some(tables.iter().map(|table| of(table, table.span())).collect())
            }
            _ => item.as_array().and_then(|array| {
                array.iter().map(|value| Some(of(value.as_inline_table()?, value.span()))).collect()
            }),
        };
        tables.unwrap_or_else(|| {
            self.mistake(self.line(item.span(), 0), format!("{what} begins with `[[{key}]]`"));
            Vec::new()
        })
    }

    pub(super) fn table<'t>(
        &mut self,
        fields: &mut Fields<'t>,
        key: &'static str,
        what: &'static str,
    ) -> Option<Fields<'t>> {
        let item = fields.get(key)?;
        let line = self.line(item.span(), fields.line);
        if !item.is_table_like() {
            self.mistake(line, format!("{what} begins with `[{key}]`"));
        }
        Some(Fields::new(item.as_table_like()?, what, line))
    }

    pub(super) fn text<'t>(
        &mut self,
        fields: &mut Fields<'t>,
        key: &'static str,
    ) -> Option<&'t str> {
        self.value(fields, key, "text in quotes", Value::as_str)
    }

    /// Notes the table's `name`, if it has one, and passes over its `notes`.
    pub(super) fn name(&mut self, fields: &mut Fields<'_>, named: Option<Named>) {
        if let (Some(name), Some(named)) = (self.text(fields, "name"), named) {
            self.names.insert(named, name.to_owned());
        }
        self.text(fields, "notes");
    }

    pub(super) fn flag(&mut self, fields: &mut Fields<'_>, key: &'static str) -> Option<bool> {
        self.value(fields, key, "true or false", Value::as_bool)
    }

    pub(super) fn whole<T: TryFrom<i64>>(
        &mut self,
        fields: &mut Fields<'_>,
        key: &'static str,
        range: RangeInclusive<i64>,
    ) -> Option<T> {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        self.value(fields, key, &expected, |value| {
            whole(value).filter(|number| range.contains(number))?.try_into().ok()
        })
    }

    pub(super) fn index<const N: usize>(
        &mut self,
        fields: &mut Fields<'_>,
        key: &'static str,
    ) -> Option<Index<N>> {
        Index::numbered(self.whole::<usize>(fields, key, 1..=N as i64)?)
    }

    pub(super) fn set<const N: usize>(
        &mut self,
        fields: &mut Fields<'_>,
        key: &'static str,
    ) -> Set<N> {
        let expected = format!("a list of numbers from 1 to {N}");
        let read = |value: &Value| {
            value.as_array()?.iter().map(|member| Index::numbered(whole(member)?)).collect()
        };
        self.value(fields, key, &expected, read).unwrap_or(Set::NONE)
    }

    pub(super) fn point(&mut self, fields: &mut Fields<'_>, key: &'static str) -> Option<Point> {
        self.value(fields, key, "[x, y, z] in metres, each within 1000", |value| {
            let axes = value
                .as_array()?
                .iter()
                .map(|axis| number(axis).filter(|metres| metres.abs() <= 1e3));
            let axes: Vec<_> = axes.map(|axis| Some(axis? as f32)).collect::<Option<_>>()?;
            Some(Point::from(<[f32; 3]>::try_from(axes).ok()?))
        })
    }

    pub(super) fn time(&mut self, fields: &mut Fields<'_>, key: &'static str) -> Option<Time> {
        self.value(fields, key, "a time such as \"2.5 s\"", time)
    }

    /// Reads a key whose name and text together are a command in plain words.
    pub(super) fn words(&mut self, fields: &mut Fields<'_>, key: &'static str) -> Option<Command> {
        let item = fields.table.get(key);
        let parsed = words::parse(&format!("{key} {}", self.text(fields, key)?));
        let line = self.line(item?.span(), fields.line);
        parsed.map_err(|error| self.mistake(line, error.to_string())).ok()
    }
}

/// Reads a whole number, with or without quotes.
pub(super) fn whole(value: &Value) -> Option<i64> {
    value.as_integer().or_else(|| value.as_str()?.trim().parse().ok())
}

pub(super) fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

/// Reads a time in plain words, or a bare number of seconds.
pub(super) fn time(value: &Value) -> Option<Time> {
    let text =
        value.as_str().map(str::to_owned).or(number(value).map(|seconds| seconds.to_string()))?;
    words::parse_time(&text).ok()
}
