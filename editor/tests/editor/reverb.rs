//! The reverb view.

use egui_kittest::kittest::{NodeT, Queryable};
use haasbox_editor::View;
use haasbox_unit::reverb::{Preset, Reverb};
use haasbox_unit::{Engine, Time};

use crate::rig::Rig;

/// Each pass takes 50 ms and loses 3 dB, so 60 dB take a second.
const BY_HAND: [&str; 3] = [
    "reverb 1 line 1-16 level -6 dB",
    "reverb 1 line 1-16 delay 50 ms",
    "reverb 1 line 1-16 feedback -3 dB",
];

fn engine(rig: &Rig, number: u8) -> Reverb {
    rig.read(move |it| *it.reverbs.engine(Engine::numbered(number).unwrap()))
}

#[track_caller]
fn assert_decay(rig: &Rig, octave: &str, expected: f64, tolerance: f64) {
    let label = format!("Decay at {octave}");
    let shown = rig.harness.get_by_label(&label).accesskit_node().numeric_value().unwrap();
    assert!((shown / expected - 1.0).abs() < tolerance, "{octave}: {shown} s, not {expected}");
}

#[test]
fn an_engine_takes_a_preset_and_each_control_and_a_double_click_goes_back_to_the_preset() {
    let mut rig = Rig::new(View::Reverb, &[]);
    rig.click("Reverb 3");
    rig.click("Plate");
    for (control, typed) in [
        ("decay", "3.3"),
        ("size", "20"),
        ("damping", "50%"),
        ("modulation", "0"),
        ("pre-delay", "40"),
        ("level", "-9"),
    ] {
        rig.type_in(&format!("Reverb 3 {control}"), typed);
    }
    let Reverb { preset, character, network, mix_level, .. } = engine(&rig, 3);
    assert_eq!(
        (preset, character.decay, character.size),
        (Some(Preset::Plate), Time::from_millis(3300), 20.0)
    );
    assert_eq!((character.damping, character.modulation), (0.5, 0.0));
    assert_eq!((network.pre_delay, mix_level.0), (Time::from_millis(40), -9.0));
    assert_decay(&rig, "125 Hz", 3.3, 0.01);
    assert_eq!(engine(&rig, 1), Reverb::default());

    rig.click_at(rig.place_of("Reverb 3 decay").center(), 2);
    assert_eq!(engine(&rig, 3).character.decay, Time::from_millis(1800));
    rig.click("Reverbs on");
    assert!(!rig.read(|it| it.reverbs.enabled));
}

#[test]
fn sends_and_returns_are_set_singly_or_all_at_once() {
    let mut rig = Rig::new(View::Reverb, &["reverb 1 preset room"]);
    rig.type_in("Reverb 1 send 2", "-20");
    rig.click("Reverb 1 send 2 post-fader");
    rig.type_in("Reverb 1 return 3", "-40");
    rig.type_in("Reverb 1 returns", "-20");
    let reverb = engine(&rig, 1);
    assert_eq!([0, 1].map(|input| reverb.sends[input].target().0), [0.0, 0.1]);
    assert_eq!(reverb.post_fader.bits(), 0b10);
    assert!(reverb.returns.iter().all(|level| level.target().0 == 0.1));
    rig.click("Undo");
    assert_eq!([2, 63].map(|output| engine(&rig, 1).returns[output].target().0), [0.01, 1.0]);
}

#[test]
fn the_plot_agrees_with_the_decay_measured_from_impulse_responses() {
    let rig = Rig::new(View::Reverb, &["reverb 1 preset church"]);
    // From the manual. A whole octave outlasts its centre, the more so the steeper the damping.
    for (octave, measured, tolerance) in
        [("125 Hz", 4.49, 0.02), ("1 kHz", 4.21, 0.02), ("4 kHz", 2.73, 0.2)]
    {
        assert_decay(&rig, octave, measured, tolerance);
    }
}

#[test]
fn the_plot_follows_lines_that_a_controller_has_set() {
    let mut rig = Rig::new(View::Reverb, &BY_HAND);
    assert!(rig.shows("A controller has set"));
    assert_decay(&rig, "8 kHz", 1.0, 0.01);
    // At a sixth of the sample rate this filter leaves a third of the power: 4.77 dB more a pass.
    rig.say(&["reverb 1 line 1-16 low pass 0.5"]);
    assert_decay(&rig, "8 kHz", 3.0 / 7.77, 0.01);
    rig.say(&["reverb 1 pre-delay 200 ms", "reverb 1 pre-feedback -3 dB"]);
    assert_decay(&rig, "8 kHz", 4.0, 0.01);
}

#[test]
fn undo_brings_back_the_lines_that_a_control_or_a_preset_wrote_over() {
    let mut rig = Rig::new(View::Reverb, &BY_HAND);
    rig.say(&["reverb off"]);
    let before = engine(&rig, 1);
    rig.drag(rig.place_of("Reverb 1 size").center(), egui::vec2(0.0, -40.0));
    assert_ne!(engine(&rig, 1).network.lines, before.network.lines);
    rig.click("Undo");
    assert!(engine(&rig, 1) == before);

    rig.click("Church");
    rig.click("Undo");
    let after = engine(&rig, 1);
    assert!(after.network == before.network && after.prefilter == before.prefilter);
    assert!(after.mix_level.is_off() && !rig.read(|it| it.reverbs.enabled));
}
