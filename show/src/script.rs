//! Script files, whose lines are those of [`haasbox_protocol::script`].

use std::path::Path;

use haasbox_media::text;
use haasbox_protocol::script::{self, Line, ScriptError};

/// The events of a script file with their line numbers, in order of time and then of line.
///
/// # Errors
/// If the file, or any line of it, cannot be read. The message names the file and the first few
/// such lines.
pub fn read(path: &Path) -> Result<Vec<(usize, Line)>, ScriptError> {
    script::parse(path, &text::read(path).map_err(ScriptError::of)?)
}
