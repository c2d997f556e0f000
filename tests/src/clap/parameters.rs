//! The plugin's parameters, as a host's generic editor sees them.

use std::ffi::CString;

use anyhow::{Context, Result};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

use super::{Plugin, Processor};

/// What the plugin says of a parameter.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub struct Parameter {
    pub id: u32,
    pub name: String,
    pub group: String,
    pub flags: ParamInfoFlags,
    /// The largest of its values, which run from 0.
    pub most: f64,
    pub default: f64,
}

/// A parameter's ID and a value for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting(pub u32, pub f64);

impl Setting {
    pub(super) fn event(self, offset: usize) -> ParamValueEvent {
        ParamValueEvent::new(offset as u32, ClapId::new(self.0), Pckn::match_all(), self.1)
    }
}

/// What the plugin tells the host about a parameter, by its ID.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParameterEvent {
    /// The user has taken hold of it.
    Begin(u32),
    /// The user has moved it.
    Value(Setting),
    /// The user has let go.
    End(u32),
}

impl Processor {
    /// What the plugin told the host in the latest block.
    pub fn parameter_events(&self) -> impl Iterator<Item = ParameterEvent> {
        self.output_events.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(event) => {
                Some(ParameterEvent::Begin(event.param_id()?.get()))
            }
            CoreEventSpace::ParamValue(event) => {
                Some(ParameterEvent::Value(Setting(event.param_id()?.get(), event.value())))
            }
            CoreEventSpace::ParamGestureEnd(event) => {
                Some(ParameterEvent::End(event.param_id()?.get()))
            }
            _ => None,
        })
    }
}

impl Plugin {
    /// Every parameter, in order.
    pub fn parameters(&mut self) -> Result<Vec<Parameter>> {
        let (params, plugin) = (self.extension::<PluginParams>()?, self.instance.plugin_handle());
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&plugin, index, &mut buffer).context("no such parameter")?;
            Ok(Parameter {
                id: info.id.get(),
                name: String::from_utf8_lossy(info.name).into_owned(),
                group: String::from_utf8_lossy(info.module).into_owned(),
                flags: info.flags,
                most: info.max_value,
                default: info.default_value,
            })
        };
        (0..params.count(&plugin)).map(describe).collect()
    }

    /// The parameter of this name.
    pub fn parameter(&mut self, name: &str) -> Result<Parameter> {
        let found = self.parameters()?.into_iter().find(|parameter| parameter.name == name);
        found.with_context(|| format!("there is no parameter called {name}"))
    }

    /// What typing `text` into the parameter of this name would set.
    pub fn typed(&mut self, name: &str, text: &str) -> Result<Setting> {
        let id = self.parameter(name)?.id;
        self.read(id, text).with_context(|| format!("{name} does not take `{text}`"))
    }

    /// What typing `text` into the parameter with this ID would set.
    pub fn read(&mut self, id: u32, text: &str) -> Result<Setting> {
        let (params, plugin) = (self.extension::<PluginParams>()?, self.instance.plugin_handle());
        let value = params.text_to_value(&plugin, ClapId::new(id), &CString::new(text)?);
        Ok(Setting(id, value.context("it is refused")?))
    }

    /// How a value is shown.
    pub fn show(&mut self, Setting(id, value): Setting) -> Result<String> {
        let (params, plugin) = (self.extension::<PluginParams>()?, self.instance.plugin_handle());
        let mut buffer = [0; 64];
        let text = params.value_to_text(&plugin, ClapId::new(id), value, &mut buffer)?;
        Ok(String::from_utf8_lossy(text).into_owned())
    }

    /// Where every parameter stands.
    pub fn settings(&mut self) -> Result<Vec<Setting>> {
        let all = self.parameters()?;
        let (params, plugin) = (self.extension::<PluginParams>()?, self.instance.plugin_handle());
        let setting = |Parameter { id, .. }| {
            Ok(Setting(id, params.get_value(&plugin, ClapId::new(id)).context("no value")?))
        };
        all.into_iter().map(setting).collect()
    }

    /// Types into parameters, by name, while the plugin is not active.
    pub fn enter(&mut self, entries: &[(&str, &str)]) -> Result<()> {
        for (name, text) in entries {
            let events = [self.typed(name, text)?.event(0)];
            let params = self.extension::<PluginParams>()?;
            let mut plugin =
                self.instance.inactive_plugin_handle().context("the plugin is active")?;
            params.flush(
                &mut plugin,
                &InputEvents::from_buffer(&events),
                &mut OutputEvents::void(),
            );
        }
        Ok(())
    }
}
