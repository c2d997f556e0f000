//! What every view is given: the unit as it was last seen, and the means to change it.
//!
//! Views only read the desk. What they ask of it is carried out when the frame has been drawn.

mod amend;
mod capture;
mod document;
mod history;
mod log;
mod loose;
mod opening;
mod renumber;
mod rescue;
mod store;
mod typed;

use std::cell::RefCell;
use std::sync::Arc;

use crossbeam_channel::Receiver;
use haasbox_bridge::{Bridge, UiSnapshot};
use haasbox_show::{CueKey, Named};
use haasbox_unit::{Channel, Command, Group, Side, State};

use self::amend::Amendment;
pub(crate) use self::document::{Document, UNTITLED};
pub(crate) use self::history::{Edit, History};
pub(crate) use self::log::Log;
use self::loose::Homes;
pub use self::loose::Loose;
pub(crate) use self::typed::{Typed, set_actions};
use crate::Host;

pub(crate) struct Desk {
    pub(crate) bridge: Arc<Bridge>,
    pub(crate) outlook: Box<UiSnapshot>,
    pub(crate) log: Log,
    pub(crate) history: History,
    pub(crate) document: Document,
    pub(crate) loose: Loose,
    /// They outlast a look at another cue, or at another view.
    pub(crate) typed: RefCell<Typed>,
    homes: Homes,
    /// What the host was last told is unsaved.
    told: Option<Loose>,
    has_seen_unit: bool,
    /// The change to the show that a drag is still making.
    amendment: Option<Amendment>,
    /// The next outlook, which the bridge is filling.
    coming: Receiver<Box<UiSnapshot>>,
    wishes: RefCell<Vec<Wish>>,
    host: Box<dyn Host>,
    is_mid_gesture: bool,
}

/// Something that a view has asked for.
pub(crate) enum Wish {
    Operate(Command),
    /// Any command at all, so one that cannot be undone, but of which the host must hear.
    Dictate(Command),
    Edit(Edit),
    Amend(Amendment),
    Renumber {
        from: CueKey,
        to: CueKey,
    },
    Undo,
    Redo,
    /// Says why something that the user asked for was not done.
    Complain(String),
    DismissProblem,
    /// Says something that the user must not miss.
    Notify(String),
    DismissNotice,
}

impl Desk {
    pub(crate) fn new(bridge: Arc<Bridge>, host: Box<dyn Host>) -> Self {
        Self {
            outlook: Box::default(),
            log: Log::new(bridge.reports().clone()),
            history: History::default(),
            document: Document::default(),
            loose: Loose::default(),
            typed: RefCell::default(),
            homes: Homes::default(),
            told: None,
            has_seen_unit: false,
            amendment: None,
            coming: bridge.refresh(Box::default()),
            wishes: RefCell::default(),
            host,
            is_mid_gesture: false,
            bridge,
        }
    }

    pub(crate) fn state(&self) -> &State {
        &self.outlook.snapshot.state
    }

    /// What people call a channel, or nothing.
    pub(crate) fn name(&self, side: Side, channel: Channel) -> &str {
        match (self.document.name(named(side, channel)), side) {
            ("", Side::Input) => &self.state().stage.sources[channel.index()].notes.name,
            (name, _) => name,
        }
    }

    pub(crate) fn group_name(&self, group: Group) -> &str {
        self.document.name(Named::Group(group.index() as u8 + 1))
    }

    /// Whether no show is open and nothing can be heard.
    pub(crate) fn is_blank(&self) -> bool {
        let state = self.state();
        let is_off = |output| state.mixer.strip(Side::Output, output).level.target().0 == 0.0;
        self.document.file().is_none() && Channel::all().all(is_off)
    }

    pub(crate) fn wish(&self, wish: Wish) {
        self.wishes.borrow_mut().push(wish);
    }

    /// Runs the show rather than changes it, as GO does, so it cannot be undone.
    pub(crate) fn operate(&self, command: impl Into<Command>) {
        self.wish(Wish::Operate(command.into()));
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
        self.wish(Wish::Edit(Edit { name: name.into(), before, after }));
    }

    /// Takes the bridge's news, if there is any, at `now` seconds.
    pub(crate) fn catch_up(&mut self, now: f64) {
        if let Ok(outlook) = self.coming.try_recv() {
            self.take(outlook);
        }
        self.log.catch_up(now, &self.outlook);
    }

    pub(crate) fn wait_for_unit(&mut self) {
        // The first may have been asked for before the last command.
        for _ in 0..2 {
            if let Ok(outlook) = self.coming.recv() {
                self.take(outlook);
            }
        }
    }

    fn take(&mut self, outlook: Box<UiSnapshot>) {
        self.follow_show(&outlook);
        self.coming = self.bridge.refresh(std::mem::replace(&mut self.outlook, outlook));
    }

    /// Carries out the frame's wishes. A gesture lasts while a button `is_held`.
    pub(crate) fn act(&mut self, is_held: bool) {
        self.carry_out_wishes();
        if !is_held {
            self.finish_amendment();
            self.end_gesture();
        }
        self.tell_of_loose();
    }

    fn carry_out_wishes(&mut self) {
        for wish in self.wishes.take() {
            if !matches!(wish, Wish::Amend(_)) {
                self.finish_amendment();
            }
            match wish {
                Wish::Operate(command) => self.bridge.submit(command),
                Wish::Dictate(command) => self.send(vec![command]),
                Wish::Edit(edit) => {
                    let commands = self.history.record(edit, self.is_mid_gesture);
                    self.send(commands);
                }
                Wish::Amend(amendment) => self.begin_amendment(amendment),
                Wish::Renumber { from, to } => {
                    self.renumber(from, to);
                    self.carry_out_wishes();
                }
                Wish::Undo => {
                    let step = self.history.undo();
                    self.retrace(step);
                }
                Wish::Redo => {
                    let step = self.history.redo();
                    self.retrace(step);
                }
                Wish::Complain(problem) => self.log.problem = Some(problem),
                Wish::DismissProblem => self.log.problem = None,
                Wish::Notify(notice) => self.log.notices.push(notice),
                Wish::DismissNotice => _ = self.log.notices.pop(),
            }
        }
    }

    fn send(&mut self, commands: Vec<Command>) {
        for command in commands {
            self.homes.notice(&command, &mut self.loose);
            self.host.edit(&command);
            self.bridge.submit(command);
            self.is_mid_gesture = true;
        }
    }

    fn end_gesture(&mut self) {
        if std::mem::take(&mut self.is_mid_gesture) {
            self.host.end_gesture();
        }
    }
}

/// What a show knows a channel's name by.
pub(crate) fn named(side: Side, channel: Channel) -> Named {
    let number = channel.index() as u8 + 1;
    match side {
        Side::Input => Named::Input(number),
        Side::Output => Named::Output(number),
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        self.finish_amendment();
        self.end_gesture();
        self.hand_over();
        self.bridge.stop_reports();
    }
}
