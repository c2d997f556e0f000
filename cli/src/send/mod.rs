//! `haasbox send`: one command to a Haasbox or to the hardware, and its replies in words.

mod midi_port;

use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use haasbox_bridge::SendError;
use haasbox_protocol::script::Payload;
use haasbox_protocol::words::hex::{self, Hex};
use haasbox_protocol::words::{self, Words};
use haasbox_protocol::{midi, timax};
use haasbox_unit::show::ShowCommand;
use haasbox_unit::{Command, Query, SampleRate};

use crate::terminal::{self, print_line, print_lines};
use crate::{decode, network, options};

/// How long a reply that is due may take.
const REPLY_TIMEOUT: Duration = Duration::from_secs(3);
/// The same, for a reply that comes only once a show has been read.
const OPENING_TIMEOUT: Duration = Duration::from_secs(20);
/// How long to listen for a reply that may not come, or for the rest of one in several parts.
const LINGER: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Plain words, or bytes in hex
    #[arg(required = true, allow_negative_numbers = true)]
    message: Vec<String>,
    /// The unit's UDP control port [default: that of this computer]
    #[arg(long, value_name = "HOST[:PORT]", value_parser = network::address)]
    to: Option<SocketAddr>,
    /// Send to the MIDI port whose name contains this, instead
    #[arg(long, value_name = "NAME", conflicts_with = "to")]
    midi: Option<String>,
    /// What the words are sent as [default: words, or midi with --midi]
    #[arg(long = "as", value_enum)]
    dialect: Option<Dialect>,
    /// The device ID in MIDI messages; 127 is every device
    #[arg(long, value_name = "N", default_value_t = 127)]
    #[arg(value_parser = clap::value_parser!(u8).range(0..=127))]
    device_id: u8,
    /// The rate of the unit, in which a TiMax counts some delays
    #[arg(long, value_name = "HZ", default_value = "48000", value_parser = options::rate)]
    rate: SampleRate,
    /// Listen for replies this long [default: until they have come]
    #[arg(long, value_name = "S", value_parser = options::duration)]
    wait: Option<Duration>,
    /// Print the bytes, and send nothing
    #[arg(long)]
    print: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Dialect {
    /// Plain words, which only a Haasbox takes
    Words,
    /// A TiMax2 Ethernet command
    Timax,
    /// An AudioBox, MIDI Show Control or plain MIDI message
    #[value(aliases = ["audiobox", "msc"])]
    Midi,
}

pub(crate) fn main(options: &Options) -> Result<()> {
    let bytes = options.bytes()?;
    if options.print {
        return print_line(Hex(&bytes));
    }
    match &options.midi {
        Some(name) => {
            let replies = midi_port::exchange(name, &bytes, options.wait.unwrap_or(LINGER))?;
            for reply in replies {
                options.print_reply(&reply)?;
            }
            Ok(())
        }
        None => {
            let to = options.to.map_or_else(network::own_unit, Ok)?;
            options.exchange(to, &bytes).map_err(|error| {
                match error.downcast_ref().map(io::Error::kind) {
                    Some(ErrorKind::ConnectionRefused | ErrorKind::ConnectionReset) => {
                        anyhow!("nothing listens on {to}; start a unit, or name one with --to")
                    }
                    _ => error,
                }
            })
        }
    }
}

impl Options {
    fn bytes(&self) -> Result<Vec<u8>> {
        let text = self.message.join(" ");
        let bytes = match text.parse() {
            Ok(Payload::Do(command)) => self.encode(&command)?,
            Ok(Payload::Raw(_, bytes)) => bytes,
            Err(_) if decode::looks_like_hex(&text) => hex::parse(&text)?,
            Err(error) => bail!(error),
        };
        let is_midi = matches!(self.dialect, Some(Dialect::Midi));
        ensure!(
            !is_midi
                || self.print
                || self.midi.is_some()
                || midi::unwrap_datagram(&bytes).is_some(),
            "only system exclusive travels over UDP; name a MIDI port with --midi"
        );
        Ok(bytes)
    }

    fn encode(&self, command: &Command) -> Result<Vec<u8>> {
        let lacks = |dialect| format!("no single {dialect} message says \"{}\"", Words(command));
        match (self.dialect, &self.midi) {
            (Some(Dialect::Midi), _) | (None, Some(_)) => {
                midi::encode(command, self.device_id).with_context(|| lacks("MIDI"))
            }
            (Some(_), Some(_)) => bail!("a MIDI port takes only --as midi"),
            (Some(Dialect::Timax), None) => {
                timax::encode(command, self.rate).with_context(|| lacks("TiMax"))
            }
            (Some(Dialect::Words) | None, None) => {
                Ok([words::DATAGRAM_PREFIX, Words(command).to_string().as_bytes()].concat())
            }
        }
    }

    fn exchange(&self, to: SocketAddr, bytes: &[u8]) -> Result<()> {
        let socket = network::socket_for(&[to])?;
        socket.connect(to).map_err(SendError).with_context(|| format!("cannot reach {to}"))?;
        socket.send(bytes).map_err(SendError).with_context(|| format!("cannot send to {to}"))?;
        let sent = Instant::now();
        let receive = |wait| {
            let deadline = self.wait.map_or(Instant::now() + wait, |wait| sent + wait);
            network::receive(&socket, deadline).map(|reply| reply.map(|(bytes, _)| bytes))
        };
        let silence = || format!("no answer from {to}");

        let words = bytes.strip_prefix(words::DATAGRAM_PREFIX).map(String::from_utf8_lossy);
        let command = match &words {
            Some(text) => words::parse(text).ok(),
            None => timax::decode(bytes, self.rate).ok().map(|request| request.command),
        };
        let mut is_due = matches!(command, Some(Command::Query(query)) if has_answer(query));
        if words.is_some() {
            let opens_show = matches!(command, Some(Command::Show(ShowCommand::OpenShow(_))));
            let timeout = if opens_show { OPENING_TIMEOUT } else { REPLY_TIMEOUT };
            let verdict = network::receive(&socket, sent + timeout)?
                .with_context(|| format!("{}; a TiMax needs --as timax", silence()))?;
            match String::from_utf8_lossy(&verdict.0).as_ref() {
                "ok" if is_due => {}
                verdict @ ("ok" | "ignored") => print_line(verdict)?,
                verdict => bail!("{verdict}"),
            }
            if self.wait.is_none() && !matches!(command, Some(Command::Query(_))) {
                return Ok(());
            }
        }
        while !terminal::is_closed()
            && let Some(reply) = receive(if is_due { REPLY_TIMEOUT } else { LINGER })?
        {
            is_due = false;
            self.print_reply(&reply)?;
        }
        ensure!(!is_due, silence());
        Ok(())
    }

    fn print_reply(&self, reply: &[u8]) -> Result<()> {
        let meaning =
            timax::explain_reply(reply).or_else(|| decode::message(reply, self.rate).ok());
        print_lines(meaning.unwrap_or_else(|| Hex(reply).to_string()))
    }
}

/// Whether a reply is certain to come. Updates are sent only when something changes.
fn has_answer(query: Query) -> bool {
    !matches!(query, Query::EndUpdates | Query::Updates { everything: false })
}
