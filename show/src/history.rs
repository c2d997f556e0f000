//! Undo and redo. A step is undone by its own opposite, so what cues and the network have done to
//! other values since is left alone.

use std::collections::VecDeque;

use haasbox_unit::Command;
use haasbox_unit::value::{Provenance, Values};

use crate::difference::shared_ends;

/// How many steps can be undone.
const DEPTH: usize = 500;

/// A change that the user makes to the unit's values.
#[derive(Clone, Debug, Default)]
pub struct Change {
    /// What is changed, such as "Input 3 level".
    pub name: String,
    /// The commands that put it back.
    pub before: Vec<Command>,
    /// The commands that make it.
    pub after: Vec<Command>,
}

/// A change to a show's text. Only the part that differs is kept, since a show can be long.
#[derive(Clone, Debug)]
pub struct Rewrite {
    at: usize,
    old: String,
    new: String,
}

impl Rewrite {
    /// `None` if the texts are the same.
    pub fn between(old: &str, new: &str) -> Option<Self> {
        let (at, tail) = shared_ends(old, new);
        let [old, new] = [old, new].map(|text| text[at..text.len() - tail].to_owned());
        (old != new).then_some(Self { at, old, new })
    }

    /// The new text, given the old one.
    pub fn apply(&self, text: &str) -> String {
        [&text[..self.at], &self.new, &text[self.at + self.old.len()..]].concat()
    }
}

/// A change in where some of the unit's values count as coming from.
#[derive(Clone, Debug)]
pub struct ProvenanceChange {
    /// Which values.
    pub values: Values,
    /// Their provenance before.
    pub before: Provenance,
    /// Their provenance after.
    pub after: Provenance,
}

/// All that one thing done by the user has changed.
#[derive(Clone, Debug, Default)]
pub struct Step {
    /// Its name, and what it did to the unit.
    pub change: Change,
    /// What it did to the show.
    pub rewrite: Option<Rewrite>,
    /// Which values it made manual, or stored.
    pub provenance: Option<Box<ProvenanceChange>>,
}

impl Step {
    fn reverse(&mut self) {
        std::mem::swap(&mut self.change.before, &mut self.change.after);
        if let Some(Rewrite { old, new, .. }) = &mut self.rewrite {
            std::mem::swap(old, new);
        }
        if let Some(ProvenanceChange { before, after, .. }) = self.provenance.as_deref_mut() {
            std::mem::swap(before, after);
        }
    }
}

/// The steps that can be undone, and those that can be done again.
#[derive(Debug, Default)]
pub struct History {
    done: VecDeque<Step>,
    /// Each is reversed, as it was carried out.
    undone: Vec<Step>,
}

impl History {
    /// The name of the step that [`History::undo`] would undo.
    pub fn next_undo(&self) -> Option<&str> {
        self.done.back().map(|step| step.change.name.as_str())
    }

    /// The name of the step that [`History::redo`] would do again.
    pub fn next_redo(&self) -> Option<&str> {
        self.undone.last().map(|step| step.change.name.as_str())
    }

    /// Remembers a step that has been carried out.
    pub fn record(&mut self, step: Step) {
        self.undone.clear();
        self.done.push_back(step);
        if self.done.len() > DEPTH {
            self.done.pop_front();
        }
    }

    /// The step that undoes the last one. The caller is to carry it out, and may first take from it
    /// whatever no longer applies.
    pub fn undo(&mut self) -> Option<&mut Step> {
        let mut step = self.done.pop_back()?;
        step.reverse();
        Some(self.undone.push_mut(step))
    }

    /// The step that was last undone, which the caller is to carry out again.
    pub fn redo(&mut self) -> Option<&Step> {
        let mut step = self.undone.pop()?;
        step.reverse();
        Some(self.done.push_back_mut(step))
    }
}
