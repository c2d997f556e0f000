//! A Source plugin's end.

use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;

use haasbox_unit::SampleRate;

use crate::control::ControlChange;
use crate::member::{Kind, Membership};
use crate::memory::FeedError;
use crate::registry::{Grant, Identity, Inputs, Pairing, Request, SourceEntry};
use crate::status::{self, Remedy, SourceStatus};
use crate::stream::{Stream, TrackBlock};

/// All that a Source says of itself on joining.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    /// The name of its track, or nothing.
    pub name: String,
    /// What its parameters ask for.
    pub request: Request,
    /// What its project says that it fed.
    pub pairing: Pairing,
}

/// A Source among the others. Only the methods that say so are fit for the audio thread.
pub struct Sender(Membership);

impl Sender {
    /// Joins the plugins that meet in `folder`, and takes an input at once if there is a matrix.
    ///
    /// # Errors
    /// If the folder cannot be used, or there are too many Sources.
    pub fn join(folder: &Path, profile: &Profile) -> Result<Self, FeedError> {
        let membership = Membership::join(folder, Kind::Source, |memory, index| {
            memory.allocate_stream(index)?;
            memory.stream(index).touch_pages();
            describe(&memory.registry().sources[index], profile);
            Ok(())
        })?;
        Ok(Self(membership))
    }

    /// Takes a state that the host has loaded, and returns whether the Source stays where it is. One
    /// that has settled does, as for an undo or a preset, unless the state names another matrix.
    pub fn restore(&self, profile: &Profile) -> bool {
        let is_same_matrix =
            |(matrix, _)| profile.pairing.matrix.is_none_or(|named| named == matrix);
        let stays = self.entry().is_settled.get() && self.destination().is_some_and(is_same_matrix);
        if stays {
            self.entry().set_request(profile.request);
        } else {
            describe(self.entry(), profile);
        }
        self.0.reassign();
        stays
    }

    /// Says what its track is now called.
    pub fn set_name(&self, name: &str) {
        self.0.member().name.set(name);
    }

    /// Gives the sample rate, or `None` while the plugin is switched off or bypassed. Fit for the
    /// audio thread.
    pub fn set_rate(&self, rate: Option<SampleRate>) {
        self.0.set_rate(rate);
    }

    /// Asks for inputs, if that is not what it has asked already. Fit for the audio thread.
    pub fn request(&self, request: Request) {
        if self.entry().request() != request {
            self.entry().set_request(request);
            self.0.reassign();
        }
    }

    /// A number that changes whenever [`Sender::destination`] may have. Fit for the audio thread.
    pub fn revision(&self) -> u32 {
        self.0.registry().revision.load(SeqCst)
    }

    /// The matrix and the inputs that it feeds now. Fit for the audio thread.
    pub fn destination(&self) -> Option<(Identity, Inputs)> {
        let matrix = self.0.registry().matrix_of(self.entry())?;
        matrix.identity.get().zip(self.entry().grant().inputs)
    }

    /// What its project should hold.
    pub fn pairing(&self) -> Pairing {
        match self.destination() {
            Some((matrix, inputs)) => Pairing { matrix: Some(matrix), input: Some(inputs.first) },
            None => Pairing { matrix: self.entry().home.get(), input: self.entry().usual_input() },
        }
    }

    /// Sends some sound. Fit for the audio thread.
    pub fn send(&self, block: TrackBlock) {
        self.stream().write(block);
    }

    /// Sends changes for the first frame of the next block: all of them, or none if the matrix has
    /// stopped taking them. Returns which. Fit for the audio thread.
    pub fn send_changes(&self, changes: &[ControlChange]) -> bool {
        let has_room = self.stream().has_room_for_changes(changes.len());
        if has_room {
            for &change in changes {
                self.stream().write_change(change);
            }
        }
        has_room
    }

    /// Whether the matrix has taken every change that has been sent. Fit for the audio thread.
    pub fn has_delivered_changes(&self) -> bool {
        self.stream().has_delivered_changes()
    }

    /// Looks for plugins that have died. A window calls this now and then, since a dead matrix
    /// cannot report itself.
    pub fn find_the_dead(&self) {
        self.0.find_the_dead();
    }

    /// What its window shows. Asking also has the matrix keep its plan up to date.
    pub fn status(&self) -> SourceStatus {
        status::of_source(self.0.registry(), self.entry())
    }

    /// Does what a notice in its window has offered.
    pub fn apply(&self, remedy: Remedy) {
        remedy.apply(self.0.registry());
        self.0.reassign();
    }

    fn entry(&self) -> &SourceEntry {
        &self.0.registry().sources[self.0.index]
    }

    fn stream(&self) -> &Stream {
        self.0.memory.stream(self.0.index)
    }
}

fn describe(entry: &SourceEntry, Profile { name, request, pairing }: &Profile) {
    entry.member.name.set(name);
    entry.set_request(*request);
    entry.home.set(pairing.matrix);
    entry.set_usual_input(pairing.input);
    entry.set_grant(Grant::default());
    entry.is_settled.set(false);
    entry.orphaned_at.store(0, SeqCst);
    entry.has_lost_matrix.set(false);
    entry.late_blocks.store(0, SeqCst);
}
