//! What every view is given: the unit as it was last seen, and the means to change it.
//!
//! Views only read the desk. What they ask of it is carried out when the frame has been drawn.

mod history;
mod log;

use std::cell::RefCell;
use std::sync::Arc;

use crossbeam_channel::Receiver;
use haasbox_bridge::{Bridge, Outlook};
use haasbox_unit::{Channel, Command, Group, Side, State};

pub(crate) use self::history::{Edit, History};
pub(crate) use self::log::Log;
use crate::Host;

pub(crate) struct Desk {
    pub(crate) bridge: Arc<Bridge>,
    pub(crate) outlook: Box<Outlook>,
    pub(crate) log: Log,
    pub(crate) history: History,
    /// The next outlook, which the bridge is filling.
    coming: Receiver<Box<Outlook>>,
    wishes: RefCell<Vec<Wish>>,
    host: Box<dyn Host>,
    is_mid_gesture: bool,
}

/// Something that a view has asked for.
pub(crate) enum Wish {
    Operate(Command),
    Edit(Edit),
    Undo,
    Redo,
    DismissProblem,
}

impl Desk {
    pub(crate) fn new(bridge: Arc<Bridge>, host: Box<dyn Host>) -> Self {
        Self {
            outlook: Box::default(),
            log: Log::new(bridge.reports().clone()),
            history: History::default(),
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
        match side {
            Side::Input => &self.state().stage.sources[channel.index()].notes.name,
            Side::Output => "",
        }
    }

    pub(crate) fn group_name(&self, _group: Group) -> &str {
        ""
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

    fn take(&mut self, outlook: Box<Outlook>) {
        self.coming = self.bridge.refresh(std::mem::replace(&mut self.outlook, outlook));
    }

    /// Carries out the frame's wishes. A gesture lasts while a button `is_held`.
    pub(crate) fn act(&mut self, is_held: bool) {
        for wish in self.wishes.take() {
            let commands = match wish {
                Wish::Operate(command) => {
                    self.bridge.submit(command);
                    continue;
                }
                Wish::DismissProblem => {
                    self.log.problem = None;
                    continue;
                }
                Wish::Edit(edit) => self.history.record(edit, self.is_mid_gesture),
                Wish::Undo => self.history.undo(),
                Wish::Redo => self.history.redo(),
            };
            for command in commands {
                self.host.edit(&command);
                self.bridge.submit(command);
                self.is_mid_gesture = true;
            }
        }
        if !is_held {
            self.end_gesture();
        }
    }

    fn end_gesture(&mut self) {
        if std::mem::take(&mut self.is_mid_gesture) {
            self.host.end_gesture();
        }
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        self.end_gesture();
        self.bridge.stop_reports();
    }
}
