//! The sound of Source CLAPs, in the matrix CLAP.

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;
use haasbox_tests::scripted::ScriptedHost;
use haasbox_tests::tracks::{BLOCK, Track, mono, noise, seconds, stereo};

use super::{Matrix, blocks};

#[test]
fn twenty_four_are_exact_while_stopped_and_through_a_jump_and_a_loop_inside_a_block() -> Result<()>
{
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut matrix = Matrix::new(&bundle)?;
    let mut tracks = (0..24).map(|_| Track::named(&bundle, "")).collect::<Result<Vec<_>>>()?;
    // Each block's first frame, whether it plays, and whether it loops back to 1,000 at its frame 111.
    let stopped = (0..4).map(|_| (0, false, false));
    let playing = |start: usize| (0..6).map(move |block| (start + block * BLOCK, true, false));
    let looping = [(96_017 + 6 * BLOCK, true, true)];
    let moves = stopped.clone().chain(playing(0)).chain(playing(96_017)).chain(looping);
    let moves = moves.chain(playing(1000 + BLOCK - 111)).chain(stopped);
    for ((start, is_playing, loops), frames) in moves.zip(blocks(0..usize::MAX)) {
        let locate = |processor: &mut haasbox_tests::clap::Processor| {
            processor.set_tempo(120.0);
            processor.locate(seconds(start), is_playing);
            if loops {
                processor.locate_within(111, seconds(1000), true);
            }
        };
        for (number, track) in tracks.iter_mut().enumerate() {
            locate(&mut track.processor);
            // A lane cuts each track's block at a place of its own. With no reverb it is not heard.
            track.automate(200 + number, "Reverb send 1", &format!("-{}", frames.start / BLOCK))?;
            track.process(stereo(number, frames.clone()))?;
        }
        locate(&mut matrix.processor);
        let send = matrix.plugin.typed("Input 64 send 1", &format!("-{}", frames.start / BLOCK))?;
        matrix.processor.automate(300, send);
        for (number, heard) in matrix.process(BLOCK)?.iter().enumerate() {
            let expected =
                if number < 24 { mono(number, frames.clone()) } else { vec![0.0; BLOCK] };
            assert!(*heard == expected, "output {} differs in {frames:?}", number + 1);
        }
    }
    Ok(())
}

#[test]
fn a_track_is_added_to_the_host_input_and_reaches_a_matrix_that_is_only_stereo() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let [mut first, mut pair] = [Track::named(&bundle, "")?, Track::named(&bundle, "")?];
    let mut plugin = bundle.plugin()?;
    plugin.choose_layout("Stereo")?;
    let mut matrix = Matrix::start(plugin)?;
    rig.say(&["crosspoint 64 2 level 0 dB"])?;
    pair.automate(0, "Input", "63")?;
    pair.automate(0, "Stereo", "on")?;
    for frames in blocks(0..4800) {
        first.play(0, frames.clone())?;
        pair.play(1, frames.clone())?;
        let mut sound = [noise(9, frames.clone()), vec![0.0; BLOCK]];
        matrix.processor.locate(seconds(frames.start), true);
        matrix.processor.process(&mut sound, 0..BLOCK, &[])?;
        let sum = noise(9, frames.clone()).into_iter().zip(mono(0, frames.clone()));
        assert!(sound[0] == sum.map(|(host, track)| host + track).collect::<Vec<_>>());
        // The crosspoint takes its first block to open.
        assert!(frames.start == 0 || sound[1] == stereo(1, frames)[1]);
    }
    Ok(())
}

#[test]
fn a_source_in_another_process_is_exact_until_it_is_killed_and_another_takes_its_place()
-> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut matrix = Matrix::new(&bundle)?;
    let mut timeline = blocks(0..usize::MAX);
    let mut far = Some(ScriptedHost::source_clap(&rig, "Far")?);
    far.as_mut().unwrap().order("0")?;
    let mut near = Track::named(&bundle, "Near")?;
    let mut play = |far: &mut Option<ScriptedHost>| {
        for frames in timeline.by_ref().skip(1).take(20) {
            if let Some(far) = far {
                far.order(&frames.start.to_string())?;
            }
            near.play(1, frames.clone())?;
            let heard = matrix.play(frames.clone())?;
            let from_far = if far.is_some() { mono(0, frames.clone()) } else { vec![0.0; BLOCK] };
            assert!(
                heard[..3] == [from_far, mono(1, frames.clone()), vec![0.0; BLOCK]],
                "{frames:?}"
            );
        }
        anyhow::Ok(())
    };
    play(&mut far)?;
    // Dropping the host kills it.
    far = None;
    play(&mut far)?;
    play(&mut Some(ScriptedHost::source_clap(&rig, "Far again")?))
}

#[test]
fn a_reopened_project_and_a_duplicated_track_keep_every_track_on_its_input() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let (project, states) = {
        let mut matrix = Matrix::new(&bundle)?;
        let mut tracks = [Track::named(&bundle, "")?, Track::named(&bundle, "")?];
        (matrix.plugin.save()?, [tracks[0].plugin.save()?, tracks[1].plugin.save()?])
    };
    let mut other_project = Matrix::new(&bundle)?;
    let second = Track::load(&bundle, &states[1])?;
    let mut plugin = bundle.plugin()?;
    plugin.load(&project)?;
    let mut matrix = Matrix::start(plugin)?;
    let mut tracks = [Track::load(&bundle, &states[0])?, second, Track::load(&bundle, &states[0])?];
    for (number, track) in tracks.iter_mut().enumerate() {
        track.play(number, 0..BLOCK)?;
    }
    assert!(matrix.play(0..BLOCK)?[..3] == [0, 1, 2].map(|track| mono(track, 0..BLOCK)));
    assert!(other_project.play(0..BLOCK)?.concat().iter().all(|&sample| sample == 0.0));
    Ok(())
}
