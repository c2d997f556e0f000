//! Undo and redo. An edit is undone by its own opposite, so what cues and the network have done to
//! other values since is left alone.

use std::collections::VecDeque;

use haasbox_unit::Command;

/// How many edits can be undone.
const DEPTH: usize = 500;

/// A change that the user made.
pub(crate) struct Edit {
    /// What was changed, such as "Input 3 level".
    pub(crate) name: String,
    /// What puts it back.
    pub(crate) before: Vec<Command>,
    /// What makes it.
    pub(crate) after: Vec<Command>,
}

#[derive(Default)]
pub(crate) struct History {
    done: VecDeque<Edit>,
    undone: Vec<Edit>,
}

impl History {
    pub(crate) fn next_undo(&self) -> Option<&str> {
        self.done.back().map(|edit| edit.name.as_str())
    }

    pub(crate) fn next_redo(&self) -> Option<&str> {
        self.undone.last().map(|edit| edit.name.as_str())
    }

    /// Returns the commands to send. All of one drag is one edit.
    pub(super) fn record(&mut self, edit: Edit, is_mid_gesture: bool) -> Vec<Command> {
        let commands = edit.after.clone();
        self.undone.clear();
        match self.done.back_mut() {
            Some(last) if is_mid_gesture && last.name == edit.name => last.after = edit.after,
            _ => self.done.push_back(edit),
        }
        if self.done.len() > DEPTH {
            self.done.pop_front();
        }
        commands
    }

    pub(super) fn undo(&mut self) -> Vec<Command> {
        let Some(edit) = self.done.pop_back() else { return Vec::new() };
        self.undone.push_mut(edit).before.clone()
    }

    pub(super) fn redo(&mut self) -> Vec<Command> {
        let Some(edit) = self.undone.pop() else { return Vec::new() };
        self.done.push_back_mut(edit).after.clone()
    }
}
