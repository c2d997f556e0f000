//! Finds the part in which two long texts differ.

/// Bytes that are compared at once, which is many times quicker than one by one.
const CHUNK: usize = 256;

/// How many bytes the texts share at their start, and how many more at their end. Both are whole
/// characters.
pub(crate) fn shared_ends(old: &str, new: &str) -> (usize, usize) {
    let [old_bytes, new_bytes] = [old, new].map(str::as_bytes);
    let head = shared(old_bytes.chunks(CHUNK).zip(new_bytes.chunks(CHUNK)), |old, new| {
        old.iter().zip(new).take_while(|(old, new)| old == new).count()
    });
    let head = old.floor_char_boundary(head);
    let ends = old_bytes[head..].rchunks(CHUNK).zip(new_bytes[head..].rchunks(CHUNK));
    let tail = shared(ends, |old, new| {
        old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count()
    });
    (head, old.len() - old.ceil_char_boundary(old.len() - tail))
}

/// The length of the pairs that are equal, and of what the first unequal pair has `in_common`.
fn shared<'a>(
    pairs: impl Iterator<Item = (&'a [u8], &'a [u8])>,
    in_common: impl Fn(&[u8], &[u8]) -> usize,
) -> usize {
    let mut length = 0;
    for (old, new) in pairs {
        if old != new {
            return length + in_common(old, new);
        }
        length += old.len();
    }
    length
}
