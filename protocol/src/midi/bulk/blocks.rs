//! Haasbox's own dumps: any number of bytes, in numbered blocks that are each a whole message.
//!
//! Before it is packed, a block's data is its number from 0 and the count of blocks, in two bytes
//! each with the high one first, and then its share of the contents.

use super::{DUMP, GROUP, MODEL, OWN_ID, Subject, checksum};
use crate::Invalid;
use crate::midi_message::exclusive;

/// This makes a message of 243 bytes, which hosts and MIDI interfaces pass on whole.
const CONTENTS_PER_BLOCK: usize = 192;
/// A dump is refused beyond this size, which is several times that of the largest scene.
const LARGEST_DUMP: usize = 4 << 20;

/// The messages that carry `contents`.
pub fn dump(subject: Subject, contents: &[u8]) -> Vec<Vec<u8>> {
    let shares = contents.chunks(CONTENTS_PER_BLOCK);
    let count = shares.len() as u16;
    let block = |(number, share): (u16, &[u8])| {
        let data = pack(&[&number.to_be_bytes(), &count.to_be_bytes(), share].concat());
        let counted = [&[MODEL][..], &subject.module, &high_first(subject.number), &data].concat();
        let head = [OWN_ID, DUMP | subject.channel.index() as u8, GROUP];
        exclusive(&[&head, &high_first(counted.len() as u16), &counted, &[checksum(&counted)]])
    };
    (0..count).zip(shares).map(block).collect()
}

fn high_first(number: u16) -> [u8; 2] {
    [(number >> 7) as u8 & 0x7F, number as u8 & 0x7F]
}

/// Seven bytes become eight: their top bits, the first one's in bit 6, and then the rest of each.
fn pack(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    for group in bytes.chunks(7) {
        packed.push((1..).zip(group).fold(0, |tops, (place, byte)| tops | (byte & 0x80) >> place));
        packed.extend(group.iter().map(|byte| byte & 0x7F));
    }
    packed
}

fn unpack(packed: &[u8]) -> Vec<u8> {
    let groups = packed.chunks(8).filter_map(<[u8]>::split_first);
    groups
        .flat_map(|(&tops, rest)| {
            (1..).zip(rest).map(move |(place, low)| tops << place & 0x80 | low)
        })
        .collect()
}

/// Puts a dump together again.
#[derive(Debug, Default)]
pub struct Assembly {
    /// The subject, the number and the count that the next block must have.
    awaited: Option<(Subject, u16, u16)>,
    contents: Vec<u8>,
}

impl Assembly {
    /// Takes a block's packed data, and gives the contents if it was the last.
    pub fn add(&mut self, subject: Subject, packed: &[u8]) -> Result<Option<Vec<u8>>, Invalid> {
        let fault = |problem| Err(Invalid::Malformed { command: "BULK DUMP", problem });
        let (awaited, data) = (self.awaited.take(), unpack(packed));
        let Some((&[a, b, c, d], share)) = data.split_first_chunk() else {
            return fault("it has no block number");
        };
        let (number, count) = (u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]));
        if number >= count || number > 0 && awaited != Some((subject, number, count)) {
            return fault("a block is missing or out of order; send the whole dump again");
        }
        if number == 0 {
            self.contents.clear();
        }
        if self.contents.len() + share.len() > LARGEST_DUMP {
            return fault("it is larger than 4 MiB");
        }
        self.contents.extend(share);
        self.awaited = (number + 1 < count).then_some((subject, number + 1, count));
        Ok(self.awaited.is_none().then(|| std::mem::take(&mut self.contents)))
    }
}
