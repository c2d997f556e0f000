//! Haasbox's own bulk dumps. They hold the text of a saved state, for one part of the unit.

use std::sync::{Arc, OnceLock};

use haasbox_protocol::Printable;
use haasbox_protocol::midi::bulk::{self, Bulk, Subject};
use haasbox_unit::{Handoff, Memory, Time};

use super::Router;
use crate::background::ShowLoader;
use crate::message::{Destination, Message};
use crate::report::Verdict;
use crate::saved;

/// A dump to be made from a snapshot.
pub(super) struct DumpRequest {
    subject: Subject,
    memory: Memory,
}

/// What a bulk message has led to.
pub(super) enum Step {
    /// It asks for a dump.
    Dump(DumpRequest),
    /// It is a block, and more are to come. Nothing changes until the whole has been read.
    Block,
    /// It was the last block. The loader is reading the whole, and leaves here why it could not.
    Restoring(Arc<OnceLock<Verdict>>),
}

impl Router {
    pub(super) fn take_bulk(&mut self, message: &[u8]) -> Result<Step, Verdict> {
        let Bulk { subject, data, .. } = bulk::own(message).ok_or(Verdict::Ignored)?;
        let listens_to = self.snapshot.state.device.settings.midi_channel;
        if listens_to.is_some_and(|only| only != subject.channel) {
            return Err(Verdict::Ignored);
        }
        let memory = subject.memory().map_err(Verdict::Invalid)?;
        let Some(data) = data else { return Ok(Step::Dump(DumpRequest { subject, memory })) };
        let Some(contents) = self.assembly.add(subject, data).map_err(Verdict::Invalid)? else {
            return Ok(Step::Block);
        };
        let failure = Arc::<OnceLock<Verdict>>::default();
        let step = Step::Restoring(Arc::clone(&failure));
        let restore =
            move |loader: &mut ShowLoader| match saved::read(&String::from_utf8_lossy(&contents)) {
                Ok(unit) => loader.deliver(Handoff::Memory(memory, unit.into_state())),
                Err(error) => drop(failure.set(Verdict::Unread(Printable(error).to_string()))),
            };
        self.load(restore, None);
        Ok(step)
    }

    /// A scene is thousands of commands to print, so the dump is written in the background.
    pub(super) fn start_dump(&mut self, time: Time, destination: Destination, dump: DumpRequest) {
        let state = self.snapshot.state.boxed_copy();
        self.background.compose(move || {
            let text = saved::write(&state.commands_of(dump.memory));
            let blocks = bulk::dump(dump.subject, text.as_bytes()).into_iter();
            blocks.map(|bytes| Message { time, destination, bytes }).collect()
        });
    }
}
