//! The CLAP plugins and their layouts.

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;
use haasbox_tests::messages::msc_crosspoint;

use crate::signal::*;

/// The name of each layout that projects already hold, and the number and width of its buses.
const RELEASED: [(&str, usize, usize); 6] = [
    ("64 channels", 1, 64),
    ("32 channels", 1, 32),
    ("16 channels", 1, 16),
    ("8 channels", 1, 8),
    ("Stereo", 1, 2),
    ("32 stereo pairs", 32, 2),
];

/// Those, and then every other even width.
fn layouts() -> Vec<(String, usize, usize)> {
    let released = RELEASED.map(|(name, buses, width)| (name.to_owned(), buses, width));
    let others = (2..=64).step_by(2).filter(|&width| RELEASED.iter().all(|old| old.2 != width));
    released
        .into_iter()
        .chain(others.map(|width| (format!("{width} channels"), 1, width)))
        .collect()
}

#[test]
fn every_layout_carries_its_channels_in_order() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    // Hosts store a layout by its place in this list.
    let names: Vec<_> = layouts().into_iter().map(|(name, ..)| name).collect();
    assert_eq!(bundle.plugin()?.layouts()?, names);
    for (name, buses, width) in layouts() {
        let name = name.as_str();
        let mut plugin = bundle.plugin()?;
        plugin.choose_layout(name)?;
        assert_eq!(
            [plugin.buses(true)?, plugin.buses(false)?],
            [(); 2].map(|()| vec![width; buses])
        );
        let mut processor = plugin.activate_offline(48_000)?;
        let mut expected = straight_through(buses * width);
        assert_levels(&levels_after(&mut processor, &[])?, &expected, name);

        // Each input feeds the next output, and input 64, silent where the layout lacks it, the first.
        let last = expected.len();
        let mut messages: Vec<_> =
            (1..last as u8).map(|n| msc_crosspoint(n, n + 1, 40, 0)).collect();
        messages.push(msc_crosspoint(64, 1, 127, 0));
        for (input, level) in expected.iter_mut().enumerate().skip(1) {
            *level += crosspoint_gain(40) * input_level(input);
        }
        expected[0] += if last == 64 { input_level(64) } else { 0.0 };
        let messages: Vec<_> = messages.iter().map(Vec::as_slice).collect();
        assert_levels(&levels_after(&mut processor, &messages)?, &expected, name);
    }
    Ok(())
}

#[test]
fn a_narrow_layout_keeps_the_mix_of_the_channels_it_lacks() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    plugin.choose_layout("Stereo")?;
    let mut processor = plugin.activate_offline(48_000)?;
    levels_after(&mut processor, &[&msc_crosspoint(60, 50, 127, 0)])?;
    plugin.deactivate(processor);

    plugin.choose_layout("64 channels")?;
    let mut expected = straight_through(64);
    expected[49] += input_level(60);
    assert_levels(
        &levels_after(&mut plugin.activate_offline(48_000)?, &[])?,
        &expected,
        "when wide",
    );
    Ok(())
}

#[test]
fn the_pairs_plugin_has_one_layout_and_takes_the_matrixs_state_and_lanes() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    assert_eq!(
        bundle.contents()?,
        [["haasbox.matrix", "Haasbox"], ["haasbox.pairs", "Haasbox Pairs"]]
    );
    let mut matrix = bundle.plugin()?;
    let messages = [msc_crosspoint(2, 63, 127, 0), msc_crosspoint(3, 64, 127, 0)];
    levels_after(&mut matrix.activate_offline(48_000)?, &[&messages[0], &messages[1]])?;

    let mut pairs = bundle.plugin_with_id(c"haasbox.pairs")?;
    assert_eq!(pairs.layouts()?.len(), 1);
    assert_eq!([pairs.buses(true)?, pairs.buses(false)?], [vec![2], vec![2; 32]]);
    pairs.load(&matrix.save()?)?;
    assert_eq!(pairs.settings()?, matrix.settings()?);

    let mut processor = pairs.activate_offline(48_000)?;
    processor.automate(0, matrix.typed("Output 1 level", "-6")?);
    let mut expected = vec![0.0; 64];
    (expected[0], expected[1]) = (gain(-6.0) * input_level(1), input_level(2));
    expected[62] = input_level(2);
    assert_levels(&levels_after(&mut processor, &[])?, &expected, "from a stereo input");
    Ok(())
}
