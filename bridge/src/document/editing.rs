//! What the user can do to the document, each in one step that can be undone.

use std::sync::Arc;

use haasbox_protocol::words::Words;
use haasbox_show::{CaptureScope, Change, CueKey, EditRefusal, EditableShow, ProvenanceChange};
use haasbox_show::{Rewrite, Script, ShowEdit, ShowFile, Step};
use haasbox_unit::clock::Stopwatch;
use haasbox_unit::show::CueNumber;
use haasbox_unit::value::{Layer, Property, Provenance, Values};
use haasbox_unit::{Command, Control, Handoff, Origin, State, Time};

use super::{ShowDocument, TypedActions, Work};

/// Something that the user does to the show, or to the values that it may come to hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum DocumentEdit {
    /// Changes the unit. Changes of one name are one step, until the gesture ends.
    Change(Change),
    /// Gives the unit any command at all, which therefore cannot be undone.
    Command(Command),
    /// The user has let go. If the gesture has changed the venue, the show now has that.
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
    fn is_for_one_show(&self) -> bool {
        self.needs_latest_state() || matches!(self, Self::Show(_) | Self::TypeActions(..))
    }

    /// Whether it must see every command so far, and not a view that is a frame old.
    pub(crate) fn needs_latest_state(&self) -> bool {
        matches!(
            self,
            Self::Capture { .. }
                | Self::StoreManual(_)
                | Self::StoreMixInSetup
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
    pub(super) fn mix(self) -> Box<State> {
        let mut state = Box::<State>::default();
        state.copy_from(self.state);
        self.provenance.reveal_mutes(&mut state);
        state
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

/// A change that the user is still making.
pub(super) struct Gesture {
    change: Change,
    /// The values that it has named so far, and the provenance from before it began.
    values: Values,
    before: Box<Provenance>,
    can_be_undone: bool,
}

/// The cue that was last captured. The unit has its mix, though it has not gone.
pub(super) struct LastCapture {
    pub(super) key: CueKey,
    values: Values,
    /// The cue that had gone by then, and its clock, which any later GO starts again.
    last_go: (Option<CueNumber>, Stopwatch),
}

impl LastCapture {
    /// Whether no cue has gone since, and no chase has taken its values away.
    pub(super) fn is_current(&self, UnitView { state, provenance }: UnitView<'_>) -> bool {
        self.last_go == (state.show.current_cue, state.show.cue_clock)
            && (self.values.clone() - &provenance.cued - &provenance.manual).is_empty()
    }
}

impl ShowDocument {
    /// Carries out an edit. `to_unit` must be sent even if it fails, since it may have ended a
    /// gesture first.
    pub(crate) fn edit(
        &mut self,
        edit: DocumentEdit,
        opening: u64,
        unit: UnitView<'_>,
        to_unit: &mut ToUnit,
    ) -> Result<(), DocumentError> {
        if opening != self.opening && edit.is_for_one_show() {
            return Err(DocumentError::Replaced);
        }
        let result = self.editing(unit, to_unit, |editing| editing.carry_out(edit));
        let Work { show, typed, .. } = &mut self.work;
        let has_cue = |key| show.as_ref().is_some_and(|show| show.cue(key).is_some());
        typed.retain(|&script, _| !matches!(script, Script::Cue(key) if !has_cue(key)));
        result
    }

    pub(super) fn editing<T>(
        &mut self,
        unit: UnitView<'_>,
        to_unit: &mut ToUnit,
        work: impl FnOnce(&mut Editing<'_>) -> T,
    ) -> T {
        let Self { work: own, revision, notices, .. } = self;
        work(&mut Editing { work: own, revision, notices, unit, to_unit })
    }
}

/// One edit in progress.
pub(super) struct Editing<'a> {
    pub(super) work: &'a mut Work,
    pub(super) revision: &'a mut u64,
    notices: &'a mut Vec<String>,
    pub(super) unit: UnitView<'a>,
    to_unit: &'a mut ToUnit,
}

impl Editing<'_> {
    fn carry_out(&mut self, edit: DocumentEdit) -> Result<(), DocumentError> {
        let goes_on = |gesture: &Gesture| matches!(&edit, DocumentEdit::Change(change) if change.name == gesture.change.name);
        if !self.work.gesture.as_ref().is_some_and(goes_on) {
            self.end_gesture()?;
        }
        match edit {
            DocumentEdit::Change(change) => self.change(change, true),
            DocumentEdit::Command(command) => {
                let name = Words(&command).to_string();
                self.change(Change { name, before: Vec::new(), after: vec![command] }, false);
            }
            DocumentEdit::EndGesture => {}
            DocumentEdit::Show(edit) => self.edit_show(&edit)?,
            DocumentEdit::TypeActions(script, text) => {
                let mistakes = ShowFile::check_actions(&text);
                self.work.typed.insert(script, TypedActions { text, mistakes });
            }
            DocumentEdit::RevertActions(script) => _ = self.work.typed.remove(&script),
            DocumentEdit::CommitActions => self.commit_actions()?,
            DocumentEdit::Capture { key, scope, fade } => self.capture(key, scope, fade)?,
            DocumentEdit::StoreManual(script) => {
                self.store(
                    format!("The update of {script}"),
                    &[(script, self.unit.manual(Layer::Cue))],
                )?;
            }
            DocumentEdit::StoreMixInSetup => {
                let mix = Values::in_layers(&[Layer::Cue]);
                self.store("The stored set-up".into(), &[(Script::Setup, mix)])?;
            }
            DocumentEdit::ReleaseManual => self.release(),
            DocumentEdit::Undo => {
                let step = self.work.history.undo().cloned();
                self.retrace(step)?;
            }
            DocumentEdit::Redo => {
                let step = self.work.history.redo().cloned();
                self.retrace(step)?;
            }
            DocumentEdit::DismissNotice => _ = self.notices.pop(),
        }
        Ok(())
    }

    fn change(&mut self, change: Change, can_be_undone: bool) {
        let named = self.named_by(change.before.iter().chain(&change.after));
        self.work.unsaved.note_edited(&named);
        self.to_unit.commands.extend_from_slice(&change.after);
        match &mut self.work.gesture {
            Some(gesture) => {
                gesture.change.after = change.after;
                gesture.values |= &named;
            }
            none => {
                let before = self.unit.provenance.clone().into();
                *none = Some(Gesture { change, values: named, before, can_be_undone });
            }
        }
    }

    pub(super) fn end_gesture(&mut self) -> Result<(), DocumentError> {
        let Some(Gesture { change, values, before, can_be_undone }) = self.work.gesture.take()
        else {
            return Ok(());
        };
        let stored = self.store_venue(&change, &values);
        let (rewrite, venue) = stored.clone().unwrap_or_default();
        let after = Provenance { manual: values.clone() - &venue, ..Provenance::default() };
        if !venue.is_empty() {
            self.to_unit.provenance.push((venue, Provenance::default()));
        }
        // Undoing a typed command takes it out of the show only, which leaves it a manual change.
        let manual = || Provenance { manual: values.clone(), ..Provenance::default() };
        let before = if can_be_undone { *before } else { manual() };
        if can_be_undone || rewrite.is_some() {
            let provenance = Some(ProvenanceChange { values, before, after }.into());
            self.work.history.record(Step { change, rewrite, provenance });
        }
        stored.map(drop)
    }

    /// Puts into the show what a change has done to the venue, and returns those values. Only a
    /// loudspeaker is reason enough to begin a show.
    fn store_venue(
        &mut self,
        change: &Change,
        named: &Values,
    ) -> Result<(Option<Rewrite>, Values), DocumentError> {
        let venue = Values::in_layers(&[Layer::Venue]);
        let has_show = self.work.show.is_some() || named.has(Property::Speaker);
        if !has_show || (venue.clone() & named).is_empty() {
            return Ok(Default::default());
        }
        // The view of the unit may not have the change yet, and waiting would hold the window up.
        let mut scratch = Control::default();
        drop(scratch.receive(Handoff::State(self.unit.mix())));
        for command in &change.after {
            scratch.apply(command, Origin::Local);
        }
        let mut values = scratch.provenance().manual & &venue;
        if values.has(Property::Speaker) {
            values |= &Values::of(&[Property::Speaker]);
        }
        let store = |show: &mut EditableShow| show.store(Script::Venue, scratch.state(), &values);
        Ok((self.rewrite(&change.name, store)?.1, values))
    }

    pub(super) fn edit_show(&mut self, edit: &ShowEdit) -> Result<(), DocumentError> {
        let name = edit.to_string();
        let (warning, rewrite) = self.rewrite(&name, |show| show.apply(edit))?;
        self.notices.extend(warning);
        let mut provenance = None;
        match *edit {
            ShowEdit::Renumber { from, to } => {
                let typed = self.work.typed.remove(&Script::Cue(from));
                self.work.typed.extend(typed.map(|typed| (Script::Cue(to), typed)));
                if let Some(last) = self.work.last_capture.as_mut().filter(|last| last.key == from)
                {
                    last.key = to;
                }
            }
            // The mix that it was captured from is in no cue again.
            ShowEdit::RemoveCue(key) => {
                let is_it = |last: &mut LastCapture| last.key == key && last.is_current(self.unit);
                if let Some(LastCapture { values, .. }) = self.work.last_capture.take_if(is_it) {
                    let after = Provenance { manual: values.clone(), ..Provenance::default() };
                    provenance = Some(self.set_provenance(values, after));
                }
            }
            _ => {}
        }
        self.record(name, rewrite, provenance);
        Ok(())
    }

    pub(super) fn commit_actions(&mut self) -> Result<(), DocumentError> {
        let is_sound = |typed: &TypedActions| typed.mistakes.is_empty();
        let sound = self.work.typed.iter().filter(|(_, typed)| is_sound(typed));
        let edits: Vec<_> = sound.map(|(&script, typed)| (script, typed.to_edit(script))).collect();
        for (script, edit) in edits {
            self.edit_show(&edit)?;
            self.work.typed.remove(&script);
        }
        Ok(())
    }

    fn capture(
        &mut self,
        key: CueKey,
        scope: CaptureScope,
        fade: Time,
    ) -> Result<(), DocumentError> {
        let UnitView { state, provenance } = self.unit;
        if state.show.is_all_off {
            return Err(DocumentError::AllOff);
        }
        let untitled = self.work.show.is_none().then(EditableShow::untitled);
        let show = self.work.show.iter().chain(&untitled).next();
        let commands = show.map(|show| show.capture(key, (state, provenance), scope, fade));
        let commands =
            commands.filter(|all| !all.is_empty()).ok_or(DocumentError::NothingToCapture)?;

        let actions = commands.iter().map(|command| Words(command).to_string()).collect();
        let edit = ShowEdit::AddCue { key, actions };
        let (_, rewrite) = self.rewrite(&edit.to_string(), |show| show.apply(&edit))?;
        let manual = self.unit.manual(Layer::Cue);
        let values = self.named_by(&commands) | &manual;
        let last_go = (state.show.current_cue, state.show.cue_clock);
        self.work.last_capture =
            Some(LastCapture { key, values: values.clone() - &provenance.cued, last_go });
        let after = Provenance { cued: values.clone(), ..Provenance::default() };
        let provenance = self.set_provenance(values, after);
        self.record(edit.to_string(), rewrite, Some(provenance));
        Ok(())
    }

    /// Writes some of the unit's values into some scripts. They are then no longer manual.
    pub(super) fn store(
        &mut self,
        name: String,
        parts: &[(Script, Values)],
    ) -> Result<(), DocumentError> {
        let live = self.unit.mix();
        let store = |show: &mut EditableShow| {
            parts.iter().try_for_each(|(script, values)| show.store(*script, &live, values))
        };
        let ((), rewrite) = self.rewrite(&name, store)?;
        let stored = parts.iter().fold(Values::NONE, |stored, (_, values)| stored | values);
        let values = stored & &self.unit.provenance.manual;
        if rewrite.is_some() || !values.is_empty() {
            // A chase is to work them out from now on, since cues may set them too.
            let cued = Values::in_layers(&[Layer::Cue]) & &values;
            let provenance =
                self.set_provenance(values, Provenance { cued, ..Provenance::default() });
            self.record(name, rewrite, Some(provenance));
        }
        Ok(())
    }

    fn release(&mut self) {
        let (live, values) = (self.unit.mix(), self.unit.manual(Layer::Cue));
        let script = self.work.current_script(&live, self.unit.provenance);
        let shows =
            self.work.show.as_ref().map(|show| show.state_after(script)).unwrap_or_default();
        // Under ALL OFF an output must stay muted, so its mute stays a manual change.
        let is_silenced = live.show.is_all_off;
        let values = values - &Values::of(if is_silenced { &[Property::OutputMute] } else { &[] });
        let after = live.diff(&shows, &values, Time::ZERO);
        let before = shows.diff(&live, &values, Time::ZERO);
        let values = self.named_by(before.iter().chain(&after)) | &values;
        self.to_unit.commands.extend_from_slice(&after);
        let cued = Provenance { cued: values.clone(), ..Provenance::default() };
        let provenance = Some(self.set_provenance(values, cued));
        let change = Change { name: "The release of the manual changes".into(), before, after };
        self.work.history.record(Step { change, rewrite: None, provenance });
    }

    /// Carries out a step that the history has given.
    fn retrace(&mut self, step: Option<Step>) -> Result<(), DocumentError> {
        let Some(Step { change, rewrite, provenance }) = step else { return Ok(()) };
        if let Some(rewrite) = rewrite {
            self.rewrite(&change.name, |show| show.set_text(rewrite.apply(show.file().text())))?;
        }
        self.to_unit.commands.extend(change.after);
        if let Some(ProvenanceChange { values, after, .. }) = provenance.map(|boxed| *boxed) {
            self.work.unsaved.note_edited(&values);
            self.to_unit.provenance.push((values, after));
        }
        Ok(())
    }

    /// Changes the show's text, wholly or not at all. A show is begun if that changes anything.
    fn rewrite<T>(
        &mut self,
        name: &str,
        change: impl FnOnce(&mut EditableShow) -> Result<T, EditRefusal>,
    ) -> Result<(T, Option<Rewrite>), DocumentError> {
        let mut untitled = None;
        let show = match &mut self.work.show {
            Some(show) => show,
            None => untitled.insert(EditableShow::untitled()),
        };
        let old: Arc<str> = show.file().shared_text();
        let result = change(show).map_err(|reason| {
            if show.file().text() != &*old {
                // The old text has opened before.
                let _ = show.set_text(old.to_string());
            }
            DocumentError::Refused { name: name.into(), reason }
        })?;
        let rewrite = Rewrite::between(&old, show.file().text());
        if rewrite.is_some() {
            self.work.show = self.work.show.take().or(untitled);
            *self.revision += 1;
        }
        Ok((result, rewrite))
    }

    fn record(
        &mut self,
        name: String,
        rewrite: Option<Rewrite>,
        provenance: Option<Box<ProvenanceChange>>,
    ) {
        if rewrite.is_some() || provenance.is_some() {
            let change = Change { name, ..Change::default() };
            self.work.history.record(Step { change, rewrite, provenance });
        }
    }

    fn set_provenance(&mut self, values: Values, after: Provenance) -> Box<ProvenanceChange> {
        self.work.unsaved.note_edited(&(after.manual.clone() & &values));
        self.to_unit.provenance.push((values.clone(), after.clone()));
        ProvenanceChange { values, before: self.unit.provenance.clone(), after }.into()
    }

    fn named_by<'c>(&self, commands: impl IntoIterator<Item = &'c Command>) -> Values {
        let named = |command: &Command| command.effect(self.unit.state).named_values();
        commands.into_iter().fold(Values::NONE, |values, command| values | &named(command))
    }
}

impl TypedActions {
    pub(super) fn lines(&self) -> impl Iterator<Item = &str> {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty())
    }

    pub(super) fn to_edit(&self, script: Script) -> ShowEdit {
        ShowEdit::Actions { script, actions: self.lines().map(str::to_owned).collect() }
    }
}
