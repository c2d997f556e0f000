//! The TiMax2 command set as a dialect.

use std::net::SocketAddr;

use haasbox_unit::{Event, Query, SampleRate, Time};

use super::{Subscribers, answer, decode, explain_reply, notification};
use crate::words::Words;
use crate::{Asking, DecodeError, Decoded, Dialect, Direction, Responder};

pub(crate) struct Timax;

impl Dialect for Timax {
    fn decode(&self, message: &[u8], rate: SampleRate) -> Result<Decoded, DecodeError> {
        Ok(Decoded::Request(decode(message, rate)?))
    }

    fn explain(&self, message: &[u8], rate: SampleRate) -> Result<String, DecodeError> {
        match decode(message, rate) {
            Ok(request) => Ok(format!("{}  # TiMax", Words(&request.command))),
            Err(invalid) => explain_reply(message).ok_or(invalid.into()),
        }
    }

    fn transcribe(&self, message: &[u8], direction: Direction) -> Option<String> {
        // A reply begins with the code of its question, so one that comes in is a faulty question.
        (direction == Direction::Out).then(|| explain_reply(message))?
    }

    fn responder(&self) -> Option<Box<dyn Responder>> {
        Some(Box::new(Subscribers::default()))
    }
}

impl Responder for Subscribers {
    fn answer(&mut self, query: Query, asking: &Asking<'_>) -> Vec<Vec<u8>> {
        let &Asking { asker, time, snapshot, diagnostics } = asking;
        match (query, asker) {
            (Query::Updates { everything }, Some(asker)) => {
                self.update(asker, everything, time, snapshot, diagnostics)
            }
            (Query::EndUpdates, Some(asker)) => {
                self.end(asker);
                Vec::new()
            }
            _ => answer(query, snapshot, diagnostics),
        }
    }

    fn notify(&self, event: &Event, time: Time) -> Vec<(SocketAddr, Vec<u8>)> {
        let Some(message) = notification(event) else { return Vec::new() };
        self.addresses(time).map(|subscriber| (subscriber, message.clone())).collect()
    }
}
