//! Cuts a command's bytes into fields, and joins fields into bytes, by a layout from the table.

use arrayvec::ArrayVec;

use super::table::Row;

/// A field as it was sent.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub(super) unsigned: u32,
    /// Its width in bytes.
    pub(super) width: usize,
}

impl Value {
    /// The field's bits, moved to the top of a long integer.
    pub(super) fn leading(self) -> i32 {
        (self.unsigned << self.spare_bits()) as i32
    }

    pub(super) fn signed(self) -> i32 {
        self.leading() >> self.spare_bits()
    }

    fn spare_bits(self) -> usize {
        8 * (4 - self.width)
    }
}

/// Why some bytes do not follow a layout.
pub(super) enum Mismatch {
    Length,
    /// The length is right, but a constant is not, as this says.
    Constant(&'static str),
}

#[derive(Clone, Copy)]
enum Item {
    /// A `count` of `None` takes whatever the other items leave.
    Fields {
        width: usize,
        count: Option<usize>,
    },
    Constant {
        width: usize,
        value: u32,
    },
}

impl Item {
    /// `uniform` is the width of `N`.
    fn parse(text: &str, uniform: usize) -> Option<Self> {
        let (letter, count) = match (text.split_once('×'), text.strip_suffix('…')) {
            (Some((letter, count)), _) => (letter, Some(count.parse().ok()?)),
            (None, Some(letter)) => (letter, None),
            (None, None) => (text, Some(1)),
        };
        Some(match letter {
            "B" => Self::Fields { width: 1, count },
            "S" => Self::Fields { width: 2, count },
            "L" => Self::Fields { width: 4, count },
            "N" => Self::Fields { width: uniform, count },
            _ => {
                Self::Constant { width: text.len() / 2, value: u32::from_str_radix(text, 16).ok()? }
            }
        })
    }
}

/// One way in which a command's fields may be laid out.
pub(super) struct Layout(ArrayVec<Item, 12>);

impl Layout {
    /// A command's layouts, in order of preference.
    pub(super) fn all_of(row: &Row) -> impl Iterator<Item = Self> + use<> {
        row.layouts.split('|').flat_map(|text| {
            let widths: &[usize] = if text.contains('N') { &[4, 2, 1] } else { &[4] };
            widths.iter().filter_map(move |&width| {
                let items = text.split_whitespace().map(|item| Item::parse(item, width));
                items.collect::<Option<_>>().map(Self)
            })
        })
    }

    /// The fields in `body`. If `is_padded`, up to three zeros at its end need not belong to it.
    pub(super) fn split(&self, body: &[u8], is_padded: bool) -> Result<Vec<Value>, Mismatch> {
        let zeros = body.iter().rev().take(3).take_while(|&&byte| byte == 0).count();
        let mut misfit = Mismatch::Length;
        for padding in 0..=if is_padded { zeros } else { 0 } {
            match self.split_exactly(&body[..body.len() - padding]) {
                Ok(values) => return Ok(values),
                Err(Mismatch::Length) => {}
                Err(constant) => misfit = constant,
            }
        }
        Err(misfit)
    }

    fn split_exactly(&self, mut body: &[u8]) -> Result<Vec<Value>, Mismatch> {
        let listed = self.list_length(body.len(), |width| width, |width| width);
        let listed = listed.ok_or(Mismatch::Length)?;
        let mut values = Vec::with_capacity(body.len());
        let mut take = |width| {
            let bytes = body.split_off(..width).unwrap_or_default();
            bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte))
        };
        for &item in &self.0 {
            match item {
                Item::Fields { width, count } => {
                    let fields = 0..count.unwrap_or(listed);
                    values.extend(fields.map(|_| Value { unsigned: take(width), width }));
                }
                Item::Constant { width, value } if take(width) == value => {}
                Item::Constant { width, value } => {
                    return Err(Mismatch::Constant(want_of(value, width)));
                }
            }
        }
        Ok(values)
    }

    /// `None` if there are too many values or too few, or if one is too large for its field.
    pub(super) fn join(&self, mut values: &[i64]) -> Option<Vec<u8>> {
        let listed = self.list_length(values.len(), |_| 1, |_| 0)?;
        let mut body = Vec::new();
        let mut put = |value: i64, width: usize| {
            body.extend(&value.to_be_bytes()[8 - width..]);
            (-1 << (8 * width - 1)..1 << (8 * width)).contains(&value).then_some(())
        };
        for &item in &self.0 {
            match item {
                Item::Fields { width, count } => {
                    let fields = values.split_off(..count.unwrap_or(listed))?;
                    fields.iter().try_for_each(|&value| put(value, width))?;
                }
                Item::Constant { width, value } => put(value.into(), width)?,
            }
        }
        Some(body)
    }

    /// How many fields the open list has if the whole measures `total`, given what a field and a
    /// constant of each width measure. `None` if no number of them comes to that.
    fn list_length(
        &self,
        total: usize,
        field: fn(usize) -> usize,
        constant: fn(usize) -> usize,
    ) -> Option<usize> {
        let (mut rest, mut listed) = (total, None);
        for &item in &self.0 {
            match item {
                Item::Fields { width, count: None } => listed = Some(field(width)),
                Item::Fields { width, count: Some(count) } => {
                    rest = rest.checked_sub(count * field(width))?;
                }
                Item::Constant { width, .. } => rest = rest.checked_sub(constant(width))?,
            }
        }
        match listed {
            Some(each) => rest.is_multiple_of(each).then(|| rest / each),
            None => (rest == 0).then_some(0),
        }
    }
}

/// What to say of a datagram that lacks a constant.
fn want_of(constant: u32, width: usize) -> &'static str {
    match (constant, width) {
        (0, 4) => "it must end with four zero bytes",
        (0, _) => "a byte that must be zero is not",
        (1, _) => "00000001 must follow the code",
        (0xFF, _) => "the list must end with FF and four zero bytes",
        (0x0F00, _) => "the list must end with 0F00",
        (0xF000, _) => "the list must end with F000",
        (0xF000_0000, _) => "the list must end with F0000000",
        (0xA3F4_2C19, _) => "A3F42C19 must follow the code",
        _ => "a constant has the wrong value",
    }
}
