//! Words for groups.

use haasbox_unit::Strips;
use haasbox_unit::group::{GroupCommand, Sensitivity};

use super::forms::{SEVEN_BITS, SWITCH};
use super::grammar;

grammar! { GroupCommand:
    ["group" groups "level" level fade] => Self::Level { groups, level, fade },
    ["group" groups "mute" (on: SWITCH)] => Self::Mute { groups, on },
    ["mute" "group" groups] => Self::Mute { groups, on: true },
    ["group" groups "unmute"] => Self::Mute { groups, on: false },
    ["unmute" "group" groups] => Self::Mute { groups, on: false },
    ["group" groups "solo" (on: SWITCH)] => Self::Solo { groups, on },
    ["solo" "group" groups] => Self::Solo { groups, on: true },
    ["group" groups "members" "none"] => Self::Members { groups, members: Strips::NONE },
    ["group" groups "members" members] => Self::Members { groups, members },
    ["group" group "add" strips] => Self::Join { group, strips },
    ["group" group "remove" strips] => Self::Leave { group, strips },
    ["controller" (controller: SEVEN_BITS) "drives|" "group" group]
        => Self::Controller { controller, group: Some(group) },
    ["controller" (controller: SEVEN_BITS) "release"]
        => Self::Controller { controller, group: None },
    ["group" "sensitivity" sensitivity] => Self::Sensitivity(sensitivity),
    ["group" "zero step" (step: SEVEN_BITS)] => Self::Zero(step),
}

grammar! { Sensitivity:
    ["every 4 steps"] => Self::EveryFourSteps,
    ["every 2 steps"] => Self::EveryTwoSteps,
    ["every step"] => Self::EveryStep,
    ["twice every step"] => Self::TwiceEveryStep,
}
