//! What a host is left with. This is a program of its own, since it counts all that a process holds.

#![cfg(target_os = "linux")]

use std::{fs, thread};

use anyhow::Result;
use haasbox_tests::clap::Bundle;
use haasbox_tests::{Rig, wait_until};

fn threads_and_descriptors() -> Result<[usize; 2]> {
    Ok([fs::read_dir("/proc/self/task")?.count(), fs::read_dir("/proc/self/fd")?.count()])
}

/// On a thread that ends, because glibc keeps a library for as long as any has data of it.
fn is_in_memory_after(rig: &Rig, host: impl FnOnce(&Bundle) -> Result<()> + Send) -> Result<bool> {
    let before = threads_and_descriptors()?;
    let bundle = Bundle::load(rig)?;
    thread::scope(|scope| scope.spawn(|| host(&bundle)).join().expect("the host has failed"))?;
    // A thread that has been joined can stay in the list for a moment.
    wait_until("all to be given back", || Ok(threads_and_descriptors()? == before))?;
    drop(bundle);
    Ok(fs::read_to_string("/proc/self/maps")?.contains("Haasbox.clap"))
}

#[test]
fn no_thread_socket_or_file_is_left_and_only_a_plugin_that_has_run_stays_in_memory() -> Result<()> {
    let rig = Rig::new()?;
    haasbox_show::demo::write(&rig.show_folder()?)?;
    assert!(!is_in_memory_after(&rig, |bundle| bundle.plugin().map(drop))?, "after a scan");

    let [threads, descriptors] = threads_and_descriptors()?;
    let is_in_memory = is_in_memory_after(&rig, |bundle| {
        let mut plugin = bundle.plugin()?;
        let mut processor = plugin.activate(48_000)?;
        rig.say(&["open show demo", "go", "transport record"])?;
        processor.process(&mut vec![vec![0.5; 4096]; 64], 0..4096, &[])?;
        let held = threads_and_descriptors()?;
        assert!(held[0] > threads + 4 && held[1] > descriptors, "{held:?}");
        plugin.deactivate(processor);
        Ok(())
    })?;
    assert!(is_in_memory);
    Ok(())
}
