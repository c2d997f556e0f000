//! The DAWproject, as the `dawproject` crate reads it and as the format's schemas judge it.

use std::io::{BufReader, Read};
use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result, bail};
use dawproject::{ChannelDevicesElementTypeContent as Device, ClipTypeContent as Content};
use dawproject::{DawprojectReader, MixerRoleType, ProjectStructureElementTypeContent, TrackType};
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;
use haasbox_tests::exported::{export, python, read_wav, write_stem};
use haasbox_tests::tracks::{Track as SourceTrack, seconds};

use super::{BLOCK, FRAMES, HERTZ, MARKERS, TRACKS, assert_master, exported, play};

type Archive = DawprojectReader<BufReader<fs::File>>;

/// The folder of schemas in the crate's source, which Cargo has fetched to build this test.
fn schemas() -> Result<PathBuf> {
    let cargo = env::var_os("CARGO_HOME").map(PathBuf::from);
    let cargo = cargo.or_else(|| Some(env::home_dir()?.join(".cargo"))).context("no home")?;
    let registries = fs::read_dir(cargo.join("registry/src"))?.flatten();
    let mut folders = registries.map(|registry| registry.path().join("dawproject-0.12.0/assets"));
    folders.find(|folder| folder.is_dir()).context("the dawproject crate's source is not there")
}

/// The state of the one plugin on a track, which must have this ID.
fn state_of(track: &TrackType, id: &str, archive: &mut Archive) -> Result<Vec<u8>> {
    let devices = track.channel.as_ref().and_then(|channel| channel.devices.as_ref());
    let [Device::ClapPlugin(plugin)] = &devices.context("no devices")?.content[..] else {
        bail!("{:?} has not just one CLAP", track.name);
    };
    assert_eq!(plugin.device_id.as_deref(), Some(id));
    let mut preset = Vec::new();
    archive.by_name(&plugin.state.as_ref().context("no state")?.path)?.read_to_end(&mut preset)?;
    let header = [b"clap\0\0\0", &[id.len() as u8][..], id.as_bytes()].concat();
    Ok(preset.strip_prefix(&header[..]).context("it is no preset of this plugin")?.into())
}

/// What a stereo track plays, given that its audio is steady.
fn levels_of(track: &TrackType, lanes: &[Content], archive: &mut Archive) -> Result<[f32; 2]> {
    let own = lanes.iter().find_map(|lanes| match lanes {
        Content::Lanes(lanes) if lanes.track == track.id => Some(&lanes.content[..]),
        _ => None,
    });
    let Some([Content::Clips(clips)]) = own else { bail!("{:?} has no lane", track.name) };
    let Some(clip) = clips.clip.first() else { return Ok([0.0; 2]) };
    let Some(Content::Audio(audio)) = &clip.content else { bail!("the clip has no audio") };
    assert_eq!((clip.time, clip.duration, audio.duration), (0.0, Some(2.0), 2.0));
    let sound = read_wav(BufReader::new(archive.by_name(&audio.file.path)?))?;
    assert_eq!(
        [sound.len(), sound[0].len() / 2],
        [audio.channels as usize, audio.sample_rate as usize]
    );
    Ok([sound[0][0], sound[sound.len() - 1][0]])
}

#[test]
#[cfg_attr(
    not(target_os = "linux"),
    ignore = "needs the outside readers, which are set up on Linux"
)]
fn the_dawproject_is_valid_and_its_plugins_play_the_show() -> Result<()> {
    let rig = Rig::new()?;
    let file = exported(&rig, "dawproject", "Été.dawproject")?;
    python("validate_dawproject.py", &[&file, &schemas()?])?;
    let mut archive = DawprojectReader::open(&file)?;
    archive.read_dawproject()?;
    let project = archive.build_dawproject().context("no project")?.project;

    let tempo = project.transport.and_then(|transport| transport.tempo?.value);
    let seconds_per_beat = 60.0 / tempo.context("no tempo")?.parse::<f64>()?;
    let arrangement = project.arrangement.context("no arrangement")?;
    let markers = arrangement.markers.context("no markers")?.marker;
    let markers =
        markers.iter().map(|marker| (marker.name.as_deref(), marker.time * seconds_per_beat));
    assert_eq!(Vec::from_iter(markers), MARKERS.map(|(name, seconds)| (Some(name), seconds)));

    use ProjectStructureElementTypeContent::Track;
    let [Track(group), Track(master)] = &project.structure.context("no tracks")?.content[..] else {
        bail!("there are not just a group and a master");
    };
    let channel = |track: &TrackType| track.channel.clone().unwrap();
    assert!(matches!(channel(master).role, Some(MixerRoleType::Master)));
    assert_eq!(channel(group).destination, channel(master).id);
    assert!(group.track.iter().all(|track| channel(track).destination == channel(group).id));
    let names = group.track.iter().map(|track| track.name.as_deref().unwrap_or_default());
    let storm = ["Storm 1", "Storm 2", "Storm 3", "Storm 4"];
    assert_eq!(Vec::from_iter(names), [&TRACKS[..5], &storm].concat());

    let lanes = arrangement.lanes.context("no lanes")?.content;
    let bundle = Bundle::load(&rig)?;
    let mut sources = Vec::new();
    for track in &group.track {
        let source = SourceTrack::load(&bundle, &state_of(track, "haasbox.source", &mut archive)?)?;
        sources.push((source, levels_of(track, &lanes, &mut archive)?));
    }
    let mut matrix = bundle.plugin_with_id(c"haasbox.pairs")?;
    matrix.load(&state_of(group, "haasbox.pairs", &mut archive)?)?;
    // The group hears only the silence that the Sources put out.
    let mut channels = vec![vec![0.0; FRAMES]; 64];
    let mut processor = matrix.activate_offline(HERTZ as u32)?;
    // The Sources know their own matrix, though a newer one is open.
    let mut other_project = bundle.plugin()?;
    let _other_processor = other_project.activate(HERTZ as u32)?;
    play(&mut processor, &mut channels, |first| {
        for (source, levels) in &mut sources {
            source.processor.locate(seconds(first), true);
            source.process(levels.map(|level| vec![level; BLOCK]))?;
        }
        Ok(())
    })?;
    assert_master(&channels);
    Ok(())
}

#[test]
#[cfg_attr(
    not(target_os = "linux"),
    ignore = "needs the outside readers, which are set up on Linux"
)]
fn a_dawproject_with_no_markers_and_no_name_is_valid_too() -> Result<()> {
    let rig = Rig::new()?;
    write_stem(&rig, "1.wav", 48_000, &[vec![0.25; 100]])?;
    let file = export(&rig, "dawproject", "format = 1", "bare.dawproject")?;
    python("validate_dawproject.py", &[&file, &schemas()?]).map(drop)
}
