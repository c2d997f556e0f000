//! Keeps the unit's directory and the status replies in step with the show's folder.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use haasbox_media::station::Station;
use haasbox_protocol::Printable;
use haasbox_unit::playback::{DiskStatus, FileRef, PlaybackFault};
use haasbox_unit::{Channel, Channels, Handoff, Query, Time};

use super::Router;
use super::answers::Subject;
use crate::background::FolderView;
use crate::message::Peer;
use crate::report::Report;

/// How many things can wait for a scan. Any more make do with the last one.
const MOST_WAITING: usize = 256;

/// The router's view of the disk.
pub(super) struct Files {
    station: Arc<Station>,
    /// `None` until a folder has been opened.
    view: Option<Box<FolderView>>,
    /// What waits for the scan that is being made. If there is nothing, none is.
    awaiting_scan: Vec<AfterScan>,
    /// What came after that scan began, and so needs the next.
    awaiting_next_scan: Vec<AfterScan>,
}

enum AfterScan {
    Answer(Time, Peer, Query),
    /// A file that may only just have been put there, and then joins in by itself.
    CheckMissing(Channel, FileRef),
}

impl Files {
    pub(super) fn new(station: Arc<Station>) -> Self {
        Self { station, view: None, awaiting_scan: Vec::new(), awaiting_next_scan: Vec::new() }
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
        self.diagnostics.disk.reads = self.files.station.reads.load(Relaxed);
        self.diagnostics.disk.writes = self.files.station.writes.load(Relaxed);
        while let Some(report) = self.files.station.next_report() {
            self.report(report.into());
        }
    }

    /// Puts off a question about the disk until it has been looked at. Returns whether it did.
    pub(super) fn answer_after_rescan(&mut self, time: Time, asker: Peer, query: Query) -> bool {
        matches!(query, Query::Directory | Query::Disk)
            && self.await_scan(AfterScan::Answer(time, asker, query))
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
