//! Holds the TiMax codec's place: every datagram is unknown.
#![allow(missing_docs, clippy::all)]
use super::{Facts, Invalid};
use haasbox_unit::{Event, Query, Request, SampleRate, Snapshot, Time};
use std::net::SocketAddr;
pub fn decode(_: &[u8], _: SampleRate) -> Result<Request, Invalid> {
    Err(Invalid::Unknown { dialect: "TiMax", code: 0 })
}
pub fn answer(_: Query, _: &Snapshot, _: &Facts) -> Vec<Vec<u8>> {
    Vec::new()
}
pub fn notification(_: &Event) -> Option<Vec<u8>> {
    None
}
pub fn explain_reply(_: &[u8]) -> Option<String> {
    None
}
#[derive(Default)]
pub struct Subscribers {}
impl Subscribers {
    pub fn update(
        &mut self,
        _: SocketAddr,
        _: bool,
        _: Time,
        _: &Snapshot,
        _: &Facts,
    ) -> Vec<Vec<u8>> {
        Vec::new()
    }
    pub fn end(&mut self, _: SocketAddr) {}
    pub fn addresses(&self, _: Time) -> impl Iterator<Item = SocketAddr> {
        std::iter::empty()
    }
}
