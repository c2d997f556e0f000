//! Counts calls of the C allocator, which the bundle's own Rust allocator ends in.
//!
//! A program's definition of `malloc` comes before the C library's for every library that it loads,
//! so the bundle is watched exactly as it ships, with the wrapper and the standard library in it.

#![allow(unsafe_code, reason = "the boundary between the host and the C library")]

use std::cell::Cell;
use std::ffi::{c_int, c_void};

thread_local! {
    static CALLS: Cell<u64> = const { Cell::new(0) };
}

/// What `work` gives, and how often it allocated or freed on this thread.
pub(super) fn count<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = CALLS.get();
    (work(), CALLS.get() - before)
}

macro_rules! intercept {
    ($($name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)? = $real:ident;)*) => {$(
        // SAFETY: it has the signature of the function whose name it takes, and does the same.
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $kind),*) $(-> $result)? {
            unsafe extern "C" {
                fn $real($($argument: $kind),*) $(-> $result)?;
            }
            CALLS.set(CALLS.get() + 1);
            // SAFETY: the caller keeps the contract of the real function.
            unsafe { $real($($argument),*) }
        }
    )*};
}

intercept! {
    malloc(size: usize) -> *mut c_void = __libc_malloc;
    calloc(count: usize, size: usize) -> *mut c_void = __libc_calloc;
    realloc(memory: *mut c_void, size: usize) -> *mut c_void = __libc_realloc;
    memalign(alignment: usize, size: usize) -> *mut c_void = __libc_memalign;
    free(memory: *mut c_void) = __libc_free;
}

// SAFETY: as above. The C library has no second name for this one.
#[unsafe(no_mangle)]
unsafe extern "C" fn posix_memalign(
    place: *mut *mut c_void,
    alignment: usize,
    size: usize,
) -> c_int {
    const ENOMEM: c_int = 12;
    // SAFETY: the caller gives a valid alignment, and a place for a pointer.
    unsafe {
        *place = memalign(alignment, size);
        if (*place).is_null() { ENOMEM } else { 0 }
    }
}
