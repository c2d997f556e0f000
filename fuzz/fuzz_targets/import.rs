//! A file for `haasbox import`, as either kind of sheet and as a MIDI file.

#![no_main]
#![allow(dead_code, reason = "these modules are the program's own, and it uses the rest")]

#[path = "../../cli/src/import/cues.rs"]
mod cues;
#[path = "../../cli/src/import/midi_file.rs"]
mod midi_file;
#[path = "../../cli/src/import/number.rs"]
mod number;
#[path = "../../cli/src/import/sheet.rs"]
mod sheet;
#[path = "../../cli/src/import/speakers.rs"]
mod speakers;

use haasbox_media::text;
use haasbox_show::ShowEditor;
use sheet::Sheet;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = midi_file::script(bytes);
    let (text, mut show) = (text::decode(bytes).unwrap_or_default(), ShowEditor::new("Fuzz"));
    if let Some(sheet) = Sheet::find(&text, speakers::COLUMNS, &["x", "y"]) {
        speakers::add(&sheet, &mut show);
    }
    if let Some(sheet) = Sheet::find(&text, cues::COLUMNS, &["number"]) {
        cues::add(&sheet, &mut show);
    }
    let _ = show.check();
});
