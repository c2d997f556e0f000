//! What a host does to a plugin between blocks, and what must come through it.

use std::net::UdpSocket;
use std::time::{Duration, Instant};

use anyhow::Result;
use haasbox_tests::clap::{Bundle, Processor};
use haasbox_tests::messages::{INQUIRY, timax_delay, timax_level};
use haasbox_tests::{Rig, TIMEOUT};

use crate::signal::*;

/// What output 1 makes of a click on input 1.
fn echoes(processor: &mut Processor) -> Result<Vec<(usize, f32)>> {
    Ok(echoes_in(&impulse_response(processor)?[0]))
}

fn port_is_free(rig: &Rig) -> bool {
    UdpSocket::bind(rig.unit_address()).is_ok()
}

#[test]
fn the_mix_outlives_stops_resets_and_changes_of_rate() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let mut processor = plugin.activate_offline(48_000)?;
    assert_eq!(echoes(&mut processor)?, [(0, 1.0)], "a new instance has no latency");
    rig.send(&timax_delay(1, 1, 10.0, 0))?;
    rig.catch_up()?;
    assert_eq!(echoes(&mut processor)?, [(480, 1.0)]);

    processor.stop();
    assert_eq!(echoes(&mut processor)?, [(480, 1.0)], "after a stop");
    processor.reset();
    assert_eq!(echoes(&mut processor)?, [(480, 1.0)], "after a reset");
    for hertz in [48_000, 44_100, 96_000, 192_000] {
        plugin.deactivate(processor);
        processor = plugin.activate_offline(hertz)?;
        assert_eq!(echoes(&mut processor)?, [(hertz as usize / 100, 1.0)], "at {hertz} Hz");
    }
    Ok(())
}

#[test]
fn a_reset_empties_the_delay_lines() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let mut processor = plugin.activate_offline(48_000)?;
    rig.send(&timax_delay(1, 1, 50.0, 0))?;
    rig.catch_up()?;
    for (reset, tail) in [(false, input_level(1)), (true, 0.0)] {
        levels_after(&mut processor, &[])?;
        if reset {
            processor.reset();
        }
        let mut silence = vec![vec![0.0; 64]; 64];
        processor.process(&mut silence, 0..64, &[])?;
        assert_eq!(silence[0], [tail; 64]);
    }
    Ok(())
}

#[test]
fn the_port_is_open_from_activation_until_the_instance_goes() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let state = plugin.save()?;
    plugin.load(&state)?;
    assert!(port_is_free(&rig), "a scan opens nothing");
    let processor = plugin.activate(48_000)?;
    assert!(!port_is_free(&rig));
    plugin.deactivate(processor);
    assert!(!port_is_free(&rig));
    drop(plugin);
    assert!(port_is_free(&rig));
    Ok(())
}

#[test]
fn commands_are_obeyed_while_the_host_has_the_plugin_switched_off() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let processor = plugin.activate(48_000)?;
    plugin.deactivate(processor);
    rig.send(&timax_level(2, 1, 0.0, 0))?;
    rig.catch_up()?;
    let mut expected = straight_through(64);
    expected[0] += input_level(2);
    assert_levels(&levels_after(&mut plugin.activate_offline(48_000)?, &[])?, &expected, "once on");
    Ok(())
}

#[test]
fn a_second_instance_makes_sound_and_takes_the_port_when_it_is_free() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let (mut first, mut second) = (bundle.plugin()?, bundle.plugin()?);
    let holder = first.activate(48_000)?;
    let mut processor = second.activate_offline(48_000)?;
    rig.send(&timax_level(2, 1, 0.0, 0))?;
    rig.catch_up()?;
    assert_levels(&levels_after(&mut processor, &[])?, &straight_through(64), "without the port");

    first.deactivate(holder);
    drop(first);
    let start = Instant::now();
    while rig.receive(Duration::from_millis(50))?.is_none() {
        assert!(start.elapsed() < TIMEOUT, "the second instance never answers");
        rig.send(&INQUIRY)?;
    }
    Ok(())
}

#[test]
fn settings_that_cannot_be_read_open_no_port_and_leave_the_sound_alone() -> Result<()> {
    let rig = Rig::new()?;
    rig.write_settings("midi_ports = false\nallowed_senders = 7")?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let mut processor = plugin.activate_offline(48_000)?;
    assert!(port_is_free(&rig));
    assert_levels(&levels_after(&mut processor, &[])?, &straight_through(64), "with no port");
    Ok(())
}

#[test]
fn an_impossible_rate_is_refused() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    assert!(plugin.activate(10).is_err());
    assert!(plugin.activate(48_000).is_ok());
    Ok(())
}
