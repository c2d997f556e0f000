//! Words for what follows the outputs: the master fader, the bypass and the headphone preview.

use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::master::MasterCommand;

use super::forms::SWITCH;
use super::grammar;

grammar! { MasterCommand:
    ["master" "level|" level fade] => Self::Level { level, fade },
    ["bypass" (on: SWITCH)] => Self::Bypass(on),
}

grammar! { HeadphonesCommand:
    ["headphones" (on: SWITCH)] => Self::Enable(on),
    ["headphones" "level" level] => Self::Level(level),
}
