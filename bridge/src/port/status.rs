//! How each port is doing, for the user to see.

use std::net::SocketAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use haasbox_protocol::Wire;

/// One port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PortStatus {
    /// What goes through it.
    pub wire: Wire,
    /// Whether it is the sending half of a MIDI port.
    pub is_output: bool,
    /// How it is doing.
    pub health: Health,
}

/// Whether a port works.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Health {
    /// The settings do not ask for it.
    Off,
    /// It is open, as this says.
    Open(String),
    /// It should be open and is not, for this reason.
    Failed(String),
}

/// What the ports' threads last found.
#[derive(Default)]
pub(super) struct Status {
    pub(super) network: Vec<PortStatus>,
    pub(super) midi: Vec<PortStatus>,
    /// Where the control port is bound, if it is open.
    pub(super) control_address: Option<SocketAddr>,
}

/// The lock is held only to copy in or out, never across a call to the system.
#[derive(Clone, Default)]
pub(super) struct SharedStatus(Arc<Mutex<Status>>);

impl SharedStatus {
    pub(super) fn lock(&self) -> MutexGuard<'_, Status> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
