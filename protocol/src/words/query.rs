//! Words for questions, each of which follows `get`.

use haasbox_unit::Query;

use super::forms::flag;
use super::grammar;

grammar! { Query:
    ["identity"] => Self::Identity,
    ["levels"] => Self::Levels,
    ["crosspoint" "levels" "from output" first] => Self::CrosspointLevels(first),
    ["crosspoint" "delays" "from output" first] => Self::CrosspointDelays(first),
    ["delays"] => Self::Delays,
    ["mutes"] => Self::Mutes,
    ["groups"] => Self::Groups,
    ["eq" "from" side first] => Self::Eq(side, first),
    ["meters"] => Self::Meters,
    ["playback"] => Self::Playback,
    ["directory"] => Self::Directory,
    ["disk"] => Self::Disk,
    ["modules"] => Self::Modules,
    ["status"] => Self::Status,
    ["tracking"] => Self::Tracking,
    ["reverb"] => Self::Reverb,
    ["reverb" "eq"] => Self::ReverbEq,
    ["reverb" "levels"] => Self::ReverbLevels,
    ["reverb" engine "modulator"] => Self::ReverbModulation(engine),
    ["reverb" "outputs"] => Self::ReverbOutputs,
    ["updates" (everything: flag("in full"))] => Self::Updates { everything },
    ["no more updates"] => Self::EndUpdates,
}
