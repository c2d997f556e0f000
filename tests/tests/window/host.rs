//! A host's audio thread, playing a steady signal in real time while the test works the window.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use haasbox_tests::clap::{ParameterEvent, Plugin, Processor};

pub(crate) const LEVEL: f32 = 0.25;
const HERTZ: u32 = 48_000;
/// Long, so that a busy machine does not make this host look as if it had stopped.
const BLOCK: usize = 4096;

/// What has come out so far.
#[derive(Clone, Default)]
pub(crate) struct Heard {
    pub(crate) blocks: usize,
    /// Blocks in which a sample of output 2 was not that of input 2.
    pub(crate) flawed: usize,
    /// The latest sample of output 1.
    pub(crate) first_output: f32,
    pub(crate) told: Vec<ParameterEvent>,
}

/// Runs `test` while the plugin plays, and gives all that was heard.
pub(crate) fn playing(
    plugin: &mut Plugin,
    test: impl FnOnce(&mut Plugin, &dyn Fn() -> Heard) -> Result<()>,
) -> Result<Heard> {
    struct Stop<'a>(&'a AtomicBool);
    impl Drop for Stop<'_> {
        fn drop(&mut self) {
            self.0.store(true, Relaxed);
        }
    }

    plugin.choose_layout("Stereo")?;
    let mut processor = plugin.activate(HERTZ)?;
    let (heard, is_done) = (Mutex::default(), AtomicBool::new(false));
    thread::scope(|scope| {
        let audio = scope.spawn(|| play(&mut processor, &heard, &is_done));
        let stop = Stop(&is_done);
        test(plugin, &|| heard.lock().unwrap().clone())?;
        drop(stop);
        audio.join().unwrap()
    })?;
    plugin.deactivate(processor);
    Ok(heard.into_inner()?)
}

fn play(processor: &mut Processor, heard: &Mutex<Heard>, is_done: &AtomicBool) -> Result<()> {
    while !is_done.load(Relaxed) {
        let mut sound = vec![vec![LEVEL; BLOCK]; 2];
        processor.process(&mut sound, 0..BLOCK, &[])?;
        let mut heard = heard.lock().unwrap();
        let is_flawed = sound[1].iter().any(|sample| *sample != LEVEL);
        // The unit fades in as it starts, and until then the bridge may be standing in.
        heard.flawed += usize::from(is_flawed && heard.blocks > 0);
        heard.blocks += usize::from(!is_flawed || heard.blocks > 0);
        heard.first_output = sound[0][BLOCK - 1];
        heard.told.extend(processor.parameter_events());
        drop(heard);
        thread::sleep(Duration::from_secs(BLOCK as u64) / HERTZ);
    }
    processor.stop();
    Ok(())
}
