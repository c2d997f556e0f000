//! The reverb engines.

use haasbox_unit::reverb::{
    Entries, LineFilter, LineSetting, ModulatorEntry, Panel, Recall, ReverbChange as Change,
    ReverbCommand,
};
use haasbox_unit::{CHANNELS, Channels, Decibels, Engine, SampleRate, Set, Time};

use crate::timax::band::{self, Order};
use crate::timax::encoding::Encoding;
use crate::timax::fields::{Fields, Read};
use crate::timax::table::{EngineOp as Op, ReverbOp};
use crate::timax::units::{self, LOUDEST, UNITY};

/// The entries in one SET REVERB DELAY MODULATOR ENTRIES.
const RUN: usize = 256;
/// The room for a panel's name, with the zero that ends it.
const PANEL_NAME: usize = 20;

type ReadSetting<'a> = &'a dyn Fn(&mut Fields) -> Read<LineSetting>;

pub(super) fn read(op: ReverbOp, fields: &mut Fields) -> Read<ReverbCommand> {
    match op {
        ReverbOp::Enable => fields.flag("enable").map(ReverbCommand::Enable),
        ReverbOp::Recall => recall(fields).map(ReverbCommand::Recall),
    }
}

pub(super) fn read_change(op: Op, fields: &mut Fields) -> Read<ReverbCommand> {
    let input: ReadSetting = &|fields| fields.level("gain", LOUDEST).map(LineSetting::InputGain);
    let length: ReadSetting = &|fields| delay(fields).map(LineSetting::Delay);
    let feedback: ReadSetting = &|fields| gain(fields).map(LineSetting::Feedback);

    let engine = fields.index("eng")?;
    let change = match op {
        Op::LineInput => one_line(fields, input)?,
        Op::LineInputs => Change::EachLine(fields.array(input)?),
        Op::LineDelay => one_line(fields, length)?,
        Op::LineDelays => Change::EachLine(fields.array(length)?),
        Op::Feedback => one_line(fields, feedback)?,
        Op::Feedbacks => Change::EachLine(fields.array(feedback)?),
        Op::PostDelay => one_line(fields, &|fields| delay(fields).map(LineSetting::PostDelay))?,
        Op::LineFilter => one_line(fields, &|fields| coefficient(filter(fields)?, fields))?,
        Op::LineFilters => {
            let filter = filter(fields)?;
            Change::EachLine(fields.array(|fields| coefficient(filter, fields))?)
        }
        Op::Modulator => {
            let (on, length) = units::modulator(fields.int("tableSize", 0..=2047)?);
            Change::Modulator { on, length }
        }
        Op::Entries => match fields.int("startIndex", 0..=768)? {
            first if usize::from(first).is_multiple_of(RUN) => {
                Change::ModulatorEntries { first, entries: fields.list(entry)? }
            }
            _ => return Err(fields.malformed("startIndex must be 0, 256, 512 or 768")),
        },
        Op::Entry => Change::ModulatorEntries {
            first: fields.int("tableIndex", 0..=1023)?,
            entries: fields.list(entry)?,
        },
        Op::Send => Change::Send {
            inputs: fields.index("chan")?.into(),
            level: gain(fields)?,
            fade: fields.fade()?,
        },
        Op::Return => Change::Return {
            outputs: fields.index("chan")?.into(),
            level: gain(fields)?,
            fade: fields.fade()?,
        },
        Op::MixLevel => Change::MixLevel(gain(fields)?),
        Op::Output => Change::LineToOutputs {
            line: fields.index("delayLine")?,
            outputs: fields.index("chan")?.into(),
            level: gain(fields)?,
        },
        Op::Outputs => Change::LineToEachOutput {
            line: fields.index("delayLine")?,
            levels: fields.list(gain)?,
        },
        Op::PreFeedback => Change::PreFeedback(gain(fields)?),
        Op::PreDelay => Change::PreDelay(delay(fields)?),
        Op::Prefilter => Change::Prefilter {
            slot: fields.index("band")?,
            band: band::read(fields, Order::Reversed)?,
        },
        Op::PostFader => Change::PostFader(fields.channel_flags()?),
        Op::Panel => Change::Panel(panel(fields)?),
    };
    Ok(ReverbCommand::Change(engine, change))
}

fn one_line(fields: &mut Fields, setting: ReadSetting) -> Read<Change> {
    Ok(Change::Lines { lines: fields.index("delayLine")?.into(), setting: setting(fields)? })
}

fn gain(fields: &mut Fields) -> Read<Decibels> {
    fields.level("gain", UNITY)
}

fn delay(fields: &mut Fields) -> Read<Time> {
    Ok(units::reverb_delay(fields.int("smpl", 0..=16_383)?, fields.rate))
}

fn filter(fields: &mut Fields) -> Read<LineFilter> {
    fields.choice("ftype", [LineFilter::LowPass, LineFilter::HighPass])
}

/// A narrower field holds the coefficient's leading bits.
fn coefficient(filter: LineFilter, fields: &mut Fields) -> Read<LineSetting> {
    Ok(LineSetting::Filter(filter, units::fraction(fields.value()?.leading())))
}

fn entry(fields: &mut Fields) -> Read<ModulatorEntry> {
    fields.int("entry", 0..=(1 << 18) - 1).map(units::modulator_entry)
}

fn panel(fields: &mut Fields) -> Read<Panel> {
    let name: [u8; PANEL_NAME] = fields.array(|fields| fields.int("the name", 0..=u8::MAX))?;
    let number = |fields: &mut Fields| Ok(fields.value()?.signed());
    Ok(Panel {
        name: fields.check_name(&name)?,
        mode: number(fields)?,
        reserved: number(fields)?,
        min: fields.array(number)?,
        max: fields.array(number)?,
    })
}

fn recall(fields: &mut Fields) -> Read<Recall> {
    let includes = fields.array(|fields| fields.array(|fields| fields.flag("an include flag")))?;
    Ok(Recall { includes, cue: fields.name()? })
}

pub(super) fn write(command: &ReverbCommand, rate: SampleRate) -> Option<Encoding> {
    match *command {
        ReverbCommand::Enable(on) => Encoding::new(ReverbOp::Enable).with(on),
        ReverbCommand::Change(engine, ref change) => write_change(engine, change, rate),
        ReverbCommand::Recall(Recall { includes, cue }) => Encoding::new(ReverbOp::Recall)
            .with_each(includes.into_iter().flatten())?
            .with_name(&cue),
    }
}

fn write_change(engine: Engine, change: &Change, rate: SampleRate) -> Option<Encoding> {
    let start = |op| Encoding::new(op).with(engine);
    match *change {
        Change::Send { inputs, level, fade } => {
            start(Op::Send)?.with(inputs)?.with(level)?.with(fade)
        }
        Change::Return { outputs, level, fade } => {
            start(Op::Return)?.with(outputs)?.with(level)?.with(fade)
        }
        Change::PostFader(inputs) => start(Op::PostFader)?.with_flags(inputs),
        Change::MixLevel(level) => start(Op::MixLevel)?.with(level),
        Change::Prefilter { slot, ref band } => {
            band::write(start(Op::Prefilter)?.with(slot)?, band, Order::Reversed, rate)
        }
        Change::PreDelay(time) => start(Op::PreDelay)?.with(units::reverb_blocks(time, rate)),
        Change::PreFeedback(level) => start(Op::PreFeedback)?.with(level),
        Change::Lines { lines: Set::<16>::ALL, setting } => {
            write_change(engine, &Change::EachLine([setting; 16]), rate)
        }
        Change::Lines { lines, setting } => {
            let (kind, value) = line_setting(setting, rate);
            start(kind.one)?.with(lines)?.with_each(kind.ftype)?.with(value)
        }
        Change::EachLine(settings) => {
            let settings = settings.map(|setting| line_setting(setting, rate));
            let (kind, _) = settings[0];
            let encoding = start(kind.all?)?.with_each(kind.ftype)?;
            encoding
                .with_each(settings.iter().filter(|(its, _)| *its == kind).map(|&(_, value)| value))
        }
        Change::Modulator { on, length: length @ ..=1024 } => {
            start(Op::Modulator)?.with(units::modulator_word(on, length))
        }
        Change::ModulatorEntries { first, ref entries } => {
            let op = if entries.len() == 1 { Op::Entry } else { Op::Entries };
            start(op)?.with(first)?.with_each(entry_words(entries)?)
        }
        Change::LineToOutputs { line, outputs: Channels::ALL, level } => {
            start(Op::Outputs)?.with(line)?.with_each([level; CHANNELS])
        }
        Change::LineToOutputs { line, outputs, level } => {
            start(Op::Output)?.with(line)?.with(outputs)?.with(level)
        }
        Change::LineToEachOutput { line, ref levels } => {
            start(Op::Outputs)?.with(line)?.with_all(levels)
        }
        Change::Panel(Panel { name, mode, reserved, min, max }) => {
            let named =
                start(Op::Panel)?.with_name(&name)?.with_each(vec![0; PANEL_NAME - name.len()])?;
            named.with_each([mode, reserved])?.with_each(min)?.with_each(max)
        }
        _ => None,
    }
}

/// The commands that set one property: of one line, and of all.
#[derive(Clone, Copy, PartialEq)]
struct Kind {
    one: Op,
    all: Option<Op>,
    ftype: Option<bool>,
}

fn line_setting(setting: LineSetting, rate: SampleRate) -> (Kind, i32) {
    let kind = |one, all| Kind { one, all, ftype: None };
    let amplitude = |level| units::amplitude(level).into();
    let blocks = |time| units::reverb_blocks(time, rate).into();
    match setting {
        LineSetting::InputGain(level) => {
            (kind(Op::LineInput, Some(Op::LineInputs)), amplitude(level))
        }
        LineSetting::Feedback(level) => (kind(Op::Feedback, Some(Op::Feedbacks)), amplitude(level)),
        LineSetting::Delay(time) => (kind(Op::LineDelay, Some(Op::LineDelays)), blocks(time)),
        LineSetting::PostDelay(time) => (kind(Op::PostDelay, None), blocks(time)),
        LineSetting::Filter(filter, coefficient) => {
            let ftype = Some(filter == LineFilter::HighPass);
            (
                Kind { ftype, ..kind(Op::LineFilter, Some(Op::LineFilters)) },
                units::fixed_fraction(coefficient),
            )
        }
    }
}

/// Gives `None` if an entry's values are too large to share one word.
fn entry_words(entries: &Entries) -> Option<Vec<u32>> {
    let word = |&entry| {
        Some(units::entry_word(entry)).filter(|&word| units::modulator_entry(word) == entry)
    };
    entries.iter().map(word).collect()
}
