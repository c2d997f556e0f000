//! Locking and joining that a panic or a stuck disk cannot hold up.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Locks a mutex even if it is poisoned, since one thread's panic must not stop the others.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits for a thread that has been told to end, and returns whether it has. One that is still
/// stuck on a disk at `deadline` is left behind, so a plugin must keep its code in memory.
pub(crate) fn join_with_timeout(thread: Option<JoinHandle<()>>, deadline: Instant) -> bool {
    let Some(thread) = thread else { return true };
    thread.thread().unpark();
    while !thread.is_finished() {
        if Instant::now() >= deadline {
            return false;
        }
        thread::sleep(Duration::from_micros(200));
    }
    let _ = thread.join();
    true
}
