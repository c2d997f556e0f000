//! The state that a host keeps in its project.

use anyhow::{Context, Result};
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;
use haasbox_tests::messages::{msc_output, project, project_with};
use serde_json::{Value, json};

use crate::signal::*;

/// The unit's own text in a saved state.
pub(crate) fn unit_text(state: &[u8]) -> Result<String> {
    let state: Value = serde_json::from_slice(&state[8..])?;
    Ok(state["fields"]["unit"].as_str().context("there is no unit")?.into())
}

#[test]
fn a_project_in_format_1_opens() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    plugin.load(&project("haasbox state 1\ninput 2 level 0 dB\noutput 5 level 0 dB\ncrosspoint 2 5 level -6 dB\nend\n"))?;
    let mut expected = vec![0.0; 64];
    expected[4] = gain(-6.0) * input_level(2);
    assert_levels(
        &levels_after(&mut plugin.activate_offline(48_000)?, &[])?,
        &expected,
        "as loaded",
    );
    Ok(())
}

#[test]
fn a_state_loads_between_blocks_without_a_click() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let mut processor = plugin.activate_offline(48_000)?;
    let open = plugin.save()?;
    assert_eq!(levels_after(&mut processor, &[&msc_output(64, 0, 0)])?[63], 0.0);

    plugin.load(&open)?;
    let mut sound = steady(64, 480);
    processor.process(&mut sound, 0..480, &[])?;
    let rise = [&[0.0], &sound[63][..]].concat();
    let steepest = rise.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
    assert!(steepest < input_level(64) / 48.0, "it rises faster than a 1 ms ramp");
    assert_eq!(rise[480], input_level(64));
    Ok(())
}

#[test]
fn a_project_saved_during_a_fade_holds_where_the_fade_ends() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let (mut first, mut second) = (bundle.plugin()?, bundle.plugin()?);
    levels_after(&mut first.activate_offline(48_000)?, &[&msc_output(1, 64, 30)])?;
    second.load(&first.save()?)?;
    let mut expected = straight_through(64);
    expected[0] *= strip_gain(64);
    assert_levels(
        &levels_after(&mut second.activate_offline(96_000)?, &[])?,
        &expected,
        "reopened",
    );
    Ok(())
}

#[test]
fn a_state_that_is_refused_changes_nothing_and_is_saved_again_as_it_was() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let mut processor = plugin.activate_offline(48_000)?;
    for text in [
        "haasbox state 999\nwhatever comes next\n",
        "haasbox state 1\ninput 2 level 0 dB\n",
        "haasbox state 1\ninput 2 level 0 dB\nlevitate 3\nend\n",
    ] {
        plugin.load(&project(text))?;
        assert_levels(&levels_after(&mut processor, &[])?, &straight_through(64), text);
        assert_eq!(unit_text(&plugin.save()?)?, text);
    }
    Ok(())
}

#[test]
fn a_newer_project_keeps_its_unsaved_work_and_fields_that_are_not_known_yet() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let fields = json!({ "unit": "haasbox state 2\n", "loose": "mix", "draft": "x", "new": "y" });
    plugin.load(&project_with(&fields))?;
    assert_eq!(serde_json::from_slice::<Value>(&plugin.save()?[8..])?["fields"], fields);
    plugin.load(&project("haasbox state 1\nend\n"))?;
    assert_eq!(unit_text(&plugin.save()?)?, "haasbox state 1\nend\n");
    Ok(())
}

#[test]
fn the_host_is_told_of_a_state_that_is_damaged() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let state = plugin.save()?;
    assert!(unit_text(&state)?.starts_with("haasbox state 1\n"));
    assert!(plugin.load(&state[..state.len() / 2]).is_err());
    assert_eq!(plugin.save()?, state);
    Ok(())
}
