//! Keeps the unit's directory and the status replies in step with the show's folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use haasbox_unit::device::Drive;
use haasbox_unit::playback::{FileRef, Listing, PlaybackFault};
use haasbox_unit::{Channels, Handoff};

use super::Router;
use crate::Report;
use haasbox_media::directory::{Drives, Folder, real_path};
use haasbox_protocol::DiskStatus;

/// The router's view of the disk.
#[derive(Default)]
pub(super) struct Files {
    folder: Option<Folder>,
    /// Where the user keeps backups.
    backups: Option<PathBuf>,
    /// The drive that is being watched, if not the main one.
    drive: Option<Drive>,
    /// The folder that the directory lists.
    root: PathBuf,
    faulty: Listing<String>,
    /// Whether a missing file has had the folder looked at in this round of news.
    has_looked: bool,
}

impl Router {
    /// Makes `folder` the unit's disk, behind the commands so far. What is playing plays on.
    pub(crate) fn set_folder(&mut self, folder: &Path) {
        // A show that was opened from the backup drive belongs to the same pair of drives.
        let is_listed = real_path(folder) == self.files.root;
        let main = self.files.folder.as_ref().filter(|_| is_listed).map(|open| open.drives.main());
        let drives = Drives::new(main.unwrap_or(folder), self.files.backups.as_deref());
        if self.files.folder.as_ref().is_some_and(|open| open.drives == drives) {
            return self.refresh_files();
        }
        self.files.folder = Some(Folder::open(drives, self.drive(), &self.link.station));
        self.follow_files();
    }

    /// Makes `folder` the disk if there is none.
    pub(crate) fn offer_folder(&mut self, folder: &Path) {
        if self.files.folder.is_none() {
            self.set_folder(folder);
        }
    }

    /// Chooses the folder in which each show has its backup drive.
    pub(crate) fn set_backups(&mut self, backups: Option<PathBuf>) {
        let open = self.files.folder.as_ref().map(|open| open.drives.main().to_owned());
        if std::mem::replace(&mut self.files.backups, backups) != self.files.backups {
            open.inspect(|folder| self.set_folder(folder));
        }
    }

    /// Where a show is on the selected drive.
    pub(super) fn show_path(&mut self, show: &FileRef) -> Option<PathBuf> {
        self.refresh_files();
        let entry = self.facts.directory.shows.find(show).filter(|entry| entry.present)?;
        Some(self.files.root.join(&entry.name))
    }

    /// Looks at the folder now, rather than within two seconds.
    pub(super) fn refresh_files(&mut self) {
        self.files.folder.iter().for_each(|folder| folder.refresh(self.drive()));
        self.take_survey();
    }

    /// Takes in what the disk's threads have found, and follows the choice of drive.
    pub(super) fn follow_files(&mut self) {
        if self.drive() != self.snapshot.state.device.drive {
            self.files.drive = Some(self.snapshot.state.device.drive);
            self.refresh_files();
        }
        if self.link.station.is_offline() && self.link.station.take_scan_request() {
            self.refresh_files();
        }
        self.files.has_looked = false;
        self.take_survey();
    }

    fn take_survey(&mut self) {
        if let Some(survey) = self.files.folder.as_ref().and_then(Folder::news) {
            self.files.root = real_path(&survey.root);
            self.files.faulty = survey.faulty;
            self.facts.disk = DiskStatus { dropouts: self.facts.disk.dropouts, ..survey.facts };
            if *self.facts.directory != survey.directory {
                self.facts.directory = Arc::new(survey.directory);
                self.deliver(Handoff::Directory(self.facts.directory.clone()));
            }
        }
        self.facts.disk.reads = self.link.station.reads.load(Relaxed);
        self.facts.disk.writes = self.link.station.writes.load(Relaxed);
        while let Some(report) = self.link.station.next_report() {
            self.report(report.into());
        }
    }

    pub(super) fn copy_drive(&mut self, from: Drive) {
        match &mut self.files.folder {
            Some(folder) => folder.copy(from, haasbox_media::directory::CopyScope::Everything),
            None => {
                self.report(Report::Problem("no show is open, so there is no drive to copy".into()))
            }
        }
        self.refresh_files();
    }

    pub(super) fn playback_fault(&mut self, fault: PlaybackFault) {
        let (channels, reason) = match fault {
            PlaybackFault::Missing { channel, file } => {
                // It may only just have been put there, and then joins in by itself.
                if !std::mem::replace(&mut self.files.has_looked, true) {
                    self.refresh_files();
                }
                let Some(reason) = self.why_missing(&file) else { return };
                (channel.into(), reason)
            }
            PlaybackFault::Unreadable(channels) => (channels, "its file cannot be read".into()),
            PlaybackFault::Late(channels) => (channels, "the disk has not kept up".into()),
        };
        self.facts.disk.dropouts = self.facts.disk.dropouts.wrapping_add(1);
        self.report(Report::Problem(format!("playback {} is silent: {reason}", list(channels))));
    }

    /// `None` if it is there after all.
    fn why_missing(&self, file: &FileRef) -> Option<String> {
        let (entry, root) = (self.facts.directory.audio.find(file), self.files.root.display());
        Some(match (entry, self.files.faulty.find(file)) {
            (Some(entry), _) if entry.present => return None,
            (_, Some(faulty)) => faulty.contents.clone(),
            (Some(entry), None) => format!("{} is no longer in {root}", entry.name),
            _ if self.files.folder.is_none() => format!("no show is open, so there is no {file}"),
            _ => format!("there is no {file} in {root}"),
        })
    }

    fn drive(&self) -> Drive {
        self.files.drive.unwrap_or(Drive::Main)
    }
}

fn list(channels: Channels) -> String {
    channels.iter().map(|channel| channel.to_string()).collect::<Vec<_>>().join(", ")
}
