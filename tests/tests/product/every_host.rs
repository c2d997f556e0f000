//! One day in the theatre, gone through with each plugin in its own host.

use anyhow::{Context, Result};
use haasbox_tests::Rig;
use haasbox_tests::clap::{Bundle, Plugin, Processor, Setting};
use haasbox_tests::messages::{msc_crosspoint, msc_output, timax_level};
use haasbox_tests::scripted::ScriptedHost;

use crate::signal::*;

#[test]
fn the_clap_works_in_clack_host() -> Result<()> {
    let rig = Rig::new()?;
    let mut host = Clack { open: None, project: Vec::new(), bundle: Bundle::load(&rig)? };
    host.reopen()?;
    carries_64_channels_obeys_and_remembers(&mut host, &rig)
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a host that is set up on Linux")]
fn the_vst3_works_in_dawdreamer() -> Result<()> {
    let rig = Rig::new()?;
    carries_64_channels_obeys_and_remembers(&mut ScriptedHost::dawdreamer(&rig)?, &rig)
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a host that is set up on Linux")]
fn the_wide_vst3_works_in_ardour() -> Result<()> {
    let rig = Rig::new()?;
    carries_64_channels_obeys_and_remembers(&mut ScriptedHost::ardour(&rig)?, &rig)
}

fn carries_64_channels_obeys_and_remembers(host: &mut impl Host, rig: &Rig) -> Result<()> {
    let mut expected = straight_through(64);
    assert_levels(&host.levels()?, &expected, "in a new instance");

    // Straight through, a host that shuffled inputs and outputs alike would not be found out.
    for input in 1..64 {
        rig.send(&timax_level(input, input + 1, -6.0, 0))?;
        expected[usize::from(input)] += gain(-6.0) * input_level(input.into());
    }
    rig.catch_up()?;
    assert_levels(&host.levels()?, &expected, "after the datagrams");

    host.sysex(&msc_crosspoint(64, 3, 40, 0))?;
    host.sysex(&msc_output(41, 64, 0))?;
    expected[2] += crosspoint_gain(40) * input_level(64);
    expected[40] *= strip_gain(64);
    assert_levels(&host.levels()?, &expected, "after the sysex");

    // The top of a fader is +10 dB. A later command wins, however often the host repeats itself.
    host.automate("Output 20 level", 1.0)?;
    host.automate("Output 21 level", 1.0)?;
    host.levels()?;
    rig.say(&["output 21 level -6 dB"])?;
    expected[19] *= gain(10.0);
    expected[20] *= gain(-6.0);
    assert_levels(&host.levels()?, &expected, "after automation");

    host.save()?;
    rig.send(&timax_level(9, 1, 0.0, 0))?;
    rig.catch_up()?;
    host.reopen()?;
    assert_levels(&host.levels()?, &expected, "as saved");

    rig.send(&timax_level(1, 1, -20.0, 0))?;
    rig.catch_up()?;
    expected[0] *= gain(-20.0);
    assert_levels(&host.levels()?, &expected, "after a datagram to the reopened project");
    automation_walks_a_source_across_the_stage(host, rig)
}

fn automation_walks_a_source_across_the_stage(host: &mut impl Host, rig: &Rig) -> Result<()> {
    rig.say(&["speaker 1 at -4 0 0", "speaker 2 at 4 0 0", "input 1-63 mute on"])?;
    let mut walk = Vec::new();
    for metres in [-4.0, -2.0, 0.0, 2.0, 4.0] {
        host.automate("Input 64 x", (metres + 32.0) / 64.0)?;
        host.levels()?;
        let levels = host.levels()?;
        walk.push([levels[0], levels[1]].map(|level| level / input_level(64)));
    }
    for (&[left, right], mirrored) in walk.iter().zip(walk.iter().rev()) {
        assert!((left.hypot(right) - 1.0).abs() < 1e-3, "the power varies: {walk:?}");
        assert!((left - mirrored[1]).abs() < 1e-3, "the walk is lopsided: {walk:?}");
    }
    assert!(walk[0][0] > 0.999 && walk.is_sorted_by(|a, b| a[0] > b[0]), "{walk:?}");
    Ok(())
}

/// The orders of [`haasbox_tests::scripted`].
trait Host {
    fn levels(&mut self) -> Result<Vec<f32>>;
    fn sysex(&mut self, message: &[u8]) -> Result<()>;
    fn automate(&mut self, name: &str, normalised: f64) -> Result<()>;
    fn save(&mut self) -> Result<()>;
    fn reopen(&mut self) -> Result<()>;
}

impl Host for ScriptedHost {
    fn levels(&mut self) -> Result<Vec<f32>> {
        self.order("levels")?.split(' ').map(|level| Ok(level.parse()?)).collect()
    }

    fn sysex(&mut self, message: &[u8]) -> Result<()> {
        let hex: String = message.iter().map(|byte| format!("{byte:02X}")).collect();
        self.order(&format!("sysex {hex}")).map(drop)
    }

    fn automate(&mut self, name: &str, normalised: f64) -> Result<()> {
        self.order(&format!("automate {normalised} {name}")).map(drop)
    }

    fn save(&mut self) -> Result<()> {
        self.order("save").map(drop)
    }

    fn reopen(&mut self) -> Result<()> {
        self.order("reopen").map(drop)
    }
}

struct Clack {
    open: Option<(Processor, Plugin)>,
    project: Vec<u8>,
    bundle: Bundle,
}

impl Clack {
    fn open(&mut self) -> Result<&mut (Processor, Plugin)> {
        self.open.as_mut().context("no project is open")
    }
}

impl Host for Clack {
    fn levels(&mut self) -> Result<Vec<f32>> {
        // In real time, the first block after a rest may be silent.
        levels_after(&mut self.open()?.0, &[])?;
        levels_after(&mut self.open()?.0, &[])
    }

    fn sysex(&mut self, message: &[u8]) -> Result<()> {
        levels_after(&mut self.open()?.0, &[message]).map(drop)
    }

    fn automate(&mut self, name: &str, normalised: f64) -> Result<()> {
        let (processor, plugin) = self.open()?;
        processor.automate(0, Setting(plugin.parameter(name)?.id, normalised));
        levels_after(processor, &[]).map(drop)
    }

    fn save(&mut self) -> Result<()> {
        self.project = self.open()?.1.save()?;
        Ok(())
    }

    fn reopen(&mut self) -> Result<()> {
        self.open = None;
        let mut plugin = self.bundle.plugin()?;
        if !self.project.is_empty() {
            plugin.load(&self.project)?;
        }
        self.open = Some((plugin.activate(48_000)?, plugin));
        Ok(())
    }
}
