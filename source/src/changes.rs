//! Turns a Source's parameters into changes to its inputs, on the audio thread.
//!
//! As with the matrix's own parameters, only a change of value acts, so a flat lane does not fight a
//! cue. But a Source that comes to other inputs than it had takes its values with it. Those that were
//! never moved are left out, so that a new Source does not undo what the show has set.

use arrayvec::ArrayVec;
use haasbox_editor::SourceSetting;
use haasbox_feed::{Control, ControlChange, Pairing, Request, Sender};

use crate::instance::Instance;
use crate::parameters::Parameters;

const X: Control = Control::Position(0);

#[derive(Default)]
pub(crate) struct ChangeSender {
    request: Request,
    is_bypassed: bool,
    /// The matrix and the input that have this Source's values.
    applied: Pairing,
    /// The registry's revision at which `has_inputs` was found.
    revision: Option<u32>,
    has_inputs: bool,
    /// The controls whose values have yet to be sent.
    unsent: ArrayVec<Control, { Control::COUNT }>,
}

impl ChangeSender {
    /// Sends all that has changed before a block, and returns whether any parameter has.
    pub(crate) fn send(&mut self, instance: &Instance, sender: &Sender) -> bool {
        let parameters = &instance.parameters;
        if let Some(applied) = instance.take_loaded_pairing() {
            *self = Self { applied, ..Self::default() };
        }
        let (mut has_changed, mut has_new_request) = (false, self.revision.is_none());
        parameters.take_changes(|setting| {
            has_changed = true;
            match setting {
                SourceSetting::Input => has_new_request = true,
                SourceSetting::Stereo => {
                    (has_new_request, self.applied) = (true, Pairing::default());
                    // The left side of a pair lies off the middle, where a mono source belongs.
                    if is_placed(parameters) {
                        self.mark(X);
                    }
                }
                SourceSetting::Bypass => has_new_request = true,
                SourceSetting::Spread if parameters.request().is_stereo => self.mark(X),
                SourceSetting::Spread => {}
                SourceSetting::Control(control) => self.mark(control),
            }
        });
        if has_new_request {
            self.request = parameters.request();
            sender.request(self.request);
            self.is_bypassed = parameters.get(SourceSetting::Bypass) != 0.0;
        }
        if parameters.has_undelivered()
            && !has_changed
            && self.unsent.is_empty()
            && sender.has_delivered_changes()
        {
            parameters.note_delivered();
        }
        self.follow_destination(parameters, sender);
        if self.has_inputs
            && !self.unsent.is_empty()
            && sender.send_changes(&self.changes(parameters))
        {
            self.unsent.clear();
        }
        has_changed
    }

    /// Whether the Source was stereo when changes were last sent.
    pub(crate) fn is_stereo(&self) -> bool {
        self.request.is_stereo
    }

    /// Whether it was bypassed then.
    pub(crate) fn is_bypassed(&self) -> bool {
        self.is_bypassed
    }

    fn mark(&mut self, control: Control) {
        if !self.unsent.contains(&control) {
            self.unsent.push(control);
        }
    }

    fn follow_destination(&mut self, parameters: &Parameters, sender: &Sender) {
        let revision = Some(sender.revision());
        if std::mem::replace(&mut self.revision, revision) == revision {
            return;
        }
        let destination = sender.destination();
        self.has_inputs = destination.is_some();
        let Some((matrix, inputs)) = destination else { return };
        let pairing = Pairing { matrix: Some(matrix), input: Some(inputs.first) };
        if std::mem::replace(&mut self.applied, pairing) != pairing {
            let has_moved =
                |&control: &Control| parameters.has_moved(SourceSetting::Control(control));
            for control in Control::all().filter(has_moved) {
                self.mark(control);
            }
            // Two sources that had no x would lie on one spot, and be heard as mono.
            if self.request.is_stereo && is_placed(parameters) {
                self.mark(X);
            }
        }
    }

    fn changes(&self, parameters: &Parameters) -> ArrayVec<ControlChange, { 2 * Control::COUNT }> {
        let side = parameters.get(SourceSetting::Spread) / 2.0;
        let offsets: &[f32] = if self.request.is_stereo { &[-side, side] } else { &[0.0] };
        let mut changes = ArrayVec::new();
        for (&offset, is_right) in offsets.iter().zip([false, true]) {
            for control in Control::all().filter(|control| self.unsent.contains(control)) {
                let value = parameters.get(SourceSetting::Control(control));
                let value = if control == X { value + offset } else { value };
                changes.push(ControlChange { is_right, control, value });
            }
        }
        changes
    }
}

/// Whether any parameter that says where the Source is has been moved.
fn is_placed(parameters: &Parameters) -> bool {
    let axes = (0..3).map(|axis| SourceSetting::Control(Control::Position(axis)));
    axes.chain([SourceSetting::Spread]).any(|setting| parameters.has_moved(setting))
}
