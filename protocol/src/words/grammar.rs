//! Rules that both read and print, so that the two cannot disagree.

use super::{Reader, Writer};

/// Something that has words of its own.
pub(super) trait Term: Sized {
    /// `None` if the words are something else. The reader then knows why, and may have moved on.
    fn read(reader: &mut Reader<'_>) -> Option<Self>;
    fn write(&self, writer: &mut Writer);
}

/// A way of saying a `T` that one rule chooses.
pub(super) trait Form<T> {
    fn read(&self, reader: &mut Reader<'_>) -> Option<T>;
    fn write(&self, value: &T, writer: &mut Writer);
}

/// Implements [`Term`] from rules of the shape `[items] => value`.
///
/// | Item | Means |
/// |---|---|
/// | `"low pass\|high cut"` | A keyword, printed as the first choice. An empty choice makes it optional. |
/// | `level` | A field, said as its type's [`Term`]. |
/// | `(list: After("list"))` | A field, said in a [`Form`]. |
///
/// The rule that reads furthest wins, and the first rule whose value matches prints. So a later
/// rule for the same value is another way to say it, and a value with no rule does not compile.
macro_rules! grammar {
    ($type:ty: $(
        [$($item:tt)*] => $($path:ident)::+ $(($($tuple:tt)*))? $({$($fields:tt)*})?,
    )+) => {
        impl $crate::words::Term for $type {
            fn read(reader: &mut $crate::words::Reader<'_>) -> Option<Self> {
                reader.longest(&[$(|reader| {
                    $($crate::words::grammar!(@read reader $item);)*
                    Some($($path)::+ $(($($tuple)*))? $({$($fields)*})?)
                }),+])
            }

            #[allow(unreachable_patterns, reason = "other ways to say a value are never printed")]
            fn write(&self, writer: &mut $crate::words::Writer) {
                // By value, since a constant cannot be matched against a reference.
                match self.clone() {$(
                    $($path)::+ $(($($tuple)*))? $({$($fields)*})? => {
                        $($crate::words::grammar!(@write writer $item);)*
                    }
                )+}
            }
        }
    };
    (@read $reader:ident $keyword:literal) => { $reader.keyword($keyword)? };
    (@read $reader:ident $field:ident) => {
        let $field = $crate::words::Term::read($reader)?;
    };
    (@read $reader:ident ($field:ident: $form:expr)) => {
        let $field = $crate::words::grammar::Form::read(&$form, $reader)?;
    };
    (@write $writer:ident $keyword:literal) => { $writer.keyword($keyword) };
    (@write $writer:ident $field:ident) => { $crate::words::Term::write(&$field, $writer) };
    (@write $writer:ident ($field:ident: $form:expr)) => {
        $crate::words::grammar::Form::write(&$form, &$field, $writer)
    };
}

pub(super) use grammar;
