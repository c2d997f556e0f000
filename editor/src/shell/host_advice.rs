//! What a plugin's host may be doing wrong, which only the user can put right.

use std::path::Path;
use std::sync::LazyLock;

use haasbox_bridge::UiSnapshot;

const NOT_RUN: &str = "The host is not running Haasbox. Is its track too narrow, is it bypassed or \
    asleep, or is the audio device closed?";
const REAPER_KEYS: &str = "If Reaper takes Space or Backspace, turn on “Send all keyboard input to \
    plug-in” in the plugin's + menu.";

static IS_IN_REAPER: LazyLock<bool> =
    LazyLock::new(|| std::env::current_exe().is_ok_and(|program| is_reaper(&program)));

/// The advice for as long as it applies. `is_typing` is whether a text field has the keyboard.
pub(super) fn advice(unit: &UiSnapshot, is_typing: bool) -> Option<&'static str> {
    if is_typing && *IS_IN_REAPER {
        Some(REAPER_KEYS)
    } else {
        unit.lacks_blocks.then_some(NOT_RUN)
    }
}

/// The programs in which Reaper runs a plugin apart from itself also have names that begin so.
fn is_reaper(program: &Path) -> bool {
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    name.to_lowercase().starts_with("reaper")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reaper_is_known_by_its_programs_name_and_not_by_a_folders() {
        let programs =
            ["/opt/REAPER/reaper", "MacOS/REAPER", "reaper_host64.exe", "reaper/haasbox"];
        assert_eq!(programs.map(|path| is_reaper(Path::new(path))), [true, true, true, false]);
    }
}
