//! The audio thread's handle. In real time, nothing here allocates, frees or waits.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, MutexGuard};
use std::thread::Thread;
use std::time::{Duration, Instant};

use haasbox_unit::device::Packet;
use haasbox_unit::{Command, Origin, State, Time};

use super::Pace;
use super::bridge::Shared;
use super::runner::UnitRunner;

/// Commands may take one part in this many of a block's time; the rest wait for the next block.
const COMMAND_SHARE: u32 = 4;
/// Host events that can be kept from a block in which the unit was not to be had: a level and a
/// delay for every crosspoint, as a host may send on starting to play, and more.
const DEFERRED: usize = 2 * 4096 + 1024;
/// The load is an average over about this long.
const LOAD_WINDOW: Duration = Duration::from_millis(500);

/// The right to make the unit's sound.
pub struct Audio {
    shared: Arc<Shared>,
    control_thread: Thread,
    deferred: Deferred,
    forget: bool,
}

struct Deferred {
    events: Vec<HostEvent>,
    /// Those that were too many or too long to be kept.
    lost: u64,
}

enum HostEvent {
    Midi(Packet),
    Command(Command),
}

/// One block of audio in the making. Give it the host's events in order, then finish it.
#[must_use = "the audio is not complete until `finish`"]
pub struct Block<'a, C> {
    /// `None` in the rare block that arrives while the control thread is standing in.
    runner: Option<MutexGuard<'a, UnitRunner>>,
    shared: &'a Shared,
    control_thread: &'a Thread,
    deferred: &'a mut Deferred,
    channels: &'a mut [C],
    frames: usize,
    done: usize,
    began: Instant,
}

impl Audio {
    pub(super) fn new(shared: Arc<Shared>, control_thread: Thread) -> Self {
        let deferred = Deferred { events: Vec::with_capacity(DEFERRED), lost: 0 };
        Self { shared, control_thread, deferred, forget: false }
    }

    /// Begins a block: the first `frames` of each channel hold the host's input of that number,
    /// and will hold the output. Commands from the ports take effect on its first frame.
    pub fn block<'a, C: AsMut<[f32]>>(
        &'a mut self,
        channels: &'a mut [C],
        frames: usize,
    ) -> Block<'a, C> {
        let Self { shared, control_thread, deferred, forget } = self;
        let (began, length) = (Instant::now(), shared.duration_of(frames));
        shared.watchdog.arrive(began, length);
        let (mut runner, deadline) = match shared.pace() {
            Pace::RealTime => (shared.try_runner(), Some(began + length / COMMAND_SHARE)),
            Pace::Offline => (Some(shared.runner()), None),
        };
        if let Some(runner) = &mut runner {
            if std::mem::take(forget)
                && let Some(unit) = runner.unit()
            {
                unit.forget_audio();
            }
            runner.count_lost(std::mem::take(&mut deferred.lost));
            for event in deferred.events.drain(..) {
                match event {
                    HostEvent::Midi(message) => apply_midi(runner, &message),
                    HostEvent::Command(command) => apply(runner, &command),
                }
            }
            runner.serve(deadline);
            wake_for_news(runner, control_thread);
        }
        Block { runner, shared, control_thread, deferred, channels, frames, done: 0, began }
    }

    /// Drops the sound that is still in the delay lines and reverbs, before the next block.
    pub fn forget_audio(&mut self) {
        self.forget = true;
    }

    /// Changes the pace from the next block on, for a host that does not state it beforehand.
    /// If no block comes for two seconds, the pace goes back to real time.
    pub fn set_pace(&mut self, pace: Pace) {
        self.shared.is_pace_guessed.store(true, Relaxed);
        self.shared.set_pace(pace);
    }

    /// Says that no block will come for a while, so that the control thread takes over at once.
    pub fn pause(&mut self) {
        self.shared.watchdog.pause();
    }
}

impl<C: AsMut<[f32]>> Block<'_, C> {
    /// The state as far as the block has got. `None` in the rare block that finds the unit taken.
    pub fn state(&self) -> Option<&State> {
        self.runner.as_ref().map(|runner| runner.state())
    }

    /// Says where the host's loop begins, if it has one, so that the cues there are kept ready.
    pub fn set_loop_start(&mut self, start: Option<Time>) {
        if let Some(unit) = self.runner.as_mut().and_then(|runner| runner.unit()) {
            unit.set_loop_start(start);
        }
    }

    /// Applies one whole MIDI message from the host, on the frame at `offset`.
    pub fn midi(&mut self, offset: usize, message: &[u8]) {
        self.process_to(offset);
        match (&mut self.runner, message.try_into()) {
            (Some(runner), _) => apply_midi(runner, message),
            (None, Ok(message)) => self.defer(HostEvent::Midi(message)),
            (None, Err(_)) => self.deferred.lost += 1,
        }
    }

    /// Applies a command on the frame at `offset`.
    pub fn command(&mut self, offset: usize, command: &Command) {
        self.process_to(offset);
        match &mut self.runner {
            Some(runner) => apply(runner, command),
            None => self.defer(HostEvent::Command(command.clone())),
        }
    }

    /// Makes the rest of the block's sound.
    pub fn finish(mut self) {
        self.process_to(self.frames);
        if let Some(runner) = &mut self.runner {
            runner.publish();
            wake_for_news(runner, self.control_thread);
        }
        let ended = Instant::now();
        self.shared.watchdog.touch(ended);
        // A running mean of time spent over time played, weighted by the length of each block.
        let [spent, played] = [ended - self.began, self.shared.duration_of(self.frames)]
            .map(|time| time.div_duration_f32(LOAD_WINDOW));
        let load = f32::from_bits(self.shared.load.load(Relaxed));
        self.shared.load.store(((load + spent) / (1.0 + played)).to_bits(), Relaxed);
    }

    fn process_to(&mut self, offset: usize) {
        let frames = self.done..offset.clamp(self.done, self.frames);
        self.done = frames.end;
        if let Some(runner) = &mut self.runner {
            // A bounce must not depend on when the control thread gets round to a chase.
            if self.shared.pace() == Pace::Offline {
                runner.guard(|runner| runner.control().finish_chase());
            }
            if runner.process(self.channels, frames.clone()) {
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
        match self.deferred.events.len() {
            ..DEFERRED => self.deferred.events.push(event),
            _ => self.deferred.lost += 1,
        }
    }
}

fn apply(runner: &mut UnitRunner, command: &Command) {
    runner.guard(|runner| runner.control().apply(command, Origin::Host));
}

fn apply_midi(runner: &mut UnitRunner, message: &[u8]) {
    runner.guard(|runner| runner.host_midi(message));
}

/// Waking a thread never blocks, and spares the control thread from polling.
fn wake_for_news(runner: &mut UnitRunner, control_thread: &Thread) {
    if runner.take_news() {
        control_thread.unpark();
    }
}

#[cfg(test)]
mod tests {
    use haasbox_unit::mixer::Switch;
    use haasbox_unit::{Control, SampleRate};

    use super::*;
    use crate::{Bridge, Report};
    use haasbox_protocol::words;

    #[test]
    fn a_guessed_bounce_does_not_end_in_the_middle_of_a_slow_block() {
        let (bridge, mut audio) = Bridge::new(Control::default());
        bridge.activate(SampleRate::HZ_48000, Pace::RealTime);
        audio.set_pace(Pace::Offline);
        let mut channels = [[0.0; 8]];
        let _block = audio.block(&mut channels, 8);
        std::thread::sleep(Duration::from_millis(2500));
        assert_eq!(bridge.shared.pace(), Pace::Offline);
    }

    #[test]
    fn host_events_outlast_a_block_that_finds_the_unit_taken_and_any_too_many_are_counted() {
        let (bridge, mut audio) = Bridge::new(Control::default());
        let reports = bridge.reports();
        bridge.activate(SampleRate::HZ_48000, Pace::RealTime);
        let [first, last, too_late] =
            [1, 2, 3].map(|output| words::parse(&format!("output {output} mute")).unwrap());

        let standing_in = bridge.shared.runner();
        let mut channels = [[1.0; 8]];
        let mut block = audio.block(&mut channels, 8);
        for _ in 1..9216 {
            block.command(0, &first);
        }
        block.command(1, &last);
        block.command(1, &too_late);
        block.midi(2, &[0xF0; 300]);
        block.finish();
        assert_eq!(channels, [[0.0; 8]]);
        drop(standing_in);

        bridge.activate(SampleRate::HZ_48000, Pace::Offline);
        let block = audio.block(&mut channels, 8);
        assert_eq!(block.state().unwrap().mixer.switched(Switch::Mute).outputs.bits(), 0b11);
        block.finish();
        let report = reports.recv_timeout(Duration::from_secs(10)).unwrap();
        assert!(matches!(&report, Report::Problem(text) if text.ends_with(": 2")), "{report}");
    }
}
