//! Bytes into everything that explains or prints a message, valid or not.

#![no_main]

#[path = "../../bridge/tests/words/print_all.rs"]
mod print_all;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| print_all::print_all(bytes));
