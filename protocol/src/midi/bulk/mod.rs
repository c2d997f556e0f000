//! Bulk dumps and requests for them, framed as a Yamaha CL console frames its own.
//!
//! ```text
//! dump     F0 id 0n 3E cc cc 19 mm×8 dd dd data… ee F7
//! request  F0 id 2n 3E       19 mm×8 dd dd          F7
//! ```

mod blocks;

use std::fmt;

use haasbox_unit::{Channel, Index, Memory, Side};

pub use self::blocks::{Assembly, dump};
use crate::Invalid;
use crate::midi_message::fields::Fields;

/// The manufacturer ID for non-commercial use, so that no console takes a dump for its own.
const OWN_ID: u8 = 0x7D;
const YAMAHA_ID: u8 = 0x43;
const DUMP: u8 = 0x00;
const REQUEST: u8 = 0x20;
const GROUP: u8 = 0x3E;
const MODEL: u8 = 0x19;

/// A dump or a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bulk<'a> {
    /// Whether it is Haasbox's, rather than a console's.
    is_own: bool,
    /// What it is about.
    pub subject: Subject,
    /// A dump's data, still packed in seven-bit bytes. A request has none.
    pub data: Option<&'a [u8]>,
}

/// Which memory of which unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subject {
    /// The MIDI channel that stands for the device.
    pub channel: Index<16>,
    /// The name of the kind of memory.
    pub module: [u8; 8],
    /// Which memory of that kind.
    pub number: u16,
}

impl Subject {
    /// The data number of a console's current settings, and of its first input.
    const CURRENT: u16 = 512;
    /// The data number of a console's first mix bus.
    const FIRST_OUTPUT: u16 = 768;

    /// The part of the unit that a console would have by this name and number.
    pub fn memory(self) -> Result<Memory, Invalid> {
        let eq =
            |side, first| Some(Memory::Eq(side, Channel::new(self.number.checked_sub(first)?)?));
        let memory = match (&self.module, self.number) {
            (b"SCENE___", Self::CURRENT) => Some(Memory::Scene),
            (b"MIXERSET", Self::CURRENT) => Some(Memory::Setup),
            (b"INEQ____", _) => eq(Side::Input, Self::CURRENT),
            (b"OUTEQ___", _) => eq(Side::Output, Self::FIRST_OUTPUT),
            _ => None,
        };
        let problem = "there are only SCENE___ 512, MIXERSET 512, INEQ____ 512 to 575 and \
                       OUTEQ___ 768 to 831";
        memory.ok_or(Invalid::Malformed { command: "BULK DUMP", problem })
    }
}

/// The valid dump or request of Haasbox's own that `message` is, if it is one.
pub fn own(message: &[u8]) -> Option<Bulk<'_>> {
    read(super::body(message).ok()?).ok()?.filter(|bulk| bulk.is_own)
}

/// Reads what stands between F0 and F7, if it has a bulk header.
pub(super) fn read(body: &[u8]) -> Result<Option<Bulk<'_>>, Invalid> {
    let &[id @ (OWN_ID | YAMAHA_ID), kind, GROUP, ref rest @ ..] = body else { return Ok(None) };
    let (mut fields, is_dump) = match (kind & 0xF0, rest) {
        (REQUEST, [MODEL, named @ ..]) => {
            (Fields::new("BULK DUMP REQUEST", body.len() + 2, named), false)
        }
        (DUMP, &[high, low, MODEL, ref named @ .., given]) => {
            let fields = Fields::new("BULK DUMP", body.len() + 2, named);
            let counted = &rest[2..rest.len() - 1];
            if usize::from(number([high, low])) != counted.len() {
                return Err(fields.malformed("its byte count is wrong"));
            } else if given != checksum(counted) {
                return Err(fields.malformed("its checksum is wrong"));
            }
            (fields, true)
        }
        _ => return Ok(None),
    };
    let channel = Index::new(kind & 0x0F).unwrap_or(Index::FIRST);
    let subject = Subject { channel, module: fields.bytes()?, number: number(fields.bytes()?) };
    let data = is_dump.then(|| fields.rest());
    fields.finish(false)?;
    Ok(Some(Bulk { is_own: id == OWN_ID, subject, data }))
}

/// Unlike the other dialects' numbers, these have their high byte first.
fn number([high, low]: [u8; 2]) -> u16 {
    u16::from(high) << 7 | u16::from(low)
}

fn checksum(counted: &[u8]) -> u8 {
    counted.iter().fold(0_u8, |sum, &byte| sum.wrapping_sub(byte)) & 0x7F
}

impl fmt::Display for Bulk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Subject { channel, module, number } = self.subject;
        let name = if self.data.is_some() { "BULK DUMP" } else { "BULK DUMP REQUEST" };
        let owner = if self.is_own { "Haasbox" } else { "Yamaha CL" };
        write!(f, "{name} of {owner} {} {number} on channel {channel}", module.escape_ascii())?;
        self.data.map_or(Ok(()), |data| write!(f, ": {} bytes, checksum good", data.len()))
    }
}
