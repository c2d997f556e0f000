//! A show as its author wrote it.

use super::{CueNumber, ListNumber, PathNumber};
use crate::clock::{ClockSource, FrameRate, Timecode};
use crate::image::Image;
use crate::stage::{Point, are_blended};
use crate::value::Effect;
use crate::{Command, Index, Origin, Request, Set, State, Time};

/// Everything in a show that the unit acts on. Nothing in it need be in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Show {
    /// What it is called.
    pub name: String,
    /// The actions that describe the venue, which are done first whenever the show opens.
    pub rig: Vec<Action>,
    /// The set-up cue. As on an AudioBox, the settings go back to the factory's before it runs.
    pub setup: Option<Vec<Action>>,
    /// The image definitions.
    pub images: Vec<ImageDefinition>,
    /// The lists whose settings differ from those of [`CueList::new`].
    pub lists: Vec<CueList>,
    /// The cues of every list.
    pub cues: Vec<Cue>,
    /// The macros, by their numbers.
    pub macros: Vec<(u8, Vec<Action>)>,
}

impl Show {
    /// The numbers, in order, of the images that have a position but are too many to be blended.
    pub fn unblended_images(&self) -> Vec<u32> {
        let mut placed: Vec<_> =
            self.images.iter().filter(|image| image.position.is_some()).collect();
        placed.sort_by_key(|image| image.number);
        let blended = are_blended(placed.iter().map(|image| image.subspaces));
        placed
            .iter()
            .zip(blended)
            .filter(|(_, is_blended)| !is_blended)
            .map(|(image, _)| image.number)
            .collect()
    }
}

/// One thing that a cue does.
#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    /// How long after the GO.
    pub at: Time,
    /// What it asks of this unit, if anything.
    pub request: Option<Box<Request>>,
    /// Where that counts as coming from.
    pub origin: Origin,
    /// If it is a system-exclusive message from a MIDI port, its bytes. They go out on that port
    /// too, as from an AudioBox, unless they are for this unit and the show filter is on.
    pub message: Vec<u8>,
}

impl Action {
    /// A command for this unit.
    pub fn new(at: Time, request: impl Into<Request>) -> Self {
        let request = Some(Box::new(request.into()));
        Self { at, request, origin: Origin::Local, message: Vec::new() }
    }

    /// What it would change on a unit that is in `state`, and how long that would take.
    pub fn effect(&self, state: &State) -> Effect {
        match self.request.as_deref().map(|request| &request.command) {
            Some(&Command::Midi(message)) => message.effect_from(self.origin, state),
            Some(command) => command.effect(state),
            None => Effect::none(),
        }
    }
}

/// A cue.
#[derive(Clone, Debug, PartialEq)]
pub struct Cue {
    /// Its list.
    pub list: ListNumber,
    /// Its path in that list.
    pub path: PathNumber,
    /// Its place in that path.
    pub number: CueNumber,
    /// What GO does.
    pub actions: Vec<Action>,
    /// What GO_OFF does, if not to fade out the levels that the cue set.
    pub off: Option<Vec<Action>>,
    /// When the next cue goes by itself.
    pub follow: Option<Follow>,
    /// How long after the cue before it an operator usually takes it. Only a chase uses this.
    pub usually_after: Option<Time>,
    /// The reading of its list's clock at which it goes.
    pub timecode: Option<Timecode>,
    /// The reading of the show clock at which it goes.
    pub show_clock: Option<Time>,
    /// The time after midnight at which it goes each day.
    pub time_of_day: Option<Time>,
    /// The note on which it goes.
    pub note: Option<MidiTrigger>,
    /// The program change on which it goes.
    pub program: Option<MidiTrigger>,
}

impl Cue {
    /// A manual cue in the first path of list 1.
    pub fn new(number: CueNumber, actions: Vec<Action>) -> Self {
        Self {
            list: ListNumber::FIRST,
            path: PathNumber::FIRST,
            number,
            actions,
            off: None,
            follow: None,
            usually_after: None,
            timecode: None,
            show_clock: None,
            time_of_day: None,
            note: None,
            program: None,
        }
    }

    /// The key that identifies the cue, and by which cues are sorted.
    pub(super) fn key(&self) -> (ListNumber, PathNumber, CueNumber) {
        (self.list, self.path, self.number)
    }
}

/// When a cue starts the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Follow {
    /// This long after its own GO.
    After(Time),
    /// When its last action and fade have ended.
    AtEnd,
}

/// A note or a program change that starts a cue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MidiTrigger {
    /// Its first data byte.
    pub number: u8,
    /// Its channel, or `None` for any.
    pub channel: Option<Index<16>>,
}

/// How a list is when it opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CueList {
    /// Which list.
    pub number: ListNumber,
    /// Whether it opens with the show.
    pub open: bool,
    /// What its clock follows, if it does not run by itself.
    pub source: Option<ClockSource>,
    /// How its timecodes count frames, if not as its source does.
    pub rate: Option<FrameRate>,
    /// Whether its standby moves when its clock jumps.
    pub slave: bool,
    /// Whether the whole unit is chased when its source jumps. `None` means: if that is the host.
    pub chase: Option<bool>,
    /// The MIDI channels that get All Notes Off when its clock is stopped.
    pub notes_off: Set<16>,
}

impl CueList {
    /// A list with a clock of its own. Only list 1 opens with the show.
    pub fn new(number: ListNumber) -> Self {
        let open = number == ListNumber::FIRST;
        Self {
            number,
            open,
            source: None,
            rate: None,
            slave: false,
            chase: None,
            notes_off: Set::NONE,
        }
    }
}

/// An image that can be recalled by its tracking number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ImageDefinition {
    /// Its tracking number.
    pub number: u32,
    /// Its levels and delays.
    pub image: Image,
    /// Its place on the plan, if the panner may blend it.
    pub position: Option<Point>,
    /// The subspaces that it is in, besides the first.
    pub subspaces: Set<64>,
}
