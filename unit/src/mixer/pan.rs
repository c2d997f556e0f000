//! The AudioBox's stereo pan: odd-numbered outputs are left, even-numbered ones right.

use super::apply::pairs;
use crate::{CHANNELS, Channel, Channels, Control, Fade, Level};

pub(super) const CENTRE: u8 = 0x40;

/// The level that a pan position gives an output. Both sides get step 40H at the centre.
fn level(position: u8, output: Channel) -> Level {
    let is_left = output.index().is_multiple_of(2);
    Level::Step(match position {
        _ if !is_left => position,
        CENTRE => CENTRE,
        _ => 127 - position,
    })
}

impl Control {
    pub(super) fn pan(&mut self, input: Channel, position: u8, fade: Fade) {
        self.state.mixer.pans[input.index()] = position;
        for output in Channel::all() {
            if self.state.mixer.crosspoint(input, output).panned {
                self.fade_crosspoint(input, output, level(position, output), fade);
            }
        }
    }

    pub(super) fn enable_pan(&mut self, input: Channel, output: Channel, on: bool, fade: Fade) {
        let mixer = &mut self.state.mixer;
        let position = mixer.pans[input.index()];
        let was_on = std::mem::replace(&mut mixer.crosspoint_mut(input, output).panned, on);
        if on {
            self.fade_crosspoint(input, output, level(position, output), fade);
        } else if was_on {
            self.fade_crosspoint(input, output, Level::OFF, fade);
        }
    }

    pub(super) fn disable_panning(&mut self) {
        for (input, output) in pairs(Channels::ALL, Channels::ALL) {
            self.enable_pan(input, output, false, Fade::NONE);
        }
        self.state.mixer.pans = [CENTRE; CHANNELS];
    }
}
