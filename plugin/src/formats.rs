//! The four plugins in the bundle, and how they differ. Hosts store their IDs in projects, so an
//! ID never changes.

use std::marker::PhantomData;

use nice_plug::prelude::*;

use crate::Haasbox;
use crate::buses::{PAIRS, STEREO_TO_PAIRS, one_bus};

/// One way of presenting the unit to a host.
pub(crate) trait Format: Send + 'static {
    const NAME: &'static str;
    /// The layouts on offer. A host gets the first unless it chooses.
    const LAYOUTS: &'static [AudioIOLayout];
    const MIDI: MidiConfig;
    /// Whether the mode that is given on activation can be trusted to say that a render is offline.
    const KNOWS_WHEN_OFFLINE: bool;
}

/// One of the two CLAP plugins. They have the same parameters, and each loads the other's state.
pub(crate) trait ClapClass: Send + 'static {
    const ID: &'static str;
    const NAME: &'static str;
    const LAYOUTS: &'static [AudioIOLayout];
}

/// The plugin for a host that chooses a layout to suit the track, as Reaper does.
pub(crate) struct ClapMatrix;

/// Lists `layouts`, and after them a layout of one bus for each of `widths`.
macro_rules! layouts_and_widths {
    ([$($layouts:expr),*], [$($widths:literal)*]) => {
        &[$($layouts,)* $(one_bus($widths, concat!($widths, " channels"))),*]
    };
}

impl ClapClass for ClapMatrix {
    const ID: &'static str = "haasbox.matrix";
    const NAME: &'static str = "Haasbox";
    /// A layout's ID is its place in this list, so a new one goes at the end.
    const LAYOUTS: &'static [AudioIOLayout] = layouts_and_widths!(
        [
            one_bus(64, "64 channels"),
            one_bus(32, "32 channels"),
            one_bus(16, "16 channels"),
            one_bus(8, "8 channels"),
            one_bus(2, "Stereo"),
            PAIRS
        ],
        [4 6 10 12 14 18 20 22 24 26 28 30 34 36 38 40 42 44 46 48 50 52 54 56 58 60 62]
    );
}

/// The plugin for a host whose tracks are stereo and which chooses no layout, as Bitwig.
pub(crate) struct ClapPairs;

impl ClapClass for ClapPairs {
    const ID: &'static str = "haasbox.pairs";
    const NAME: &'static str = "Haasbox Pairs";
    const LAYOUTS: &'static [AudioIOLayout] = &[STEREO_TO_PAIRS];
}

/// The CLAP format, for the class `C`.
pub(crate) struct Clap<C>(PhantomData<C>);

impl<C: ClapClass> Format for Clap<C> {
    const NAME: &'static str = C::NAME;
    const LAYOUTS: &'static [AudioIOLayout] = C::LAYOUTS;
    const MIDI: MidiConfig = MidiConfig::MidiCCs;
    const KNOWS_WHEN_OFFLINE: bool = true;
}

impl<C: ClapClass> ClapPlugin for Haasbox<Clap<C>> {
    const CLAP_ID: &'static str = C::ID;
    const CLAP_DESCRIPTION: Option<&'static str> = Some("A 64×64 delay matrix for the theatre");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Mixing, ClapFeature::Delay, ClapFeature::Surround];
}

/// One of the two VST3 classes.
pub(crate) trait Vst3Class: Send + 'static {
    const ID: [u8; 16];
    const NAME: &'static str;
    const LAYOUT: AudioIOLayout;
}

/// The class for most hosts, which reorder or cap a wide bus but leave stereo pairs alone.
pub(crate) struct Vst3Pairs;

impl Vst3Class for Vst3Pairs {
    const ID: [u8; 16] = *b"HaasboxMatrix32S";
    const NAME: &'static str = "Haasbox";
    const LAYOUT: AudioIOLayout = PAIRS;
}

/// The class for Ardour, which crashes on 32 buses.
pub(crate) struct Vst3Wide;

impl Vst3Class for Vst3Wide {
    const ID: [u8; 16] = *b"HaasboxMatrix64W";
    const NAME: &'static str = "Haasbox Wide";
    const LAYOUT: AudioIOLayout = one_bus(64, "64 channels");
}

impl<C: Vst3Class> Format for C {
    const NAME: &'static str = C::NAME;
    const LAYOUTS: &'static [AudioIOLayout] = &[C::LAYOUT];
    /// VST3 carries controllers as parameters, and Ardour sends all 2080 of them on loading a
    /// session, which would pull every group down.
    const MIDI: MidiConfig = MidiConfig::Basic;
    /// nice-plug hands over the mode of the activation before. Believing it would make the audio
    /// thread wait for the disk in the live run that follows a bounce.
    const KNOWS_WHEN_OFFLINE: bool = false;
}

impl<C: Vst3Class> Vst3Plugin for Haasbox<C> {
    const VST3_CLASS_ID: [u8; 16] = C::ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial, Vst3SubCategory::Delay];
}
