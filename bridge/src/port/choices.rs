//! What this computer offers, for a user to choose settings from.

use std::net::Ipv4Addr;

use if_addrs::IfAddr;

use crate::settings::Settings;

impl Settings {
    /// The address and the name of each network interface, other than loopback.
    pub fn interfaces() -> Vec<(Ipv4Addr, String)> {
        let all = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
        all.filter_map(|interface| match interface.addr {
            IfAddr::V4(subnet) if !subnet.ip.is_loopback() => Some((subnet.ip, interface.name)),
            _ => None,
        })
        .collect()
    }

    /// The names of the MIDI devices that can be sent to, or else of those that can be heard.
    pub fn midi_devices(outputs: bool) -> Vec<String> {
        let names = super::midi::device_names(outputs);
        let others = names.iter().filter(|name| !name.starts_with("Haasbox "));
        others.map(|name| without_numbers(name).into()).collect()
    }
}

/// ALSA ends a name with numbers such as `24:0`, which change when devices are plugged in anew.
fn without_numbers(name: &str) -> &str {
    let are_numbers = |word: &str| {
        word.split_once(':').is_some_and(|(a, b)| [a, b].iter().all(|n| n.parse::<u8>().is_ok()))
    };
    name.rsplit_once(' ').filter(|(_, last)| are_numbers(last)).map_or(name, |(name, _)| name)
}
