//! Reads a show's lists, paths, cues and macros.

use haasbox_unit::Time;
use haasbox_unit::clock::{ClockSource, FrameRate, Timecode};
use haasbox_unit::show::{
    Cue, CueList, CueNumber, Follow, ListNumber, MidiTrigger, OPEN_LISTS, PathNumber, Show,
};
use toml_edit::{Item, Value};

use super::fields::{Fields, Reader, number, time};
use super::references::Owner;
use super::{CueKey, Named};

/// The most cues in a show, which is ten times as many as the longest that is expected.
pub(super) const MOST_CUES: usize = 50_000;

impl Reader<'_> {
    pub(super) fn read_cues(&mut self, top: &mut Fields<'_>, show: &mut Show) {
        if let Some(mut fields) = self.table(top, "setup", "the set-up cue") {
            show.setup = Some(self.actions(&mut fields, "do", Owner::Setup).unwrap_or_default());
            self.finish(fields);
        }
        for mut fields in self.tables(top, "list", "a list") {
            show.lists.extend(self.list(&mut fields));
            let others =
                show.lists.iter().filter(|list| list.open && list.number != ListNumber::FIRST);
            let first_is_closed =
                show.lists.iter().any(|list| list.number == ListNumber::FIRST && !list.open);
            if others.count() + usize::from(!first_is_closed) > OPEN_LISTS {
                self.mistake(fields.line, "at most eight lists can open with the show");
                show.lists.pop();
            }
            self.finish(fields);
        }
        for mut fields in self.tables(top, "path", "a path") {
            self.require(&fields, "number");
            let path = self.whole(&mut fields, "number", 1..=PathNumber::MAX.into());
            let list = self.whole(&mut fields, "list", 1..=127).unwrap_or(1);
            self.name(&mut fields, path.map(|path| Named::Path { list, path }));
            self.finish(fields);
        }
        for mut fields in self.tables(top, "macro", "a macro") {
            self.require(&fields, "number");
            let number = self.whole(&mut fields, "number", 0..=127);
            self.name(&mut fields, number.map(Named::Macro));
            let actions =
                self.actions(&mut fields, "do", number.map_or(Owner::Other, Owner::Macro));
            if let Some(number) = number {
                self.is_new(fields.line, format!("macro {number}"));
                show.macros.push((number, actions.unwrap_or_default()));
            }
            self.finish(fields);
        }
        let are_tables = top.peek("cue").is_some_and(Item::is_array_of_tables);
        let cues = self.tables(top, "cue", "a cue");
        if let Some(extra) = cues.get(MOST_CUES) {
            self.references.clear();
            return self.mistake(extra.line, format!("a show can have at most {MOST_CUES} cues"));
        }
        for mut fields in cues {
            show.cues.extend(self.cue(&mut fields, &show.lists));
            if are_tables {
                let last_line = self.line(fields.end().map(|end| end - 1..end), fields.line);
                self.cue_lines.push(fields.line..=last_line);
            }
            self.finish(fields);
        }
    }

    fn list(&mut self, fields: &mut Fields<'_>) -> Option<CueList> {
        self.require(fields, "number");
        let number: Option<ListNumber> = self.index(fields, "number");
        self.name(fields, number.map(|number| Named::List(number.index() as u8 + 1)));
        let open = self.flag(fields, "open");
        let sources = "\"internal\", \"mtc\", \"generator\" or \"host\"";
        let source = self.value(fields, "clock", sources, |value| {
            match value.as_str()?.to_ascii_lowercase().as_str() {
                "internal" => Some(None),
                "mtc" => Some(Some(ClockSource::Mtc)),
                "generator" => Some(Some(ClockSource::Generator)),
                "host" => Some(Some(ClockSource::Host)),
                _ => None,
            }
        });
        let rate = self.value(fields, "rate", "24, 25, 29.97 (drop frame) or 30", frame_rate);
        let slave = self.flag(fields, "slave").unwrap_or(false);
        let (chase, notes_off) = (self.flag(fields, "chase"), self.set(fields, "notes_off"));
        let number = number?;
        self.is_new(fields.line, format!("list {number}"));
        let open = open.unwrap_or(CueList::new(number).open);
        Some(CueList { number, open, source: source.flatten(), rate, slave, chase, notes_off })
    }

    fn cue(&mut self, fields: &mut Fields<'_>, lists: &[CueList]) -> Option<Cue> {
        self.require(fields, "number");
        // TOML would read an unquoted 1.10 as 1.1, so the number is taken from the text as it was
        // typed.
        let source = self.source;
        let number = self.value(fields, "number", "a cue number such as \"12.4\"", |value| {
            cue_number(value.as_str().or_else(|| source.get(value.span()?))?)
        });
        let list = self.index(fields, "list").unwrap_or(ListNumber::FIRST);
        let path = self.whole::<u16>(fields, "path", 1..=PathNumber::MAX.into());
        let path = path.and_then(PathNumber::new).unwrap_or(PathNumber::FIRST);
        let key = number.map(|number| CueKey { list, path, number });
        self.name(fields, key.map(Named::Cue));

        let rate = lists.iter().find(|other| other.number == list).and_then(|list| list.rate);
        let rate = rate.unwrap_or_default();
        let expected = format!("from \"00:00:00:00\" to \"23:59:59:{}\"", rate.labels() - 1);
        let timecode = self.value(fields, "timecode", &expected, |value| {
            Timecode::parse(value.as_str()?.trim(), rate)
        });
        let show_clock = self.time(fields, "show_clock");
        let time_of_day =
            self.value(fields, "time_of_day", "a time such as \"19:30:00\"", clock_time);
        let channel = self.index(fields, "channel");
        let [note, program] = ["note", "program"]
            .map(|key| Some(MidiTrigger { number: self.whole(fields, key, 0..=127)?, channel }));
        let follow = self.value(
            fields,
            "follow",
            "a time such as \"2.5 s\", or \"end\"",
            |value| match value.as_str().is_some_and(|word| word.eq_ignore_ascii_case("end")) {
                true => Some(Follow::AtEnd),
                false => time(value).map(Follow::After),
            },
        );
        let usually_after = self.time(fields, "usually_after");
        let actions = self.actions(fields, "do", key.map_or(Owner::Other, Owner::Cue));
        let off = self.actions(fields, "off", Owner::Other);

        let key = key?;
        self.is_new(fields.line, key.to_string());
        let (number, actions) = (key.number, actions.unwrap_or_default());
        Some(Cue {
            list,
            path,
            number,
            actions,
            off,
            follow,
            usually_after,
            timecode,
            show_clock,
            time_of_day,
            note,
            program,
        })
    }
}

pub(crate) fn cue_number(text: &str) -> Option<CueNumber> {
    CueNumber::parse(text.trim())
}

fn frame_rate(value: &Value) -> Option<FrameRate> {
    let rate = number(value).or_else(|| value.as_str()?.trim().parse().ok())?;
    let place = [24.0, 25.0, 29.97, 30.0].iter().position(|&known| known == rate)?;
    Some(FrameRate::ALL[place])
}

/// Reads hours and minutes, and perhaps seconds, with or without quotes.
fn clock_time(value: &Value) -> Option<Time> {
    let text =
        value.as_str().map(str::to_owned).or(value.as_datetime().map(ToString::to_string))?;
    let frames = if text.matches(':').count() == 1 { ":00:00" } else { ":00" };
    Timecode::parse(&format!("{}{frames}", text.trim()), FrameRate::Fps30).map(Timecode::time)
}
