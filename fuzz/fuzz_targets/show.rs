//! A show file, which is run if it opens.

#![no_main]

use haasbox_protocol::words;
use haasbox_show::ShowFile;
use haasbox_unit::show::PreparedShow;
use haasbox_unit::{Control, Handoff};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(file) = ShowFile::parse(text.to_owned()) {
        let mut control = Control::default();
        drop(control.receive(Handoff::Show(Some(PreparedShow::new(file.show, 1, None)))));
        let operator = ["go", "go", "pause", "resume", "fire 1", "go off 1", "go", "reset"];
        haasbox_fuzz::survive_on(control, operator.map(|line| words::parse(line).unwrap().into()));
    }
});
