//! The CLAP's layouts.

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;
use haasbox_tests::messages::msc_crosspoint;

use crate::signal::*;

/// Each layout's name, and the number and width of its buses.
const LAYOUTS: [(&str, usize, usize); 6] = [
    ("64 channels", 1, 64),
    ("32 channels", 1, 32),
    ("16 channels", 1, 16),
    ("8 channels", 1, 8),
    ("Stereo", 1, 2),
    ("32 stereo pairs", 32, 2),
];

#[test]
fn every_layout_carries_its_channels_in_order() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    // Hosts store a layout by its place in this list.
    assert_eq!(bundle.plugin()?.layouts()?, LAYOUTS.map(|(name, ..)| name));
    for (name, buses, width) in LAYOUTS {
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
        (1..last).for_each(|input| expected[input] += crosspoint_gain(40) * input_level(input));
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
