//! What stands between the editor and a real window.

use std::fs;
use std::sync::Arc;

use egui::{Context, Event, Key, Modifiers, Ui};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use haasbox_bridge::Bridge;
use haasbox_editor::{Editor, USUAL, View, Window};
use haasbox_unit::Control;
use tempfile::tempdir;

use crate::files::TEMPEST;
use crate::rig::Daw;
use crate::unsaved::{OTHER, copy_in};

fn window() -> (Harness<'static, Option<Window>>, Arc<Bridge>) {
    let (bridge, host) = (Arc::new(Bridge::new(Control::default()).0), Daw::failing_at("mute"));
    let draw =
        |ui: &mut Ui, window: &mut Option<Window>| window.iter_mut().for_each(|it| it.ui(ui));
    let mut harness = Harness::builder().with_size(USUAL).build_ui_state(draw, None);
    let unit = bridge.clone();
    let open = move |context: &Context| Editor::new(context, unit.clone(), host.clone());
    *harness.state_mut() = Some(Window::new(&harness.ctx, View::Mixer, open));
    harness.run_steps(3);
    (harness, bridge)
}

fn settle(harness: &mut Harness<Option<Window>>) {
    harness.state_mut().as_mut().unwrap().editor().unwrap().wait_for_unit();
    harness.run_steps(3);
}

fn click(harness: &mut Harness<Option<Window>>, name: &str) {
    harness.get_by_label(name).click();
    harness.run_steps(3);
}

#[test]
fn a_panic_leaves_its_message_and_the_editor_starts_again() {
    let (mut harness, _) = window();
    click(&mut harness, "Input 1 mute");
    assert!(harness.query_by_label("the rope broke").is_some());
    click(&mut harness, "Control");
    assert!(harness.query_by_label("Command line").is_some());
}

#[test]
fn unsaved_work_outlives_a_panic_and_the_show_that_opens_before_the_restart() {
    let folder = tempdir().unwrap();
    let [tempest, other] = ["tempest.toml", "other.toml"].map(|name| folder.path().join(name));
    fs::write(&tempest, TEMPEST).unwrap();
    fs::write(&other, OTHER).unwrap();
    let (mut harness, bridge) = window();
    bridge.open_show(&tempest).unwrap();
    settle(&mut harness);
    click(&mut harness, "Input 1 polarity");
    click(&mut harness, "Input 1 mute");
    assert!(harness.query_by_label("the rope broke").is_some());

    bridge.open_show(&other).unwrap();
    click(&mut harness, "Cues");
    settle(&mut harness);
    assert!(fs::read_to_string(copy_in(&folder)).unwrap().contains("input 1 invert on"));
}

#[test]
fn the_keyboard_is_wanted_only_for_typing_and_for_shortcuts() {
    let (mut harness, _) = window();
    let mut wants_with = |modifiers| {
        harness.event(Event::ModifiersChanged(modifiers));
        harness.run_steps(3);
        (harness.ctx.egui_wants_keyboard_input(), harness.state().as_ref().unwrap().is_typing())
    };
    assert_eq!(wants_with(Modifiers::COMMAND), (true, false));
    assert_eq!(wants_with(Modifiers::NONE), (false, false));
    click(&mut harness, "Input 1 level");
    assert!(harness.state().as_ref().unwrap().is_typing());
    harness.key_press(Key::Escape);
    harness.run_steps(3);
    assert!(!harness.ctx.egui_wants_keyboard_input());
}
