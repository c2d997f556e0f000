//! The TiMax2 Ethernet command set: one command in each datagram, and structs in reply.
//!
//! The specification does not give the widths of most fields. Every layout, known or assumed, is a
//! line of `table.rs`, and nothing else here knows how wide a command's field is.

mod band;
mod commands;
mod dialect;
mod encoding;
mod fields;
mod layout;
mod notification;
mod replies;
mod subscribers;
mod table;
mod units;

use haasbox_unit::{Command, Request, SampleRate};
pub use notification::notification;
pub use replies::{Identity, answer, explain_reply};
pub use subscribers::Subscribers;

pub(crate) use self::dialect::Timax;
use self::fields::Fields;
use self::layout::{Layout, Mismatch};
use self::table::Row;
use crate::Invalid;

/// What some clients put before the code.
const PREFIX: [u8; 2] = [0x7D, 0x00];

/// Reads a datagram that was sent to a unit which runs at `rate`.
pub fn decode(datagram: &[u8], rate: SampleRate) -> Result<Request, Invalid> {
    let message = datagram.strip_prefix(&PREFIX).unwrap_or(datagram);
    let (&code, body) = message
        .split_first_chunk()
        .ok_or(Invalid::Length { command: "a TiMax2 command", length: datagram.len() })?;
    let row = Row::with_code(u32::from_be_bytes(code))?;
    // A sender that pads may or may not count the prefix.
    let is_padded = [datagram, message].iter().any(|bytes| bytes.len().is_multiple_of(4));

    // The fault worth telling is that of the first layout that came closest.
    let (mut bad_field, mut bad_constant) = (None, None);
    for layout in Layout::all_of(row) {
        match layout.split(body, is_padded) {
            Ok(values) => match commands::read(row.op, Fields::new(row, code[3], &values, rate)) {
                Ok(command) => return Ok(command.into()),
                Err(invalid) => bad_field = bad_field.or(Some(invalid)),
            },
            Err(Mismatch::Constant(problem)) => {
                bad_constant =
                    bad_constant.or(Some(Invalid::Malformed { command: row.name, problem }));
            }
            Err(Mismatch::Length) => {}
        }
    }
    let bad_length = Invalid::Length { command: row.name, length: datagram.len() };
    Err(bad_field.or(bad_constant).unwrap_or(bad_length))
}

/// The datagram that gives `command` to a unit which runs at `rate`, with each value rounded to the
/// protocol's unit. `None` if no single TiMax2 command says it.
pub fn encode(command: &Command, rate: SampleRate) -> Option<Vec<u8>> {
    let encoding = commands::write(command, units::reported_rate(rate))?;
    let row = encoding.op.row();
    let layout = Layout::all_of(row).next()?;
    let body = layout.join(&encoding.values)?;
    // Reading it back applies each field's range, so that those stand in one place.
    let values = layout.split(&body, false).ok()?;
    commands::read(row.op, Fields::new(row, encoding.channel, &values, rate)).ok()?;
    Some([&(row.code | u32::from(encoding.channel)).to_be_bytes()[..], &body].concat())
}
