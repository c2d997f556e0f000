//! Random edits, cues, saves and reopenings, beside a model of what the designer has changed.

use std::collections::{BTreeMap, BTreeSet};

use haasbox_bridge::DocumentEdit;
use haasbox_protocol::words;
use haasbox_show::{CaptureScope, Script, ShowFile};
use haasbox_unit::show::PreparedShow;
use haasbox_unit::{Control, Handoff, Origin, Outcome, State, Time};

use crate::rig::assert_sound_alike;
use crate::session::{Session, cue};

/// Each sets one value, or one that stands for several, to a number from 0 to 4.
const SETTERS: [&str; 15] = [
    // The venue.
    "output 2 delay N ms",
    "output 3 eq 1 bell 500 Hz -1N dB",
    "speaker 2 at N 3 1",
    "panner offset N ms",
    // A setting.
    "group 1 members input 1N",
    // The mix.
    "input 1 level -N dB",
    "output 1 level -N dB",
    "crosspoint 1 2 level -N dB",
    "crosspoint 1 3 delay N ms",
    "input 2 eq 1 bell 900 Hz -1N dB",
    "input 3 delay N ms",
    "input 4 move to N 2 0",
    "input 4 width N0%",
    "reverb 1 preset N",
    "reverb 2 decay 1.N s",
];
const VENUE: std::ops::Range<usize> = 0..4;
const MIX: std::ops::Range<usize> = 5..SETTERS.len();
const RIG: &str = "rig stereo";
const REVERB: &str = "reverb 2 preset room";

/// The number that each of some setters has.
type Settings = BTreeMap<usize, usize>;

fn words_for(setter: usize, number: usize) -> String {
    match SETTERS[setter] {
        preset if preset.contains("preset") => {
            preset.replace('N', ["room", "chamber", "hall", "church", "plate"][number])
        }
        other => other.replace('N', &number.to_string()),
    }
}

#[derive(Clone)]
struct ShowModel {
    top: Settings,
    cues: Vec<Settings>,
}

impl ShowModel {
    fn after(&self, cues: usize) -> Settings {
        self.top.iter().chain(self.cues[..cues].iter().flatten()).map(|(&a, &b)| (a, b)).collect()
    }

    fn to_toml(&self) -> String {
        let actions = |settings: &Settings, first: usize| {
            let own = settings.range(first..).map(|(&setter, &number)| words_for(setter, number));
            own.map(|action| format!("'{action}'")).collect::<Vec<_>>().join(", ")
        };
        let cues = (1..).zip(&self.cues).map(|(number, settings)| {
            format!("[[cue]]\nnumber = {number}\ndo = [{}]\n", actions(settings, 0))
        });
        let setup = actions(&self.top, VENUE.end);
        format!("rig = 'stereo'\n[setup]\ndo = ['{REVERB}', {setup}]\n{}", cues.collect::<String>())
    }
}

struct Model {
    show: ShowModel,
    file: ShowModel,
    live: Settings,
    manual: BTreeSet<usize>,
    cued: BTreeSet<usize>,
    /// How many cues lead to the mix, unless a project has been reopened since one went.
    current: Option<usize>,
}

impl Model {
    fn manual_mix(&self) -> Vec<usize> {
        self.manual.range(MIX).copied().collect()
    }

    /// Into the set-up, if `cue` is 0. A value that the script already leaves so is not added.
    fn store(&mut self, cue: usize) {
        let reference = self.show.after(cue);
        for setter in self.manual_mix() {
            let script = if cue == 0 { &mut self.show.top } else { &mut self.show.cues[cue - 1] };
            if reference[&setter] != self.live[&setter] {
                script.insert(setter, self.live[&setter]);
            }
            self.manual.remove(&setter);
            self.cued.insert(setter);
        }
    }

    fn set_by_show(&mut self, setters: BTreeSet<usize>, settings: &Settings) {
        for setter in setters {
            self.live.insert(setter, settings[&setter]);
            self.manual.remove(&setter);
            self.cued.insert(setter);
        }
    }
}

fn settled(mut unit: Control) -> Box<State> {
    unit.advance_to(unit.state().now + Time::from_millis(10_000));
    unit.into_state()
}

fn state_of(settings: &Settings) -> Box<State> {
    let mut unit = Control::default();
    let own = settings.iter().map(|(&setter, &number)| words_for(setter, number));
    for command in [RIG.to_owned(), REVERB.to_owned()].into_iter().chain(own) {
        assert_eq!(unit.apply(&words::parse(&command).unwrap(), Origin::Local), Outcome::Applied);
    }
    settled(unit)
}

/// Runs the file on a unit of its own, and compares it at the top and after each cue.
fn check_file(session: &Session, model: &ShowModel, story: &str) {
    let file = ShowFile::read(&session.path).unwrap();
    assert_eq!(file.show.cues.len(), model.cues.len(), "{story}");
    for gone in 0..=model.cues.len() {
        let mut unit = Control::default();
        drop(unit.receive(Handoff::Show(Some(PreparedShow::new(file.show.clone(), 1, None)))));
        for _ in 0..gone {
            unit.advance_to(unit.state().now + Time::from_millis(1000));
            unit.apply(&words::parse("go").unwrap(), Origin::Local);
        }
        let case = format!("{story}\n{}\nafter {gone} cues", file.text());
        assert_sound_alike(&settled(unit), &state_of(&model.after(gone)), &case);
    }
}

fn script_of(cue_number: usize) -> Script {
    if cue_number == 0 { Script::Setup } else { Script::Cue(cue(cue_number as u16)) }
}

/// Does one thing at random, to the unit and to the model. Returns what it was.
fn act(
    session: &mut Session,
    model: &mut Model,
    random: &mut fastrand::Rng,
    story: &str,
) -> String {
    let (setter, number) = (random.usize(..SETTERS.len()), random.usize(..5));
    let (words, cue_number) = (words_for(setter, number), random.usize(1..=model.show.cues.len()));
    match random.usize(..16) {
        0..=2 => {
            session.change(&words, &words);
            model.live.insert(setter, number);
            model.cued.remove(&setter);
            model.manual.insert(setter);
            if !MIX.contains(&setter) {
                model.manual.remove(&setter);
                model.show.top.insert(setter, number);
            }
            format!("in the window, {words}")
        }
        3..=4 => {
            session.say(&words);
            model.live.insert(setter, number);
            model.cued.remove(&setter);
            model.manual.insert(setter);
            format!("from the network, {words}")
        }
        5 if let Some(&old) = model.live.get(&setter) => {
            session.change(&words_for(setter, old), &words);
            session.edit(DocumentEdit::Undo);
            format!("{words}, and undo")
        }
        5..=7 => {
            session.say(&format!("go {cue_number}"));
            let settings = model.show.cues[cue_number - 1].clone();
            model.set_by_show(settings.keys().copied().collect(), &settings);
            model.current = Some(cue_number);
            format!("go {cue_number}")
        }
        8 => {
            session.say(&format!("chase {cue_number}"));
            let on_the_way: BTreeSet<_> = model.show.cues[..cue_number - 1]
                .iter()
                .flat_map(Settings::keys)
                .copied()
                .collect();
            model.set_by_show(&on_the_way | &model.cued, &model.show.after(cue_number - 1));
            (model.cued, model.current) = (on_the_way, Some(cue_number - 1));
            format!("chase {cue_number}")
        }
        9 => {
            let count = model.show.cues.len();
            let reference = model.show.after(count);
            let is_new = |setter: &usize| {
                model.manual.contains(setter) && model.live[setter] != reference[setter]
            };
            let changes: Settings =
                MIX.filter(is_new).map(|setter| (setter, model.live[&setter])).collect();
            if changes.is_empty() {
                return "nothing".into();
            }
            let (key, scope) = (cue(count as u16 + 1), CaptureScope::Changes);
            session.edit(DocumentEdit::Capture { key, scope, fade: Time::ZERO });
            model.set_by_show(
                changes.keys().copied().chain(model.manual_mix()).collect(),
                &model.live.clone(),
            );
            model.show.cues.push(changes);
            model.current = Some(count + 1);
            "capture".into()
        }
        10 => {
            let target = random.usize(..=model.show.cues.len());
            session.edit(DocumentEdit::StoreManual(script_of(target)));
            model.store(target);
            format!("update {target}")
        }
        11 if let Some(current) = model.current => {
            session.edit(DocumentEdit::ReleaseManual);
            model.set_by_show(model.manual_mix().into_iter().collect(), &model.show.after(current));
            "release".into()
        }
        11..=12 => {
            session.reopen_project();
            model.current = None;
            "reopen the project".into()
        }
        13 => {
            session.bridge.open_afresh(&session.path).recv().unwrap().unwrap();
            (model.show, model.live) = (model.file.clone(), model.file.top.clone());
            (model.manual, model.cued, model.current) = (BTreeSet::new(), BTreeSet::new(), Some(0));
            "reopen the file".into()
        }
        _ => {
            let target = random.bool().then(|| random.usize(..=model.show.cues.len()));
            session.save(target.map(script_of));
            for setter in model.manual.extract_if(..MIX.start, |_| true) {
                model.show.top.insert(setter, model.live[&setter]);
            }
            if let Some(target) = target {
                model.store(target);
            }
            model.file = model.show.clone();
            check_file(session, &model.file, &format!("{story}save into {target:?}"));
            format!("save into {target:?}")
        }
    }
}

#[test]
fn save_stores_what_the_designer_changed_and_nothing_else() {
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let top: Settings =
            (VENUE.end..MIX.end).map(|setter| (setter, random.usize(..5))).collect();
        let mut any_cue = |_| (0..3).map(|_| (random.usize(MIX), random.usize(..5))).collect();
        let show = ShowModel { top: top.clone(), cues: (0..4).map(&mut any_cue).collect() };
        let mut session = Session::new(&show.to_toml());
        let (manual, cued) = Default::default();
        let mut model =
            Model { file: show.clone(), show, live: top, manual, cued, current: Some(0) };
        let mut story = format!("seed {seed}\n");
        for _ in 0..40 {
            story += &(act(&mut session, &mut model, &mut random, &story) + "\n");
        }
        let mut live = Control::default();
        drop(live.receive(Handoff::State(session.seen().snapshot.state.boxed_copy())));
        assert_sound_alike(&settled(live), &state_of(&model.live), &story);
    }
}
