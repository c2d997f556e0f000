//! What each command means: a file for each family, with both directions side by side.

mod clock;
mod device;
mod eq;
mod group;
mod image;
mod mix;
mod playback;
mod query;
mod reverb;
mod show;

use haasbox_unit::{Command, SampleRate};
pub(super) use query::{PAGE, page_start};

use super::encoding::Encoding;
use super::fields::{Fields, Read};
use super::table::Op;

pub(super) fn read(op: Op, mut fields: Fields) -> Read<Command> {
    let fields = &mut fields;
    match op {
        Op::Device(op) => device::read(op, fields),
        Op::Mix(op) => mix::read(op, fields).map(Command::from),
        Op::Image(op) => image::read(op, fields).map(Command::from),
        Op::Group(op) => group::read(op, fields).map(Command::from),
        Op::Eq(op) => eq::read(op, fields).map(Command::from),
        Op::Show(op) => show::read(op, fields).map(Command::from),
        Op::Clock(op) => clock::read(op, fields).map(Command::from),
        Op::Playback(op) => playback::read(op, fields).map(Command::from),
        Op::Get(op) => query::read(op, fields).map(Command::from),
        Op::Reverb(op) => reverb::read(op, fields).map(Command::from),
        Op::Engine(op) => reverb::read_change(op, fields).map(Command::from),
    }
}

/// `rate` is one that a unit reports.
pub(super) fn write(command: &Command, rate: SampleRate) -> Option<Encoding> {
    match command {
        Command::Device(command) => device::write(command),
        Command::Mix(command) => mix::write(command),
        Command::Image(command) => image::write(command),
        Command::Group(command) => group::write(command),
        Command::Eq(command) => eq::write(command, rate),
        Command::Show(command) => show::write(command),
        Command::Clock(command) => clock::write(command),
        Command::Playback(command) => playback::write(command),
        Command::Query(query) => query::write(*query),
        Command::Reverb(command) => reverb::write(command, rate),
        _ => None,
    }
}
