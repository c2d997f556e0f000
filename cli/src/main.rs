//! The `haasbox` program. Each subcommand is a module with its `Options` and its `main`.

// `println!` passes control characters on, and panics on a closed pipe. Use `terminal` instead.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod audio_options;
mod check;
mod decode;
mod demo;
mod devices;
mod discover;
mod edit;
mod export;
mod import;
mod live;
mod network;
mod options;
mod overwrite;
mod render;
mod run;
mod send;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

/// A theatre delay matrix that answers to TiMax, AudioBox and MIDI Show Control commands.
#[derive(Parser)]
#[command(name = "haasbox", version)]
enum Program {
    /// Play a script or a show through the unit, offline, into a WAV file
    Render(render::Options),
    /// Run the unit live, and print every message that it hears and sends
    Run(run::Options),
    /// Run the unit live, with the editor in a window
    Edit(edit::Options),
    /// List the sound devices that `run` and `edit` can use
    Devices,
    /// Send plain words or hex to a unit, and print its replies
    Send(send::Options),
    /// Explain a message, or say why it is not valid
    Decode(decode::Options),
    /// List the units that answer on the network
    Discover(discover::Options),
    /// List every mistake in a show file, and the audio that it lacks
    Check(check::Options),
    /// Make a show from CSV sheets of cues or loudspeakers, or a script from a MIDI file
    Import(import::Options),
    /// Make a DAW project that is ready to play, from a show and a folder of stems
    #[command(subcommand)]
    Export(export::Target),
    /// Write out the built-in show with its sounds, and render it for headphones
    Demo(demo::Options),
}

impl Program {
    fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Render(options) => render::main(&options),
            Self::Run(options) => run::main(&options),
            Self::Edit(options) => edit::main(&options),
            Self::Devices => devices::main(),
            Self::Send(options) => send::main(&options),
            Self::Decode(options) => decode::main(&options),
            Self::Check(options) => check::main(&options),
            Self::Import(options) => import::main(&options),
            Self::Export(target) => export::main(target),
            Self::Discover(options) => discover::main(&options),
            Self::Demo(options) => demo::main(&options),
        }
    }
}

fn main() -> ExitCode {
    match Program::try_parse().map(Program::run) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(error)) => {
            terminal::complain(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
        // Clap quotes the arguments that it rejects, and would print them as they are.
        Err(usage) if usage.use_stderr() => {
            terminal::complain(&usage);
            ExitCode::from(usage.exit_code() as u8)
        }
        Err(help) => help.exit(),
    }
}
