//! A show laid out for the audio thread: sorted, indexed, and never changed.

use std::ops::Range;

use super::{Action, Author, Cue, CueList, CueNumber, ImageDefinition, PathNumber, Reach, Show};
use crate::Time;
use crate::clock::FrameRate;
use crate::stage::Landmark;

/// A place in [`CompiledShow::cues`], and also in [`CompiledShow::scripts`].
pub(super) type CueId = usize;

#[derive(Debug, Default)]
pub(super) struct CompiledShow {
    pub(super) number: u32,
    pub(super) name: String,
    pub(super) bytes: usize,
    pub(super) rig: Vec<Action>,
    /// By list, path and number.
    pub(super) cues: Vec<Entry>,
    /// Those of the cues, and then the rest.
    pub(super) scripts: Vec<Script>,
    pub(super) setup: Option<usize>,
    pub(super) lists: Vec<List>,
    /// By list and number.
    pub(super) paths: Vec<Path>,
    /// By tracking number.
    pub(super) images: Vec<ImageDefinition>,
    pub(super) landmarks: Vec<Landmark>,
    pub(super) by_show_clock: Vec<(Time, CueId)>,
    pub(super) by_time_of_day: Vec<(Time, CueId)>,
    /// The cues that have a note or a program change.
    pub(super) by_midi: Vec<CueId>,
    /// Everything that a cue or a macro can change.
    pub(super) reach: Reach,
}

/// A cue, whose actions have gone to its scripts.
#[derive(Debug)]
pub(super) struct Entry {
    pub(super) cue: Cue,
    pub(super) list: usize,
    pub(super) path: usize,
    pub(super) off: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Script {
    pub(super) author: Author,
    /// In order of time.
    pub(super) actions: Vec<Action>,
}

#[derive(Debug)]
pub(super) struct List {
    pub(super) setup: CueList,
    pub(super) cues: Range<CueId>,
    /// Never empty.
    pub(super) paths: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Path {
    pub(super) number: PathNumber,
    pub(super) cues: Range<CueId>,
    /// The cues that have a timecode, in its order.
    pub(super) timed: Vec<CueId>,
}

impl CompiledShow {
    pub(super) fn new(show: Show, number: u32) -> Self {
        let Show { name, rig, setup, mut images, mut lists, mut cues, macros } = show;
        images.sort_by_key(|image| image.number);
        cues.sort_by_key(|cue| (cue.list, cue.path, cue.number));
        lists.extend(cues.iter().map(|cue| CueList::new(cue.list)));
        lists.push(CueList::new(super::ListNumber::FIRST));
        lists.sort_by_key(|list| list.number);
        lists.dedup_by_key(|list| list.number);
        let landmarks = (images.iter())
            .filter_map(|it| Some(Landmark::new(&it.image, it.position?, it.subspaces)))
            .collect();

        let mut compiled = Self { number, name, rig, images, landmarks, ..Self::default() };
        for cue in &mut cues {
            compiled.add_script(Author::Cue(cue.number), std::mem::take(&mut cue.actions));
        }
        let mut cues = cues.into_iter().peekable();
        for setup in lists {
            compiled.add_list(
                setup,
                std::iter::from_fn(|| cues.next_if(|cue| cue.list == setup.number)),
            );
        }
        for (number, actions) in macros {
            compiled.add_script(Author::Macro(number), actions);
        }
        let actions = compiled.scripts.iter().flat_map(|script| &script.actions);
        compiled.reach = actions.clone().map(Reach::of).fold(Reach::default(), Reach::union);
        compiled.bytes = actions.count() * (size_of::<Action>() + size_of::<crate::Request>())
            + size_of_val(&compiled.cues[..])
            + size_of_val(&compiled.images[..]);
        compiled.setup = setup.map(|actions| compiled.add_script(Author::Setup, actions));
        compiled.by_show_clock.sort_unstable();
        compiled.by_time_of_day.sort_unstable();
        compiled
    }

    fn add_script(&mut self, author: Author, mut actions: Vec<Action>) -> usize {
        actions.sort_by_key(|action| action.at);
        self.scripts.push(Script { author, actions });
        self.scripts.len() - 1
    }

    fn add_list(&mut self, setup: CueList, cues: impl Iterator<Item = Cue>) {
        let (first_cue, first_path) = (self.cues.len(), self.paths.len());
        let mut cues = cues.peekable();
        while self.paths.len() == first_path || cues.peek().is_some() {
            let number = cues.peek().map_or(PathNumber::FIRST, |cue| cue.path);
            let start = self.cues.len();
            while let Some(cue) = cues.next_if(|cue| cue.path == number) {
                self.add_cue(cue);
            }
            let cues = start..self.cues.len();
            let mut timed: Vec<_> =
                cues.clone().filter(|&id| self.cues[id].cue.timecode.is_some()).collect();
            timed.sort_by_key(|&id| self.time_of(id, FrameRate::Fps30));
            self.paths.push(Path { number, cues, timed });
        }
        let (cues, paths) = (first_cue..self.cues.len(), first_path..self.paths.len());
        self.lists.push(List { setup, cues, paths });
    }

    fn add_cue(&mut self, mut cue: Cue) {
        let id = self.cues.len();
        let off = cue.off.take().map(|actions| self.add_script(Author::Cue(cue.number), actions));
        self.by_show_clock.extend(cue.show_clock.map(|time| (time, id)));
        self.by_time_of_day.extend(cue.time_of_day.map(|time| (time, id)));
        self.by_midi.extend(cue.note.or(cue.program).map(|_| id));
        self.cues.push(Entry { cue, list: self.lists.len(), path: self.paths.len(), off });
    }

    /// What a clock that counts at `rate` shows when it reaches a cue's timecode.
    pub(super) fn time_of(&self, id: CueId, rate: FrameRate) -> Option<Time> {
        Some(self.cues[id].cue.timecode?.at(rate).time())
    }

    pub(super) fn find(&self, path: usize, number: CueNumber) -> Option<CueId> {
        let cues = self.paths[path].cues.clone();
        let place = self.cues[cues.clone()].binary_search_by_key(&number, |it| it.cue.number);
        Some(cues.start + place.ok()?)
    }

    /// The script of a macro, or of the set-up cue.
    pub(super) fn script_by(&self, author: Author) -> Option<usize> {
        (self.cues.len()..self.scripts.len()).find(|&it| self.scripts[it].author == author)
    }

    /// What puts the cues of a list in order.
    pub(super) fn rank_of(&self, id: CueId) -> (PathNumber, CueNumber) {
        (self.cues[id].cue.path, self.number_of(id))
    }

    pub(super) fn number_of(&self, id: CueId) -> CueNumber {
        self.cues[id].cue.number
    }
}
