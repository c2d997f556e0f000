//! Readers for the values that several subcommands take.

use std::time::Duration;

use haasbox_protocol::words;
use haasbox_unit::{SampleRate, Time};

pub(crate) fn rate(text: &str) -> Result<SampleRate, String> {
    text.parse().ok().and_then(SampleRate::new).ok_or_else(|| {
        let (lowest, highest) = SampleRate::RANGE.into_inner();
        format!("give a rate in hertz, from {lowest} to {highest}")
    })
}

pub(crate) fn time(text: &str) -> Result<Time, words::WordsError> {
    words::parse_time(text)
}

pub(crate) fn duration(text: &str) -> Result<Duration, words::WordsError> {
    time(text).map(|time| Duration::from_millis(time.millis()))
}
