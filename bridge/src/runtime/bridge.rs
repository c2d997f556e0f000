//! The live unit, as its owner sees it from any thread but the audio thread.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, TryLockError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, bounded};
use haasbox_unit::{Channel, Command, Control, Handoff, SampleRate, Side, Snapshot};

use super::control_thread::{ControlThread, Inbox, Input};
use super::project::LastSaved;
use super::runner::UnitRunner;
use super::watchdog::AudioWatchdog;
use super::{Audio, Pace, UiSnapshot};
use crate::background::ShowLoader;
use crate::document::SharedDocument;
use crate::link::link;
use crate::port::MidiService;
use crate::report::Report;
use crate::router::Router;
use crate::settings::{Settings, SettingsFile};
use crate::task::{Done, Waiter};
use haasbox_media::DiskShared;
use haasbox_media::sofa;

/// The longest that [`Bridge::wait_for_read_ahead`] waits, and how often it looks.
const READ_AHEAD_PATIENCE: Duration = Duration::from_millis(500);
const READ_AHEAD_POLL: Duration = Duration::from_millis(1);

/// What the audio thread, the control thread and the owner have in common.
pub(super) struct Shared {
    /// The audio thread's, except while it is away.
    runner: Mutex<UnitRunner>,
    pub(super) watchdog: AudioWatchdog,
    hertz: AtomicU32,
    /// It holds the pace, which the disk's threads need too.
    disk: Arc<DiskShared>,
    /// Whether the pace is only the owner's guess, made block by block.
    pub(super) is_pace_guessed: AtomicBool,
    /// The share of real time that the audio takes, as the bits of an `f32`.
    pub(super) load: AtomicU32,
    /// Whether anybody reads the reports.
    pub(super) watched: AtomicBool,
}

impl Shared {
    pub(super) fn runner(&self) -> MutexGuard<'_, UnitRunner> {
        self.runner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn try_runner(&self) -> Option<MutexGuard<'_, UnitRunner>> {
        match self.runner.try_lock() {
            Ok(runner) => Some(runner),
            Err(TryLockError::Poisoned(runner)) => Some(runner.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    pub(super) fn pace(&self) -> Pace {
        if self.disk.is_offline() { Pace::Offline } else { Pace::RealTime }
    }

    pub(super) fn set_pace(&self, pace: Pace) {
        self.disk.set_pace(pace);
    }

    pub(super) fn duration_of(&self, frames: usize) -> Duration {
        Duration::from_secs(frames as u64) / self.hertz.load(Relaxed)
    }
}

/// A unit with a thread that speaks for it. Commands apply and questions are answered whether or
/// not audio is running. Dropping it ends its threads and closes its ports.
pub struct Bridge {
    pub(super) shared: Arc<Shared>,
    pub(super) document: SharedDocument,
    inbox: Inbox,
    reports: Receiver<Report>,
    thread: Option<JoinHandle<()>>,
    pub(super) last_saved: Mutex<LastSaved>,
    settings_file: OnceLock<SettingsFile>,
}

impl Bridge {
    /// Starts the control thread, with no signal path and no ports yet.
    ///
    /// # Panics
    /// If the system will not start a thread.
    pub fn new(control: Control) -> (Self, Audio) {
        let (router_end, runner_end) = link();
        let document = SharedDocument::new(control.state());
        let shared = Arc::new(Shared {
            runner: Mutex::new(UnitRunner::new(control, runner_end)),
            watchdog: AudioWatchdog::new(),
            hertz: AtomicU32::new(SampleRate::HZ_48000.hertz()),
            disk: router_end.disk.clone(),
            is_pace_guessed: AtomicBool::new(false),
            load: AtomicU32::new(0),
            watched: AtomicBool::new(false),
        });

        let router = Router::live(router_end, document.clone());
        let (thread, inbox, reports) = ControlThread::spawn(shared.clone(), router);
        let audio = Audio::new(shared.clone(), thread.thread().clone());
        let (last_saved, settings_file) = Default::default();
        (
            Self {
                shared,
                document,
                inbox,
                reports,
                thread: Some(thread),
                last_saved,
                settings_file,
            },
            audio,
        )
    }

    /// Builds the signal path. Not to be called during a block.
    pub fn activate(&self, rate: SampleRate, pace: Pace) {
        self.shared.hertz.store(rate.hertz(), Relaxed);
        self.shared.set_pace(pace);
        self.shared.is_pace_guessed.store(false, Relaxed);
        MidiService::audio_has_restarted();
        self.run_at(Some(rate));
        self.shared.runner().serve(None);
    }

    /// Waits, for at most half a second, until the first block could start what is loaded or what
    /// the next cues play. Not to be called while blocks are coming.
    pub fn wait_for_read_ahead(&self) {
        let deadline = Instant::now() + READ_AHEAD_PATIENCE;
        let is_ready = |runner: &mut UnitRunner| {
            runner.serve(None);
            runner.unit().is_none_or(|unit| unit.read_ahead())
        };
        while self.shared.runner().guard(is_ready) == Some(false) && Instant::now() < deadline {
            std::thread::sleep(READ_AHEAD_POLL);
        }
    }

    /// Says that a host should give blocks from now until [`Bridge::deactivate`]. If it does not,
    /// [`UiSnapshot::lacks_blocks`] says so.
    pub fn expect_blocks(&self) {
        let now = Instant::now();
        let note = move |control: &mut ControlThread| control.expects_blocks_since = Some(now);
        self.inbox.send(Input::Call(Box::new(note)));
    }

    /// Frees the signal path, and keeps the state.
    pub fn deactivate(&self) {
        let forget = |control: &mut ControlThread| control.expects_blocks_since = None;
        self.inbox.send(Input::Call(Box::new(forget)));
        self.shared.set_pace(Pace::RealTime);
        self.shared.watchdog.pause();
        self.run_at(None);
    }

    fn run_at(&self, rate: Option<SampleRate>) {
        self.remake(|runner| {
            if runner.unit().map(|unit| unit.rate()) != rate {
                runner.run_at(rate);
            }
        });
    }

    /// Opens the ports that `settings` ask for, in place of any others. A port that cannot be
    /// opened is reported, and tried again every second. The head that they name is read too.
    pub fn listen(&self, settings: Settings) {
        match settings.sofa.as_deref().map(sofa::read).transpose() {
            Ok(head) => {
                let head = Handoff::Head(head.unwrap_or_default().into());
                self.call(move |control| control.router.deliver(head));
            }
            Err(error) => {
                let problem = format!("{error}. The headphone preview keeps the head that it has.");
                self.report(Report::Problem(problem));
            }
        }
        let (backups, folder) = (settings.backup_folder.clone(), settings.show_folder.clone());
        self.with_loader(move |loader| {
            loader.folder().set_backups(backups);
            if let Some(folder) = folder {
                loader.folder().offer(&folder);
            }
        });
        let inbox = self.inbox.clone();
        self.wait_for(move |control, done| control.open_network(settings, inbox, done));
        self.wait_for(ControlThread::open_midi);
    }

    /// [Listens](Bridge::listen) as a file now says. The first file given is the unit's for good.
    /// One that cannot be read is reported, and the defaults are not used in its place: it may be
    /// what keeps a sender out.
    pub fn follow(&self, file: SettingsFile) {
        let file = self.settings_file.get_or_init(|| file);
        self.document.lock().set_spare_folder(file.path().with_file_name(""));
        match file.read() {
            Ok(settings) => self.listen(settings),
            Err(error) => {
                let problem = format!("{error}. No port is opened or changed.");
                self.report(Report::Problem(problem));
            }
        }
    }

    /// The file that the unit [follows](Bridge::follow), once it has one.
    pub fn settings_file(&self) -> Option<&SettingsFile> {
        self.settings_file.get()
    }

    /// Everything that the unit hears and sends from now on, and its problems. Until this is first
    /// called, problems go to standard error. If reports are left to pile up, the oldest are lost.
    pub fn reports(&self) -> &Receiver<Report> {
        self.shared.watched.store(true, Relaxed);
        &self.reports
    }

    /// Goes back to keeping no reports.
    pub fn stop_reports(&self) {
        self.shared.watched.store(false, Relaxed);
        while self.reports.try_recv().is_ok() {}
    }

    /// Makes `folder` the disk, without opening a show. Opening one does this for its folder.
    pub fn set_folder(&self, folder: &std::path::Path) {
        let folder = folder.to_owned();
        self.with_loader(move |loader| drop(loader.folder().open(&folder)));
    }

    /// Queues a command, behind those that came before it. A stop does not wait for them.
    pub fn submit(&self, command: Command) {
        let (waiter, done) = Waiter::new();
        self.inbox.send(Input::Command(Box::new(command), done));
        waiter.wait();
    }

    /// Closes the MIDI ports, if they are JACK's, until its server is back. Call this between closing
    /// a client and making a new one, for which libjack frees all those of the lost server.
    pub fn jack_has_gone(&self) {
        if cfg!(feature = "jack") {
            self.wait_for(ControlThread::close_midi);
            MidiService::audio_has_restarted();
        }
    }

    /// Adds the owner's news, such as that of its sound device, to the [reports](Bridge::reports).
    pub fn report(&self, report: Report) {
        self.call(move |control| control.router.report(report));
    }

    /// Looks at the state as it is after every command so far. This waits for the next block, or
    /// for the audio to be found absent. `None` if the control thread has died.
    pub fn inspect<T: Send + 'static>(
        &self,
        look: impl FnOnce(&Snapshot) -> T + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = bounded(1);
        self.call(move |control| {
            control.router.inspect(move |seen, _| drop(reply.send(look(seen))))
        });
        answer.recv().ok()
    }

    /// Fills `view` as [`Bridge::inspect`] would see it, and sends it back. This does not wait, and
    /// the answer does not wait for a show that is still opening unless later commands do.
    pub fn refresh(&self, mut view: Box<UiSnapshot>) -> Receiver<Box<UiSnapshot>> {
        view.last_show = self.document.lock().open_show();
        self.refresh_unit(view)
    }

    /// The same, but without [the show](UiSnapshot::show), for a window that draws the
    /// [document](Bridge::document). An edit would have to copy a show that a snapshot holds.
    pub fn refresh_unit(&self, mut view: Box<UiSnapshot>) -> Receiver<Box<UiSnapshot>> {
        let (reply, answer) = bounded(1);
        self.inbox.send(Input::Call(Box::new(move |control| {
            control.describe(&mut view);
            control.router.glance(move |seen, provenance| {
                view.snapshot.copy_from(seen);
                view.provenance.clone_from(provenance);
                drop(reply.send(view));
            });
        })));
        answer
    }

    /// Has snapshots carry the sound of a strip for the next second. This does not wait.
    pub fn probe(&self, side: Side, channel: Channel) {
        let work = move |control: &mut ControlThread| control.router.probe(side, channel);
        self.inbox.send(Input::Call(Box::new(work)));
    }

    /// Runs `work` on the control thread, and waits for it.
    pub(super) fn call(&self, work: impl FnOnce(&mut ControlThread) + Send + 'static) {
        self.wait_for(move |control, _done| work(control));
    }

    /// Runs `work` on the loader's thread, behind the commands so far, and waits until what it has
    /// prepared is on its way to the unit. `None` if it panicked, which has been reported.
    pub(super) fn with_loader<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut ShowLoader) -> T + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = bounded(1);
        let work = move |loader: &mut ShowLoader| drop(reply.send(work(loader)));
        self.wait_for(move |control, done| control.router.load(work, Some(done)));
        answer.try_recv().ok()
    }

    /// Runs `work` on the control thread, and waits until the [`Done`] that it is given is dropped.
    fn wait_for(&self, work: impl FnOnce(&mut ControlThread, Done) + Send + 'static) {
        let (waiter, done) = Waiter::new();
        self.inbox.send(Input::Call(Box::new(move |control| work(control, done))));
        waiter.wait();
    }
}

impl Drop for Bridge {
    fn drop(&mut self) {
        self.shared.watchdog.pause();
        self.inbox.send(Input::Call(Box::new(ControlThread::quit)));
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
