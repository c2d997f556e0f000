//! Shows to start from.

use haasbox_protocol::words::Words;
use haasbox_unit::stage::{Rig, StageCommand};

use haasbox_show::UNTITLED;

#[derive(Clone, Copy)]
pub(crate) enum Preset {
    Empty,
    /// Each input goes to the output of the same number.
    Straight,
    /// A rig with its outputs and every input up, and input 1 placed in it.
    Rig(Rig),
}

impl Preset {
    /// The show's text.
    pub(super) fn text(self) -> String {
        let top = format!("format = 1\nname = \"{UNTITLED}\"\n");
        match self {
            Self::Empty => top,
            Self::Straight => top + "\n[setup]\ndo = [\"matrix diagonal\"]\n",
            Self::Rig(rig) => {
                let words = Words(&StageCommand::Rig(Some(rig)).into()).to_string();
                let outputs = rig.speakers().iter().rposition(Option::is_some).unwrap_or(0) + 1;
                let ahead = if rig == Rig::Proscenium { 8 } else { 2 };
                format!(
                    "{top}rig = \"{}\"\n\n[setup]\ndo = [\n  \"output 1-{outputs} level 0 dB\",\n  \
                     \"input all level 0 dB\",\n  \"input 1 at 0 {ahead} 0\",\n]\n",
                    words.trim_start_matches("rig ")
                )
            }
        }
    }
}
