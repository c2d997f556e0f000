//! The threads on which chases run.

use std::sync::Arc;

use crate::task::{Reporter, TaskThread};

/// A chase cannot be interrupted, so one that is no longer wanted runs on beside the next. This
/// many can, before a new one has to wait.
const MOST_THREADS: usize = 8;

/// Starts a thread only when all the others are busy.
pub(super) struct ChaseThreads {
    /// Each thread, and a token of which each of its unfinished chases holds a clone.
    threads: Vec<(TaskThread<()>, Arc<()>)>,
    report: Reporter,
}

impl ChaseThreads {
    pub(super) fn new(report: Reporter) -> Self {
        Self { threads: Vec::new(), report }
    }

    pub(super) fn run(&mut self, chase: impl FnOnce() + Send + 'static) {
        if self.threads.len() < MOST_THREADS && self.threads.iter().all(|(_, token)| is_busy(token))
        {
            self.threads.push((TaskThread::spawn("chase", &self.report, || ()), Arc::default()));
        }
        let least_busy = self.threads.iter().min_by_key(|(_, token)| Arc::strong_count(token));
        if let Some((thread, token)) = least_busy {
            let token = Arc::clone(token);
            thread.run(move |()| {
                chase();
                drop(token);
            });
        }
    }
}

fn is_busy(token: &Arc<()>) -> bool {
    Arc::strong_count(token) > 1
}

impl Drop for ChaseThreads {
    /// Closing the unit does not wait for a chase, which holds nothing but memory.
    fn drop(&mut self) {
        for (thread, token) in self.threads.drain(..) {
            if is_busy(&token) {
                thread.detach();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::task::Waiter;

    #[test]
    fn a_chase_that_never_ends_holds_up_neither_the_next_nor_closing() {
        let mut threads = ChaseThreads::new(Arc::new(|report| panic!("{report}")));
        let (endless, _never_done) = Waiter::new();
        threads.run(move || endless.wait());
        let (sender, results) = crossbeam_channel::unbounded();
        threads.run(move || sender.send("the newer chase").unwrap());
        assert_eq!(results.recv_timeout(std::time::Duration::from_secs(10)), Ok("the newer chase"));
    }
}
