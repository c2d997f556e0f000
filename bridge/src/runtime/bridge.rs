//! The live unit, as its owner sees it from any thread but the audio thread.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, TryLockError};
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::{Receiver, bounded};
use haasbox_unit::{Channel, Command, Control, Handoff, SampleRate, Side, Snapshot};

use super::engine::Engine;
use super::presence::Presence;
use super::project::Kept;
use super::worker::{Inbox, Input, Worker};
use super::{Audio, Pace, UiSnapshot};
use crate::link::link;
use crate::port::MidiService;
use crate::router::Router;
use crate::{Report, Settings, SettingsFile};
use haasbox_media::sofa;
use haasbox_media::station::Station;

/// What the audio thread, the bridge thread and the owner have in common.
pub(super) struct Shared {
    /// The audio thread's, except while it is away.
    engine: Mutex<Engine>,
    pub(super) presence: Presence,
    hertz: AtomicU32,
    /// It holds the pace, which the disk's threads need too.
    station: Arc<Station>,
    /// Whether the pace is only the owner's guess, made block by block.
    pub(super) is_pace_guessed: AtomicBool,
    /// The share of real time that the audio takes, as the bits of an `f32`.
    pub(super) load: AtomicU32,
    /// Whether anybody reads the reports.
    pub(super) watched: AtomicBool,
}

impl Shared {
    pub(super) fn engine(&self) -> MutexGuard<'_, Engine> {
        self.engine.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn try_engine(&self) -> Option<MutexGuard<'_, Engine>> {
        match self.engine.try_lock() {
            Ok(engine) => Some(engine),
            Err(TryLockError::Poisoned(engine)) => Some(engine.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    pub(super) fn pace(&self) -> Pace {
        if self.station.is_offline() { Pace::Offline } else { Pace::RealTime }
    }

    pub(super) fn set_pace(&self, pace: Pace) {
        self.station.set_pace(pace);
    }

    pub(super) fn duration_of(&self, frames: usize) -> Duration {
        Duration::from_secs(frames as u64) / self.hertz.load(Relaxed)
    }
}

/// A unit with a thread that speaks for it. Commands apply and questions are answered whether or
/// not audio is running. Dropping it ends its threads and closes its ports.
pub struct Bridge {
    pub(super) shared: Arc<Shared>,
    inbox: Inbox,
    reports: Receiver<Report>,
    thread: Option<JoinHandle<()>>,
    pub(super) kept: Mutex<Kept>,
    settings_file: OnceLock<SettingsFile>,
}

impl Bridge {
    /// Starts the bridge thread, with no signal path and no ports yet.
    ///
    /// # Panics
    /// If the system will not start a thread.
    pub fn new(control: Control) -> (Self, Audio) {
        let (router_end, engine_end) = link();
        let shared = Arc::new(Shared {
            engine: Mutex::new(Engine::new(control, engine_end)),
            presence: Presence::new(),
            hertz: AtomicU32::new(SampleRate::HZ_48000.hertz()),
            station: router_end.station.clone(),
            is_pace_guessed: AtomicBool::new(false),
            load: AtomicU32::new(0),
            watched: AtomicBool::new(false),
        });
        let (thread, inbox, reports) = Worker::spawn(shared.clone(), Router::new(router_end));
        let audio = Audio::new(shared.clone(), thread.thread().clone());
        let (kept, settings_file) = Default::default();
        (Self { shared, inbox, reports, thread: Some(thread), kept, settings_file }, audio)
    }

    /// Builds the signal path. Not to be called during a block.
    pub fn activate(&self, rate: SampleRate, pace: Pace) {
        self.shared.hertz.store(rate.hertz(), Relaxed);
        self.shared.set_pace(pace);
        self.shared.is_pace_guessed.store(false, Relaxed);
        MidiService::audio_has_restarted();
        self.run_at(Some(rate));
        self.shared.engine().serve(None);
    }

    /// Frees the signal path, and keeps the state.
    pub fn deactivate(&self) {
        self.shared.set_pace(Pace::RealTime);
        self.shared.presence.pause();
        self.run_at(None);
    }

    fn run_at(&self, rate: Option<SampleRate>) {
        self.remake(|engine| {
            if engine.unit().map(|unit| unit.rate()) != rate {
                engine.run_at(rate);
            }
        });
    }

    /// Opens the ports that `settings` ask for, in place of any others. A port that cannot be
    /// opened is reported, and tried again every second. The head that they name is read too.
    pub fn listen(&self, settings: Settings) {
        let head = settings.sofa.as_deref().map(sofa::read).transpose();
        self.call(move |worker| match head {
            Ok(head) => worker.router.deliver(Handoff::Head(head.unwrap_or_default().into())),
            Err(error) => {
                let problem = format!("{error}. The headphone preview keeps the head that it has.");
                worker.router.report(Report::Problem(problem));
            }
        });
        let inbox = self.inbox.clone();
        self.call(move |worker| worker.listen(settings, inbox));
    }

    /// [Listens](Bridge::listen) as a file now says. The first file given is the unit's for good.
    /// One that cannot be read is reported, and the defaults are not used in its place: it may be
    /// what keeps a sender out.
    pub fn follow(&self, file: SettingsFile) {
        match self.settings_file.get_or_init(|| file).read() {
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
        self.reports.try_iter().for_each(drop);
    }

    /// Makes `folder` the disk, without opening a show. Opening one does this for its folder.
    pub fn set_folder(&self, folder: &std::path::Path) {
        let folder = folder.to_owned();
        self.call(move |worker| worker.router.set_folder(&folder));
    }

    /// Queues a command, behind those that came before it.
    pub fn submit(&self, command: Command) {
        self.call(move |worker| worker.router.submit(command));
    }

    /// Closes the MIDI ports, if they are JACK's, until its server is back. Call this between closing
    /// a client and making a new one, for which libjack frees all those of the lost server.
    pub fn jack_has_gone(&self) {
        if cfg!(feature = "jack") {
            self.call(Worker::close_midi);
            MidiService::audio_has_restarted();
        }
    }

    /// Adds the owner's news, such as that of its sound device, to the [reports](Bridge::reports).
    pub fn report(&self, report: Report) {
        self.call(move |worker| worker.router.report(report));
    }

    /// Looks at the state as it is after every command so far. This waits for the next block, or
    /// for the audio to be found absent. `None` if the bridge thread has died.
    pub fn inspect<T: Send + 'static>(
        &self,
        look: impl FnOnce(&Snapshot) -> T + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = bounded(1);
        self.call(move |worker| worker.router.inspect(move |seen| drop(reply.send(look(seen)))));
        answer.recv().ok()
    }

    /// Fills `outlook` as [`Bridge::inspect`] would see it, and sends it back. This does not wait.
    pub fn refresh(&self, mut outlook: Box<UiSnapshot>) -> Receiver<Box<UiSnapshot>> {
        let (reply, answer) = bounded(1);
        self.inbox.send(Input::Errand(Box::new(move |worker| {
            worker.describe(&mut outlook);
            worker.router.inspect(move |seen| {
                outlook.snapshot.copy_from(seen);
                drop(reply.send(outlook));
            });
        })));
        answer
    }

    /// Has snapshots carry the sound of a strip for the next second. This does not wait.
    pub fn probe(&self, side: Side, channel: Channel) {
        let errand = move |worker: &mut Worker| worker.router.probe(side, channel);
        self.inbox.send(Input::Errand(Box::new(errand)));
    }

    /// Runs `errand` on the bridge thread, and waits for it.
    pub(super) fn call(&self, errand: impl FnOnce(&mut Worker) + Send + 'static) {
        let (done, finished) = bounded::<()>(0);
        self.inbox.send(Input::Errand(Box::new(move |worker| {
            errand(worker);
            drop(done);
        })));
        let _ = finished.recv();
    }
}

impl Drop for Bridge {
    fn drop(&mut self) {
        self.shared.presence.pause();
        self.inbox.send(Input::Stop);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
