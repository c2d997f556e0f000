//! What every view is given for one frame: the unit, the show, and the means to ask for changes.
//!
//! Views only read. What they ask for is carried out when the frame has been drawn.

use std::cell::RefCell;
use std::sync::Arc;

use haasbox_bridge::{Bridge, DocumentEdit, ShowDocument, UiSnapshot};
use haasbox_feed::{MatrixStatus, Remedy};
use haasbox_show::{Change, CueKey, Named, Script, ShowEdit};
use haasbox_unit::value::{Layer, Values};
use haasbox_unit::{Channel, Command, Group, Side, State};

use crate::log::Log;

pub(crate) struct UiContext<'a> {
    pub(crate) unit: &'a UiSnapshot,
    pub(crate) document: &'a ShowDocument,
    pub(crate) log: &'a Log,
    /// The document is locked during a frame, so a view may call nothing that waits.
    pub(crate) bridge: &'a Arc<Bridge>,
    /// The tracks that feed the unit through Source plugins.
    pub(crate) sources: &'a MatrixStatus,
    /// The cue that the last frame's actions added, if they added one.
    pub(crate) new_cue: Option<CueKey>,
    /// The manual changes to the mix. Without a show, no value counts as one.
    pub(crate) manual: Values,
    actions: RefCell<Vec<UiAction>>,
}

/// Something that a view has asked for.
pub(crate) enum UiAction {
    /// Runs the show rather than changes it, as GO does, so it cannot be undone.
    Operate(Command),
    Edit(DocumentEdit),
    /// Says why something that the user asked for was not done.
    Complain(String),
    DismissProblem,
    /// Does what a notice about Source plugins has offered.
    Remedy(Remedy),
}

impl<'a> UiContext<'a> {
    pub(crate) fn new(
        unit: &'a UiSnapshot,
        document: &'a ShowDocument,
        log: &'a Log,
        bridge: &'a Arc<Bridge>,
        sources: &'a MatrixStatus,
        new_cue: Option<CueKey>,
    ) -> Self {
        let layers: &[Layer] = if document.show().is_some() { &[Layer::Cue] } else { &[] };
        let manual = Values::in_layers(layers) & &unit.provenance.manual;
        Self { unit, document, log, bridge, sources, new_cue, manual, actions: RefCell::default() }
    }

    pub(crate) fn into_actions(self) -> Vec<UiAction> {
        self.actions.into_inner()
    }

    pub(crate) fn state(&self) -> &'a State {
        &self.unit.snapshot.state
    }

    /// What people call a channel, or nothing. An input that the show does not name is called after
    /// its track, or else as ADM-OSC has named it.
    pub(crate) fn name(&self, side: Side, channel: Channel) -> &'a str {
        match (self.document.name(named(side, channel)), side) {
            ("", Side::Input) => match self.sources.track(channel) {
                Some(track) if !track.name.is_empty() => &track.name,
                _ => &self.state().stage.sources[channel.index()].notes.name,
            },
            (name, _) => name,
        }
    }

    pub(crate) fn group_name(&self, group: Group) -> &'a str {
        self.document.name(Named::Group(group.index() as u8 + 1))
    }

    /// Whether no show is open and nothing can be heard.
    pub(crate) fn is_blank(&self) -> bool {
        is_blank(self.document, self.state())
    }

    /// Whether a value that `command` sets is a manual change.
    pub(crate) fn is_manual(&self, command: impl Into<Command>) -> bool {
        command.into().effect(self.state()).names_any(&self.manual)
    }

    /// The cue whose mix the unit has, apart from the manual changes, or else the set-up cue.
    pub(crate) fn current_script(&self) -> Script {
        self.document.current_script(self.state(), &self.unit.provenance)
    }

    pub(crate) fn ask(&self, action: UiAction) {
        self.actions.borrow_mut().push(action);
    }

    pub(crate) fn operate(&self, command: impl Into<Command>) {
        self.ask(UiAction::Operate(command.into()));
    }

    pub(crate) fn complain(&self, problem: impl Into<String>) {
        self.ask(UiAction::Complain(problem.into()));
    }

    pub(crate) fn edit(&self, edit: DocumentEdit) {
        self.ask(UiAction::Edit(edit));
    }

    /// Changes the show, which begins one if none is open.
    pub(crate) fn edit_show(&self, edit: ShowEdit) {
        self.edit(DocumentEdit::Show(edit));
    }

    /// An empty `name` takes the old one away.
    pub(crate) fn rename(&self, named: Named, name: String) {
        self.edit_show(ShowEdit::Name(named, name));
    }

    /// Changes the unit's values.
    pub(crate) fn make(&self, change: Change) {
        self.edit(DocumentEdit::Change(change));
    }

    /// Takes the value called `name` from `old` to `new`, by the command that `set` makes.
    pub(crate) fn change<T, C: Into<Command>>(
        &self,
        name: &str,
        old: T,
        new: T,
        set: impl Fn(T) -> C,
    ) {
        let [before, after] = [old, new].map(|value| vec![set(value).into()]);
        self.make(Change { name: name.into(), before, after });
    }
}

/// Whether no show is open and every output is off.
pub(crate) fn is_blank(document: &ShowDocument, state: &State) -> bool {
    let is_off = |output| state.mixer.strip(Side::Output, output).level.target().0 == 0.0;
    document.file().is_none() && Channel::all().all(is_off)
}

/// What a show knows a channel's name by.
pub(crate) fn named(side: Side, channel: Channel) -> Named {
    let number = channel.index() as u8 + 1;
    match side {
        Side::Input => Named::Input(number),
        Side::Output => Named::Output(number),
    }
}
