//! `haasbox discover`: sends a TiMax INQUIRY, and lists who answers.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use haasbox_bridge::{SendError, TIMAX_PORT};
use haasbox_protocol::timax;
use haasbox_unit::{Query, SampleRate};
use if_addrs::IfAddr;

use crate::terminal::{print_line, warn};
use crate::{network, options};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Ask only here; may be repeated [default: this computer, and a broadcast on each network]
    #[arg(long, value_name = "HOST[:PORT]", value_parser = network::address)]
    to: Vec<SocketAddr>,
    /// How long to wait for answers
    #[arg(long, value_name = "S", default_value = "1", value_parser = options::duration)]
    wait: Duration,
}

pub(crate) fn main(options: &Options) -> Result<()> {
    let targets = if options.to.is_empty() { everywhere()? } else { options.to.clone() };
    let inquiry = timax::encode(&Query::Identity.into(), SampleRate::HZ_48000)
        .context("the TiMax command set has no inquiry")?;
    let socket = network::socket_for(&targets)?;
    socket.set_broadcast(true)?;
    for target in &targets {
        if let Err(error) = socket.send_to(&inquiry, target).map_err(SendError) {
            warn(format_args!("cannot ask {target}: {error}"));
        }
    }

    let (deadline, mut found) = (Instant::now() + options.wait, HashSet::new());
    loop {
        let (reply, unit) = match network::receive(&socket, deadline) {
            Ok(Some(datagram)) => datagram,
            Ok(None) => break,
            // Windows reports here that nothing listens at one of the addresses.
            Err(error) if error.kind() == ErrorKind::ConnectionReset => continue,
            Err(error) => return Err(error).context("cannot hear the answers"),
        };

        if let Some(identity) = timax::Identity::read(&reply).filter(|_| found.insert(unit)) {
            print_line(format_args!("{unit}  {identity}"))?;
        }
    }
    ensure!(
        !found.is_empty(),
        "no unit answered. A Haasbox on another computer is found only once its settings name an \
         interface; where broadcasts are blocked, use --to"
    );
    Ok(())
}

fn everywhere() -> Result<Vec<SocketAddr>> {
    let interfaces = if_addrs::get_if_addrs().context("cannot list the networks; use --to")?;
    let broadcasts = interfaces.into_iter().filter_map(|interface| match interface.addr {
        IfAddr::V4(subnet) if !subnet.is_loopback() => subnet.broadcast,
        _ => None,
    });
    Ok(broadcasts.map(|host| (host, TIMAX_PORT).into()).chain([network::own_unit()?]).collect())
}
