//! Keeps a panic, which can only be a bug of ours, from reaching the host.

use std::any::Any;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use arrayvec::ArrayString;

/// The start of a panic's message.
#[derive(Clone, Copy, Debug)]
pub struct Fault(ArrayString<120>);

/// Runs `work`, which costs nothing more unless it panics. The state is plain data in which any
/// value is safe, so whatever `work` left half done can be carried on from.
// Catching a panic uses thread-local data, which a loaded library gets from `malloc` when a thread
// first looks it up. Were this inlined, the look-up could be hoisted out of an audio thread's loop.
#[inline(never)]
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic_message(&*panic).unwrap_or_default();
        let mut start = ArrayString::new();
        for letter in message.chars() {
            if start.try_push(letter).is_err() {
                break;
            }
        }
        Fault(start)
    })
}

/// The whole message of a panic that has been caught, if it has one.
pub fn panic_message(panic: &(dyn Any + Send)) -> Option<&str> {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied())
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Haasbox met a fault of its own ({}), and is carrying on. Please report it",
            self.0
        )
    }
}
