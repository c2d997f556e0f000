//! `haasbox devices`: lists the sound devices, and what each can do.

use anyhow::Result;
use haasbox_bridge::AudioSettings;
use haasbox_unit::Side;

use crate::live::{Capabilities, DeviceError, Wanted, list, numbers};
use crate::terminal::print_line;

pub(crate) fn main() -> Result<()> {
    for (side, flag) in [(Side::Output, "--output-device"), (Side::Input, "--input-device")] {
        print_line(format_args!("For {flag}:"))?;
        let name = AudioSettings::DEFAULT_DEVICE;
        let default = (name.to_owned(), Wanted::new(side, name).find());
        let others = list(side).into_iter().map(|listed| (listed.name, Ok(listed.device)));
        for (name, device) in [default].into_iter().chain(others) {
            let capabilities = device.and_then(|device| Capabilities::of(&device, side));
            print_line(format_args!("  \"{name}\": {}", describe(capabilities)))?;
        }
    }
    Ok(())
}

fn describe(capabilities: Result<Capabilities, DeviceError>) -> String {
    match capabilities {
        Ok(offered) => {
            format!("{} channels at {} Hz", offered.channels(), numbers(&offered.rates()))
        }
        Err(error) => error.to_string(),
    }
}
