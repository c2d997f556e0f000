//! Threads that do slow work for the control thread, which never waits for them.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded, unbounded};
use haasbox_unit::fault::catch_panic;

use crate::report::Report;

/// How long a thread is given to end. One that is stuck on a device is then left behind.
const JOIN_TIMEOUT: Duration = Duration::from_secs(3);

/// Passes a report to the control thread, from any thread.
pub(crate) type Reporter = Arc<dyn Fn(Report) + Send + Sync>;
type Task<S> = Box<dyn FnOnce(&mut S) + Send>;

/// What a [`TaskThread`] owns, and lends to each of its tasks.
pub(crate) trait TaskState: 'static {
    /// How often [`TaskState::poll`] is called, if ever.
    const POLL_INTERVAL: Option<Duration> = None;

    /// Looks for changes that nobody announces.
    fn poll(&mut self) {}
}

impl TaskState for () {}

/// A thread that runs tasks one at a time, in order. A task's panic is reported.
pub(crate) struct TaskThread<S> {
    tasks: Option<Sender<Task<S>>>,
    /// Disconnected when the thread has dropped its state.
    ended: Receiver<()>,
    thread: Option<JoinHandle<()>>,
}

impl<S: TaskState> TaskThread<S> {
    /// The state is made and dropped on the new thread, so it need not be `Send`.
    ///
    /// # Panics
    /// If the system will not start a thread.
    pub(crate) fn spawn(
        name: &str,
        report: &Reporter,
        make_state: impl FnOnce() -> S + Send + 'static,
    ) -> Self {
        let ((tasks, queue), (running, ended)) = (unbounded(), bounded(0));
        let report = Arc::clone(report);
        let thread = thread::Builder::new().name(format!("haasbox {name}")).spawn(move || {
            serve(make_state(), &queue, &report);
            drop(running);
        });
        let thread = thread.expect("the system should be able to start a thread");
        Self { tasks: Some(tasks), ended, thread: Some(thread) }
    }

    pub(crate) fn run(&self, task: impl FnOnce(&mut S) + Send + 'static) {
        if let Some(tasks) = &self.tasks {
            // This fails only if the thread has died, which has been reported.
            let _ = tasks.send(Box::new(task));
        }
    }

    /// How many tasks have not yet begun.
    pub(crate) fn backlog(&self) -> usize {
        self.tasks.as_ref().map_or(0, Sender::len)
    }

    /// Lets the thread finish its tasks and end by itself.
    pub(crate) fn detach(mut self) {
        self.thread = None;
    }
}

fn serve<S: TaskState>(mut state: S, queue: &Receiver<Task<S>>, report: &Reporter) {
    let next_poll = || S::POLL_INTERVAL.map(|interval| Instant::now() + interval);
    let mut due = next_poll();
    loop {
        let received = match due {
            Some(due) if due <= Instant::now() => Err(RecvTimeoutError::Timeout),
            Some(due) => queue.recv_deadline(due),
            None => queue.recv().map_err(RecvTimeoutError::from),
        };
        let outcome = match received {
            Ok(task) => catch_panic(|| task(&mut state)),
            Err(RecvTimeoutError::Timeout) => {
                let outcome = catch_panic(|| state.poll());
                due = next_poll();
                outcome
            }
            Err(RecvTimeoutError::Disconnected) => return,
        };
        if let Err(fault) = outcome {
            report(Report::Problem(fault.to_string()));
        }
    }
}

impl<S> Drop for TaskThread<S> {
    fn drop(&mut self) {
        self.tasks = None;
        if let Some(thread) = self.thread.take()
            && self.ended.recv_timeout(JOIN_TIMEOUT) == Err(RecvTimeoutError::Disconnected)
        {
            let _ = thread.join();
        }
    }
}

/// When a piece of the control thread's work must make way for the next. A render has none.
#[derive(Clone, Copy)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    pub(crate) const NONE: Self = Self(None);

    pub(crate) fn after(time: Duration) -> Self {
        Self(Some(Instant::now() + time))
    }

    pub(crate) fn has_passed(self) -> bool {
        self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// Lets a thread wait until another has dropped the [`Done`] that goes with it.
pub(crate) struct Waiter(Receiver<()>);

/// Ends the wait of its [`Waiter`] when it is dropped, even by a panic.
pub(crate) struct Done {
    _sender: Sender<()>,
}

impl Waiter {
    pub(crate) fn new() -> (Self, Done) {
        let (sender, receiver) = bounded(0);
        (Self(receiver), Done { _sender: sender })
    }

    pub(crate) fn wait(self) {
        let _ = self.0.recv();
    }
}
