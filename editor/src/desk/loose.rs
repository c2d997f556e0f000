//! What has been done to the unit that the show does not yet say.

use haasbox_show::CueKey;
use haasbox_unit::Command;
use haasbox_unit::show::Action;

use super::document::{Document, Fingerprint};
use super::store::Part;

/// What a show's file lacks, as far as that cannot be told from the show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Loose {
    /// Levels, mutes, delays and positions have been edited: what a cue captures.
    pub(crate) mix: bool,
    /// So have EQ, the reverbs, the panner, who is in which group, or the like.
    pub(crate) settings: bool,
    /// What was in the file when the show's unsaved edits began.
    pub(super) edited_from: Option<Fingerprint>,
    /// It has come with a project, and no window has seen it yet.
    pub(super) is_loaded: bool,
}

impl Loose {
    /// As a project holds it.
    pub fn save(self) -> String {
        let flags = [(self.mix, "mix"), (self.settings, "settings")];
        let words = flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1.to_owned());
        words.chain(self.edited_from.map(|it| it.to_string())).collect::<Vec<_>>().join(" ")
    }

    /// For a project that is being loaded, whose text is empty if it holds none. An open window
    /// learns from this that the new show is the project's, so [`Host::loose`](crate::Host::loose)
    /// must wait while the unit loads.
    pub fn load(text: &str) -> Self {
        let has = |word| text.split(' ').any(|it| it == word);
        let edited_from = text.split(' ').find_map(Fingerprint::parse);
        Self { mix: has("mix"), settings: has("settings"), edited_from, is_loaded: true }
    }
}

/// Where an amendment writes what the unit is doing.
#[derive(Clone, Copy)]
pub(super) enum Storing {
    Mix(CueKey),
    Setup { mix_too: bool },
}

/// Where in the show the mix and the settings were last written, unless they have been edited since.
/// They are loose again if that is undone or deleted.
#[derive(Default)]
pub(super) struct Homes {
    mix: Option<Home>,
    settings: Option<Home>,
}

enum Home {
    /// Known by its number while its actions are edited, and by those when it has no other.
    Cue(Option<CueKey>, Vec<Action>),
    /// Any set-up cue but the one from before.
    Setup(Option<Vec<Action>>),
}

impl Homes {
    /// Follows a command from the user.
    pub(super) fn notice(&mut self, command: &Command, loose: &mut Loose) {
        match Part::of(command) {
            Part::Mix => (loose.mix, self.mix) = (true, None),
            Part::Settings => (loose.settings, self.settings) = (true, None),
            Part::Neither => {}
        }
    }

    /// Follows an amendment that has been made, to a show whose set-up cue was `before`.
    pub(super) fn store(
        &mut self,
        storing: Storing,
        before: Option<Vec<Action>>,
        document: &Document,
        loose: &mut Loose,
    ) {
        match storing {
            Storing::Mix(key) => {
                let actions = document.cue(key).map(|cue| cue.actions.clone());
                (loose.mix, self.mix) = (false, actions.map(|it| Home::Cue(Some(key), it)));
            }
            Storing::Setup { mix_too } => {
                let is_new = document.setup() != before.as_ref();
                let settle = |is_loose: &mut bool, home: &mut Option<Home>| {
                    if is_new {
                        *home = Some(Home::Setup(before.clone()));
                    }
                    *is_loose = false;
                };
                settle(&mut loose.settings, &mut self.settings);
                if mix_too {
                    settle(&mut loose.mix, &mut self.mix);
                }
            }
        }
    }

    /// Follows any change to the show.
    pub(super) fn check(&mut self, document: &Document, loose: &mut Loose) {
        let parts = [(&mut self.mix, &mut loose.mix), (&mut self.settings, &mut loose.settings)];
        for (home, is_loose) in parts {
            *is_loose = home.as_mut().map_or(*is_loose, |home| !home.is_found_in(document));
        }
    }
}

impl Home {
    fn is_found_in(&mut self, document: &Document) -> bool {
        match self {
            Self::Setup(before) => document.setup() != before.as_ref(),
            Self::Cue(key, actions) => {
                let mut all = document.cues().iter().map(|it| it.0);
                let does_it =
                    |&it: &CueKey| document.cue(it).is_some_and(|it| it.actions == *actions);
                *key = key.filter(|&it| document.cue(it).is_some()).or_else(|| all.find(does_it));
                let cue = key.and_then(|it| document.cue(it));
                cue.inspect(|cue| actions.clone_from(&cue.actions)).is_some()
            }
        }
    }
}
