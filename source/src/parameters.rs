//! Every parameter that the host sees. Projects hold the IDs, so an ID never changes.

use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;

use haasbox_editor::SourceSetting;
use haasbox_feed::{Control, Request};
use haasbox_unit::Channel;
use haasbox_wrapper::scale::OFF;
use haasbox_wrapper::{Parameter, PendingChanges, Scale};
use nice_plug::prelude::ParamPtr;

pub(crate) struct Parameters {
    entries: Box<[Entry]>,
    marks: Arc<Marks>,
}

/// What the parameters write to when they change.
#[derive(Default)]
struct Marks {
    /// The changes that the audio thread has yet to see.
    pending: PendingChanges,
    /// A bit for each parameter whose latest change the matrix may not have had.
    undelivered: AtomicU32,
}

impl Marks {
    fn mark(&self, index: usize) {
        self.undelivered.fetch_or(1 << index, SeqCst);
        self.pending.mark(index);
    }
}

pub(crate) struct Entry {
    id: String,
    setting: SourceSetting,
    initial: f32,
    pub(crate) scale: Scale,
    pub(crate) parameter: Parameter,
}

/// A parameter's ID, name, scale and first value.
fn definition(setting: SourceSetting) -> (String, String, Scale, f32) {
    let (id, name, scale, initial) = match setting {
        SourceSetting::Input => ("input", "Input", Scale::INPUT, 0.0),
        SourceSetting::Stereo => ("stereo", "Stereo", Scale::Switch, 0.0),
        SourceSetting::Spread => ("spread", "Stereo spread", Scale::SPREAD, 2.0),
        SourceSetting::Bypass => ("bypass", "Bypass", Scale::Switch, 0.0),
        SourceSetting::Control(Control::Level) => ("level", "Level", Scale::LEVEL, 0.0),
        SourceSetting::Control(Control::Mute) => ("mute", "Mute", Scale::Switch, 0.0),
        SourceSetting::Control(Control::Width) => ("width", "Width", Scale::PERCENT, 0.0),
        SourceSetting::Control(Control::Position(axis)) => {
            let axis = ["x", "y", "z"][axis];
            return (axis.into(), format!("Position {axis}"), Scale::POSITION, 0.0);
        }
        SourceSetting::Control(Control::Send(engine)) => {
            return (format!("send{engine}"), format!("Reverb send {engine}"), Scale::CUT, OFF);
        }
    };
    (id.into(), name.into(), scale, initial)
}

impl Default for Parameters {
    fn default() -> Self {
        let marks = Arc::<Marks>::default();
        let routing = [SourceSetting::Input, SourceSetting::Stereo, SourceSetting::Spread];
        let settings = routing
            .into_iter()
            .chain(Control::all().map(SourceSetting::Control))
            .chain([SourceSetting::Bypass]);
        let build = |(index, setting)| {
            let ((id, name, scale, initial), marks) = (definition(setting), marks.clone());
            let parameter = Parameter::new(&name, scale, initial, move |_| marks.mark(index));
            let parameter =
                if setting == SourceSetting::Bypass { parameter.bypass() } else { parameter };
            Entry { id, setting, initial, scale, parameter }
        };
        Self { entries: settings.enumerate().map(build).collect(), marks }
    }
}

impl Parameters {
    /// Each parameter's ID, address and group, as nice-plug wants them.
    pub(crate) fn map(&self) -> Vec<(String, ParamPtr, String)> {
        let describe = |entry: &Entry| (entry.id.clone(), entry.parameter.pointer(), String::new());
        self.entries.iter().map(describe).collect()
    }

    pub(crate) fn entry(&self, setting: SourceSetting) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.setting == setting)
    }

    /// A parameter's value, as it is shown.
    pub(crate) fn get(&self, setting: SourceSetting) -> f32 {
        self.entry(setting).map_or(0.0, |entry| entry.scale.nearest(entry.parameter.value()))
    }

    /// Whether a parameter is anywhere but where it began.
    pub(crate) fn has_moved(&self, setting: SourceSetting) -> bool {
        self.entry(setting).is_some_and(|entry| self.get(setting) != entry.initial)
    }

    pub(crate) fn request(&self) -> Request {
        let input = Channel::numbered(self.get(SourceSetting::Input) as usize);
        Request { input, is_stereo: self.get(SourceSetting::Stereo) != 0.0 }
    }

    /// Names each parameter that has changed since the last call, other than by a project's load.
    /// This neither allocates nor waits.
    pub(crate) fn take_changes(&self, changed: impl FnMut(SourceSetting)) {
        self.marks.pending.take(|index| self.entries[index].setting, changed);
    }

    /// Makes a parameter count as changed.
    pub(crate) fn resend(&self, setting: SourceSetting) {
        if let Some(index) = self.entries.iter().position(|entry| entry.setting == setting) {
            self.marks.mark(index);
        }
    }

    /// Whether any change may not have reached the matrix.
    pub(crate) fn has_undelivered(&self) -> bool {
        self.marks.undelivered.load(SeqCst) != 0
    }

    /// Notes that the matrix has had every change.
    pub(crate) fn note_delivered(&self) {
        self.marks.undelivered.store(0, SeqCst);
    }

    /// The IDs of the parameters whose changes may not have reached the matrix, with spaces between
    /// them. A project holds these, since the matrix's own state lacks them.
    pub(crate) fn save_undelivered(&self) -> String {
        let bits = self.marks.undelivered.load(SeqCst);
        let entries = self.entries.iter().enumerate().filter(|(index, _)| bits >> index & 1 != 0);
        entries.map(|(_, entry)| entry.id.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// Call this after a project's values have been written. Those that it lists as `undelivered`
    /// count as changed, and so do all that the load has changed if it `is_edit`.
    pub(crate) fn end_load(&self, undelivered: &str, is_edit: bool) {
        let Marks { pending, undelivered: bits } = &*self.marks;
        pending.end_load();
        let changed = bits.swap(0, SeqCst);
        for (index, entry) in self.entries.iter().enumerate() {
            if (is_edit && changed >> index & 1 != 0)
                || undelivered.split(' ').any(|id| id == entry.id)
            {
                self.marks.mark(index);
            }
        }
    }
}
