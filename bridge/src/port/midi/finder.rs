//! Finding MIDI devices by name.

use std::sync::{Arc, Mutex, PoisonError};

use midir::{InitError, MidiIO, MidiInput, MidiOutput};

use super::Service;
use super::watch::Watch;
use crate::port::error::{MidiError, NoSuchDevice};

const CLIENT: &str = "Haasbox MIDI devices";

/// Looks for the devices of one direction, always through the same client. macOS never frees a
/// client, and a missing device is looked for every second.
pub(super) struct Finder<C> {
    open_client: fn(&str) -> Result<C, InitError>,
    client: Option<Arc<Mutex<C>>>,
}

impl<C: MidiIO + Send + 'static> Finder<C> {
    pub(super) fn new(open_client: fn(&str) -> Result<C, InitError>) -> Self {
        Self { open_client, client: None }
    }

    /// The whole name and the port of the device that is `wanted`, and a watch on it.
    pub(super) fn find(&mut self, wanted: &str) -> Result<(String, C::Port, Watch), MidiError> {
        let client = match &self.client {
            Some(client) => client.clone(),
            None => self.client.insert(Arc::new(Mutex::new((self.open_client)(CLIENT)?))).clone(),
        };
        let (name, port) =
            find_midi_device(&*client.lock().unwrap_or_else(PoisonError::into_inner), wanted)?;
        let watched = name.clone();
        let watch = Watch::start(move || {
            names(&*client.lock().unwrap_or_else(PoisonError::into_inner)).contains(&watched)
        })?;
        Ok((name, port, watch))
    }

    pub(super) fn close(&mut self) {
        self.client = None;
    }
}

/// The names of the devices that can be sent to, or else of those that can be heard.
pub(crate) fn device_names(outputs: bool) -> Vec<String> {
    match Service::open() {
        Err(_) => Vec::new(),
        Ok(_) if outputs => MidiOutput::new(CLIENT).iter().flat_map(names).collect(),
        Ok(_) => MidiInput::new(CLIENT).iter().flat_map(names).collect(),
    }
}

/// The whole name and the port of the first device whose name contains `wanted`, in any letter case.
///
/// # Errors
/// If there is none. The error lists those that there are.
pub fn find_midi_device<C: MidiIO>(
    client: &C,
    wanted: &str,
) -> Result<(String, C::Port), NoSuchDevice> {
    let mut listed = devices(client);
    let is_wanted = |name: &str| name.to_lowercase().contains(&wanted.to_lowercase());
    match listed.iter().position(|(name, _)| is_wanted(name)) {
        Some(index) => Ok(listed.swap_remove(index)),
        None => {
            let names = listed.into_iter().map(|(name, _)| name).collect();
            Err(NoSuchDevice { wanted: wanted.into(), names })
        }
    }
}

fn names(client: &impl MidiIO) -> Vec<String> {
    devices(client).into_iter().map(|(name, _)| name).collect()
}

fn devices<C: MidiIO>(client: &C) -> Vec<(String, C::Port)> {
    let named = |port| Some((client.port_name(&port).ok()?, port));
    client.ports().into_iter().filter_map(named).collect()
}
