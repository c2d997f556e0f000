//! Readers for the values that several subcommands take.

use std::time::Duration;

use haasbox_protocol::words;
use haasbox_unit::{SampleRate, Time};

#[derive(Debug, thiserror::Error)]
#[error("give a rate in hertz, from {} to {}", SampleRate::RANGE.start(), SampleRate::RANGE.end())]
pub(crate) struct RateError;

pub(crate) fn rate(text: &str) -> Result<SampleRate, RateError> {
    text.parse().ok().and_then(SampleRate::new).ok_or(RateError)
}

pub(crate) fn time(text: &str) -> Result<Time, words::WordsError> {
    words::parse_time(text)
}

pub(crate) fn duration(text: &str) -> Result<Duration, words::WordsError> {
    time(text).map(|time| Duration::from_millis(time.millis()))
}
