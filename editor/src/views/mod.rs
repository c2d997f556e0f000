//! The views, a folder each. A view keeps only what is its own, such as a selection or a zoom.

mod control;
mod cues;
mod eq;
mod matrix;
mod mixer;
mod reverb;
mod stage;

use std::sync::Arc;

use egui::Ui;

use crate::context::UiContext;
use crate::sound::SoundDevices;

/// One of the editor's pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    /// Every crosspoint's level or delay.
    #[default]
    Matrix,
    /// Inputs, outputs and groups.
    Mixer,
    /// One channel's EQ.
    Eq,
    /// The plan of the room.
    Stage,
    /// The show's cues, players and files.
    Cues,
    /// The four reverbs.
    Reverb,
    /// Ports, IDs and the monitor.
    Control,
}

impl View {
    /// Every view, in the order of the tabs.
    pub const ALL: [Self; 7] =
        [Self::Matrix, Self::Mixer, Self::Eq, Self::Stage, Self::Cues, Self::Reverb, Self::Control];

    /// What its tab says.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Matrix => "Matrix",
            Self::Mixer => "Mixer",
            Self::Eq => "EQ",
            Self::Stage => "Stage",
            Self::Cues => "Cues",
            Self::Reverb => "Reverb",
            Self::Control => "Control",
        }
    }
}

#[derive(Default)]
pub(crate) struct Views {
    pub(crate) front: View,
    matrix: matrix::MatrixView,
    mixer: mixer::MixerView,
    eq: eq::EqView,
    stage: stage::StageView,
    cues: cues::CuesView,
    reverb: reverb::ReverbView,
    control: control::ControlView,
}

impl Views {
    pub(crate) fn offer_sound_devices(&mut self, devices: Arc<dyn SoundDevices>) {
        self.control.offer_sound_devices(devices);
    }

    pub(crate) fn show(&mut self, ui: &mut Ui, cx: &UiContext) {
        self.mixer.hold_clips(&cx.unit.snapshot.meters);
        match self.front {
            View::Matrix => self.matrix.show(ui, cx),
            View::Mixer => self.mixer.show(ui, cx),
            View::Eq => self.eq.show(ui, cx),
            View::Stage => self.stage.show(ui, cx),
            View::Cues => self.cues.show(ui, cx),
            View::Reverb => self.reverb.show(ui, cx),
            View::Control => self.control.show(ui, cx),
        }
    }
}
