//! Words for image definitions.

use haasbox_unit::image::{Image, ImageCommand, PanspacePoint, RecallRamp};
use haasbox_unit::{Decibels, Delay};

use super::forms::{After, flag};
use super::grammar;
use super::lists::Padded;
use super::time::OVER;

grammar! { ImageCommand:
    ["input" input "image" image (time: OVER) (point: After("point")) (tracked: flag("if tracked"))]
        => Self::Set { input, image, time, point, tracked },
    ["input" input "image" number (time: After("over|in")) (tracked: flag("if tracked"))]
        => Self::Recall { input, number, time, tracked },
    ["tracking" "input|" inputs] => Self::Tracking(inputs),
    ["image ramp" ramp] => Self::RecallRamp(ramp),
}

grammar! { Image:
    [
        "levels" (levels: Padded(Decibels::OFF))
        "delays" (delays: Padded(Delay::ZERO))
        "sends" (sends: Padded(Decibels::OFF))
    ] => Self { levels, delays, sends },
}

grammar! { PanspacePoint:
    [decimetres "dm" "subspace" subspace] => Self { decimetres, subspace },
}

grammar! { RecallRamp:
    [time "levels" levels "delays" delays] => Self { levels, delays, time },
}
