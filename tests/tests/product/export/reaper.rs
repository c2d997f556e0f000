//! The Reaper project, as rppxml reads it. Its sends are followed as the ReaTeam's "State Chunk
//! Definitions" describe them.

use std::fs::File;
use std::io::BufReader;

use anyhow::{Context, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;
use haasbox_tests::exported::{export, python, read_wav, write_stem};
use serde_json::{Value, json};

use super::{FRAMES, HERTZ, MARKERS, TRACKS, assert_master, exported, play};

fn children(chunk: &Value) -> impl Iterator<Item = &Value> {
    chunk["children"].as_array().into_iter().flatten()
}

fn chunks<'a>(chunk: &'a Value, name: &str) -> Vec<&'a Value> {
    children(chunk).filter(|child| child["name"] == name).collect()
}

/// The fields of each line that has this key.
fn lines(chunk: &Value, key: &str) -> Vec<Value> {
    let lines = children(chunk).filter(|line| line[0] == key).filter_map(Value::as_array);
    lines.map(|line| line[1..].into()).collect()
}

fn field(chunk: &Value, key: &str) -> Value {
    lines(chunk, key)[0][0].clone()
}

/// The track, the gain, and the first channels from and to which a receive goes.
fn receive(fields: &Value) -> (usize, f32, usize, usize) {
    assert_eq!([&fields[1], &fields[3], &fields[4], &fields[6]], [0; 4], "{fields}");
    let [track, gain, from, to] = [0, 2, 7, 8].map(|index| fields[index].as_f64().unwrap());
    (track as usize, gain as f32, from as usize, to as usize)
}

#[test]
#[cfg_attr(
    not(target_os = "linux"),
    ignore = "needs the outside readers, which are set up on Linux"
)]
fn the_reaper_project_is_read_back_and_its_state_plays_the_show() -> Result<()> {
    let rig = Rig::new()?;
    let file = exported(&rig, "reaper", "Été.rpp")?;
    let project: Value = serde_json::from_str(&python("read_reaper.py", &[&file])?)?;
    let tracks = chunks(&project, "TRACK");
    let names: Vec<_> = tracks.iter().map(|track| field(track, "NAME")).collect();
    assert_eq!(names, [&TRACKS[..], &["Haasbox", "Headphones", "Loudspeakers"]].concat());
    let markers = (1..).zip(MARKERS).map(|(index, (name, at))| json!([index, at, name, 0]));
    assert_eq!(lines(&project, "MARKER"), Vec::from_iter(markers));

    let [stems @ .., matrix, headphones, loudspeakers] = &tracks[..] else { unreachable!() };
    let to_master = tracks.iter().filter(|track| field(track, "MAINSEND") == 1);
    assert_eq!(Vec::from_iter(to_master), [headphones]);
    assert_eq!(receive(&lines(headphones, "AUXRECV")[0]), (stems.len(), 1.0, 0, 0));
    // 3072 is six channels, from the first on.
    assert_eq!(receive(&lines(loudspeakers, "AUXRECV")[0]), (stems.len(), 1.0, 3072, 0));
    assert_eq!([field(loudspeakers, "NCHAN"), field(loudspeakers, "MUTESOLO")], [6, 1]);
    let hardware = (1024..1029).map(|mono| json!([mono, 0, 1, 0, 0, 0, mono, "-1:U", -1]));
    assert_eq!(lines(loudspeakers, "HWOUT"), Vec::from_iter(hardware));

    let mut channels = vec![vec![0.0; FRAMES]; 64];
    for (track, gain, from, to) in lines(matrix, "AUXRECV").iter().map(receive) {
        assert!(field(stems[track], "NCHAN").as_u64() > Some(from as u64 - 1024));
        for item in chunks(stems[track], "ITEM") {
            assert_eq!([field(item, "POSITION"), field(item, "LENGTH")], [0, 2]);
            let path = field(chunks(item, "SOURCE")[0], "FILE");
            let path = file.with_file_name(path.as_str().context("no path")?);
            // A steady level is the same at any rate.
            let level = read_wav(BufReader::new(File::open(path)?))?[from - 1024][0];
            for sample in &mut channels[to - 1024] {
                *sample += gain * level;
            }
        }
    }

    let chain = chunks(matrix, "FXCHAIN")[0];
    assert_eq!([field(matrix, "NCHAN"), field(matrix, "PERF")], [64, 2]);
    assert_eq!(lines(chain, "WAK"), [json!([1, 0])]);
    let clap = chunks(chain, "CLAP")[0];
    assert_eq!(clap["fields"], json!(["CLAP: Haasbox (Haasbox)", "haasbox.matrix", ""]));
    let state = children(chunks(clap, "STATE")[0]).map(|line| line[0].as_str());
    let state = state.collect::<Option<String>>().context("the state is not text")?;

    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    plugin.choose_layout("64 channels")?;
    plugin.load(&BASE64_STANDARD.decode(state)?)?;
    play(&mut plugin.activate_offline(HERTZ as u32)?, &mut channels, |_| Ok(()))?;
    assert_master(&channels);
    Ok(())
}

#[test]
#[cfg_attr(
    not(target_os = "linux"),
    ignore = "needs the outside readers, which are set up on Linux"
)]
fn a_stem_whose_name_has_every_kind_of_quote_or_a_line_break_is_still_found() -> Result<()> {
    let rig = Rig::new()?;
    write_stem(&rig, "a \"b\" 'c' `d`.wav", 48_000, &[vec![0.25; 100]])?;
    write_stem(&rig, "e\n>.wav", 48_000, &[vec![0.5; 100]])?;
    let file = export(&rig, "reaper", "format = 1", "quotes.rpp")?;
    let project: Value = serde_json::from_str(&python("read_reaper.py", &[&file])?)?;
    let expected = [("a \"b\" 'c' 'd'", 0.25), ("e >", 0.5)];
    assert_eq!(chunks(&project, "TRACK").len(), 5);
    for (track, (name, level)) in chunks(&project, "TRACK").into_iter().zip(expected) {
        assert_eq!(field(track, "NAME"), name);
        let path = field(chunks(chunks(track, "ITEM")[0], "SOURCE")[0], "FILE");
        let path = file.with_file_name(path.as_str().context("no path")?);
        assert_eq!(read_wav(File::open(path)?)?, [[level; 100]]);
    }
    Ok(())
}
