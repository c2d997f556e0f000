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

/// A change to the show's text. Only the part that differs is kept, since a show can be long.
#[derive(Clone)]
pub(super) struct Rewrite {
    at: usize,
    old: String,
    new: String,
}

impl Rewrite {
    pub(super) fn between(old: &str, new: &str) -> Self {
        fn shared(pairs: impl Iterator<Item = (char, char)>) -> usize {
            pairs.take_while(|(old, new)| old == new).map(|(it, _)| it.len_utf8()).sum()
        }
        let at = shared(old.chars().zip(new.chars()));
        let tail = shared(old[at..].chars().rev().zip(new[at..].chars().rev()));
        let [old, new] = [old, new].map(|text| text[at..text.len() - tail].into());
        Self { at, old, new }
    }

    pub(super) fn apply(&self, mut text: String) -> String {
        text.replace_range(self.at..self.at + self.old.len(), &self.new);
        text
    }

    fn opposite(self) -> Self {
        Self { at: self.at, old: self.new, new: self.old }
    }
}

type Step = (Edit, Option<Rewrite>);

#[derive(Default)]
pub(crate) struct History {
    done: VecDeque<Step>,
    undone: Vec<Step>,
}

impl History {
    pub(crate) fn next_undo(&self) -> Option<&str> {
        self.done.back().map(|(edit, _)| edit.name.as_str())
    }

    pub(crate) fn next_redo(&self) -> Option<&str> {
        self.undone.last().map(|(edit, _)| edit.name.as_str())
    }

    /// Returns the commands to send. All of one drag is one edit.
    pub(super) fn record(&mut self, edit: Edit, is_mid_gesture: bool) -> Vec<Command> {
        let commands = edit.after.clone();
        match self.done.back_mut() {
            Some((last, None)) if is_mid_gesture && last.name == edit.name => {
                last.after = edit.after;
            }
            _ => self.push((edit, None)),
        }
        commands
    }

    pub(super) fn record_rewrite(&mut self, edit: Edit, rewrite: Rewrite) {
        self.push((edit, Some(rewrite)));
    }

    pub(super) fn undo(&mut self) -> (Vec<Command>, Option<Rewrite>) {
        let Some(step) = self.done.pop_back() else { return Default::default() };
        let (edit, rewrite) = self.undone.push_mut(step);
        (edit.before.clone(), rewrite.clone().map(Rewrite::opposite))
    }

    pub(super) fn redo(&mut self) -> (Vec<Command>, Option<Rewrite>) {
        let Some(step) = self.undone.pop() else { return Default::default() };
        let (edit, rewrite) = self.done.push_back_mut(step);
        (edit.after.clone(), rewrite.clone())
    }

    pub(super) fn forget_undone(&mut self) {
        self.undone.clear();
    }

    fn push(&mut self, step: Step) {
        self.undone.clear();
        self.done.push_back(step);
        if self.done.len() > DEPTH {
            self.done.pop_front();
        }
    }
}
