//! The unit as a JACK client, joined one to one to the sound card's channels.

use anyhow::{Context, Result, ensure};
use haasbox_unit::{Channel, SampleRate};
use jack::contrib::ClosureProcessHandler;
use jack::{
    AudioIn, AudioOut, Client, ClientOptions, Control, Port, PortFlags, PortSpec, ProcessScope,
};

use super::{MAX_FRAMES, Processor, Stream};

pub(super) fn start(processor_at: impl FnOnce(SampleRate) -> Processor) -> Result<Stream> {
    let opened = Client::new("Haasbox", ClientOptions::NO_START_SERVER);
    ensure!(!matches!(opened, Err(jack::Error::LibraryError(_))), "JACK is not installed");
    // The JACK library would print five lines for each attempt to reach a server that has gone.
    jack::set_logger(jack::LoggerType::None);
    let (client, _) = opened.ok().context("no JACK server answers")?;
    let hertz = client.sample_rate();
    let rate =
        SampleRate::new(hertz).with_context(|| format!("the unit cannot run at {hertz} Hz"))?;
    let inputs = register::<AudioIn>(&client, "in")?;
    let mut outputs = register::<AudioOut>(&client, "out")?;

    let mut processor = processor_at(rate);
    let handler = ClosureProcessHandler::new(move |_: &Client, scope: &ProcessScope| {
        let frames = scope.n_frames() as usize;
        for start in (0..frames).step_by(MAX_FRAMES) {
            let piece = start..frames.min(start + MAX_FRAMES);
            let channels = processor.process(piece.len(), |channels| {
                for (channel, port) in channels.iter_mut().zip(&inputs) {
                    channel[..piece.len()].copy_from_slice(&port.as_slice(scope)[piece.clone()]);
                }
            });
            for (channel, port) in channels.iter().zip(&mut outputs) {
                port.as_mut_slice(scope)[piece.clone()].copy_from_slice(&channel[..piece.len()]);
            }
        }
        Control::Continue
    });
    let active = client.activate_async((), handler).context("JACK would not start the client")?;
    connect(active.as_client())?;
    let description = format!("the JACK client \"{}\"", active.as_client().name());
    Ok(Stream { rate, description, _handle: Box::new(active) })
}

fn register<S: PortSpec + Default>(client: &Client, side: &str) -> Result<Vec<Port<S>>> {
    let port = |channel| client.register_port(&format!("{side}_{channel}"), S::default());
    let ports: Result<_, _> = Channel::all().map(port).collect();
    ports.context("JACK has no room for 128 more ports; raise its --port-max")
}

fn connect(client: &Client) -> Result<()> {
    let card = |direction| {
        let audio = AudioIn::default();
        let ports =
            client.ports(None, Some(audio.jack_port_type()), PortFlags::IS_PHYSICAL | direction);
        Channel::all().zip(ports)
    };
    let own = |side, channel: Channel| format!("{}:{side}_{channel}", client.name());
    let captures = card(PortFlags::IS_OUTPUT).map(|(channel, port)| (port, own("in", channel)));
    let playbacks = card(PortFlags::IS_INPUT).map(|(channel, port)| (own("out", channel), port));
    for (from, to) in captures.chain(playbacks) {
        match client.connect_ports_by_name(&from, &to) {
            // A patchbay may have been quicker.
            Ok(()) | Err(jack::Error::PortAlreadyConnected(..)) => {}
            Err(error) => return Err(error).context(format!("cannot connect {from} to {to}")),
        }
    }
    Ok(())
}
