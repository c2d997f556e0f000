//! Values as a show file spells them.

use haasbox_unit::show::{ListNumber, PathNumber};
use haasbox_unit::stage::Point;
use toml_edit::{Item, Table, TableLike, Value};

use crate::CueKey;
use crate::file::cue_number;

/// Sets or removes a key, and keeps the comment after the value that it replaces.
pub(super) fn put(table: &mut dyn TableLike, key: &str, value: Option<Value>) {
    match (table.get_mut(key).and_then(Item::as_value_mut), value) {
        (Some(old), Some(mut new)) => {
            *new.decor_mut() = old.decor().clone();
            *old = new;
        }
        (None, Some(new)) => _ = table.insert(key, Item::Value(new)),
        (_, None) => _ = table.remove(key),
    }
}

/// A key's value as it is written, without its quotes.
pub(super) fn written(table: &dyn TableLike, key: &str) -> Option<String> {
    let value = table.get(key)?.as_value()?;
    Some(value.as_str().map_or_else(|| value.clone().decorated("", "").to_string(), str::to_owned))
}

/// Reads a key as a whole number. The default is 1, since a list or path that is left out is the
/// first.
pub(super) fn whole(table: &dyn TableLike, key: &str) -> i64 {
    let stated = table.get(key).and_then(Item::as_integer);
    stated.or_else(|| written(table, key)?.trim().parse().ok()).unwrap_or(1)
}

pub(super) fn key_of(cue: &dyn TableLike) -> Option<CueKey> {
    let (list, path) =
        (ListNumber::numbered(whole(cue, "list"))?, PathNumber::new(whole(cue, "path"))?);
    Some(CueKey { list, path, number: cue_number(&written(cue, "number")?)? })
}

pub(super) fn write_key(cue: &mut Table, key: CueKey) {
    put(cue, "number", Some(key.number.to_string().into()));
    for (name, number) in [("list", key.list.index() as i64 + 1), ("path", key.path.get().into())] {
        if number != 1 || cue.contains_key(name) {
            put(cue, name, Some(number.into()));
        }
    }
}

/// Writes a number with the few digits that name the `f32`, not the many of the `f64` that it
/// widens to.
pub(super) fn decimal(number: f32) -> Value {
    number.to_string().parse::<f64>().unwrap_or_default().into()
}

pub(super) fn point(point: Point) -> Value {
    [point.x, point.y, point.z].into_iter().map(decimal).collect()
}

/// Writes a list, leaving out the entries at its end that equal `rest`.
pub(super) fn row<T: Copy + PartialEq>(row: &[T], rest: T, write: impl Fn(T) -> Value) -> Value {
    let length = row.iter().rposition(|&entry| entry != rest).map_or(0, |last| last + 1);
    row[..length].iter().copied().map(write).collect()
}
