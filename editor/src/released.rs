//! What release 0.1 offered a host, and the editor no longer needs: the bridge now keeps unsaved
//! work itself, in the text that it saves.

#[doc(hidden)]
pub use haasbox_bridge::UnsavedChanges as Loose;
use haasbox_bridge::{Bridge, UiSnapshot, UnsavedChanges};

use crate::Host;

/// What a host that keeps a summary of unsaved work was last told.
#[derive(Default)]
pub(crate) struct UnsavedSummary(Option<UnsavedChanges>);

impl UnsavedSummary {
    /// Takes any summary that the host has loaded from a project, and gives it the present one.
    pub(crate) fn exchange(&mut self, host: &mut dyn Host, bridge: &Bridge, unit: &UiSnapshot) {
        let kept = host.loose();
        if kept.is_loaded() {
            bridge.restore_unsaved(kept, host.take_draft().as_deref());
            self.0 = None;
        }
        let summary = bridge.document().unsaved_changes(&unit.provenance);
        if self.0.replace(summary) != Some(summary) {
            host.keep_loose(summary);
        }
    }
}
