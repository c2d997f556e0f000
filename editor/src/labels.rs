//! What the window calls things that both a menu and a view name.

use haasbox_unit::stage::Rig;

pub(crate) fn rig_name(rig: Rig) -> &'static str {
    match rig {
        Rig::Stereo => "Stereo",
        Rig::Surround51 => "Surround 5.1",
        Rig::Surround714 => "Surround 7.1.4",
        Rig::Proscenium => "Proscenium theatre",
        Rig::InTheRound => "In the round",
        Rig::Ring => "Ring of 64",
    }
}
