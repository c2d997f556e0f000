//! Replies in words. What is off, zero or flat is left out, and channels count from 1.

mod mixer;
mod notice;
mod reverb;
mod unit;

use std::fmt::Display;

use super::Identity;
use super::packed::Packed;
use super::structs::EqBand;
use crate::timax::table::{GetOp, Op, Row};
use crate::timax::units;

/// What a reply or a notification says: a summary on the first line, and a line for each detail.
/// `None` if `datagram` is neither.
pub fn explain_reply(datagram: &[u8]) -> Option<String> {
    let mut body = datagram;
    let code = u32::take(&mut body)?;
    let Ok(&Row { op: Op::Get(op), .. }) = Row::with_code(code) else {
        return notice::explain(code, body);
    };
    let Explanation { title, details } = match op {
        GetOp::Updates => return None,
        GetOp::Identity => return Some(format!("unit {}", Identity::read(datagram)?)),
        GetOp::CrosspointDelays => mixer::crosspoint_delays(&Packed::read(body)?),
        GetOp::CrosspointLevels => mixer::crosspoint_levels(&Packed::read(body)?),
        GetOp::Levels => mixer::levels(&Packed::read(body)?),
        GetOp::Eq => mixer::eq(&Packed::read(body)?),
        GetOp::Groups => mixer::groups(&Packed::read(body)?),
        GetOp::Meters => mixer::meters(&Packed::read(body)?),
        GetOp::Mutes => mixer::mutes(&Packed::read(body)?),
        GetOp::Delays => mixer::delays(&Packed::read(body)?),
        GetOp::Tracking => mixer::tracking(&Packed::read(body)?),
        GetOp::Reverb => reverb::settings(&Packed::read(body)?),
        GetOp::ReverbEq => reverb::prefilters(&Packed::read(body)?),
        GetOp::ReverbLevels => reverb::levels(&Packed::read(body)?),
        GetOp::ReverbModulation => reverb::modulator(&Packed::read(body)?),
        GetOp::ReverbOutputs => reverb::outputs(&Packed::read(body)?),
        GetOp::Directory => unit::directory(&Packed::read(body)?),
        GetOp::Disk => unit::disk(&Packed::read(body)?),
        GetOp::Modules => unit::modules(&Packed::read(body)?),
        GetOp::Playback => unit::players(&Packed::read(body)?),
        GetOp::Status => unit::status(&Packed::read(body)?),
    };
    Some(details.iter().fold(title, |text, detail| text + "\n  " + detail))
}

/// A reply in words.
struct Explanation {
    title: String,
    details: Vec<String>,
}

impl Explanation {
    fn new(title: impl Display) -> Self {
        Self { title: title.to_string(), details: Vec::new() }
    }

    fn say(&mut self, detail: impl Display) {
        self.details.push(detail.to_string());
    }

    /// Tells a value for each of some things that are numbered from `first`, such as
    /// `input 1-8 level -6 dB`. Neighbours that agree share a line, and `None` has none.
    fn runs(&mut self, noun: &str, first: u64, values: impl IntoIterator<Item = Option<String>>) {
        let numbered: Vec<_> = (first..).zip(values).collect();
        for run in numbered.chunk_by(|(_, one), (_, next)| one == next) {
            match run {
                [(only, Some(value))] => self.say(format_args!("{noun} {only} {value}")),
                [(from, Some(value)), .., (to, _)] => {
                    self.say(format_args!("{noun} {from}-{to} {value}"))
                }
                _ => {}
            }
        }
    }

    /// As [`Explanation::runs`] from 1, for amplitudes.
    fn levels(&mut self, noun: &str, what: &str, amplitudes: impl IntoIterator<Item = u16>) {
        let say = |amplitude| (amplitude != 0).then(|| format!("{what} {}", level(amplitude)));
        self.runs(noun, 1, amplitudes.into_iter().map(say));
    }

    /// As [`Explanation::runs`] from 1, for switches.
    fn flags(&mut self, noun: &str, what: &str, flags: impl IntoIterator<Item = bool>) {
        self.runs(noun, 1, flags.into_iter().map(|on| on.then(|| what.to_owned())));
    }

    /// Ends the title with `nothing` if there is no detail.
    fn or(mut self, nothing: &str) -> Self {
        if self.details.is_empty() {
            self.title = format!("{}: {nothing}", self.title);
        }
        self
    }
}

fn level(amplitude: u16) -> String {
    if amplitude == 0 { "off".into() } else { format!("{} dB", units::decibels(amplitude).0) }
}

fn on_or_off(on: bool) -> &'static str {
    if on { "on" } else { "off" }
}

fn bits(flags: u64) -> impl Iterator<Item = bool> {
    (0..u64::BITS).map(move |bit| flags >> bit & 1 == 1)
}

/// `None` for a band that is not in use.
fn band(&EqBand { kind, gain, frequency, width, .. }: &EqBand) -> Option<String> {
    const KINDS: [&str; 7] =
        ["bell", "low shelf", "high shelf", "low pass", "high pass", "notch", "band pass"];
    let kind = KINDS.get(usize::from(kind)).unwrap_or(&"unknown type");
    let (hertz, decibels) = (f64::from(frequency) / 100.0, f64::from(gain) / 10.0);
    let octaves = f64::from(width) / 1000.0;
    (frequency != 0).then(|| format!("{kind} {hertz} Hz, {decibels} dB, {octaves} octaves"))
}
