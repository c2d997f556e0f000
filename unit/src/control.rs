//! The unit without its audio: the one place where commands are applied.

use std::sync::Arc;

use crate::changes::Changes;
use crate::event::EventQueue;
use crate::headphones::Head;
use crate::playback::Directory;
use crate::show::Controller;
use crate::stage::StageCommand;
use crate::value::{Effect, Provenance, Writer};
use crate::{Command, Event, Origin, Outcome, Receipt, Refusal, Request, State, Time};

/// Receipts that can wait for their fades at once: one for every gain point, and more.
const RECEIPT_CAPACITY: usize = 4608;

/// The state, and all that changes it. It runs at any speed and needs no sample rate, so it also
/// serves to work out a state away from the audio thread.
///
/// A command is checked whole before any of it is applied: one that is refused changes nothing.
pub struct Control {
    pub(crate) state: Box<State>,
    pub(crate) changes: Changes,
    pub(crate) provenance: Box<Provenance>,
    /// Whose command is being carried out, if any is.
    pub(crate) writer: Option<Writer>,
    pub(crate) controller: Controller,
    pub(crate) directory: Arc<Directory>,
    /// The listener's, for the headphone preview.
    pub(crate) head: Box<Head>,
    outbox: EventQueue,
    /// Latest first, so that the next one due is popped from the end.
    receipts: Vec<(Time, Origin, Receipt)>,
}

impl Default for Control {
    /// As the hardware is at power-on, with every level off.
    fn default() -> Self {
        Self {
            state: Box::default(),
            changes: Changes::EVERYTHING,
            provenance: Box::default(),
            writer: None,
            controller: Controller::default(),
            directory: Arc::default(),
            head: Box::default(),
            outbox: EventQueue::new(),
            receipts: Vec::with_capacity(RECEIPT_CAPACITY),
        }
    }
}

impl Control {
    /// The state as it is now.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Gives up the state, to be handed to another unit.
    pub fn into_state(self) -> Box<State> {
        self.state
    }

    /// Carries out a request now, if it is addressed to this unit.
    pub fn request(&mut self, request: &Request, origin: Origin) -> Outcome {
        if !self.state.device.answers_to(request.address) {
            return Outcome::Ignored;
        }
        if request.receipt.is_some() && self.receipts.len() == RECEIPT_CAPACITY {
            return Outcome::Refused(Refusal::TooManyReceipts);
        }
        let outcome = self.apply(&request.command, origin);
        if outcome == Outcome::Applied {
            self.outdate_all_off(request);
        }
        if let (Outcome::Applied, Some(receipt)) = (outcome, &request.receipt) {
            self.await_fade(&request.command, origin, receipt.clone());
        }
        outcome
    }

    /// Carries out a command now.
    pub fn apply(&mut self, command: &Command, origin: Origin) -> Outcome {
        let is_automatic = matches!(origin, Origin::Host | Origin::Psn(_))
            || matches!(command, Command::Stage(StageCommand::Sighted { .. }));
        let sender = if is_automatic { Writer::Automation } else { Writer::Hand };
        self.as_writer(self.writer.unwrap_or(sender), |control| {
            // These may have to wait, or stand for other commands, and are noted when they act.
            if matches!(command, Command::Show(_) | Command::Clock(_) | Command::Midi(_)) {
                return control.dispatch(command, origin);
            }
            let effect = command.effect(&control.state);
            control.with_effect(&effect, |control| control.dispatch(command, origin))
        })
    }

    /// Does `work`, and notes that it has had `effect` if it was carried out.
    pub(crate) fn with_effect(
        &mut self,
        effect: &Effect,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        // Anything but another move must find the rows that it concerns up to date.
        if self.controller.has_postponed_rows() && !effect.is_move() {
            self.write_postponed_rows(effect.inputs_of_rows());
        }
        let outcome = work(self);
        if outcome == Outcome::Applied {
            self.note_effect(effect);
        }
        outcome
    }

    fn dispatch(&mut self, command: &Command, origin: Origin) -> Outcome {
        match command {
            Command::Mix(command) => self.mix(command).into(),
            Command::Group(command) => self.group(command).into(),
            Command::Master(command) => self.master(*command).into(),
            Command::Image(command) => self.image(command).into(),
            Command::Stage(command) => self.stage(command),
            Command::Show(command) => self.show(*command),
            Command::Clock(command) => self.clock(*command),
            Command::Eq(command) => self.equalise(command).into(),
            Command::Reverb(command) => self.reverb(command).into(),
            Command::Headphones(command) => self.headphones(*command).into(),
            Command::Playback(command) => self.playback(command).into(),
            Command::Device(command) => self.device(command).into(),
            Command::Midi(command) => self.midi(*command, origin),
            Command::Query(query) => {
                self.emit(Event::Asked(origin, *query));
                Outcome::Applied
            }
        }
    }

    /// When something will next happen by itself, if ever.
    pub fn next_due(&self) -> Option<Time> {
        self.next_action().into_iter().chain(self.state.stage.next_due()).min()
    }

    /// The same, but for the steps of moving sources, which can be skipped.
    fn next_action(&self) -> Option<Time> {
        let receipt = self.receipts.last().map(|&(due, ..)| due);
        [receipt, self.state.playback.next_end(), self.controller.next_due()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Lets time pass, doing each thing that falls due at its own instant.
    pub fn advance_to(&mut self, time: Time) {
        while let Some(due) = self.next_action().filter(|&due| due <= time) {
            self.move_clock_to(due);
            if self.state.playback.next_end() == Some(due) {
                self.playback_changed();
            } else if self.controller.next_due() == Some(due) {
                self.run_show();
            } else if let Some((_, origin, receipt)) = self.receipts.pop() {
                self.emit(Event::Completed(origin, receipt));
            }
        }
        self.move_clock_to(time);
    }

    fn move_clock_to(&mut self, time: Time) {
        self.state.now = self.state.now.max(time);
        self.step_sources();
    }

    /// The oldest event that has not been collected, and when it happened.
    pub fn next_event(&mut self) -> Option<(Time, Event)> {
        self.outbox.pop()
    }

    /// How many events were lost because nobody collected them.
    pub fn lost_events(&self) -> u64 {
        self.outbox.lost()
    }

    pub(crate) fn emit(&mut self, event: Event) {
        self.outbox.push(self.state.now, event);
    }

    /// Takes on another state, and leaves the old one in its place.
    pub(crate) fn exchange_state(&mut self, other: &mut Box<State>) {
        other.playback.retime(other.now, self.state.now);
        other.playback.recording = self.state.playback.recording;
        (other.now, other.show, other.clocks) =
            (self.state.now, self.state.show, self.state.clocks);
        std::mem::swap(&mut self.state, other);
        *self.provenance = Provenance::default();
        self.changes = Changes::EVERYTHING;
        self.follow_directory();
        self.emit(Event::SettingsChanged);
    }

    fn await_fade(&mut self, command: &Command, origin: Origin, receipt: Receipt) {
        let due = self.state.now + command.effect(&self.state).duration().unwrap_or_default();
        let place = self.receipts.partition_point(|&(later, ..)| later > due);
        self.receipts.insert(place, (due, origin, receipt));
        self.advance_to(self.state.now);
    }
}
