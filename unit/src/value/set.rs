//! Sets of values, with a bit for each.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Range, Sub, SubAssign};

use super::{Layer, Property};
use crate::{Index, Set};

/// Where each property's rows begin in a [`Values`], and at the end how many rows there are.
const FIRST_ROWS: [usize; Property::ALL.len() + 1] = {
    let mut first_rows = [0; Property::ALL.len() + 1];
    let mut place = 0;
    while place < Property::ALL.len() {
        first_rows[place + 1] = first_rows[place] + Property::ALL[place].shape().0;
        place += 1;
    }
    first_rows
};
const ROWS: usize = FIRST_ROWS[Property::ALL.len()];

/// Some of a property's rows, or some of its columns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Members(u64);

impl Members {
    pub(crate) const ALL: Self = Self(u64::MAX);

    /// `count` of them, from the zero-based `first` on.
    pub(crate) fn range(first: usize, count: usize) -> Self {
        Self(u64::MAX.unbounded_shr(64_usize.saturating_sub(count) as u32) << first)
    }

    pub(crate) fn one(index: usize) -> Self {
        Self::range(index, 1)
    }

    fn below(self, count: usize) -> Set<64> {
        Set::from_bits(self.0 & Self::range(0, count).0)
    }
}

impl<const N: usize> From<Set<N>> for Members {
    fn from(set: Set<N>) -> Self {
        Self(set.bits())
    }
}

impl<const N: usize> From<Members> for Set<N> {
    fn from(members: Members) -> Self {
        Self::from_bits(members.0)
    }
}

impl<const N: usize> From<Index<N>> for Members {
    fn from(index: Index<N>) -> Self {
        Set::from(index).into()
    }
}

/// Any of the unit's values, down to one strip's band or one crosspoint. It owns no heap memory.
#[derive(Clone, PartialEq, Eq)]
pub struct Values([u64; ROWS]);

impl Values {
    /// No value.
    pub const NONE: Self = Self([0; ROWS]);

    /// Every value of some properties.
    pub fn of(properties: &[Property]) -> Self {
        let mut values = Self::NONE;
        for &property in properties {
            values.insert(property, Members::ALL, Members::ALL);
        }
        values
    }

    /// Every value that belongs in one of `layers`.
    pub fn in_layers(layers: &[Layer]) -> Self {
        let mut values = Self::NONE;
        for &property in Property::ALL.iter().filter(|property| layers.contains(&property.layer()))
        {
            values.insert(property, Members::ALL, Members::ALL);
        }
        values
    }

    /// Whether there is no value in it.
    pub fn is_empty(&self) -> bool {
        *self == Self::NONE
    }

    /// How many values there are in it.
    pub fn len(&self) -> usize {
        self.0.iter().map(|row| row.count_ones() as usize).sum()
    }

    /// Whether it has any value of `property`.
    pub fn has(&self, property: Property) -> bool {
        self.0[rows_of(property)].iter().any(|&row| row != 0)
    }

    /// The columns that it has in one row of `property`.
    pub fn row<const N: usize>(&self, property: Property, row: usize) -> Set<N> {
        Set::from_bits(self.0[rows_of(property)].get(row).copied().unwrap_or(0))
    }

    /// The columns that it has in any row of `property`.
    pub fn columns<const N: usize>(&self, property: Property) -> Set<N> {
        Set::from_bits(self.0[rows_of(property)].iter().fold(0, |columns, row| columns | row))
    }

    /// The rows in which it has any column of `property`.
    pub fn rows<const N: usize>(&self, property: Property) -> Set<N> {
        let has_any = |row: &Index<N>| !self.row::<64>(property, row.index()).is_empty();
        Index::all().filter(has_any).collect()
    }

    /// The zero-based row and column of each value of `property` that it has.
    pub fn cells(&self, property: Property) -> impl Iterator<Item = (usize, usize)> {
        self.0[rows_of(property)].iter().enumerate().flat_map(|(row, &columns)| {
            Set::<64>::from_bits(columns).iter().map(move |column| (row, column.index()))
        })
    }

    /// One line of text for each property that it has: its [key](Property::key), and then the
    /// columns of each row as hexadecimal flags. This is how a project stores it.
    pub fn to_lines(&self) -> Vec<String> {
        let line = |&property: &Property| {
            let rows = &self.0[rows_of(property)];
            let used = &rows[..=rows.iter().rposition(|&row| row != 0)?];
            let flags: Vec<_> = used.iter().map(|row| format!("{row:x}")).collect();
            Some(format!("{} {}", property.key(), flags.join(" ")))
        };
        Property::ALL.iter().filter_map(line).collect()
    }

    /// Reads what [`Values::to_lines`] wrote. What only a later version knows is passed over.
    pub fn from_lines<'a>(lines: impl IntoIterator<Item = &'a str>) -> Self {
        let mut values = Self::NONE;
        for (key, rows) in lines.into_iter().filter_map(|line| line.split_once(' ')) {
            let Some(&property) = Property::ALL.iter().find(|known| known.key() == key) else {
                continue;
            };
            for (row, flags) in rows.split(' ').take(property.shape().0).enumerate() {
                let columns = Members(u64::from_str_radix(flags, 16).unwrap_or(0));
                values.insert(property, Members::one(row), columns);
            }
        }
        values
    }

    /// Whether it has any of the values at which `rows` and `columns` cross.
    pub(super) fn meets(&self, property: Property, rows: Members, columns: Members) -> bool {
        let mut rows = rows.below(property.shape().0).iter();
        rows.any(|row| self.row::<64>(property, row.index()).bits() & columns.0 != 0)
    }

    pub(crate) fn insert(&mut self, property: Property, rows: Members, columns: Members) {
        self.set(property, rows, columns, true);
    }

    /// Adds or takes away the values at which `rows` and `columns` cross.
    pub(crate) fn set(&mut self, property: Property, rows: Members, columns: Members, on: bool) {
        let (row_count, column_count) = property.shape();
        let columns = columns.below(column_count).bits();
        for row in rows.below(row_count).iter() {
            let flags = &mut self.0[FIRST_ROWS[property as usize] + row.index()];
            *flags = if on { *flags | columns } else { *flags & !columns };
        }
    }

    fn combine(&mut self, other: &Self, operation: impl Fn(u64, u64) -> u64) {
        for (ours, &theirs) in self.0.iter_mut().zip(&other.0) {
            *ours = operation(*ours, theirs);
        }
    }
}

fn rows_of(property: Property) -> Range<usize> {
    FIRST_ROWS[property as usize]..FIRST_ROWS[property as usize + 1]
}

impl Default for Values {
    fn default() -> Self {
        Self::NONE
    }
}

impl fmt::Debug for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.to_lines()).finish()
    }
}

impl BitOrAssign<&Self> for Values {
    fn bitor_assign(&mut self, other: &Self) {
        self.combine(other, |ours, theirs| ours | theirs);
    }
}

impl SubAssign<&Self> for Values {
    fn sub_assign(&mut self, other: &Self) {
        self.combine(other, |ours, theirs| ours & !theirs);
    }
}

impl BitOr<&Self> for Values {
    type Output = Self;

    fn bitor(mut self, other: &Self) -> Self {
        self |= other;
        self
    }
}

impl Sub<&Self> for Values {
    type Output = Self;

    fn sub(mut self, other: &Self) -> Self {
        self -= other;
        self
    }
}

impl BitAnd<&Self> for Values {
    type Output = Self;

    fn bitand(mut self, other: &Self) -> Self {
        self.combine(other, |ours, theirs| ours & theirs);
        self
    }
}
