//! Sources, inputs, crosspoints and outputs.

use haasbox_unit::mixer::{DelayMove, List, MixCommand as Mix, Pattern, Source, Switch};
use haasbox_unit::{CHANNELS, Channel, Channels, Decibels, Delay, Fade, Level, Side, Strips, Time};

use crate::timax::encoding::{Encoding, only, only_side, only_strip};
use crate::timax::fields::{Fields, Read};
use crate::timax::table::MixOp as Op;
use crate::timax::units::{self, LOUDEST};

const EVERY_OUTPUT: Strips = Strips { inputs: Channels::NONE, outputs: Channels::ALL };
/// Twenty hours. A long value that is out of range, with no ramp, would otherwise pass for a short
/// zero, a ramp longer than this, and padding.
const LONGEST_CROSSPOINT_RAMP: u32 = 72_000_000;

pub(super) fn read(op: Op, fields: &mut Fields) -> Read<Mix> {
    use Side::{Input, Output};

    Ok(match op {
        Op::ClearRowDelays => Mix::CrosspointDelay {
            inputs: fields.channel()?.into(),
            outputs: Channels::ALL,
            delay: Delay::ZERO,
            time: Time::ZERO,
            style: DelayMove::Glide,
        },
        Op::ClearRowLevels => Mix::CrosspointLevel {
            inputs: fields.channel()?.into(),
            outputs: Channels::ALL,
            level: Level::OFF,
            fade: Fade::NONE,
        },
        Op::MuteOutputs => switch(EVERY_OUTPUT, Switch::Mute, fields)?,
        Op::OutputDelays => Mix::Delays { side: Output, delays: delays(fields)? },
        Op::Levels => Mix::Levels {
            fade: fields.fade()?,
            side: fields.choice("the side", Side::BOTH)?,
            levels: levels(fields)?,
        },
        Op::LiveLevels => Mix::SourceLevels { source: Source::Live, levels: levels(fields)? },
        Op::NetworkLevels => Mix::SourceLevels { source: Source::Network, levels: levels(fields)? },
        Op::PlaybackLevels => {
            Mix::SourceLevels { source: Source::Playback, levels: levels(fields)? }
        }
        Op::CrosspointDelay => Mix::CrosspointDelay {
            inputs: fields.index("input")?.into(),
            outputs: fields.index("output")?.into(),
            delay: fields.delay("delay")?,
            time: crosspoint_ramp(fields)?,
            style: DelayMove::Glide,
        },
        Op::CrosspointLevel => Mix::CrosspointLevel {
            inputs: fields.index("input")?.into(),
            outputs: fields.index("output")?.into(),
            level: fields.crosspoint_level("ampl")?.into(),
            fade: Fade::over(crosspoint_ramp(fields)?),
        },
        Op::RowDelays => Mix::RowDelays {
            time: fields.millis("ramp")?,
            inputs: fields.span(["start", "end"])?,
            delays: delays(fields)?,
        },
        Op::RowLevels => Mix::RowLevels {
            fade: fields.fade()?,
            inputs: fields.span(["start", "end"])?,
            levels: fields
                .full_list(Level::OFF, |f| Ok(f.crosspoint_level("an amplitude")?.into()))?,
            except_panned: false,
        },
        Op::InputLevel => fader(Input, fields)?,
        Op::InputMute => switch(fields.channel_on(Input)?, Switch::Mute, fields)?,
        Op::InputSolo => switch(fields.channel_on(Input)?, Switch::Solo, fields)?,
        Op::Matrix => Mix::Matrix {
            pattern: fields.choice("code", [Pattern::Off, Pattern::Diagonal])?,
            level: Decibels::UNITY,
            zero_delays: true,
        },
        Op::OutputDelay => {
            Mix::Delay { strips: fields.channel_on(Output)?, delay: fields.delay("dly")? }
        }
        Op::OutputLevel => fader(Output, fields)?,
        Op::OutputMute => switch(fields.channel_on(Output)?, Switch::Mute, fields)?,
        Op::OutputSolo => switch(fields.channel_on(Output)?, Switch::Solo, fields)?,
        Op::SoloMode => Mix::SingleSolo(fields.flag("mode")?),
        Op::SourceMix => Mix::SourceMix {
            input: fields.channel()?,
            levels: [level(fields, "ioc")?, level(fields, "plbk")?, level(fields, "mod")?],
        },
        Op::Invert => {
            Mix::Switch { strips: fields.strip()?, switch: Switch::Invert, on: fields.flag("inv")? }
        }
        Op::ZeroDelay => Mix::ZeroDelays { inputs_too: false },
        Op::StopRamps => Mix::StopRamps,
    })
}

fn crosspoint_ramp(fields: &mut Fields) -> Read<Time> {
    Ok(Time::from_millis(fields.int("ramp", 0..=LONGEST_CROSSPOINT_RAMP)?.into()))
}

fn level(fields: &mut Fields, field: &'static str) -> Read<Level> {
    fields.level(field, LOUDEST).map(Level::from)
}

fn levels(fields: &mut Fields) -> Read<List<Level>> {
    fields.full_list(Level::OFF, |fields| level(fields, "an amplitude"))
}

fn delays(fields: &mut Fields) -> Read<List<Delay>> {
    fields.full_list(Delay::ZERO, |fields| fields.delay("a delay"))
}

fn fader(side: Side, fields: &mut Fields) -> Read<Mix> {
    let strips = fields.channel_on(side)?;
    Ok(Mix::Level { strips, fade: fields.fade()?, level: level(fields, "ampl")? })
}

fn switch(strips: Strips, switch: Switch, fields: &mut Fields) -> Read<Mix> {
    Ok(Mix::Switch { strips, switch, on: fields.flag("state")? })
}

pub(super) fn write(command: &Mix) -> Option<Encoding> {
    match *command {
        Mix::SourceLevel { inputs: Channels::ALL, source, level, fade }
            if fade.time == Time::ZERO =>
        {
            write(&Mix::SourceLevels { source, levels: everywhere(level) })
        }
        Mix::SourceLevels { source, ref levels } => {
            Encoding::new([Op::LiveLevels, Op::PlaybackLevels, Op::NetworkLevels][source.index()])
                .with_all(levels)
        }
        Mix::SourceMix { input, levels } => Encoding::on(Op::SourceMix, input).with_each(levels),

        Mix::Level { strips, level, fade } => match (only_side(strips)?, only_strip(strips)) {
            (side, Some((_, channel))) => {
                let op = [Op::InputLevel, Op::OutputLevel][side.index()];
                Encoding::on(op, channel).with(fade)?.with(level)
            }
            (side, None) => write(&Mix::Levels { side, levels: everywhere(level), fade })
                .filter(|_| strips.side(side) == Channels::ALL),
        },
        Mix::Levels { side, ref levels, fade } => {
            Encoding::new(Op::Levels).with(fade)?.with(side.index())?.with_all(levels)
        }
        Mix::Delay { strips: EVERY_OUTPUT, delay } => {
            Encoding::new(Op::OutputDelays).with_all(&everywhere(delay))
        }
        Mix::Delay { strips: Strips { inputs: Channels::NONE, outputs }, delay } => {
            Encoding::on(Op::OutputDelay, only(outputs)?).with(delay)
        }
        Mix::Delays { side: Side::Output, ref delays } => {
            Encoding::new(Op::OutputDelays).with_all(delays)
        }
        Mix::Switch { strips: EVERY_OUTPUT, switch: Switch::Mute, on } => {
            Encoding::new(Op::MuteOutputs).with(on)
        }
        Mix::Switch { strips, switch, on } => switch_on(only_strip(strips)?, switch)?.with(on),
        Mix::SingleSolo(on) => Encoding::new(Op::SoloMode).with(on),

        Mix::CrosspointLevel { inputs, outputs: Channels::ALL, level, fade } => {
            match only(inputs) {
                Some(input) if (level, fade) == (Level::OFF, Fade::NONE) => {
                    Some(Encoding::on(Op::ClearRowLevels, input))
                }
                _ => write(&Mix::RowLevels {
                    inputs,
                    levels: everywhere(level),
                    fade,
                    except_panned: false,
                }),
            }
        }
        Mix::CrosspointLevel { inputs, outputs, level, fade } if is_cut(&level) => {
            Encoding::new(Op::CrosspointLevel).with_each([inputs, outputs])?.with(level)?.with(fade)
        }
        Mix::CrosspointDelay { style: DelayMove::Crossfade, time, .. } if time > Time::ZERO => None,
        Mix::CrosspointDelay { inputs, outputs: Channels::ALL, delay, time, .. } => {
            match only(inputs) {
                Some(input) if (delay, time) == (Delay::ZERO, Time::ZERO) => {
                    Some(Encoding::on(Op::ClearRowDelays, input))
                }
                _ => write(&Mix::RowDelays { inputs, delays: everywhere(delay), time }),
            }
        }
        Mix::CrosspointDelay { inputs, outputs, delay, time, .. } => {
            Encoding::new(Op::CrosspointDelay).with_each([inputs, outputs])?.with(delay)?.with(time)
        }
        Mix::RowLevels { inputs, ref levels, fade, except_panned: false }
            if levels.iter().all(is_cut) =>
        {
            Encoding::new(Op::RowLevels).with(fade)?.with_span(inputs)?.with_all(levels)
        }
        Mix::RowDelays { inputs, ref delays, time } => {
            Encoding::new(Op::RowDelays).with(time)?.with_span(inputs)?.with_all(delays)
        }
        Mix::Matrix { pattern: Pattern::Off, zero_delays: true, .. } => {
            Encoding::new(Op::Matrix).with(0)
        }
        Mix::Matrix { pattern: Pattern::Diagonal, level, zero_delays: true }
            if level == Decibels::UNITY =>
        {
            Encoding::new(Op::Matrix).with(1)
        }
        Mix::ZeroDelays { inputs_too: false } => Some(Encoding::new(Op::ZeroDelay)),
        Mix::StopRamps => Some(Encoding::new(Op::StopRamps)),
        _ => None,
    }
}

fn everywhere<T: Copy>(value: T) -> List<T> {
    [value; CHANNELS].into()
}

/// A boost at a crosspoint would be taken as 0 dB, which is not what was asked.
pub(super) fn is_cut(level: &Level) -> bool {
    units::amplitude_of(*level).is_some_and(|amplitude| amplitude <= units::UNITY)
}

fn switch_on((side, channel): (Side, Channel), switch: Switch) -> Option<Encoding> {
    let by_side = match switch {
        Switch::Mute => [Op::InputMute, Op::OutputMute],
        Switch::Solo => [Op::InputSolo, Op::OutputSolo],
        Switch::Invert => return Some(Encoding::on_strip(Op::Invert, (side, channel))),
        Switch::BypassDelay => return None,
    };
    Some(Encoding::on(by_side[side.index()], channel))
}
