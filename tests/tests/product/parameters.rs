//! The parameters as a host lists, shows and reads them.

use std::collections::BTreeSet;

use anyhow::Result;
use clack_extensions::params::ParamInfoFlags;
use haasbox_tests::Rig;
use haasbox_tests::clap::{Bundle, Plugin, Setting};

fn with_plugin(test: impl FnOnce(&mut Plugin) -> Result<()>) -> Result<()> {
    let bundle = Bundle::load(&Rig::new()?)?;
    test(&mut bundle.plugin()?)
}

/// The IDs of docs/automation.md.
fn documented_ids() -> Vec<String> {
    let families = [
        ("input", 64, "level mute x y z width image send1 send2 send3 send4"),
        ("output", 64, "level mute delay"),
        ("group", 32, "level mute"),
        ("reverb", 4, "preset level decay size predelay damping modulation"),
        ("slot", 32, "target channel outputorband value"),
    ];
    let mut ids: Vec<_> =
        "bypass cue go master headphones headphones.level".split(' ').map(String::from).collect();
    for (family, count, values) in families {
        for number in 1..=count {
            ids.extend(values.split(' ').map(|value| format!("{family}{number}.{value}")));
        }
    }
    ids.push("edited".into());
    ids
}

#[test]
fn ids_and_their_order_are_those_that_projects_hold() -> Result<()> {
    with_plugin(|plugin| {
        let step = |hash: u32, byte| hash.wrapping_mul(31).wrapping_add(u32::from(byte));
        let hash = |id: &String| id.bytes().fold(0, step) & 0x7FFF_FFFF;
        let expected: Vec<_> = documented_ids().iter().map(hash).collect();
        let parameters = plugin.parameters()?;
        assert!(parameters.iter().map(|parameter| parameter.id).eq(expected.iter().copied()));
        assert_eq!(BTreeSet::from_iter(&expected).len(), expected.len(), "two IDs collide");

        assert_eq!(plugin.parameter("Input 12 send 3")?.group, "Inputs/Input 12");
        assert!(plugin.parameter("Bypass")?.flags.contains(ParamInfoFlags::IS_BYPASS));
        assert!(!plugin.parameter("Slot 1 target")?.flags.contains(ParamInfoFlags::IS_AUTOMATABLE));
        Ok(())
    })
}

#[test]
fn ranges_are_those_that_automation_was_recorded_against() -> Result<()> {
    with_plugin(|plugin| {
        for (name, expected) in [
            // A fader is linear in the square root of its travel: -100 + 110 * sqrt(0.25).
            ("Input 1 level", ["-inf dB", "-45.00 dB", "10.00 dB"]),
            ("Input 1 send 1", ["-inf dB", "-50.00 dB", "0.00 dB"]),
            ("Input 1 y", ["-32.000 m", "-16.000 m", "32.000 m"]),
            ("Input 1 width", ["0.0 %", "25.0 %", "100.0 %"]),
            ("Input 1 image", ["None", "250", "999"]),
            // 2500 * 0.25^4.
            ("Output 1 delay", ["0.00 ms", "9.77 ms", "2500.00 ms"]),
            ("Reverb 1 decay", ["0.10 s", "0.22 s", "30.00 s"]),
            ("Reverb 1 size", ["2.0 m", "5.6 m", "60.0 m"]),
            ("Reverb 1 preset", ["None", "Room", "Plate"]),
            ("Cue number", ["Next", "2500", "9999.99"]),
        ] {
            let parameter = plugin.parameter(name)?;
            for (fraction, expected) in [0.0, 0.25, 1.0].into_iter().zip(expected) {
                let setting = Setting(parameter.id, fraction * parameter.most);
                assert_eq!(plugin.show(setting)?, expected, "{name}");
            }
        }
        Ok(())
    })
}

#[test]
fn values_can_be_typed_as_people_type_them() -> Result<()> {
    with_plugin(|plugin| {
        for (name, typed, shown) in [
            ("Master level", "-6", "-6.00 dB"),
            ("Master level", " −6,5DB\u{a0}", "-6.50 dB"),
            ("Master level", "+3 dB", "3.00 dB"),
            ("Master level", "-0", "0.00 dB"),
            ("Master level", "Off", "-inf dB"),
            ("Master level", "40", "10.00 dB"),
            ("Output 3 delay", "12.5", "12.50 ms"),
            ("Output 3 delay", "1.2 s", "1200.00 ms"),
            ("Input 2 x", "-150cm", "-1.500 m"),
            ("Input 2 x", "10 ft", "3.048 m"),
            ("Input 2 width", "40%", "40.0 %"),
            ("Input 2 mute", "ON", "On"),
            ("Reverb 4 decay", "800 ms", "0.80 s"),
            ("Reverb 4 preset", "church", "Church"),
            ("Cue number", "12.4", "12.4"),
            ("Cue number", "12.40", "12.40"),
            ("Cue number", "next", "Next"),
        ] {
            let setting = plugin.typed(name, typed)?;
            assert_eq!(plugin.show(setting)?, shown, "{name}: {typed}");
        }
        for (name, typed) in [
            ("Master level", ""),
            ("Master level", "loud"),
            ("Master level", "NaN"),
            ("Master level", "inf"),
            ("Master level", "3 ms"),
            ("Input 2 x", "off"),
            ("Input 2 mute", "maybe"),
            ("Cue number", "10000"),
            ("Cue number", "1.2.3"),
            ("Slot 1 channel", "65"),
        ] {
            assert!(plugin.typed(name, typed).is_err(), "{name} takes `{typed}`");
        }
        Ok(())
    })
}

#[test]
fn whatever_is_shown_can_be_typed_back() -> Result<()> {
    with_plugin(|plugin| {
        for parameter in plugin.parameters()? {
            let most = parameter.most;
            for value in [0.0, parameter.default, 0.013 * most, 0.77 * most, most] {
                let shown = plugin.show(Setting(parameter.id, value))?;
                let setting = plugin.read(parameter.id, &shown)?;
                assert_eq!(plugin.show(setting)?, shown, "{}", parameter.name);
            }
        }
        Ok(())
    })
}

#[test]
fn a_slot_takes_on_the_unit_of_its_target() -> Result<()> {
    with_plugin(|plugin| {
        for (target, typed, shown) in [
            ("Crosspoint level", "-12", "-12.00 dB"),
            ("Crosspoint delay", "2499.99", "2499.99 ms"),
            ("Output EQ frequency", "2.5k", "2500.0 Hz"),
            ("Input EQ shape", "high pass", "High pass"),
        ] {
            plugin.enter(&[("Slot 32 target", target)])?;
            let setting = plugin.typed("Slot 32 value", typed)?;
            assert_eq!(plugin.show(setting)?, shown);
        }
        Ok(())
    })
}
