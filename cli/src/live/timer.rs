//! Runs the unit from the system's clock, with no sound device.

use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::Result;
use crossbeam_channel::{Sender, bounded};
use haasbox_unit::SampleRate;

use super::{Processor, Stream};

const RATE: SampleRate = SampleRate::HZ_48000;
const FRAMES: usize = 96;
const PERIOD: Duration = Duration::from_micros(RATE.time(FRAMES as u64).units(1_000_000));
/// After a longer stall the control thread has kept time, and catching up would count it twice.
const LONGEST_STALL: Duration = Duration::from_millis(50);

struct Timer {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

pub(super) fn start(processor_at: impl FnOnce(SampleRate) -> Processor) -> Result<Stream> {
    let mut processor = processor_at(RATE);
    let (stop, stopped) = bounded(1);
    let thread = thread::Builder::new().name("haasbox timer".into()).spawn(move || {
        let mut due = Instant::now();
        while stopped.is_empty() {
            // On Windows only a sleep is precise: any other timed wait takes up to 15.6 ms.
            thread::sleep(due.saturating_duration_since(Instant::now()));
            if due.elapsed() > LONGEST_STALL {
                due = Instant::now();
            }
            processor.process(FRAMES, |_| ());
            due += PERIOD;
        }
    })?;
    let timer = Timer { stop, thread: Some(thread) };
    Ok(Stream {
        rate: RATE,
        description: "a timer, with no sound".into(),
        _handle: Box::new(timer),
    })
}

impl Drop for Timer {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
