//! Plain words, scripts and text files.

#[path = "../common/mod.rs"]
mod common;
mod files;
mod manual;
mod meaning;
mod print_all;
mod printing;
mod round_trips;

use haasbox_protocol::words::{self, Words};
use haasbox_unit::Command;

#[track_caller]
fn parse(text: &str) -> Command {
    words::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
fn error(text: &str) -> String {
    words::parse(text).expect_err(text).to_string()
}

fn print(command: &Command) -> String {
    Words(command).to_string()
}
