//! Haasbox's own bulk dumps. They hold the text of a saved state, for one part of the unit.

use haasbox_unit::{Handoff, Memory, Origin};

use super::Router;
use super::incoming::Pending;
use crate::message::Destination;
use crate::report::Verdict;
use crate::saved;
use haasbox_protocol::midi::bulk::{self, Bulk, Subject};

/// A dump to be made from the next snapshot.
pub(super) struct DumpRequest {
    origin: Origin,
    subject: Subject,
    memory: Memory,
}

impl Router {
    /// Deals with `message` if it is a dump or a request of Haasbox's own.
    pub(super) fn take_bulk(&mut self, origin: Origin, message: &[u8]) -> Option<Verdict> {
        let Bulk { subject, data, .. } = bulk::own(message)?;
        let listens_to = self.snapshot.state.device.settings.midi_channel;
        if listens_to.is_some_and(|only| only != subject.channel) {
            return Some(Verdict::Ignored);
        }
        let taken = subject.memory().map_err(Verdict::Invalid).and_then(|memory| match data {
            Some(data) => self.take_block(subject, memory, data),
            None => {
                self.ask(Pending::Dump(DumpRequest { origin, subject, memory }));
                Ok(())
            }
        });
        Some(taken.err().unwrap_or(Verdict::Applied))
    }

    /// Nothing changes until the last block has come and the whole has been read.
    fn take_block(&mut self, subject: Subject, memory: Memory, data: &[u8]) -> Result<(), Verdict> {
        if let Some(contents) = self.assembly.add(subject, data).map_err(Verdict::Invalid)? {
            let unit = saved::read(&String::from_utf8_lossy(&contents))
                .map_err(|error| Verdict::Unread(error.to_string()))?;
            self.deliver(Handoff::Memory(memory, unit.into_state()));
        }
        Ok(())
    }

    pub(super) fn send_dumps(&mut self) {
        for (time, request) in std::mem::take(&mut self.dump_requests) {
            let text = saved::write(&self.snapshot.state.commands_of(request.memory));
            let back = self.way_back(request.origin).unwrap_or(Destination::Log);
            for block in bulk::dump(request.subject, text.as_bytes()) {
                self.send(time, back, block);
            }
        }
    }
}
