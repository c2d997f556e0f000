//! Words for the reverbs.

use arrayvec::ArrayVec;
use haasbox_unit::reverb::{
    Knob, Line, LineFilter, LineSetting, ModulatorEntry, Panel, Preset, Recall, ReverbChange,
    ReverbCommand,
};
use haasbox_unit::{Decibels, Engine, Set, Time};

use super::forms::Ordinal;
use super::grammar::Form;
use super::quantities::{Metres, Percent};
use super::time::Millis;
use super::{Reader, Term, Writer, grammar};

grammar! { ReverbCommand:
    ["reverb" engine change] => Self::Change(engine, change),
    ["reverb" on] => Self::Enable(on),
    ["reverb" "recalled" recall] => Self::Recall(recall),
}

grammar! { ReverbChange:
    ["preset|" preset] => Self::Preset(preset),
    [knob] => Self::Knob(knob),
    ["level" level] => Self::MixLevel(level),
    ["send" "input|" inputs "level" level fade] => Self::Send { inputs, level, fade },
    ["return" "output|" outputs "level" level fade] => Self::Return { outputs, level, fade },
    ["post-fader|post fader" "input|" inputs] => Self::PostFader(inputs),
    ["eq" "|band" slot band] => Self::Prefilter { slot, band },
    ["pre-delay|pre delay" (time: Millis)] => Self::PreDelay(time),
    ["pre-feedback|pre feedback" level] => Self::PreFeedback(level),
    ["line" lines setting] => Self::Lines { lines, setting },
    ["each line" (settings: EachLine)] => Self::EachLine(settings),
    ["line" line "output" outputs "level" level] => Self::LineToOutputs { line, outputs, level },
    ["line" line "output" "levels" levels] => Self::LineToEachOutput { line, levels },
    ["modulator" on "length" length] => Self::Modulator { on, length },
    ["modulator" "from" (first: Ordinal(1024)) "entries" entries]
        => Self::ModulatorEntries { first, entries },
    ["panel" panel] => Self::Panel(panel),
}

grammar! { Preset:
    ["room"] => Self::Room,
    ["chamber"] => Self::Chamber,
    ["hall"] => Self::Hall,
    ["church"] => Self::Church,
    ["plate"] => Self::Plate,
}

grammar! { Knob:
    ["decay" time] => Self::Decay(time),
    ["size" (metres: Metres)] => Self::Size(metres),
    ["damping" (share: Percent)] => Self::Damping(share),
    ["modulation" (share: Percent)] => Self::Modulation(share),
}

grammar! { LineSetting:
    ["level" level] => Self::InputGain(level),
    ["delay" (time: Millis)] => Self::Delay(time),
    [filter coefficient] => Self::Filter(filter, coefficient),
    ["feedback" level] => Self::Feedback(level),
    ["post-delay|post delay" (time: Millis)] => Self::PostDelay(time),
}

grammar! { LineFilter:
    ["low pass"] => Self::LowPass,
    ["high pass"] => Self::HighPass,
}

grammar! { Panel:
    [name "mode" mode "reserved" reserved "min" min "max" max]
        => Self { name, mode, reserved, min, max },
}

grammar! { Recall:
    [cue (includes: Includes)] => Self { includes, cue },
}

impl Term for ModulatorEntry {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let blocks = Term::read(reader)?;
        reader.keyword(":")?;
        Some(Self { blocks, offset: Term::read(reader)? })
    }

    fn write(&self, writer: &mut Writer) {
        writer.word(format_args!("{}:{}", self.blocks, self.offset));
    }
}

/// Settings of one kind, for lines in a row.
#[derive(Clone)]
enum Column {
    InputGain(ArrayVec<Decibels, { Line::COUNT }>),
    Delay(ArrayVec<Time, { Line::COUNT }>),
    Filter(LineFilter, ArrayVec<f64, { Line::COUNT }>),
    Feedback(ArrayVec<Decibels, { Line::COUNT }>),
    PostDelay(ArrayVec<Time, { Line::COUNT }>),
}

grammar! { Column:
    ["level" levels] => Self::InputGain(levels),
    ["delay" times] => Self::Delay(times),
    [filter coefficients] => Self::Filter(filter, coefficients),
    ["feedback" levels] => Self::Feedback(levels),
    ["post-delay|post delay" times] => Self::PostDelay(times),
}

impl Column {
    fn of(setting: LineSetting) -> Self {
        match setting {
            LineSetting::InputGain(level) => Self::InputGain([level].into_iter().collect()),
            LineSetting::Delay(time) => Self::Delay([time].into_iter().collect()),
            LineSetting::Filter(filter, value) => {
                Self::Filter(filter, [value].into_iter().collect())
            }
            LineSetting::Feedback(level) => Self::Feedback([level].into_iter().collect()),
            LineSetting::PostDelay(time) => Self::PostDelay([time].into_iter().collect()),
        }
    }

    /// Adds `setting` if it is of this kind.
    fn push(&mut self, setting: LineSetting) -> bool {
        match (self, setting) {
            (Self::InputGain(levels), LineSetting::InputGain(level))
            | (Self::Feedback(levels), LineSetting::Feedback(level)) => levels.push(level),
            (Self::Delay(times), LineSetting::Delay(time))
            | (Self::PostDelay(times), LineSetting::PostDelay(time)) => times.push(time),
            (Self::Filter(own, values), LineSetting::Filter(filter, value)) if *own == filter => {
                values.push(value);
            }
            _ => return false,
        }
        true
    }

    fn settings(self) -> Vec<LineSetting> {
        match self {
            Self::InputGain(levels) => levels.into_iter().map(LineSetting::InputGain).collect(),
            Self::Delay(times) => times.into_iter().map(LineSetting::Delay).collect(),
            Self::Filter(filter, values) => {
                values.into_iter().map(|value| LineSetting::Filter(filter, value)).collect()
            }
            Self::Feedback(levels) => levels.into_iter().map(LineSetting::Feedback).collect(),
            Self::PostDelay(times) => times.into_iter().map(LineSetting::PostDelay).collect(),
        }
    }
}

/// A setting for each line, with its kind said once.
struct EachLine;

impl Form<[LineSetting; Line::COUNT]> for EachLine {
    fn read(&self, reader: &mut Reader<'_>) -> Option<[LineSetting; Line::COUNT]> {
        let mut settings = Column::read(reader)?.settings();
        while let Some(more) = Column::read(reader) {
            settings.extend(more.settings());
        }
        let count = settings.len();
        (settings.try_into().ok())
            .or_else(|| reader.reject(format!("this needs {} values, not {count}", Line::COUNT)))
    }

    fn write(&self, settings: &[LineSetting; Line::COUNT], writer: &mut Writer) {
        let mut columns: Vec<Column> = Vec::new();
        for &setting in settings {
            if !columns.last_mut().is_some_and(|column| column.push(setting)) {
                columns.push(Column::of(setting));
            }
        }
        for column in &columns {
            column.write(writer);
        }
    }
}

/// The engines whose inputs, own settings and outputs a recalled preset holds.
struct Includes;

const PARTS: [&str; 3] = ["sends", "settings", "returns"];

impl Form<[[bool; 3]; Engine::COUNT]> for Includes {
    fn read(&self, reader: &mut Reader<'_>) -> Option<[[bool; 3]; Engine::COUNT]> {
        let mut includes = [[false; 3]; Engine::COUNT];
        for (part, keyword) in PARTS.into_iter().enumerate() {
            reader.keyword(keyword)?;
            let engines = Set::<{ Engine::COUNT }>::read(reader)?;
            for engine in engines.iter() {
                includes[engine.index()][part] = true;
            }
        }
        Some(includes)
    }

    fn write(&self, includes: &[[bool; 3]; Engine::COUNT], writer: &mut Writer) {
        for (part, keyword) in PARTS.into_iter().enumerate() {
            writer.word(keyword);
            let engines = Engine::all().filter(|engine| includes[engine.index()][part]);
            Set::from_iter(engines).write(writer);
        }
    }
}
