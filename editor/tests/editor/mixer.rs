//! The mixer view, and with it the fields, faders and undo that all views share.

use egui::vec2;
use egui_kittest::kittest::{NodeT, Queryable};
use haasbox_editor::View;
use haasbox_unit::mixer::{Source, Switch};
use haasbox_unit::{Channel, Group, Side};

use crate::rig::Rig;

const ONE: Channel = Channel::FIRST;

fn mixer() -> Rig {
    Rig::new(View::Mixer, &["matrix diagonal"])
}

fn level(rig: &Rig) -> f32 {
    let level = rig.read(|it| it.mixer.strip_gain(Side::Input, ONE, it.now).decibels().0);
    (level * 100.0).round() / 100.0
}

#[test]
fn a_level_is_typed_as_people_type_it_and_reset_by_a_double_click() {
    let mut rig = mixer();
    let off = f32::NEG_INFINITY;
    let numbers = [("-6,5 dB", -6.5), ("loud", -6.5), ("inf", -6.5), ("99", 10.0)];
    let silences = [("OFF", off), ("0", 0.0), ("-inf dB", off), ("0", 0.0), ("−∞", off)];
    for (typed, expected) in numbers.into_iter().chain(silences) {
        rig.type_in("Input 1 level", typed);
        assert_eq!(level(&rig), expected, "{typed}");
    }
    rig.click_at(rig.place_of("Input 1 level").center(), 2);
    assert_eq!(level(&rig), 0.0);
}

#[test]
fn a_typed_level_takes_effect_at_the_click_that_hides_its_field() {
    let mut rig = mixer();
    rig.click("Input 1 level");
    rig.harness.event(egui::Event::Text("-12".into()));
    rig.click("Outputs");
    assert_eq!(level(&rig), -12.0);
    rig.say(&["input 1 level -3 dB"]);
    rig.click("Inputs");
    assert_eq!(level(&rig), -3.0);
}

#[test]
fn a_drag_is_one_gesture_and_one_edit_and_its_undo_spares_what_others_did() {
    let mut rig = mixer();
    let fader = rig.place_of("Input 1 level fader");
    rig.click_at(fader.center(), 1);
    assert_eq!(level(&rig), 0.0, "a click should not move a fader");
    rig.drag(fader.center(), vec2(0.0, 60.0));
    let dragged = level(&rig);
    assert!((-30.0..-3.0).contains(&dragged), "{dragged}");
    let told = rig.daw.told.lock().unwrap().clone();
    assert_eq!(told[told.len() - 2..], [format!("input 1 level {dragged} dB"), "end".into()]);
    assert!(told.len() > 2 && told.iter().filter(|line| *line == "end").count() == 1);

    rig.say(&["output 1 mute"]);
    rig.click("Undo");
    assert_eq!(level(&rig), 0.0);
    assert!(rig.read(|it| it.mixer.switched(Switch::Mute).outputs.contains(ONE)));
    rig.click("Redo");
    assert_eq!(level(&rig), dragged);
}

#[test]
fn a_strip_sets_its_sources_delay_switches_and_groups() {
    let mut rig = mixer();
    rig.type_in("Input 1 Playback source", "-20");
    rig.type_in("Input 1 delay", "12.3");
    rig.click("Input 1 polarity");
    rig.click("Input 1 groups");
    rig.click("Input 1 in group 32");
    rig.click("Input 1 network");
    rig.type_in("Input 1 patch", "40");
    let seen = rig.read(|it| {
        (
            it.mixer.source_gain(ONE, Source::Playback, it.now).0,
            it.mixer.strip(Side::Input, ONE).delay.time().units(10_000),
            it.mixer.switched(Switch::Invert).inputs.bits(),
            it.device.settings.groups.members[31].inputs.bits(),
            it.mixer.sources[0].patch,
        )
    });
    assert_eq!(seen, (0.1, 123, 1, 1, Channel::numbered(40)));
}

#[test]
fn outputs_groups_and_the_master_have_strips_too() {
    let mut rig = mixer();
    rig.click("Outputs");
    rig.click("Output 2 solo");
    assert_eq!(rig.read(|it| it.mixer.switched(Switch::Solo).outputs.bits()), 0b10);
    rig.click("Groups");
    rig.type_in("Group 1 level", "-20");
    rig.type_in("Master level", "-40");
    rig.click("Clear solos");
    let seen = rig.read(|it| (it.groups.gain(Group::FIRST, it.now).0, it.master.gain(it.now).0));
    assert_eq!(seen, (0.1, 0.01));
    assert!(rig.read(|it| it.mixer.switched(Switch::Solo).outputs.is_empty()));
}

#[test]
fn a_change_from_elsewhere_shows_at_once() {
    let mut rig = mixer();
    rig.say(&["input 2 level -20 dB"]);
    let shown = rig.harness.get_by_label("Input 2 level").accesskit_node().numeric_value();
    assert_eq!(shown.map(f64::round), Some(-20.0));
}

#[test]
fn a_clip_is_held_until_it_is_cleared_even_behind_another_view() {
    let mut rig = mixer();
    rig.click("Reverb");
    rig.play(256, |channel, _| if channel == 2 { 1.5 } else { 0.5 });
    rig.play(100_000, |_, _| 0.0);
    rig.click("Mixer");
    rig.click("Clear clips");
    assert!(!rig.shows("Clear clips"));
}
