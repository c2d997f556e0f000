//! Text in any encoding, as the lines of a script and as the plain words of a saved project.

#![no_main]

use haasbox_media::text;
use haasbox_protocol::script::Line;
use haasbox_protocol::words;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = text::decode(bytes).unwrap_or_default();
    for line in text.lines().filter_map(|line| line.parse::<Line>().ok()) {
        line.to_string().parse::<Line>().expect("a line should read back");
    }
    let commands = text.lines().map(|line| words::parse(line).map_err(|error| error.to_string()));
    haasbox_fuzz::survive(commands.flatten().map(Into::into));
});
