//! PosiStageNet: the positions of a tracking system's tags, in a tree of little-endian chunks.

use haasbox_unit::SampleRate;
use haasbox_unit::stage::{StageCommand, TrackerId};

use crate::{DecodeError, Decoded, Dialect, Direction, Invalid};

const DATA: u16 = 0x6755;
const DATA_TRACKERS: u16 = 1;
const POSITION: u16 = 0;
const INFO: u16 = 0x6756;
const INFO_TRACKERS: u16 = 2;
const NAME: u16 = 0;

const CUT_SHORT: Invalid =
    Invalid::Malformed { command: "PosiStageNet", problem: "a chunk is cut short" };

type Chunk<'a> = (u16, &'a [u8]);

/// Whether `bytes` begin as a data packet or an info packet does.
pub fn is_packet(bytes: &[u8]) -> bool {
    bytes.first_chunk().is_some_and(|&root| matches!(u16::from_le_bytes(root), DATA | INFO))
}

pub(crate) struct Psn;

impl Dialect for Psn {
    /// A sighting for each position in a packet. One that carries names has none.
    fn decode(&self, message: &[u8], _: SampleRate) -> Result<Decoded, DecodeError> {
        let sighted = |(tracker, at)| StageCommand::Sighted { tracker, at }.into();
        Ok(Decoded::Batch(positions(message)?.into_iter().map(sighted).collect()))
    }

    fn explain(&self, message: &[u8], _: SampleRate) -> Result<String, DecodeError> {
        Ok(explain(message)?.join("\n"))
    }

    fn transcribe(&self, message: &[u8], _: Direction) -> Option<String> {
        Some(explain(message).ok()?.join("; "))
    }

    fn may_stop(&self, _: &[u8]) -> bool {
        false
    }
}

/// What a packet says of each tracker.
///
/// # Errors
/// Why it is not valid.
pub fn explain(datagram: &[u8]) -> Result<Vec<String>, Invalid> {
    let placed = positions(datagram)?.into_iter();
    let named = fields(datagram, [INFO, INFO_TRACKERS, NAME])?.into_iter();
    let placed = placed.map(|(id, [x, y, z])| format!("tracker {id} at {x} {y} {z} m"));
    let named =
        named.map(|(id, name)| format!("tracker {id} is {:?}", String::from_utf8_lossy(name)));
    Ok(placed.chain(named).collect())
}

fn positions(datagram: &[u8]) -> Result<Vec<(TrackerId, [f32; 3])>, Invalid> {
    let position = |(tracker, field): Chunk<'_>| {
        let floats = field.as_chunks().0.first_chunk().ok_or(CUT_SHORT)?;
        Ok((tracker, floats.map(f32::from_le_bytes)))
    };
    fields(datagram, [DATA, DATA_TRACKERS, POSITION])?.into_iter().map(position).collect()
}

/// One field of each tracker that has it, if the packet is of this kind.
fn fields(datagram: &[u8], [kind, list, field]: [u16; 3]) -> Result<Vec<Chunk<'_>>, Invalid> {
    let ((root, content), _) = first_chunk(datagram).map_err(|cut_short| match datagram {
        _ if is_packet(datagram) => cut_short,
        _ => Invalid::Malformed { command: "PosiStageNet", problem: "not a version 2 packet" },
    })?;
    if root != DATA && root != INFO {
        return Err(Invalid::Unknown { dialect: "PosiStageNet", code: root.into() });
    }
    let mut found = Vec::new();
    for (_, trackers) in chunks(content)?.into_iter().filter(|&(id, _)| (root, id) == (kind, list))
    {
        for (tracker, fields) in chunks(trackers)? {
            let wanted = chunks(fields)?.into_iter().find(|&(id, _)| id == field);
            found.extend(wanted.map(|(_, value)| (tracker, value)));
        }
    }
    Ok(found)
}

fn chunks(mut bytes: &[u8]) -> Result<Vec<Chunk<'_>>, Invalid> {
    let mut chunks = Vec::new();
    while !bytes.is_empty() {
        let chunk;
        (chunk, bytes) = first_chunk(bytes)?;
        chunks.push(chunk);
    }
    Ok(chunks)
}

/// A header holds the ID in its low 16 bits and the length in the next 15.
fn first_chunk(bytes: &[u8]) -> Result<(Chunk<'_>, &[u8]), Invalid> {
    let (header, rest) = bytes.split_first_chunk().ok_or(CUT_SHORT)?;
    let header = u32::from_le_bytes(*header);
    let (content, rest) =
        rest.split_at_checked((header >> 16 & 0x7FFF) as usize).ok_or(CUT_SHORT)?;
    Ok(((header as u16, content), rest))
}
