//! The audio thread, inside the bundle as it ships, never allocates or frees.

mod trap;

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use haasbox_show::demo;
use haasbox_tests::Rig;
use haasbox_tests::clap::{Bundle, Parameter, Processor, Setting};
use haasbox_tests::messages::*;

use crate::signal::steady;

const BLOCKS: [usize; 4] = [128, 1, 97, 1024];

#[test]
fn the_trap_sees_into_the_bundle() -> Result<()> {
    let bundle = Bundle::load(&Rig::new()?)?;
    let mut plugin = bundle.plugin()?;
    let state = plugin.save()?;
    // The host's side of a load allocates nothing, and the plugin's reads a thousand names.
    let (loaded, calls) = trap::count(|| plugin.load(&state));
    assert!(calls > 1000, "{calls} calls");
    loaded
}

#[test]
fn processing_never_allocates_under_commands_automation_and_state_loads() -> Result<()> {
    for layout in ["64 channels", "32 stereo pairs"] {
        let rig = Rig::new()?;
        let bundle = Bundle::load(&rig)?;
        let mut plugin = bundle.plugin()?;
        plugin.choose_layout(layout)?;
        let (plain, parameters) = (plugin.save()?, plugin.parameters()?);
        let (mut processor, done) = (plugin.activate(48_000)?, AtomicBool::new(false));
        let calls = thread::scope(|scope| {
            let audio = scope.spawn(|| play(&mut processor, &parameters, &done));
            let worked = (1..=4).try_for_each(|input| {
                rig.say(&["rig 5.1", "reverb 1 preset hall", "input 1-8 move to 1 2 0 over 1 s"])?;
                for output in 1..=64 {
                    rig.send(&timax_level(input, output, -20.0, 30))?;
                    rig.send(&timax_delay(input, output, output.into(), 30))?;
                }
                rig.catch_up()?;
                let busy = plugin.save()?;
                plugin.load(&plain).and_then(|()| plugin.load(&busy))
            });
            done.store(true, SeqCst);
            worked.and(audio.join().expect("the audio thread ends"))
        })?;
        assert_eq!(calls, 0, "with {layout}");
    }
    Ok(())
}

#[test]
fn processing_never_allocates_under_cues_chases_playback_recording_and_headphones() -> Result<()> {
    let rig = Rig::new()?;
    let folder = rig.show_folder()?;
    demo::write(&folder)?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let (mut processor, done) = (plugin.activate(48_000)?, AtomicBool::new(false));
    let (calls, loudest) = thread::scope(|scope| {
        let audio = scope.spawn(|| listen(&mut processor, &done));
        let worked = (0..2).try_for_each(|_| {
            for words in SHOW_RUN.split(';') {
                rig.say(&[words])?;
                thread::sleep(Duration::from_millis(40));
            }
            let saved = plugin.save()?;
            plugin.load(&saved)
        });
        done.store(true, SeqCst);
        worked.and(audio.join().expect("the audio thread ends"))
    })?;
    assert_eq!(calls, 0);
    assert!(loudest > 1e-3 && folder.join("Recording 001.wav").exists(), "the show did not run");
    Ok(())
}

#[test]
fn neither_a_source_nor_its_matrix_allocates_under_lanes_new_inputs_jumps_and_lateness()
-> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugins = [bundle.source()?, bundle.source()?, bundle.plugin()?];
    plugins[2].choose_layout("Stereo")?;
    let parameters = plugins[0].parameters()?;
    let mut processors =
        plugins.iter_mut().map(|plugin| plugin.activate(48_000)).collect::<Result<Vec<_>>>()?;
    rig.say(&["rig 5.1", "crosspoint 1-64 1 level 0 dB"])?;
    let mut run = || {
        let (mut calls, mut was_heard) = (0, false);
        for round in 0..400 {
            let (frames, parameter) =
                (BLOCKS[round % BLOCKS.len()], &parameters[round % parameters.len()]);
            let value = (round as f64 * 0.618).fract() * parameter.most;
            processors[0].automate(frames / 2, Setting(parameter.id, value));
            // Now and then the matrix is run first.
            for index in if round % 9 == 0 { [2, 0, 1] } else { [0, 1, 2] } {
                let mut sound = vec![vec![if index == 2 { 0.0 } else { 0.5 }; frames]; 2];
                processors[index].locate(round as f64, round % 3 > 0);
                let (processed, count) =
                    trap::count(|| processors[index].process(&mut sound, 0..frames, &[]));
                processed?;
                calls += count;
                was_heard |= sound[0][0] != 0.0;
            }
        }
        anyhow::Ok((calls, was_heard))
    };
    assert_eq!(
        thread::scope(|scope| scope.spawn(&mut run).join().expect("the audio thread ends"))?,
        (0, true)
    );
    Ok(())
}

const SHOW_RUN: &str = "open show demo;go;transport record;go;headphones on;go 4;pause;resume;\
    chase 5 plus 1 s;go 6;go off 6;generator run 00:00:09:00;chase 00:00:21:00;reset;go;\
    transport stop;playback 3 play bells loop;close path 1;all off;restore;headphones off;all off";

/// Plays silence, at about real time, until `done`. Gives the allocator's calls and the peak.
fn listen(processor: &mut Processor, done: &AtomicBool) -> Result<(u64, f32)> {
    let (mut calls, mut loudest) = (0, 0.0);
    for &frames in BLOCKS.iter().cycle().take_while(|_| !done.load(SeqCst)) {
        let mut sound = vec![vec![0.0; frames]; 64];
        let (processed, count) = trap::count(|| processor.process(&mut sound, 0..frames, &[]));
        processed?;
        calls += count;
        loudest = sound.into_iter().flatten().fold(loudest, f32::max);
        thread::sleep(Duration::from_secs(frames as u64) / 48_000);
    }
    Ok((calls, loudest))
}

/// Plays until `done`, and until every parameter has moved. Gives the number of allocator calls.
fn play(processor: &mut Processor, parameters: &[Parameter], done: &AtomicBool) -> Result<u64> {
    let good = [msc_crosspoint(1, 2, 100, 1), msc_output(3, 64, 0)];
    let midi: [(usize, &[u8]); 5] = [
        (0, &good[0]),
        (0, &good[1][1..]),
        (0, &good[0][..9]),
        (0, &[0xB0, 1, 9]),
        (0, &[0xC0, 1]),
    ];
    let (mut calls, mut lanes) = (0, parameters.iter().cycle());
    for round in (0..).take_while(|&round| 16 * round < 2 * parameters.len() || !done.load(SeqCst))
    {
        let frames = BLOCKS[round % BLOCKS.len()];
        let mut sound = steady(64, frames);
        for (step, parameter) in (0..16).zip(&mut lanes) {
            let value = ((round + step) as f64 * 0.618).fract() * parameter.most;
            processor.automate(step * frames / 16, Setting(parameter.id, value));
        }
        processor.locate(round as f64, round % 3 > 0);
        let (processed, count) = trap::count(|| {
            processor.process(&mut sound, 0..frames, &midi)?;
            if round % 50 == 49 {
                processor.reset();
                processor.stop();
            }
            anyhow::Ok(())
        });
        processed?;
        calls += count;
    }
    Ok(calls)
}
