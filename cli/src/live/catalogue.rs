//! The system's sound devices, by the names that the user knows.

use std::fmt;

use cpal::Device;
use cpal::traits::{DeviceTrait, HostTrait};
use haasbox_bridge::AudioSettings;
use haasbox_unit::Side;

use super::error::DeviceError;

const DEFAULT: &str = AudioSettings::DEFAULT_DEVICE;
/// ALSA lists these filters first among its devices, though few people would choose one.
const ALSA_FILTERS: [&str; 9] =
    ["null", "lavrate", "samplerate", "speexrate", "speex", "upmix", "vdownmix", "a52", "oss"];

/// A device that the system lists.
pub(crate) struct Listed {
    /// Its own name, with its ID too if another device has the same.
    pub(crate) name: String,
    pub(crate) device: Device,
    id: String,
    name_with_id: String,
}

impl Listed {
    fn of(device: Device) -> Option<Self> {
        let (name, id) = (device.description().ok()?.name().to_owned(), id_of(&device)?);
        Some(Self { name_with_id: format!("{name} ({id})"), name, device, id })
    }

    /// Part of a name will not do: with one device unplugged, it could match another.
    fn is_called(&self, wanted: &str) -> bool {
        let names = [&self.name, &self.name_with_id, &self.id];
        // A name that is pasted from elsewhere may have other kinds of space in it.
        let words = |name: &str| name.split_whitespace().map(str::to_lowercase).collect::<Vec<_>>();
        names.iter().any(|name| words(name) == words(wanted))
    }
}

/// The devices of one side. None is opened for this.
pub(crate) fn list(side: Side) -> Vec<Listed> {
    let host = cpal::default_host();
    let devices: Vec<_> = match side {
        Side::Input => host.input_devices().into_iter().flatten().collect(),
        Side::Output => host.output_devices().into_iter().flatten().collect(),
    };
    // ALSA may list its default, which is no device of its own.
    let mut listed: Vec<_> =
        devices.into_iter().filter_map(Listed::of).filter(|one| one.id != DEFAULT).collect();
    listed.sort_by_key(|one| ALSA_FILTERS.contains(&one.id.as_str()));
    let names: Vec<_> = listed.iter().map(|one| one.name.to_lowercase()).collect();
    for (one, name) in listed.iter_mut().zip(&names) {
        if names.iter().filter(|&other| other == name).count() > 1 {
            one.name.clone_from(&one.name_with_id);
        }
    }
    listed
}

/// The device that the user has asked for, whether or not it is there.
pub(crate) struct Wanted {
    side: Side,
    name: String,
}

impl Wanted {
    pub(crate) fn new(side: Side, name: &str) -> Self {
        let name = if name.eq_ignore_ascii_case(DEFAULT) { DEFAULT } else { name };
        Self { side, name: name.into() }
    }

    /// Looks for the device. From then on it is wanted by its own name, so that another does not
    /// take its place by becoming the default.
    pub(crate) fn find(&mut self) -> Result<Device, DeviceError> {
        let mut listed = list(self.side).into_iter();
        let found = if self.name == DEFAULT {
            let host = cpal::default_host();
            let default = match self.side {
                Side::Input => host.default_input_device(),
                Side::Output => host.default_output_device(),
            };
            let default = default.ok_or(DeviceError::Absent)?;
            // macOS moves a stream on "the default" to the next device, but not one on a listed one.
            let id = id_of(&default);
            let Some(same) = listed.find(|one| Some(&one.id) == id.as_ref()) else {
                return Ok(default);
            };
            same
        } else {
            listed.find(|one| one.is_called(&self.name)).ok_or(DeviceError::Absent)?
        };
        self.name = found.name;
        Ok(found.device)
    }
}

impl fmt::Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name.as_str() {
            DEFAULT => f.write_str("the default device"),
            name => write!(f, "\"{name}\""),
        }
    }
}

fn id_of(device: &Device) -> Option<String> {
    Some(device.id().ok()?.id().to_owned())
}
