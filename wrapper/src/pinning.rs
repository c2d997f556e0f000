//! Keeps the plugin's code in memory until the host ends.
//!
//! A thread that is stuck on a disk cannot be waited for, so it may outlive its instance. Were the
//! library unloaded meanwhile, the thread would wake in no code at all and take the host with it.

#![allow(unsafe_code, reason = "the host boundary")]

use std::ffi::c_void;
use std::sync::Once;

/// Pins the library. A host's scan must not cause this, so that the library can be unloaded after
/// it.
pub fn pin_library() {
    static PINNED: Once = Once::new();
    PINNED.call_once(|| pin_library_at((&raw const PINNED).cast()));
}

#[cfg(unix)]
fn pin_library_at(address: *const c_void) {
    let mut library = std::mem::MaybeUninit::uninit();
    // SAFETY: `dladdr` has filled `library` in if it returns other than 0, and the name in it is a
    // C string. Nothing is loaded: the handle, which is never closed, only counts as a user.
    unsafe {
        if libc::dladdr(address, library.as_mut_ptr()) != 0 {
            libc::dlopen(library.assume_init().dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        }
    }
}

#[cfg(windows)]
fn pin_library_at(address: *const c_void) {
    use windows_sys::Win32::System::LibraryLoader::*;

    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the name is any address in the library, and is not read.
    unsafe { GetModuleHandleExW(flags, address.cast(), &mut std::ptr::null_mut()) };
}
