//! What can be asked of the document, what it needs to know of the unit, and what it tells the unit.

use haasbox_show::{CaptureScope, Change, CueKey, EditRefusal, Script, ShowEdit};
use haasbox_unit::value::{Layer, Provenance, Values};
use haasbox_unit::{Command, Control, Handoff, State, Time};

/// Something that the user does to the show, or to the values that it may come to hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum DocumentEdit {
    /// Changes the unit. Changes of one name are one step, until the gesture ends.
    Change(Change),
    /// Gives the unit any command at all, which therefore cannot be undone.
    Command(Command),
    /// The user has let go. If the gesture has changed the venue or a setting, the show now has that.
    EndGesture,
    /// Changes the show, and begins one if none is open.
    Show(ShowEdit),
    /// Keeps what is being typed for a script's actions.
    TypeActions(Script, String),
    /// Forgets that.
    RevertActions(Script),
    /// Puts into the show whatever has been typed without a mistake.
    CommitActions,
    /// Adds a cue that takes the unit to where it is now.
    Capture { key: CueKey, scope: CaptureScope, fade: Time },
    /// Puts the manual changes to the mix into a cue, or into the set-up cue.
    StoreManual(Script),
    /// Makes the show open with the mix as it is, whatever has set it.
    StoreMixInSetup,
    /// Keeps what a RESET would lose. The tuning and the settings that other equipment has changed
    /// go into the show, as on Save, and Undo will bring the manual changes back.
    PrepareForReset,
    /// Takes the manual changes to the mix back to what the show has there.
    ReleaseManual,
    /// Undoes the last step.
    Undo,
    /// Does it again.
    Redo,
    /// Takes the latest notice away.
    DismissNotice,
}

impl DocumentEdit {
    /// Whether it would mean something else in another show.
    pub(super) fn is_for_one_show(&self) -> bool {
        self.needs_latest_state() || matches!(self, Self::Show(_) | Self::TypeActions(..))
    }

    /// Whether it must see every command so far, and not a view that is a frame old.
    pub(crate) fn needs_latest_state(&self) -> bool {
        matches!(
            self,
            Self::Capture { .. }
                | Self::StoreManual(_)
                | Self::StoreMixInSetup
                | Self::PrepareForReset
                | Self::Undo
                | Self::ReleaseManual
        )
    }
}

/// Why an edit changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum DocumentError {
    #[error("{name} was not changed: {reason}")]
    Refused { name: String, reason: EditRefusal },
    #[error("Nothing has changed since the cue before, so no cue was added.")]
    NothingToCapture,
    #[error("ALL OFF has muted the mix. Press RESTORE before you capture it.")]
    AllOff,
    #[error("Another show was opened just then, so that edit was not made.")]
    Replaced,
}

/// The unit's values, and where they have come from.
#[derive(Clone, Copy)]
pub(crate) struct UnitView<'a> {
    pub(crate) state: &'a State,
    pub(crate) provenance: &'a Provenance,
}

impl UnitView<'_> {
    /// A copy of the state, as it would be but for ALL OFF.
    pub(super) fn state_without_all_off(self) -> Box<State> {
        let mut state = self.state.boxed_copy();
        self.provenance.reveal_mutes(&mut state);
        state
    }

    /// A unit in that state, on which commands can be tried.
    pub(super) fn scratch_unit(self) -> Control {
        let mut scratch = Control::default();
        drop(scratch.receive(Handoff::State(self.state_without_all_off())));
        scratch
    }

    /// The values of `layer` that must be stored to keep the manual changes.
    pub(super) fn manual(self, layer: Layer) -> Values {
        self.provenance.to_be_stored() & &Values::in_layers(&[layer])
    }
}

/// What the unit must be told because of an edit, besides any new revision of the show.
#[derive(Default)]
pub(crate) struct ToUnit {
    pub(crate) commands: Vec<Command>,
    pub(crate) provenance: Vec<(Values, Provenance)>,
}
