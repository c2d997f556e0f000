//! C structs with no padding and big-endian fields.

/// Something of a fixed size on the wire.
pub(in crate::timax) trait Packed: Copy {
    const ZERO: Self;

    fn put(&self, bytes: &mut Vec<u8>);

    /// Takes one from the front of `bytes`.
    fn take(bytes: &mut &[u8]) -> Option<Self>;

    /// The datagram that holds this after `code`.
    fn after(&self, code: u32) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(4 + size_of::<Self>());
        code.put(&mut bytes);
        self.put(&mut bytes);
        bytes
    }

    /// `None` unless `bytes` are exactly one.
    fn read(mut bytes: &[u8]) -> Option<Self> {
        Self::take(&mut bytes).filter(|_| bytes.is_empty())
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Packed for $integer {
            const ZERO: Self = 0;

            fn put(&self, bytes: &mut Vec<u8>) {
                bytes.extend_from_slice(&self.to_be_bytes());
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                bytes.split_off(..size_of::<Self>())?.try_into().ok().map(Self::from_be_bytes)
            }
        }
    )*};
}

integers!(u8, u16, i16, u32, i32);

/// One byte.
impl Packed for bool {
    const ZERO: Self = false;

    fn put(&self, bytes: &mut Vec<u8>) {
        bytes.push((*self).into());
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        u8::take(bytes).map(|byte| byte != 0)
    }
}

impl<T: Packed, const N: usize> Packed for [T; N] {
    const ZERO: Self = [T::ZERO; N];

    fn put(&self, bytes: &mut Vec<u8>) {
        for element in self {
            element.put(bytes);
        }
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        let mut array = Self::ZERO;
        for element in &mut array {
            *element = T::take(bytes)?;
        }
        Some(array)
    }
}

/// Declares structs whose fields lie on the wire in the order given.
macro_rules! packed {
    ($($(#[$about:meta])* struct $name:ident { $($(#[$note:meta])* $field:ident: $kind:ty,)* })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy)]
        pub(in crate::timax) struct $name {
            $($(#[$note])* pub(in crate::timax) $field: $kind,)*
        }

        impl Packed for $name {
            const ZERO: Self = Self { $($field: Packed::ZERO,)* };

            fn put(&self, bytes: &mut Vec<u8>) {
                $(self.$field.put(bytes);)*
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: Packed::take(bytes)?,)* })
            }
        }
    )*};
}

pub(super) use packed;

/// A C string: as many whole characters of `text` as leave room for a zero.
pub(in crate::timax) fn c_string<const N: usize>(text: &str) -> [u8; N] {
    let (mut field, length) = ([0; N], text.floor_char_boundary(N - 1));
    field[..length].copy_from_slice(&text.as_bytes()[..length]);
    field
}

/// The text of a C string, without what could upset a terminal.
pub(in crate::timax) fn text(field: &[u8]) -> String {
    let bytes = field.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(bytes).replace(crate::printable::needs_escape, "\u{FFFD}")
}
