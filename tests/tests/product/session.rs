//! The CLAP in a host, worked through its parameters.

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::clap::{Bundle, Plugin, Processor};

use crate::signal::levels_after;

/// An instance in a bounce.
pub(crate) struct Session {
    pub(crate) processor: Processor,
    pub(crate) plugin: Plugin,
}

impl Session {
    pub(crate) fn start(mut plugin: Plugin) -> Result<Self> {
        let mut processor = plugin.activate_offline(48_000)?;
        levels_after(&mut processor, &[])?;
        Ok(Self { processor, plugin })
    }

    /// Types into parameters at the start of a block, and gives the outputs at its end.
    pub(crate) fn enter(&mut self, entries: &[(&str, &str)]) -> Result<Vec<f32>> {
        for (name, text) in entries {
            self.processor.automate(0, self.plugin.typed(name, text)?);
        }
        levels_after(&mut self.processor, &[])
    }

    /// Sends every parameter the value that it has, as Reaper does.
    pub(crate) fn repeat(&mut self) -> Result<Vec<f32>> {
        self.plugin.settings()?.into_iter().for_each(|setting| self.processor.automate(0, setting));
        levels_after(&mut self.processor, &[])
    }

    /// Saves the project, and opens it in a new instance.
    pub(crate) fn reopen(mut self, bundle: &Bundle) -> Result<Self> {
        let project = self.plugin.save()?;
        drop(self);
        let mut plugin = bundle.plugin()?;
        plugin.load(&project)?;
        Self::start(plugin)
    }
}

pub(crate) fn with_session(test: impl FnOnce(Session, &Rig, &Bundle) -> Result<()>) -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    test(Session::start(bundle.plugin()?)?, &rig, &bundle)
}
