//! What the two windows show, in the words that they use.

use std::sync::atomic::Ordering::Relaxed;

use haasbox_unit::Channel;

use crate::plan::Plan;
use crate::registry::{Grant, Inputs, MatrixEntry, Registry, Serial, SourceEntry};

/// What a Source's window shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceStatus {
    /// The name of its track, or nothing.
    pub name: String,
    /// The inputs that it feeds.
    pub inputs: Option<Inputs>,
    /// Its matrix's plan.
    pub plan: Plan,
    /// What the user should know, the gravest first.
    pub notices: Vec<Notice>,
}

/// What a matrix's window shows of its Sources.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MatrixStatus {
    /// The tracks that feed it.
    pub tracks: Vec<Track>,
    /// What the user should know.
    pub notices: Vec<Notice>,
}

impl MatrixStatus {
    /// The track that feeds `input`.
    pub fn track(&self, input: Channel) -> Option<&Track> {
        self.tracks.iter().find(|track| track.inputs.channels().contains(input))
    }
}

/// A track that feeds a matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    /// Its name, or nothing if the host does not tell.
    pub name: String,
    /// The inputs that it feeds.
    pub inputs: Inputs,
    /// Why it may not be heard as it should.
    pub problem: Option<String>,
}

/// Something that the user should know.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    /// What has happened, and what to do about it.
    pub text: String,
    /// What a button beside it can do.
    pub remedy: Option<Remedy>,
}

impl Notice {
    fn with(text: impl Into<String>, action: Action) -> Self {
        Self { text: text.into(), remedy: Some(Remedy(action)) }
    }
}

impl<T: Into<String>> From<T> for Notice {
    fn from(text: T) -> Self {
        Self { text: text.into(), remedy: None }
    }
}

/// An answer to a [`Notice`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Remedy(Action);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Action {
    /// Gives one Source to a matrix.
    Feed { source: Serial, matrix: Serial },
    /// Gives a matrix every Source that has none.
    Adopt { matrix: Serial },
    /// Forgets the dead Sources of a matrix.
    ForgetDead { matrix: Serial },
    /// Makes the input that a displaced Source has now its usual one.
    AcceptInput { source: Serial },
}

impl Remedy {
    /// The text of its button.
    pub fn label(self) -> &'static str {
        match self.0 {
            Action::Feed { .. } => "Feed the other Haasbox",
            Action::Adopt { .. } => "Use them here",
            Action::ForgetDead { .. } | Action::AcceptInput { .. } => "Dismiss",
        }
    }

    pub(crate) fn apply(self, registry: &Registry) {
        for entry in &registry.sources {
            let present = entry.grant().matrix;
            match self.0 {
                Action::Feed { source, matrix } if entry.member.serial() == source => {
                    give(entry, matrix);
                }
                Action::Adopt { matrix } if entry.member.is_alive() && present.is_none() => {
                    give(entry, matrix);
                }
                Action::ForgetDead { matrix } if present == Some(matrix) => {
                    entry.member.forget_if_dead();
                }
                Action::AcceptInput { source } if entry.member.serial() == source => {
                    entry.set_usual_input(entry.grant().inputs.map(|inputs| inputs.first));
                }
                Action::Feed { .. }
                | Action::Adopt { .. }
                | Action::ForgetDead { .. }
                | Action::AcceptInput { .. } => {}
            }
        }
    }
}

fn give(source: &SourceEntry, matrix: Serial) {
    source.set_grant(Grant { matrix: Some(matrix), inputs: None });
    source.is_settled.set(true);
}

pub(crate) fn of_source(registry: &Registry, source: &SourceEntry) -> SourceStatus {
    let mut status = SourceStatus { name: source.member.name.get(), ..SourceStatus::default() };
    let feed = |matrix: &MatrixEntry| Action::Feed {
        source: source.member.serial(),
        matrix: matrix.member.serial(),
    };
    let Some(matrix) = registry.matrix_of(source) else {
        let why = match (source.has_lost_matrix.get(), registry.live_matrices().next()) {
            (true, _) => "Its Haasbox has stopped running. Have the host load that again",
            (false, Some(_)) => {
                "Its own Haasbox is not open, and the one that is belongs to another project"
            }
            (false, None) => {
                "There is no Haasbox to feed. Put one on a track or a group, and route this track into that"
            }
        };
        let remedy = registry.live_matrices().next().map(|other| Remedy(feed(other)));
        status.notices.push(Notice { text: format!("This track is silent. {why}."), remedy });
        return status;
    };
    matrix.is_plan_wanted.set(true);
    (status.inputs, status.plan) = (source.grant().inputs, matrix.plan.get());
    if matrix.member.hertz() == 0 {
        status.notices.push("This track is silent. The host has switched its Haasbox off.".into());
    }
    status.notices.extend(problem(registry, source, matrix).map(Notice::from));
    status.notices.extend(displacement(registry, source));
    // The button goes round the matrices, from the oldest to the newest.
    let others = registry.live_matrices().filter(|other| !std::ptr::eq(*other, matrix));
    let own = matrix.member.serial();
    if let Some(next) = others.min_by_key(|other| other.member.serial().wrapping_sub(own)) {
        let show = match matrix.member.name.get().as_str() {
            "" => "no show".into(),
            name => format!("the show “{name}”"),
        };
        let text = format!(
            "More than one Haasbox is open, perhaps in a second project. This track feeds the one with {show}."
        );
        status.notices.push(Notice::with(text, feed(next)));
    }
    status
}

pub(crate) fn of_matrix(registry: &Registry, matrix: &MatrixEntry) -> MatrixStatus {
    let (serial, mut status) = (matrix.member.serial(), MatrixStatus::default());
    let is_own = |source: &&SourceEntry| {
        source.member.serial() != 0 && source.grant().matrix == Some(serial)
    };
    let mut remarks = Vec::new();
    for source in registry.sources.iter().filter(is_own) {
        let problem = problem(registry, source, matrix);
        let remedy =
            source.member.is_dead().then_some(Remedy(Action::ForgetDead { matrix: serial }));
        status.notices.extend(problem.clone().map(|text| Notice { text, remedy }));
        remarks.extend(displacement(registry, source));
        let name = source.member.name.get();
        status.tracks.extend(source.grant().inputs.map(|inputs| Track { name, inputs, problem }));
    }
    let strangers = registry.live_sources().filter(|(_, source)| source.grant().matrix.is_none());
    let strangers = match strangers.count() {
        0 => None,
        1 => Some("One Source is silent: its own Haasbox".into()),
        count => Some(format!("{count} Sources are silent: their own Haasbox")),
    };
    status.notices.extend(strangers.map(|who| {
        let text = format!("{who}, from another project, is not open.");
        Notice::with(text, Action::Adopt { matrix: serial })
    }));
    status.notices.extend(remarks);
    if registry.live_matrices().count() > 1 && registry.live_sources().next().is_some() {
        let text = "More than one Haasbox is open, perhaps in a second project. Each keeps its own Sources, and the newest gets any that you add.";
        status.notices.push(text.into());
    }
    status
}

/// Why a Source that is paired with `matrix` is not heard as it should be.
fn problem(registry: &Registry, source: &SourceEntry, matrix: &MatrixEntry) -> Option<String> {
    let track = describe(source);
    let rates = [source.member.hertz(), matrix.member.hertz()];
    let why = if source.member.is_dead() {
        "has stopped running, so it is silent. Have the host load its Source again".into()
    } else if source.grant().inputs.is_none() {
        format!("is silent: {}", refusal(registry, source))
    } else if rates[0] == 0 && rates[1] != 0 {
        "is silent: its Source is switched off or bypassed".into()
    } else if rates[0] != rates[1] && rates[1] != 0 {
        format!("is silent: it runs at {} Hz, and its Haasbox at {}", rates[0], rates[1])
    } else {
        let lost = match source.late_blocks.load(Relaxed) {
            0 => return None,
            1 => "1 block was".into(),
            blocks => format!("{blocks} blocks were"),
        };
        format!("has come late, and {lost} left silent. Route it into the track that holds Haasbox")
    };
    Some(format!("{} {why}.", capitalised(&track)))
}

/// Why a Source has been given no input.
fn refusal(registry: &Registry, source: &SourceEntry) -> String {
    let request = source.request();
    let Some(first) = request.input else {
        let what = if request.is_stereo { "no two neighbouring inputs are" } else { "no input is" };
        return format!("{what} free");
    };
    let Some(inputs) = Inputs::new(first, request.is_stereo) else {
        return format!("a stereo track cannot begin on input {first}, the last");
    };
    let holder = inputs.channels().iter().find_map(|input| holder(registry, source, input));
    let holder = holder.map_or("another track".into(), describe);
    format!(
        "it asks for {inputs}, and {holder} is there. If it is a duplicate, set its Input to Auto"
    )
}

/// Says that a Source on Auto has not got the input that it had, as happens to a duplicated track.
fn displacement(registry: &Registry, source: &SourceEntry) -> Option<Notice> {
    let (usual, inputs) = source.usual_input().zip(source.grant().inputs)?;
    let holder = holder(registry, source, usual).filter(|_| source.member.is_alive())?;
    let text = format!(
        "{} has taken {inputs}, because {} has input {usual}. A duplicated track does this.",
        capitalised(&describe(source)),
        describe(holder),
    );
    Some(Notice::with(text, Action::AcceptInput { source: source.member.serial() }))
}

/// The other Source that has `input` on the same matrix.
fn holder<'a>(
    registry: &'a Registry,
    source: &SourceEntry,
    input: Channel,
) -> Option<&'a SourceEntry> {
    let others = registry.live_sources().map(|(_, other)| other);
    others.filter(|other| !std::ptr::eq(*other, source)).find(|other| {
        let Grant { matrix, inputs } = other.grant();
        matrix == source.grant().matrix
            && inputs.is_some_and(|held| held.channels().contains(input))
    })
}

fn describe(source: &SourceEntry) -> String {
    match (source.member.name.get().as_str(), source.grant().inputs) {
        ("", Some(inputs)) => format!("the track on {inputs}"),
        ("", None) => "a track".into(),
        (name, _) => format!("the track “{name}”"),
    }
}

fn capitalised(description: &str) -> String {
    let (first, rest) = description.split_at(1);
    first.to_uppercase() + rest
}
