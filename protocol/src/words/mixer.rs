//! Words for sources, inputs, crosspoints and outputs.

use haasbox_unit::Decibels;
use haasbox_unit::mixer::{
    BuiltInTable, DelayMove, MixCommand, Pattern, Source, Switch, TableKind,
};

use super::channels::Rows;
use super::forms::{Or, Ordinal, SEVEN_BITS, SWITCH, Usually, flag};
use super::grammar;
use super::time::OVER;

grammar! { MixCommand:
    [strips "level" level fade] => Self::Level { strips, level, fade },
    [side "levels" levels fade] => Self::Levels { side, levels, fade },
    [strips "delay" delay] => Self::Delay { strips, delay },
    [side "delays" delays] => Self::Delays { side, delays },
    [strips switch (on: SWITCH)] => Self::Switch { strips, switch, on },
    [switch strips] => Self::Switch { strips, switch, on: true },
    [strips "unmute"] => Self::Switch { strips, switch: Switch::Mute, on: false },
    ["unmute" strips] => Self::Switch { strips, switch: Switch::Mute, on: false },
    ["single solo" (on: SWITCH)] => Self::SingleSolo(on),

    ["crosspoint" (inputs: Rows) outputs "level" level fade]
        => Self::CrosspointLevel { inputs, outputs, level, fade },
    ["crosspoint" (inputs: Rows) outputs "delay" delay (time: OVER) style]
        => Self::CrosspointDelay { inputs, outputs, delay, time, style },
    ["crosspoint" (inputs: Rows) outputs "invert" (on: SWITCH)]
        => Self::CrosspointInvert { inputs, outputs, on },
    ["crosspoint" (inputs: Rows) "levels" levels fade (except_panned: flag("except panned"))]
        => Self::RowLevels { inputs, levels, fade, except_panned },
    ["crosspoint" (inputs: Rows) "delays" delays (time: OVER)]
        => Self::RowDelays { inputs, delays, time },
    ["matrix" pattern (level: Usually("level", Decibels::UNITY)) (zero_delays: flag("zero delays"))]
        => Self::Matrix { pattern, level, zero_delays },
    ["zero delays" (inputs_too: flag("inputs too"))] => Self::ZeroDelays { inputs_too },
    ["stop ramps|stop fades"] => Self::StopRamps,

    ["input" inputs source "level" level fade] => Self::SourceLevel { inputs, source, level, fade },
    ["input" source "levels" levels] => Self::SourceLevels { source, levels },
    ["input" input "sources" levels] => Self::SourceMix { input, levels },
    ["input" input "patch" (from: Or("none|off"))] => Self::Patch { input, from },

    ["input" input "pan" (position: SEVEN_BITS) fade] => Self::Pan { input, position, fade },
    ["crosspoint" input "|to" output "pan" (on: SWITCH) fade]
        => Self::EnablePan { input, output, on, fade },
    ["panning off"] => Self::DisablePanning,

    ["table" kind "quarter" (quarter: Ordinal(4)) "gains" gains]
        => Self::LoadTable { kind, quarter, gains },
    ["table" kind "install" (built_in: Or("loaded"))] => Self::InstallTable { kind, built_in },
    ["allocate delay" inputs] => Self::AllocateDelay(inputs),
}

grammar! { Source:
    ["live"] => Self::Live,
    ["playback"] => Self::Playback,
    ["network"] => Self::Network,
}

grammar! { Switch:
    ["mute"] => Self::Mute,
    ["solo"] => Self::Solo,
    ["invert"] => Self::Invert,
    ["bypass delay|delay bypass"] => Self::BypassDelay,
}

grammar! { DelayMove:
    ["|glide"] => Self::Glide,
    ["crossfade"] => Self::Crossfade,
}

grammar! { Pattern:
    ["off"] => Self::Off,
    ["diagonal|straight through"] => Self::Diagonal,
    ["full"] => Self::Full,
}

grammar! { TableKind:
    ["strip"] => Self::Strip,
    ["crosspoint"] => Self::Crosspoint,
}

grammar! { BuiltInTable:
    ["default"] => Self::Default,
    ["equal dB"] => Self::EqualDb,
}
