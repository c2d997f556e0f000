//! The whole machine: control and signal path on one sample clock.

use std::ops::Range;
use std::sync::Arc;

use haasbox_dsp::{BLOCK_FRAMES, InstructionSet, Run, without_denormals};

use crate::changes::Changes;
use crate::headphones::Head;
use crate::playback::{Directory, Disk};
use crate::show::{ChaseJob, PreparedShow};
use crate::signal::{Players, SignalPath};
use crate::{Channel, Control, Memory, Meters, SampleRate, Side, State, Time, Trace};

/// A unit that makes sound. A command given between two calls of [`Unit::process`] takes effect on
/// the first frame of the second.
pub struct Unit {
    control: Control,
    signal: Box<SignalPath>,
    rate: SampleRate,
    /// The next frame to be processed.
    frame: u64,
}

/// A copy of the unit's state, for answering questions away from the audio thread.
#[derive(Debug)]
pub struct Snapshot {
    /// What commands have set.
    pub state: State,
    /// The rate at which the unit runs.
    pub rate: SampleRate,
    /// What its meters showed.
    pub meters: Meters,
    /// The sound of the strip that was being probed, if any was.
    pub trace: Trace,
}

impl Snapshot {
    /// Becomes a copy of `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        let Self { state, rate, meters, trace } = other;
        self.trace.copy_from(trace);
        self.state.copy_from(state);
        (self.rate, self.meters) = (*rate, *meters);
    }
}

impl Default for Snapshot {
    fn default() -> Self {
        Self {
            state: State::default(),
            rate: SampleRate::HZ_48000,
            meters: Meters::default(),
            trace: Trace::default(),
        }
    }
}

/// Something large, built away from the audio thread and handed to the unit whole.
#[derive(Debug)]
pub enum Handoff {
    /// A state to take the place of the present one.
    State(Box<State>),
    /// A state of which only this part is to be taken.
    Memory(Memory, Box<State>),
    /// What is on the disk now.
    Directory(Arc<Directory>),
    /// The head through which the headphone preview is heard.
    Head(Box<Head>),
    /// A show to take the place of the open one, or word that one that was wanted is not coming.
    Show(Option<Box<PreparedShow>>),
    /// A chase that has been worked out.
    Chase(Option<Box<ChaseJob>>),
}

impl Unit {
    /// Gives `control` a signal path. Its fades carry on from where they are.
    pub fn new(control: Control, rate: SampleRate) -> Self {
        Self::with_instructions(control, rate, InstructionSet::best())
    }

    /// Works like [`Unit::new`], with a choice of kernels.
    pub fn with_instructions(mut control: Control, rate: SampleRate, set: InstructionSet) -> Self {
        control.changes = Changes::EVERYTHING;
        let frame = rate.frame_from(control.state.now);
        let mut unit = Self { control, signal: Box::new(SignalPath::new(rate, set)), rate, frame };
        unit.forget_audio();
        unit
    }

    /// Gives it a disk to play from and record to. Without one the players run in silence.
    pub fn connect(&mut self, disk: Box<dyn Disk>) {
        let players = self.signal.players().insert(Players::new(disk, self.rate));
        players.skip_to(self.frame, &mut self.control);
    }

    /// Asks the disk for what is loaded, and for the beginnings of the tracks that cues may start
    /// next. Returns whether all of that has come. [`Unit::process`] asks by itself.
    pub fn read_ahead(&mut self) -> bool {
        let players = self.signal.players().as_mut();
        players.is_none_or(|players| players.read_ahead(self.frame, &mut self.control))
    }

    /// Says where the host's loop begins, if it has one, so that the cues there are kept ready.
    pub fn set_loop_start(&mut self, start: Option<Time>) {
        if let Some(players) = self.signal.players() {
            players.set_loop_start(start);
        }
    }

    /// Takes the signal path away again.
    pub fn into_control(self) -> Control {
        self.control
    }

    /// The rate at which it runs.
    pub fn rate(&self) -> SampleRate {
        self.rate
    }

    /// The state as it is now.
    pub fn state(&self) -> &State {
        self.control.state()
    }

    /// What the meters show now.
    pub fn meters(&self) -> Meters {
        self.signal.meters()
    }

    /// Has snapshots carry the sound of this strip, in place of any other, for the next second.
    pub fn probe(&mut self, side: Side, channel: Channel) {
        self.signal.probe.attach((side, channel), self.rate.hertz() as usize);
    }

    /// The side that takes commands and gives events.
    pub fn control(&mut self) -> &mut Control {
        &mut self.control
    }

    /// Replaces `frames` of each channel, which holds the host's input of that number, with the
    /// output of that number. Inputs that the host does not have are silent.
    pub fn process(&mut self, channels: &mut [impl AsMut<[f32]>], frames: Range<usize>) {
        let end = self.frame + frames.len() as u64;
        let mut offset = frames.start;
        without_denormals(|| {
            while let Some(run) = Run::first_of(self.frame..self.next_pause().min(end)) {
                if let Some(players) = self.signal.players() {
                    players.prepare(run, &mut self.control);
                }
                let Control { state, head, changes, .. } = &mut self.control;
                self.signal.follow(run, state, head, changes);
                self.signal.process(run, &self.control.state, channels, offset);
                offset += run.frames();
                self.frame = run.end();
                self.control.advance_to(self.rate.time(self.frame));
            }
        });
    }

    /// Skips `frames` without audio, at almost no cost. The audio in the delay lines is forgotten.
    pub fn skip(&mut self, frames: u64) {
        self.frame += frames;
        self.control.advance_to(self.rate.time(self.frame));
        self.signal.clear();
        if let Some(players) = self.signal.players() {
            players.skip_to(self.frame, &mut self.control);
        }
    }

    /// Empties the delay lines and filters, and keeps every setting. The next frame lies on the
    /// processors' grid, so what follows sounds the same whatever came before.
    pub fn forget_audio(&mut self) {
        self.skip(self.frame.next_multiple_of(BLOCK_FRAMES as u64) - self.frame);
        self.control.state.stage.align_steps(self.control.state.now);
    }

    /// How many frames, at least one, can be processed before something happens by itself.
    pub fn frames_until_due(&self) -> u64 {
        self.next_pause() - self.frame
    }

    /// Copies the state into `snapshot`.
    pub fn capture(&self, snapshot: &mut Snapshot) {
        self.control.capture(snapshot);
        snapshot.rate = self.rate;
        snapshot.meters = self.meters();
        snapshot.trace.copy_from(&self.signal.probe.trace);
    }

    /// The frame on which something next falls due.
    fn next_pause(&self) -> u64 {
        let due = self.control.next_due();
        due.map_or(u64::MAX, |due| self.rate.frame_from(due).max(self.frame + 1))
    }
}

impl Control {
    /// Copies the state into `snapshot`, with no trace. Its rate and meters stay as they are.
    pub fn capture(&self, snapshot: &mut Snapshot) {
        snapshot.state.copy_from(&self.state);
        snapshot.trace.forget();
    }

    /// Takes in a handoff. What comes back holds what it replaced, to be freed elsewhere.
    #[must_use]
    pub fn receive(&mut self, mut handoff: Handoff) -> Handoff {
        match &mut handoff {
            Handoff::State(state) => self.exchange_state(state),
            Handoff::Memory(memory, state) => self.recall(*memory, state),
            Handoff::Directory(directory) => {
                std::mem::swap(&mut self.directory, directory);
                self.follow_directory();
            }
            Handoff::Show(show) => self.exchange_show(show.as_deref_mut()),
            Handoff::Chase(job) => self.return_chase_job(job),
            Handoff::Head(head) => {
                std::mem::swap(&mut self.head, head);
                self.changes.stage = true;
            }
        }
        handoff
    }
}
