//! `haasbox decode`: any message in words, or why it is not valid.

use std::io::{self, Read};

use anyhow::{Context, Result, bail, ensure};
use haasbox_media::text;
use haasbox_protocol::script::{Line, Payload};
use haasbox_protocol::words::{self, Words, hex};
use haasbox_protocol::{DecodeError, Invalid, Service, Wire, midi, psn, service};
use haasbox_unit::{SampleRate, Time};

use crate::options;
use crate::terminal::{complain, print_lines};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Hex, with or without a source such as `udp` before it [default: lines of standard input,
    /// which may be those of a script]
    #[arg(allow_negative_numbers = true)]
    message: Vec<String>,
    /// The rate of the unit, in which a TiMax counts some delays
    #[arg(long, value_name = "HZ", default_value = "48000", value_parser = options::rate)]
    rate: SampleRate,
}

pub(crate) fn main(options: &Options) -> Result<()> {
    let mut decoder = Decoder::new(options.rate);
    if !options.message.is_empty() {
        let meaning = decoder.line(&options.message.join(" "))?;
        decoder.finish()?;
        return print_lines(meaning);
    }
    let mut bytes = Vec::new();
    io::stdin().take(text::MAX_BYTES).read_to_end(&mut bytes)?;
    let text = text::decode(&bytes).context("the input is not text; give messages in hex")?;
    let mut faults = 0;
    for (number, line) in (1..).zip(text.lines()) {
        match decoder.line(line) {
            _ if !line.trim_start().starts_with(|c| c != '#') => {}
            Ok(meaning) => print_lines(meaning)?,
            Err(error) => {
                complain(format_args!("line {number}: {error:#}"));
                faults += 1;
            }
        }
    }
    decoder.finish()?;
    ensure!(faults == 0, "{faults} of the lines could not be decoded");
    Ok(())
}

/// Reads the lines of one script, in which a MIDI message may run on from line to line.
struct Decoder {
    rate: SampleRate,
    streams: [midi::Parser; 2],
}

impl Decoder {
    fn new(rate: SampleRate) -> Self {
        Self { rate, streams: Default::default() }
    }

    fn line(&mut self, text: &str) -> Result<String> {
        let second_word = text.split_whitespace().nth(1).unwrap_or_default();
        let mut sources = Wire::ALL.map(Wire::name).into_iter().chain(["do"]);
        if sources.any(|source| source.eq_ignore_ascii_case(second_word)) {
            let Line { time, payload } = text.parse()?;
            let meaning = self.payload(&payload)?;
            let stamp = format!("{} s  ", words::seconds(time));
            return Ok(if meaning.is_empty() { meaning } else { stamp + &meaning });
        }
        match hex::parse(text.split_once('#').map_or(text, |(digits, _)| digits)) {
            Ok(bytes) => message(&bytes, self.rate),
            Err(error) if text.trim_start().starts_with(char::is_numeric) => Err(error.into()),
            Err(error) if looks_like_hex(text) => Err(error.into()),
            Err(_) => self.payload(&text.parse()?),
        }
    }

    fn payload(&mut self, payload: &Payload) -> Result<String> {
        match payload {
            Payload::Do(command) => Ok(Words(command).to_string()),
            Payload::Raw(Wire::Midi(port), bytes) => stream(&mut self.streams[port.index()], bytes),
            Payload::Raw(wire, bytes) => {
                explain(Service::on(*wire).context("no port has that name")?, bytes, self.rate)
            }
        }
    }

    fn finish(self) -> Result<()> {
        let unfinished = self.streams.into_iter().find_map(midi::Parser::finish);
        unfinished.map_or(Ok(()), |invalid| Err(invalid.into()))
    }
}

/// Whether `text` was meant as hex, so that a slip in it is reported as one.
pub(crate) fn looks_like_hex(text: &str) -> bool {
    text.split_whitespace().next().is_some_and(|first| hex::parse(first).is_ok())
}

/// Explains bytes whose source is not known, by trying each dialect that they may be in.
pub(crate) fn message(bytes: &[u8], rate: SampleRate) -> Result<String> {
    explain(&service::CONTROL, bytes, rate).or_else(|error| {
        let is_timax = match error.downcast_ref() {
            Some(Invalid::Unknown { .. }) => false,
            _ => bytes.len() >= size_of::<u32>(),
        };
        match bytes.first() {
            Some(b'/' | b'#') if !is_timax => explain(&service::OSC, bytes, rate),
            Some(_) if !is_timax && psn::is_packet(bytes) => explain(&service::PSN, bytes, rate),
            Some(0x80..) if !is_timax => whole_midi(bytes),
            // System exclusive as a host passes it on, without its F0.
            Some(_) if !is_timax && midi::explain(bytes).is_some() => midi_message(bytes),
            _ => Err(error),
        }
    })
}

fn explain(service: &Service, packet: &[u8], rate: SampleRate) -> Result<String> {
    match service.explain(packet, rate) {
        Ok(lines) => Ok(lines.join("\n")),
        Err(DecodeError::Invalid(invalid)) => Err(invalid.into()),
        Err(error) => Err(error.into()),
    }
}

fn whole_midi(bytes: &[u8]) -> Result<String> {
    let mut parser = midi::Parser::default();
    let meaning = stream(&mut parser, bytes)?;
    if let Some(invalid) = parser.finish() {
        bail!(invalid);
    }
    Ok(meaning)
}

/// A line for each message that `bytes` complete.
fn stream(parser: &mut midi::Parser, bytes: &[u8]) -> Result<String> {
    let mut meanings = Vec::new();
    for &byte in bytes {
        if let Some(message) = parser.push(byte, Time::ZERO) {
            meanings.push(message.map_err(Into::into).and_then(midi_message));
        }
    }
    Ok(meanings.into_iter().collect::<Result<Vec<_>>>()?.join("\n"))
}

fn midi_message(message: &[u8]) -> Result<String> {
    let request = midi::decode(message)?;
    let name = midi::explain(message).unwrap_or_default();
    Ok(request
        .map_or_else(|| name.clone(), |request| format!("{}  # {name}", Words(&request.command))))
}
