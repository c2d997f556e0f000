//! Finds the actions that name something the show lacks, and the cues that fire themselves.

use std::collections::{BTreeMap, BTreeSet};

use haasbox_unit::clock::{Clock, ClockCommand};
use haasbox_unit::image::ImageCommand;
use haasbox_unit::show::{ChaseTarget, CueNumber, CueRef, ListNumber, Show, ShowCommand};
use haasbox_unit::{Command, Time};

use super::fields::Reader;
use super::{CueKey, Mistake};

/// The script that an action belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Venue,
    Setup,
    Cue(CueKey),
    Macro(u8),
    /// A script that no action can start by itself.
    Other,
}

#[derive(Clone, Debug)]
pub(super) struct Reference {
    from: Owner,
    pub(super) line: usize,
    to: Target,
    /// Whether it starts its target at the instant that its own script starts.
    starts_at_once: bool,
}

#[derive(Clone, Copy, Debug)]
enum Target {
    Cue(CueNumber, CueRef),
    Macro(u8),
    Image(u32),
    List(ListNumber),
    /// Another show, to which the rest of the script may refer.
    Elsewhere,
}

impl Reader<'_> {
    pub(super) fn note_references(
        &mut self,
        command: &Command,
        at: Time,
        from: Owner,
        line: usize,
    ) {
        use ShowCommand as Show;
        let target = |cue: CueRef| cue.number.map(|number| Target::Cue(number, cue));
        let (to, starts) = match *command {
            Command::Show(Show::Go { cue, .. } | Show::TimedGo { cue, .. } | Show::GoJam(cue)) => {
                (target(cue), true)
            }
            Command::Show(
                Show::GoOff(cue)
                | Show::Load(cue)
                | Show::Pause(cue)
                | Show::Resume(cue)
                | Show::Cancel(cue)
                | Show::Chase(ChaseTarget::Cue { cue, .. }),
            ) => (target(cue), false),
            Command::Show(Show::Fire(number)) => (Some(Target::Macro(number)), true),
            Command::Image(ImageCommand::Recall { number, .. }) => {
                (Some(Target::Image(number)), false)
            }
            Command::Show(
                Show::OpenList { show: None, list: Some(list) } | Show::CloseList(list),
            )
            | Command::Clock(
                ClockCommand::Start(Clock::List(list))
                | ClockCommand::Stop(Clock::List(list))
                | ClockCommand::Set(Clock::List(list), _),
            ) => (Some(Target::List(list)), false),
            Command::Show(Show::OpenShow(_) | Show::OpenList { show: Some(_), .. }) => {
                (Some(Target::Elsewhere), false)
            }
            _ => (None, false),
        };
        let starts_at_once = starts && at == Time::ZERO;
        self.references.extend(to.map(|to| Reference { from, line, to, starts_at_once }));
    }

    pub(super) fn check_references(&self, show: &Show) -> Vec<Mistake> {
        if self.references.is_empty() {
            return self.check_blends(show).into_iter().collect();
        }
        let mut by_number = BTreeMap::<_, Vec<_>>::new();
        for cue in &show.cues {
            by_number.entry(cue.number).or_default().push(CueKey::of(cue));
        }
        let scripts_of = |target| -> Vec<Owner> {
            match target {
                Target::Cue(number, wanted) => ([number].iter().chain(&wanted.or))
                    .flat_map(|number| by_number.get(number).into_iter().flatten())
                    .filter(|key| wanted.list.is_none_or(|list| list == key.list))
                    .filter(|key| wanted.path.is_none_or(|path| path == key.path))
                    .map(|&key| Owner::Cue(key))
                    .collect(),
                Target::Macro(number) if show.macros.iter().any(|&(other, _)| other == number) => {
                    vec![Owner::Macro(number)]
                }
                _ => Vec::new(),
            }
        };
        let mut starts = BTreeMap::<_, Vec<_>>::new();
        for reference in self.references.iter().filter(|reference| reference.starts_at_once) {
            starts.entry(reference.from).or_default().extend(scripts_of(reference.to));
        }
        let components = components(&starts);
        let lists = show.lists.iter().map(|list| list.number).chain([ListNumber::FIRST]);
        let lists: BTreeSet<_> = lists.chain(show.cues.iter().map(|cue| cue.list)).collect();
        let images: BTreeSet<_> = show.images.iter().map(|image| image.number).collect();

        let (mut flaws, mut left_the_show) = (Vec::new(), None);
        for &Reference { from, line, to, starts_at_once } in &self.references {
            let targets = scripts_of(to);
            let message = match to {
                _ if left_the_show == Some(from) => continue,
                Target::Elsewhere => {
                    left_the_show = Some(from);
                    continue;
                }
                Target::Cue(number, _) if targets.is_empty() => {
                    format!("there is no cue {number} for this action")
                }
                Target::Macro(number) if targets.is_empty() => {
                    format!("the show has no macro {number}")
                }
                Target::Image(number) if !images.contains(&number) => {
                    format!("the show has no image {number}")
                }
                Target::List(list) if !lists.contains(&list) => {
                    format!("the show has no list {list}")
                }
                _ if starts_at_once
                    && targets.iter().any(|to| components[to] == components[&from]) =>
                {
                    "this fires itself in a loop that takes no time; put \"at 1 s:\" before it"
                        .into()
                }
                _ => continue,
            };
            flaws.push(Mistake { line, message });
        }
        flaws.extend(self.check_blends(show));
        flaws
    }

    fn check_blends(&self, show: &Show) -> Option<Mistake> {
        let left_out = show.unblended_images();
        let (first, count) = (format!("image {}", left_out.first()?), left_out.len());
        let message = format!(
            "panning has no room for {count} of the images, from {first} on; divide them among subspaces"
        );
        Some(Mistake { line: *self.seen.get(&first)?, message })
    }
}

/// Maps each script to a representative of its strongly connected component: the scripts that it
/// both starts and is started by. This is Kosaraju's method, without recursion, since a chain may
/// be as long as the show.
fn components(starts: &BTreeMap<Owner, Vec<Owner>>) -> BTreeMap<Owner, Owner> {
    let (mut finished, mut started_by) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    let mut visited = BTreeSet::new();
    let mut ahead: Vec<_> = starts.keys().map(|&script| (script, false)).collect();
    while let Some((script, is_finished)) = ahead.pop() {
        if is_finished {
            finished.push(script);
        } else if visited.insert(script) {
            ahead.push((script, true));
            for &next in starts.get(&script).into_iter().flatten() {
                started_by.entry(next).or_default().push(script);
                ahead.push((next, false));
            }
        }
    }
    let mut components = BTreeMap::new();
    for leader in finished.into_iter().rev() {
        let mut behind = vec![leader];
        while let Some(script) = behind.pop() {
            components.entry(script).or_insert_with(|| {
                behind.extend(started_by.get(&script).into_iter().flatten());
                leader
            });
        }
    }
    components
}
