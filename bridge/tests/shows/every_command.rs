//! Chase, TIMED_GO and `State::diff`, over every kind of command.
//!
//! The commands are the manual's examples, of which another test checks that none is missing. What
//! is expected comes from a unit that really runs the show, read through the text that saves it.

use haasbox_protocol::words::{self, Words};
use haasbox_unit::value::{Layer, Values};
use haasbox_unit::{Command, Control, Origin, Outcome, Time};

use crate::rig::{Rig, assert_sound_alike};

/// A whole number of the panner's steps, so that both units step at the same points of a move.
const GAP: f64 = 1.6;

/// Commands that choose the next cue or show, or tell of a clock outside it. With one of them in a
/// cue, there is no one way of running to a later cue.
const NOT_IN_CUES: &[&str] = &[
    "go",
    "load 5",
    "load after",
    "standby",
    "chase",
    "cue clock",
    "gpi cue",
    "reset",
    "reboot",
    "open show",
    "open list 2 of",
    "close show",
    "mtc",
    "date",
    "transport playing",
    "midi channel 1 n",
    "midi channel 1 p",
    "clear files",
    "transport record",
];

/// What the examples leave out, or only mention.
const MORE: &[&str] = &[
    "go off 2",
    "go off 5",
    "pause",
    "input 3 image 12",
    "input 1 move to 1 2 0 over 3 s",
    "input 1 width 60%",
    "input 2 solo on",
    "output 3 mute on",
    "output 3 mute off",
    "output 2 invert on",
    "input 1 bypass delay on",
    "crosspoint 1 1 level -1 dB",
    "crosspoint 2 2 level -2 dB",
    "crosspoint 3 all level off over 1 s",
    "zero delays inputs too",
    "group 3 level step 70",
    "reverb 1 size 20 m",
    "reverb 1 damping 80%",
    "reverb 1 modulation 5%",
    "reverb 3 decay 1 s",
    "reverb off",
    "panner offset 10 ms",
    "rig 5.1",
    "playback 1 play \"rain\" loop from 2 s to 8 s",
    "playback 2 load \"rain\"",
    "clear settings",
    "clear everything",
    "close list 3",
    "close path 2 list 3",
];

/// Values that lie beside those of the examples, in the same strips, rows and engines.
const BY_HAND: &[&str] = &[
    "output 5 eq 2 bell 400 Hz -4 dB",
    "input 1 eq 9 notch 900 Hz",
    "crosspoint 40 2 level -7 dB",
    "crosspoint 1 41 invert on",
    "input 3 invert on",
    "input 3 delay 7 ms",
    "input 3 live level -4 dB",
    "output 40 level -5 dB",
    "output 41 mute on",
    "group 9 level -5 dB",
    "group 9 members input 40",
    "reverb 2 preset church",
    "reverb 1 send input 40 level -9 dB",
    "reverb 1 eq 7 bell 300 Hz 2 dB",
    "input 41 move to 2 2 0",
    "input 42 follows tracker 9",
    "gpo 2 on",
];

const TOP: &str = "rig = 'ring'
list = [{ number = 2 }, { number = 3, open = true }]
macro = [{ number = 3, do = 'input 7 level -7 dB over 1 s' }]
image = [{ number = 12, position = [1, 1, 0] }, { number = 13, levels = [0, -3], sends = [-6] }]
setup.do = ['output * level 0', 'input 1-3 at 0 3 0', 'reverb 1 preset room', 'tracking input 3']
[[cue]]\nnumber = 100\nlist = 3\n[[cue]]\nnumber = 101\nlist = 3\npath = 2\n";

pub(crate) fn examples() -> Vec<&'static str> {
    let page = include_str!("../../../docs/words.md");
    let tables = &page[page.find("## Inputs and outputs").unwrap()..];
    let cells = tables.lines().filter_map(|line| line.strip_prefix("| `")?.split_once("` | "));
    let all: Vec<_> = cells.map(|(example, _)| example).chain(MORE.iter().copied()).collect();
    assert!(all.len() > 200);
    all
}

fn for_cues() -> Vec<&'static str> {
    let is_allowed = |example: &&str| {
        example.starts_with("go off") || !NOT_IN_CUES.iter().any(|start| example.starts_with(start))
    };
    examples().into_iter().filter(is_allowed).collect()
}

fn show_of(cues: &[Vec<&str>]) -> String {
    let mut show = TOP.to_owned();
    for (number, actions) in (1..).zip(cues) {
        let actions: Vec<_> = actions.iter().map(|action| format!("'{action}'")).collect();
        let actions = actions.join(", ");
        show += &format!("[[cue]]\nnumber = {number}\nusually_after = {GAP}\ndo = [{actions}]\n");
    }
    show
}

impl Rig {
    /// Takes so many cues of list 1, as its author says they are usually taken.
    fn take_cues(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            self.wait(GAP).say("go list 1");
        }
        self.wait(GAP)
    }

    /// Everything that a project would keep once all is at rest, and the clocks, which it does not.
    fn outcome(&mut self) -> Vec<String> {
        let state = self.wait(20.0 * GAP).state();
        let commands = state.commands().into_iter().chain(state.show.commands());
        let mut lines: Vec<_> = commands.map(|command| Words(&command).to_string()).collect();
        let clocks = [state.clocks.show, state.clocks.generator.watch];
        lines.push(format!("{:?}", clocks.map(|clock| (clock.is_running(), clock.at(state.now)))));
        lines.push(format!("{:?}, all off: {}", state.playback.playing(), state.show.is_all_off));
        lines
    }
}

/// Names only the lines that differ, since a state has hundreds.
#[track_caller]
pub(crate) fn assert_same(found: &[String], expected: &[String], case: &str) {
    let only_in = |one: &[String], other: &[String]| -> Vec<String> {
        one.iter().filter(|line| !other.contains(line)).cloned().collect()
    };
    let (extra, missing) = (only_in(found, expected), only_in(expected, found));
    assert!(extra.is_empty() && missing.is_empty(), "{case}\nfound {extra:#?}\nnot {missing:#?}");
}

/// One unit takes `taken` cues, is changed by hand, and chases to `target`. Another is changed in
/// the same way at the top, and runs there.
fn check_chase(show: &str, taken: usize, target: usize, by_hand: &[&str]) {
    let [mut chased, mut run] = [(); 2].map(|()| Rig::new(show));
    chased.take_cues(taken).wait(20.0 * GAP);
    for change in by_hand {
        chased.say(change).wait(GAP);
        run.say(change).wait(GAP);
    }
    chased.say(&format!("chase {target} list 1"));
    run.take_cues(target - 1);
    let case = format!("{show}\nafter {taken} cues and {by_hand:?}, chase {target}");
    assert_same(&chased.outcome(), &run.outcome(), &case);
}

#[test]
fn a_chase_does_and_undoes_each_command_and_leaves_its_neighbours() {
    for example in for_cues() {
        let show = show_of(&[vec![example], vec![], vec![], vec![], vec![]]);
        check_chase(&show, 0, 2, &[BY_HAND, &["panner temperature 30 C"]].concat());
        check_chase(&show, 1, 1, &[]);
    }
}

#[test]
fn a_chase_through_any_commands_equals_running_from_the_top() {
    let pool = for_cues();
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut pick = |count| (0..count).map(|_| pool[random.usize(..pool.len())]).collect();
        let cues: Vec<Vec<&str>> = (0..12).map(|_| pick(4)).collect();
        let mut by_hand = BY_HAND.to_vec();
        random.shuffle(&mut by_hand);
        by_hand.truncate(random.usize(..8));
        check_chase(&show_of(&cues), random.usize(..=12), random.usize(1..=12), &by_hand);
    }
}

#[test]
fn timed_go_gives_its_time_to_every_command_that_takes_any() {
    let (state, time) = (Control::default().into_state(), Time::from_millis(10_000));
    for example in examples() {
        let mut command = words::parse(example).unwrap();
        let takes_time = command.effect(&state).duration().is_some();
        let is_timed = example.contains(" over ") && !matches!(command, Command::Show(_));
        assert!(takes_time || !is_timed, "{example}");
        command.set_duration(time);
        assert_eq!(command.effect(&state).duration(), takes_time.then_some(time), "{example}");
    }
}

#[test]
fn a_diff_of_the_manual_changes_makes_them_again() {
    let mut pool = examples();
    let power_on = Control::default().into_state();
    pool.retain(|example| {
        let effect = words::parse(example).unwrap().effect(&power_on);
        !effect.is_in(Layer::Operator)
            && !NOT_IN_CUES.iter().any(|start| example.starts_with(start))
    });
    pool.retain(|example| {
        !["go off", "fire", "pause", "playback", "transport"]
            .iter()
            .any(|start| example.starts_with(start))
    });
    for seed in 0..pool.len() + 100 {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let mut changes = match pool.get(seed) {
            Some(&example) => vec![example],
            // A loudspeaker that is taken down leaves delays behind that nobody can hear.
            None => (std::iter::repeat_with(|| pool[random.usize(..pool.len())]))
                .filter(|change| !change.starts_with("rig"))
                .take(12)
                .collect(),
        };
        // The room is tuned before the mix is made, as it is when a show opens.
        changes.sort_by_key(|change| {
            words::parse(change).unwrap().effect(&power_on).is_in(Layer::Cue)
        });
        let [mut changed, mut rebuilt] = [(); 2].map(|()| Rig::new(TOP));
        for change in &changes {
            changed.ask(change);
            changed.wait(10.0 * GAP);
        }

        for layers in [&[Layer::Venue][..], &[Layer::Settings, Layer::Cue]] {
            let manual = changed.control.provenance().to_be_stored() & &Values::in_layers(layers);
            for command in rebuilt.state().diff(changed.state(), &manual, Time::ZERO) {
                // The words are what a show keeps.
                let command = words::parse(&Words(&command).to_string()).unwrap();
                assert_eq!(rebuilt.control.apply(&command, Origin::Local), Outcome::Applied);
            }
            rebuilt.wait(GAP);
        }
        assert_sound_alike(rebuilt.state(), changed.state(), &format!("{changes:#?}"));
    }
}
