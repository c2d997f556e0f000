//! The audio thread's handle. In real time, nothing here allocates, frees or waits.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, MutexGuard};
use std::thread::Thread;
use std::time::{Duration, Instant};

use haasbox_unit::device::Packet;
use haasbox_unit::{Command, Origin, State};

use super::Pace;
use super::bridge::Shared;
use super::engine::Engine;

/// Commands may take one part in this many of a block's time; the rest wait for the next block.
const COMMAND_SHARE: u32 = 4;
/// Host events that can be kept from a block in which the unit was not to be had.
const DEFERRED: usize = 256;
/// The load is an average over about this long.
const LOAD_WINDOW: Duration = Duration::from_millis(500);

/// The right to make the unit's sound.
pub struct Audio {
    shared: Arc<Shared>,
    bridge_thread: Thread,
    deferred: VecDeque<HostEvent>,
    forget: bool,
}

enum HostEvent {
    Midi(Packet),
    Command(Command),
}

/// One block of audio in the making. Give it the host's events in order, then finish it.
#[must_use = "the audio is not complete until `finish`"]
pub struct Block<'a, C> {
    /// `None` in the rare block that arrives while the bridge thread is standing in.
    engine: Option<MutexGuard<'a, Engine>>,
    shared: &'a Shared,
    bridge_thread: &'a Thread,
    deferred: &'a mut VecDeque<HostEvent>,
    channels: &'a mut [C],
    frames: usize,
    done: usize,
    began: Instant,
}

impl Audio {
    pub(super) fn new(shared: Arc<Shared>, bridge_thread: Thread) -> Self {
        Self { shared, bridge_thread, deferred: VecDeque::with_capacity(DEFERRED), forget: false }
    }

    /// Begins a block: the first `frames` of each channel hold the host's input of that number,
    /// and will hold the output. Commands from the ports take effect on its first frame.
    pub fn block<'a, C: AsMut<[f32]>>(
        &'a mut self,
        channels: &'a mut [C],
        frames: usize,
    ) -> Block<'a, C> {
        let Self { shared, bridge_thread, deferred, forget } = self;
        let (began, length) = (Instant::now(), shared.duration_of(frames));
        shared.presence.arrive(began, length);
        let (mut engine, deadline) = match shared.pace() {
            Pace::RealTime => (shared.try_engine(), Some(began + length / COMMAND_SHARE)),
            Pace::Offline => (Some(shared.engine()), None),
        };
        if let Some(engine) = &mut engine {
            if std::mem::take(forget)
                && let Some(unit) = engine.unit()
            {
                unit.forget_audio();
            }
            while let Some(event) = deferred.pop_front() {
                match event {
                    HostEvent::Midi(message) => apply_midi(engine, &message),
                    HostEvent::Command(command) => apply(engine, &command),
                }
            }
            engine.serve(deadline);
            wake_for_news(engine, bridge_thread);
        }
        Block { engine, shared, bridge_thread, deferred, channels, frames, done: 0, began }
    }

    /// Drops the sound that is still in the delay lines and reverbs, before the next block.
    pub fn forget_audio(&mut self) {
        self.forget = true;
    }

    /// Changes the pace from the next block on, for a host that does not state it beforehand.
    pub fn set_pace(&mut self, pace: Pace) {
        self.shared.set_pace(pace);
    }

    /// Says that no block will come for a while, so that the bridge thread takes over at once.
    pub fn pause(&mut self) {
        self.shared.presence.pause();
    }
}

impl<C: AsMut<[f32]>> Block<'_, C> {
    /// The state as far as the block has got. `None` in the rare block that finds the unit taken.
    pub fn state(&self) -> Option<&State> {
        self.engine.as_ref().map(|engine| engine.state())
    }

    /// Applies one whole MIDI message from the host, on the frame at `offset`.
    pub fn midi(&mut self, offset: usize, message: &[u8]) {
        self.process_to(offset);
        match (&mut self.engine, message.try_into()) {
            (Some(engine), _) => apply_midi(engine, message),
            (None, Ok(message)) => self.defer(HostEvent::Midi(message)),
            (None, Err(_)) => {}
        }
    }

    /// Applies a command on the frame at `offset`.
    pub fn command(&mut self, offset: usize, command: &Command) {
        self.process_to(offset);
        match &mut self.engine {
            Some(engine) => apply(engine, command),
            None => self.defer(HostEvent::Command(command.clone())),
        }
    }

    /// Makes the rest of the block's sound.
    pub fn finish(mut self) {
        self.process_to(self.frames);
        if let Some(engine) = &mut self.engine {
            engine.publish();
            wake_for_news(engine, self.bridge_thread);
        }
        let ended = Instant::now();
        self.shared.presence.touch(ended);
        // A running mean of time spent over time played, weighted by the length of each block.
        let [spent, played] = [ended - self.began, self.shared.duration_of(self.frames)]
            .map(|time| time.div_duration_f32(LOAD_WINDOW));
        let load = f32::from_bits(self.shared.load.load(Relaxed));
        self.shared.load.store(((load + spent) / (1.0 + played)).to_bits(), Relaxed);
    }

    fn process_to(&mut self, offset: usize) {
        let frames = self.done..offset.clamp(self.done, self.frames);
        self.done = frames.end;
        if let Some(engine) = &mut self.engine {
            // A bounce must not depend on when the bridge thread gets round to a chase.
            if self.shared.pace() == Pace::Offline {
                engine.guard(|engine| engine.control().finish_chase());
            }
            if engine.process(self.channels, frames.clone()) {
                return;
            }
        }
        for channel in self.channels.iter_mut() {
            if let Some(samples) = channel.as_mut().get_mut(frames.clone()) {
                samples.fill(0.0);
            }
        }
    }

    fn defer(&mut self, event: HostEvent) {
        if self.deferred.len() < DEFERRED {
            self.deferred.push_back(event);
        }
    }
}

fn apply(engine: &mut Engine, command: &Command) {
    engine.guard(|engine| engine.control().apply(command, Origin::Local));
}

fn apply_midi(engine: &mut Engine, message: &[u8]) {
    engine.guard(|engine| engine.host_midi(message));
}

/// Waking a thread never blocks, and spares the bridge thread from polling.
fn wake_for_news(engine: &mut Engine, bridge_thread: &Thread) {
    if engine.take_news() {
        bridge_thread.unpark();
    }
}
