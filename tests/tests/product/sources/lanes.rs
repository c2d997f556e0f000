//! A Source's parameters.

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;
use haasbox_tests::tracks::{BLOCK, Track, mono, seconds};

use super::{Matrix, blocks};

/// Projects hold these, so they never change.
#[test]
fn it_has_its_released_layouts_and_parameters() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut source = bundle.source()?;
    assert_eq!(
        (source.layouts()?, source.buses(true)?, source.buses(false)?),
        (vec!["Stereo".into(), "Mono".into()], vec![2], vec![2])
    );
    let state: serde_json::Value = serde_json::from_slice(&source.save()?[8..])?;
    let ids: Vec<_> = state["params"].as_object().unwrap().keys().cloned().collect();
    assert_eq!(
        ids.join(" "),
        "bypass input level mute send1 send2 send3 send4 spread stereo width x y z"
    );
    let input = source.parameter("Input")?;
    let shown = [0.0, 1.0, 64.0]
        .map(|step| source.show(haasbox_tests::clap::Setting(input.id, step)).unwrap());
    assert_eq!(
        (input.default, input.most, shown),
        (0.0, 64.0, ["Auto", "1", "64"].map(String::from))
    );
    Ok(())
}

#[test]
fn its_lanes_give_the_very_sound_of_the_matrixs_own() -> Result<()> {
    let lanes = [
        ("Level", "Input 1 level"),
        ("Position x", "Input 1 x"),
        ("Position y", "Input 1 y"),
        ("Position z", "Input 1 z"),
        ("Width", "Input 1 width"),
        ("Reverb send 2", "Input 1 send 2"),
    ];
    let render = |by_source: bool| -> Result<Vec<Vec<Vec<f32>>>> {
        let rig = Rig::new()?;
        let bundle = Bundle::load(&rig)?;
        let mut matrix = Matrix::new(&bundle)?;
        let mut track = by_source.then(|| Track::named(&bundle, "")).transpose()?;
        rig.say(&["rig proscenium", "reverb 2 preset room"])?;
        let own = lanes.map(|(_, name)| matrix.plugin.parameter(name).unwrap().id);
        let mut heard = Vec::new();
        for (block, frames) in blocks(0..48_000).enumerate() {
            for offset in [block % 7 * 20, 200 + block] {
                let time = (frames.start + offset) as f32 / 48_000.0;
                let values =
                    [-9.0 * time, 12.0 * time - 6.0, 8.0 - time, time, 30.0 * time, -20.0 * time];
                for (((name, _), id), value) in lanes.iter().zip(own).zip(values) {
                    let text = format!("{value:.2}");
                    match &mut track {
                        Some(track) => track.automate(offset, name, &text)?,
                        None => matrix.processor.automate(offset, matrix.plugin.read(id, &text)?),
                    }
                }
            }
            let mut sound = vec![vec![0.0; BLOCK]; 64];
            match &mut track {
                Some(track) => track.play(0, frames.clone())?,
                None => sound[0] = mono(0, frames.clone()),
            }
            matrix.processor.locate(seconds(frames.start), true);
            matrix.processor.process(&mut sound, 0..BLOCK, &[])?;
            heard.push(sound);
        }
        Ok(heard)
    };
    let (by_source, by_matrix) = (render(true)?, render(false)?);
    assert_eq!(by_source.iter().zip(&by_matrix).position(|(one, other)| one != other), None);
    // The walk goes from beside the left loudspeaker to beside the right one.
    let lead_of_left = |block: &Vec<Vec<f32>>| {
        let [left, right] = [0, 1].map(|output| block[output].iter().map(|x| x * x).sum::<f32>());
        10.0 * (left / right).log10()
    };
    assert!(lead_of_left(&by_source[15]) > 3.0 && lead_of_left(&by_source[99]) < -3.0);
    Ok(())
}

#[test]
fn its_values_go_with_it_to_another_input_but_neither_a_new_one_nor_a_reopened_one_undoes_a_cue()
-> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut matrix = Matrix::new(&bundle)?;
    let mut timeline = blocks(0..usize::MAX);
    let mut after_a_while = |track: &mut Track, matrix: &mut Matrix| {
        for frames in timeline.by_ref().take(12) {
            track.play(0, frames.clone())?;
            matrix.play(frames)?;
        }
        matrix.words()
    };
    let has = |words: &str, line: &str| assert!(words.contains(line), "no `{line}` in {words}");
    rig.say(&["rig proscenium", "input 1 move to 3 7 0", "input 1 level -6 dB"])?;
    let mut track = Track::named(&bundle, "")?;
    let words = after_a_while(&mut track, &mut matrix)?;
    has(&words, "input 1 mark 3 7 0");
    has(&words, "input levels -6 63x 0 dB");

    for (name, text) in [
        ("Input", "5"),
        ("Level", "-3"),
        ("Position x", "-2"),
        ("Position y", "9"),
        ("Position z", "1"),
    ] {
        track.automate(0, name, text)?;
    }
    has(&after_a_while(&mut track, &mut matrix)?, "input 5 mark -2 9 1");
    track.automate(0, "Input", "11")?;
    track.automate(0, "Stereo", "on")?;
    let words = after_a_while(&mut track, &mut matrix)?;
    has(&words, "input 11 mark -3 9 1");
    has(&words, "input 12 mark -1 9 1");

    for (stereo, line) in [("off", "input 11 mark -2 9 1"), ("on", "input 11 mark -3 9 1")] {
        track.automate(0, "Stereo", stereo)?;
        has(&after_a_while(&mut track, &mut matrix)?, line);
    }

    rig.say(&["input 11 move to 0 12 0"])?;
    after_a_while(&mut track, &mut matrix)?;
    let (project, saved) = (matrix.plugin.save()?, track.plugin.save()?);
    drop((matrix, track));
    let (mut track, mut plugin) = (Track::load(&bundle, &saved)?, bundle.plugin()?);
    plugin.load(&project)?;
    has(&after_a_while(&mut track, &mut Matrix::start(plugin)?)?, "input 11 mark 0 12 0");
    Ok(())
}

/// Plays some blocks, and gives the last sample of output 1 for a steady half of full scale.
fn level_after(track: &mut Track, matrix: &mut Matrix, start: usize) -> Result<f32> {
    let mut level = 0.0;
    for frames in blocks(start..start + 4 * BLOCK) {
        track.processor.locate(seconds(frames.start), true);
        track.process([vec![0.5; BLOCK], vec![0.5; BLOCK]])?;
        level = matrix.play(frames)?[0][BLOCK - 1];
    }
    Ok(level)
}

#[test]
fn an_undo_by_the_host_is_heard() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let (mut matrix, mut track) = (Matrix::new(&bundle)?, Track::named(&bundle, "")?);
    let before = track.plugin.save()?;
    track.automate(0, "Mute", "on")?;
    assert_eq!(level_after(&mut track, &mut matrix, 0)?, 0.0);
    track.plugin.load(&before)?;
    assert_eq!(level_after(&mut track, &mut matrix, 4 * BLOCK)?, 0.5);
    Ok(())
}

#[test]
fn a_change_made_while_the_host_runs_no_blocks_is_heard_in_the_reopened_project() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let (project, saved) = {
        let (mut matrix, mut track) = (Matrix::new(&bundle)?, Track::named(&bundle, "")?);
        assert_eq!(level_after(&mut track, &mut matrix, 0)?, 0.5);
        track.plugin.deactivate(track.processor);
        track.plugin.enter(&[("Level", "-20")])?;
        (matrix.plugin.save()?, track.plugin.save()?)
    };
    let (mut track, mut plugin) = (Track::load(&bundle, &saved)?, bundle.plugin()?);
    plugin.load(&project)?;
    assert!((level_after(&mut track, &mut Matrix::start(plugin)?, 0)? - 0.05).abs() < 1e-6);
    Ok(())
}

#[test]
fn a_bypass_fades_the_track_out_and_in_and_never_lets_it_through_dry() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let (mut matrix, mut track) = (Matrix::new(&bundle)?, Track::named(&bundle, "")?);
    let mut heard = Vec::new();
    for (block, frames) in blocks(0..9 * BLOCK).enumerate() {
        track.automate(100, "Bypass", if (2..6).contains(&block) { "on" } else { "off" })?;
        track.processor.locate(seconds(frames.start), true);
        track.process([vec![0.5; BLOCK], vec![0.5; BLOCK]])?;
        heard.extend(matrix.play(frames)?.swap_remove(0));
    }
    assert_eq!([1, 4, 8].map(|block| heard[block * BLOCK]), [0.5, 0.0, 0.5]);
    // A fade of 5 ms is 240 steps.
    assert!(heard.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.51 / 240.0));
    Ok(())
}
