//! The reply to INQUIRY, by which software finds units.

use std::fmt;
use std::net::Ipv4Addr;

use haasbox_unit::{CHANNELS, State};

use super::count;
use super::packed::{Packed, c_string, text};
use super::structs::Inquiry;
use crate::Diagnostics;
use crate::timax::table::{GetOp, Op};

const PRODUCT: &str = "Haasbox";
pub(super) const VERSION: &str =
    concat!(env!("CARGO_PKG_VERSION_MAJOR"), ".", env!("CARGO_PKG_VERSION_MINOR"));

pub(super) fn inquiry(state: &State, diagnostics: &Diagnostics) -> Inquiry {
    Inquiry {
        address: diagnostics.own_address.map_or(0, u32::from),
        inputs: CHANNELS as u16,
        outputs: CHANNELS as u16,
        manufacturer: c_string(PRODUCT),
        product: c_string(PRODUCT),
        version: c_string(VERSION),
        // Software shows this for a unit that has no name.
        serial_number: c_string(PRODUCT),
        name: c_string(&state.device.name),
        main_disk_ready: diagnostics.disk.main_ready,
        backup_disk_ready: diagnostics.disk.backup_ready,
        has_fixed_ip: state.device.fixed_ip.is_some(),
        sender_address: diagnostics.asker_address.map_or(0, u32::from),
        show_number: state.show.number,
        show_memory: count(state.show.bytes),
        show_name: c_string(&state.show.name),
        ..Inquiry::ZERO
    }
}

/// What a unit says of itself when it is asked [`Query::Identity`](haasbox_unit::Query::Identity).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// Its name, or else its serial number.
    pub name: String,
    /// Where it can be reached.
    pub address: Ipv4Addr,
    /// What it is.
    pub product: String,
    /// The version of its software.
    pub version: String,
    /// How many inputs it has.
    pub inputs: u16,
    /// How many outputs.
    pub outputs: u16,
    /// The name of its open show, if it has one.
    pub show: Option<String>,
}

impl Identity {
    /// `None` if `datagram` is not a reply to INQUIRY.
    pub fn read(datagram: &[u8]) -> Option<Self> {
        let body = datagram.strip_prefix(&Op::Get(GetOp::Identity).row().code.to_be_bytes())?;
        // The specification does not say how long the last field, the show's name, is.
        let inquiry = Inquiry::take(&mut &[body, &Inquiry::ZERO.show_name].concat()[..])?;
        let name = Some(text(&inquiry.name)).filter(|name| !name.is_empty());
        let show = text(&inquiry.show_name);
        Some(Self {
            name: name.unwrap_or_else(|| text(&inquiry.serial_number)),
            address: inquiry.address.into(),
            product: text(&inquiry.product),
            version: text(&inquiry.version),
            inputs: inquiry.inputs,
            outputs: inquiry.outputs,
            show: (inquiry.show_number != 0 || !show.is_empty()).then_some(show),
        })
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, address, product, version, inputs, outputs, show } = self;
        write!(f, "\"{name}\" at {address}: {product} {version}, {inputs} in, {outputs} out, ")?;
        match show {
            Some(show) => write!(f, "show \"{show}\""),
            None => f.write_str("no show open"),
        }
    }
}
