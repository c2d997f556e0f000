//! How each port is doing, for the user to see.

use haasbox_unit::MidiPort;

use super::{Port, Ports, Slot};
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

impl<P: Port> Slot<P> {
    fn health(&self) -> Health {
        match (&self.port, &self.problem) {
            (Some(port), _) => Health::Open(port.description()),
            (None, Some(problem)) => Health::Failed(problem.clone()),
            (None, None) => Health::Off,
        }
    }
}

impl Ports {
    pub(crate) fn status(&self) -> Vec<PortStatus> {
        let midi = |port: MidiPort| {
            let halves =
                [self.midi_in[port.index()].health(), self.midi_out[port.index()].health()];
            [false, true].into_iter().zip(halves).map(move |(is_output, health)| {
                let service = self.midi_service.problem.clone();
                let health = service.map_or(health, Health::Failed);
                PortStatus { wire: Wire::Midi(port), is_output, health }
            })
        };
        [(Wire::Udp, &self.control), (Wire::Osc, &self.osc), (Wire::Psn, &self.psn)]
            .into_iter()
            .map(|(wire, slot)| PortStatus { wire, is_output: false, health: slot.health() })
            .chain(MidiPort::BOTH.into_iter().flat_map(midi))
            .collect()
    }
}
