//! A matrix's end, apart from its audio thread.

use std::path::Path;

use haasbox_unit::SampleRate;

use crate::member::{Kind, Membership};
use crate::memory::FeedError;
use crate::plan::Plan;
use crate::registry::{Identity, MatrixEntry};
use crate::status::{self, MatrixStatus, Remedy};

/// A matrix among the others. Its audio thread uses it through a [`Mixer`](crate::Mixer).
pub struct Receiver(pub(crate) Membership);

impl Receiver {
    /// Joins the plugins that meet in `folder`. A matrix `is_new` unless a project has given it its
    /// identity.
    ///
    /// # Errors
    /// If the folder cannot be used, or there are too many matrices.
    pub fn join(folder: &Path, identity: Identity, is_new: bool) -> Result<Self, FeedError> {
        let membership = Membership::join(folder, Kind::Matrix, |memory, index| {
            let entry = &memory.registry().matrices[index];
            entry.identity.set(Some(identity));
            entry.is_new.set(is_new);
            entry.plan.set(&Plan::default());
            Ok(())
        })?;
        Ok(Self(membership))
    }

    /// Takes the identity that a project holds, after the host has loaded one.
    pub fn restore(&self, identity: Identity) {
        self.entry().identity.set(Some(identity));
        self.entry().is_new.set(false);
        self.0.reassign();
    }

    /// Says what its show is called, by which a user can tell two matrices apart.
    pub fn set_name(&self, name: &str) {
        self.0.member().name.set(name);
    }

    /// Gives the sample rate, or `None` while the host has the plugin switched off.
    pub fn set_rate(&self, rate: Option<SampleRate>) {
        self.0.set_rate(rate);
    }

    /// Looks for plugins that have died, and readies the streams of new Sources for the audio
    /// thread. Call it a few times a second.
    pub fn supervise(&self) {
        self.0.find_the_dead();
        for (index, _) in self.0.registry().live_sources() {
            self.0.memory.stream(index).touch_pages();
        }
    }

    /// Shares the plan that `make` gives, if a Source's window has asked since the last time.
    /// Returns whether one had.
    pub fn share_plan(&self, make: impl FnOnce() -> Option<Plan>) -> bool {
        let is_wanted = self.entry().is_plan_wanted.get();
        if is_wanted && let Some(plan) = make() {
            self.entry().is_plan_wanted.set(false);
            self.entry().plan.set(&plan);
        }
        is_wanted
    }

    /// What its window shows.
    pub fn status(&self) -> MatrixStatus {
        status::of_matrix(self.0.registry(), self.entry())
    }

    /// Does what a notice in its window has offered.
    pub fn apply(&self, remedy: Remedy) {
        remedy.apply(self.0.registry());
        self.0.reassign();
    }

    pub(crate) fn entry(&self) -> &MatrixEntry {
        &self.0.registry().matrices[self.0.index]
    }
}
