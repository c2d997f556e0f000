//! Keeps the unit's directory and the status replies in step with the show's folder.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use haasbox_media::DiskShared;
use haasbox_media::directory::CopyScope;
use haasbox_protocol::Printable;
use haasbox_unit::device::Drive;
use haasbox_unit::playback::{DiskStatus, FileRef, PlaybackFault};
use haasbox_unit::show::ShowRefusal;
use haasbox_unit::{Channel, Channels, Handoff, Query, Refusal, Time};

use super::Router;
use super::acknowledge::Acknowledgement;
use super::answers::Subject;
use crate::background::FolderView;
use crate::message::Peer;
use crate::report::{Report, Verdict};

/// How many things can wait for a scan. Any more make do with the last one.
const MOST_WAITING: usize = 256;

/// The router's view of the disk.
pub(super) struct Files {
    disk: Arc<DiskShared>,
    /// `None` until a folder has been opened.
    view: Option<Box<FolderView>>,
    /// What waits for the scan that is being made. If there is nothing, none is.
    awaiting_scan: Vec<AfterScan>,
    /// What came after that scan began, and so needs the next.
    awaiting_next_scan: Vec<AfterScan>,
    /// Who sent the COPY DRIVE whose event comes next. Nobody did, if it comes from a cue.
    copy_sender: Option<Peer>,
}

enum AfterScan {
    Answer(Time, Peer, Query),
    /// A file that may only just have been put there, and then joins in by itself.
    CheckMissing(Channel, FileRef),
    Acknowledge(Acknowledgement, FileRef),
    /// The scan is wanted only for its directory.
    Nothing,
}

impl Files {
    pub(super) fn new(disk: Arc<DiskShared>) -> Self {
        Self {
            disk,
            view: None,
            awaiting_scan: Vec::new(),
            awaiting_next_scan: Vec::new(),
            copy_sender: None,
        }
    }
}

impl Router {
    pub(super) fn take_folder(&mut self, view: Box<FolderView>) {
        let dropouts = self.diagnostics.disk.dropouts;
        self.diagnostics.disk = DiskStatus { dropouts, ..view.disk };
        if !Arc::ptr_eq(&self.diagnostics.directory, &view.directory) {
            self.diagnostics.directory = Arc::clone(&view.directory);
            self.deliver(Handoff::Directory(Arc::clone(&view.directory)));
        }
        self.background.dispose(self.files.view.replace(view));
        self.follow_disk();
    }

    /// Takes in the counts and the reports of the disk's threads.
    pub(super) fn follow_disk(&mut self) {
        if self.files.disk.is_offline() && self.files.disk.take_scan_request() {
            self.await_scan(AfterScan::Nothing);
        }
        self.diagnostics.disk.reads = self.files.disk.reads.load(Relaxed);
        self.diagnostics.disk.writes = self.files.disk.writes.load(Relaxed);
        while let Some(report) = self.files.disk.next_report() {
            self.report(report.into());
        }
    }

    /// Puts off a question about the disk until it has been looked at. Returns whether it did.
    pub(super) fn answer_after_rescan(&mut self, time: Time, asker: Peer, query: Query) -> bool {
        matches!(query, Query::Directory | Query::Disk)
            && self.await_scan(AfterScan::Answer(time, asker, query))
    }

    /// A sound that is not listed may only just have been put there, so it gets another scan.
    pub(super) fn acknowledge_after_rescan(&mut self, owed: Acknowledgement, file: FileRef) {
        if self.has_sound(&file) || !self.await_scan(AfterScan::Acknowledge(owed, file)) {
            self.acknowledge_sound(owed, &file);
        }
    }

    pub(super) fn has_sound(&self, file: &FileRef) -> bool {
        self.diagnostics.directory.audio.find(file).is_some_and(|entry| entry.present)
    }

    /// The verdict on a COPY DRIVE that the unit has accepted.
    pub(super) fn admit_copy(&mut self, sender: Peer) -> Verdict {
        self.files.copy_sender = Some(sender);
        match self.copy_scope(Some(sender)) {
            Some(_) => Verdict::Applied,
            None => Verdict::Refused(Refusal::Show(ShowRefusal::NoShow)),
        }
    }

    pub(super) fn copy_drive(&mut self, from: Drive) {
        let sender = self.files.copy_sender.take();
        if let Some(scope) = self.copy_scope(sender) {
            self.background.copy_drive(from, scope);
        }
    }

    /// Until a show is opened, the disk is whichever folder the program happens to run in.
    fn copy_scope(&self, sender: Option<Peer>) -> Option<CopyScope> {
        match sender {
            Some(Peer::Local) => Some(CopyScope::Everything),
            Some(Peer::Network(..)) if !self.has_opened_show() => None,
            Some(Peer::Network(..) | Peer::Midi(_) | Peer::Host) | None => {
                Some(CopyScope::ShowFiles)
            }
        }
    }

    fn await_scan(&mut self, then: AfterScan) -> bool {
        if self.files.view.is_none() || self.files.awaiting_next_scan.len() == MOST_WAITING {
            return false;
        }
        self.files.awaiting_next_scan.push(then);
        self.start_rescan();
        true
    }

    fn start_rescan(&mut self) {
        let Files { awaiting_scan, awaiting_next_scan, .. } = &mut self.files;
        if awaiting_scan.is_empty() && !awaiting_next_scan.is_empty() {
            std::mem::swap(awaiting_scan, awaiting_next_scan);
            self.background.rescan();
        }
    }

    pub(super) fn finish_rescan(&mut self) {
        for then in std::mem::take(&mut self.files.awaiting_scan) {
            match then {
                AfterScan::Answer(time, asker, query) => {
                    self.answers.make_ready(time, asker, Subject::Scanned(query));
                }
                AfterScan::CheckMissing(channel, file) => self.check_missing(channel, &file),
                AfterScan::Acknowledge(owed, file) => self.acknowledge_sound(owed, &file),
                AfterScan::Nothing => {}
            }
        }
        self.start_rescan();
    }

    pub(super) fn playback_fault(&mut self, fault: PlaybackFault) {
        match fault {
            PlaybackFault::Missing { channel, file } => {
                if !self.await_scan(AfterScan::CheckMissing(channel, file)) {
                    self.check_missing(channel, &file);
                }
            }
            PlaybackFault::Unreadable(channels) => {
                self.report_silence(channels, "its file cannot be read");
            }
            PlaybackFault::Late(channels) => {
                self.report_silence(channels, "the disk has not kept up");
            }
        }
    }

    fn check_missing(&mut self, channel: Channel, file: &FileRef) {
        if let Some(reason) = self.why_missing(file) {
            self.report_silence(channel.into(), &reason);
        }
    }

    fn report_silence(&mut self, channels: Channels, reason: &str) {
        self.diagnostics.disk.dropouts = self.diagnostics.disk.dropouts.wrapping_add(1);
        let channels: Vec<_> = channels.iter().map(|channel| channel.to_string()).collect();
        let channels = channels.join(", ");
        self.report(Report::Problem(format!(
            "playback {channels} is silent: {}",
            Printable(reason)
        )));
    }

    /// `None` if the file is there after all.
    fn why_missing(&self, file: &FileRef) -> Option<String> {
        let Some(view) = &self.files.view else {
            return Some(format!("no show is open, so there is no {file}"));
        };
        let root = view.root.display();
        Some(match (view.directory.audio.find(file), view.faulty.find(file)) {
            (Some(entry), _) if entry.present => return None,
            (_, Some(faulty)) => faulty.contents.clone(),
            (Some(entry), None) => format!("{} is no longer in {root}", entry.name),
            (None, None) => format!("there is no {file} in {root}"),
        })
    }
}
