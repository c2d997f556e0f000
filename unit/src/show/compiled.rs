//! A show laid out for the audio thread: sorted, indexed, and never changed.

use std::ops::Range;
use std::sync::Arc;

use super::{
    Action, Author, Cue, CueList, CueNumber, ImageDefinition, ListNumber, PathNumber, Show,
};
use crate::Time;
use crate::clock::FrameRate;
use crate::stage::PlacedImage;

/// An index into [`CompiledShow::cues`], and also into [`CompiledShow::scripts`].
pub(super) type CueId = usize;

/// A [`Show`] as the unit runs it.
#[derive(Debug, Default, PartialEq)]
pub struct CompiledShow {
    pub(super) name: String,
    pub(super) bytes: usize,
    pub(super) rig: Vec<Action>,
    /// The cues, sorted by list, path and number.
    pub(super) cues: Vec<CompiledCue>,
    /// The cues' GO scripts, in the order of `cues`, and then all the other scripts.
    pub(super) scripts: Vec<Script>,
    pub(super) setup: Option<usize>,
    pub(super) lists: Vec<CompiledList>,
    /// The paths, sorted by list and number.
    pub(super) paths: Vec<CompiledPath>,
    /// The image definitions, sorted by tracking number.
    pub(super) images: Vec<ImageDefinition>,
    pub(super) placed_images: Vec<PlacedImage>,
    pub(super) by_show_clock: Vec<(Time, CueId)>,
    pub(super) by_time_of_day: Vec<(Time, CueId)>,
    /// The cues that have a note or a program change.
    pub(super) by_midi: Vec<CueId>,
}

/// A cue whose actions have been moved to its scripts.
#[derive(Debug, PartialEq)]
pub(super) struct CompiledCue {
    pub(super) cue: Cue,
    pub(super) list: usize,
    pub(super) path: usize,
    pub(super) off: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Script {
    pub(super) author: Author,
    /// The actions, in order of time. They are shared with the show's earlier and later revisions.
    pub(super) actions: Arc<[Action]>,
    /// The places in `actions` of those that [may start a track](Action::may_start_track).
    pub(super) track_actions: Arc<[usize]>,
}

#[derive(Debug, PartialEq)]
pub(super) struct CompiledList {
    pub(super) setup: CueList,
    pub(super) cues: Range<CueId>,
    /// The list's paths, of which there is always at least one.
    pub(super) paths: Range<usize>,
}

#[derive(Debug, PartialEq)]
pub(super) struct CompiledPath {
    pub(super) number: PathNumber,
    pub(super) cues: Range<CueId>,
    /// The cues that have a timecode, in order of timecode.
    pub(super) timed: Vec<CueId>,
}

impl PartialEq for Script {
    /// Two revisions of a show share nearly all of their actions, which then need no reading.
    fn eq(&self, other: &Self) -> bool {
        self.author == other.author
            && (Arc::ptr_eq(&self.actions, &other.actions) || self.actions == other.actions)
    }
}

impl CompiledShow {
    /// Sorts and indexes a show.
    pub fn new(show: &Show) -> Self {
        Self::default().revised(show)
    }

    /// Compiles an edit of this show. That is quicker than [`CompiledShow::new`], because the cues
    /// that are unchanged are shared.
    pub fn revised(&self, show: &Show) -> Self {
        let Show { name, rig, setup, images, lists, cues, macros } = show;
        let (name, rig, mut images) = (name.clone(), rig.clone(), images.clone());
        images.sort_by_key(|image| image.number);
        let placed_images = (images.iter())
            .filter_map(|image| {
                Some(PlacedImage::new(&image.image, image.position?, image.subspaces))
            })
            .collect();
        let mut compiled = Self { name, rig, images, placed_images, ..Self::default() };

        let mut cues: Vec<_> = cues.iter().collect();
        cues.sort_by_key(|cue| cue.key());
        let mut old = self.cues.iter().zip(&self.scripts).peekable();
        for cue in &cues {
            while old.next_if(|(entry, _)| entry.cue.key() < cue.key()).is_some() {}
            let earlier = old.peek().map(|&(_, script)| script);
            compiled.add_script(Author::Cue(cue.number), &cue.actions, earlier);
        }

        let mut lists = lists.clone();
        lists.extend(cues.iter().map(|cue| CueList::new(cue.list)));
        lists.push(CueList::new(ListNumber::FIRST));
        lists.sort_by_key(|list| list.number);
        lists.dedup_by_key(|list| list.number);
        for setup in lists {
            let first = cues.partition_point(|cue| cue.list < setup.number);
            let end = cues.partition_point(|cue| cue.list <= setup.number);
            compiled.add_list(setup, &cues[first..end]);
        }

        for (number, actions) in macros {
            compiled.add_script(Author::Macro(*number), actions, None);
        }
        let actions: usize = compiled.scripts.iter().map(|script| script.actions.len()).sum();
        compiled.bytes = actions * (size_of::<Action>() + size_of::<crate::Request>())
            + size_of_val(&compiled.cues[..])
            + size_of_val(&compiled.images[..]);
        let earlier = self.setup.map(|script| &self.scripts[script]);
        compiled.setup =
            setup.as_ref().map(|actions| compiled.add_script(Author::Setup, actions, earlier));
        compiled.by_show_clock.sort_unstable();
        compiled.by_time_of_day.sort_unstable();
        compiled
    }

    fn add_script(
        &mut self,
        author: Author,
        actions: &[Action],
        earlier: Option<&Script>,
    ) -> usize {
        let (actions, track_actions) = match earlier.filter(|earlier| *earlier.actions == *actions)
        {
            Some(earlier) => (Arc::clone(&earlier.actions), Arc::clone(&earlier.track_actions)),
            None => {
                let mut actions = actions.to_vec();
                actions.sort_by_key(|action| action.at);
                let places = (0..actions.len()).filter(|&place| actions[place].may_start_track());
                let track_actions = places.collect();
                (actions.into(), track_actions)
            }
        };
        self.scripts.push(Script { author, actions, track_actions });
        self.scripts.len() - 1
    }

    fn add_list(&mut self, setup: CueList, cues: &[&Cue]) {
        let (first_cue, first_path) = (self.cues.len(), self.paths.len());
        for path in cues.chunk_by(|one, next| one.path == next.path) {
            self.add_path(path[0].path, path);
        }
        if cues.is_empty() {
            self.add_path(PathNumber::FIRST, &[]);
        }
        let (cues, paths) = (first_cue..self.cues.len(), first_path..self.paths.len());
        self.lists.push(CompiledList { setup, cues, paths });
    }

    fn add_path(&mut self, number: PathNumber, cues: &[&Cue]) {
        let first = self.cues.len();
        for cue in cues {
            self.add_cue(cue);
        }
        let cues = first..self.cues.len();
        let is_timed = |&id: &CueId| self.cues[id].cue.timecode.is_some();
        let mut timed: Vec<_> = cues.clone().filter(is_timed).collect();
        timed.sort_by_key(|&id| self.time_of(id, FrameRate::Fps30));
        self.paths.push(CompiledPath { number, cues, timed });
    }

    fn add_cue(&mut self, cue: &Cue) {
        let id = self.cues.len();
        let off = cue.off.as_ref().map(|off| self.add_script(Author::Cue(cue.number), off, None));
        self.by_show_clock.extend(cue.show_clock.map(|time| (time, id)));
        self.by_time_of_day.extend(cue.time_of_day.map(|time| (time, id)));
        self.by_midi.extend(cue.note.or(cue.program).map(|_| id));
        let cue = Cue { actions: Vec::new(), off: None, ..*cue };
        self.cues.push(CompiledCue { cue, list: self.lists.len(), path: self.paths.len(), off });
    }

    pub(super) fn cue_with_key(&self, key: (ListNumber, PathNumber, CueNumber)) -> Option<CueId> {
        self.cues.binary_search_by_key(&key, |entry| entry.cue.key()).ok()
    }

    /// What the set-up cue does.
    pub(super) fn setup_actions(&self) -> &[Action] {
        self.setup.map_or(&[], |script| &self.scripts[script].actions)
    }

    /// What a clock that counts at `rate` shows when it reaches a cue's timecode.
    pub(super) fn time_of(&self, id: CueId, rate: FrameRate) -> Option<Time> {
        Some(self.cues[id].cue.timecode?.at(rate).time())
    }

    pub(super) fn find(&self, path: usize, number: CueNumber) -> Option<CueId> {
        let cues = self.paths[path].cues.clone();
        let place = self.cues[cues.clone()].binary_search_by_key(&number, |entry| entry.cue.number);
        Some(cues.start + place.ok()?)
    }

    /// The script of a macro, or of the set-up cue.
    pub(super) fn script_by(&self, author: Author) -> Option<usize> {
        // These come after the scripts of every cue, of which there may be very many.
        let scripts = self.scripts.iter().enumerate().rev();
        let others = scripts.take_while(|(_, script)| !matches!(script.author, Author::Cue(_)));
        others.filter(|(_, script)| script.author == author).map(|(place, _)| place).last()
    }

    /// The key by which the cues of a list are sorted.
    pub(super) fn rank_of(&self, id: CueId) -> (PathNumber, CueNumber) {
        (self.cues[id].cue.path, self.number_of(id))
    }

    pub(super) fn number_of(&self, id: CueId) -> CueNumber {
        self.cues[id].cue.number
    }
}
