//! What stands between the editor and a real window.

use std::sync::Arc;

use egui::{Context, Event, Key, Modifiers, Ui};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use haasbox_bridge::Bridge;
use haasbox_editor::{Editor, Host, USUAL, View, Window};
use haasbox_unit::{Command, Control};

struct Brittle;

impl Host for Brittle {
    fn edit(&mut self, _: &Command) {
        panic!("the rope broke");
    }
}

fn window() -> Harness<'static, Option<Window>> {
    let bridge = Arc::new(Bridge::new(Control::default()).0);
    let draw =
        |ui: &mut Ui, window: &mut Option<Window>| window.iter_mut().for_each(|it| it.ui(ui));
    let mut harness = Harness::builder().with_size(USUAL).build_ui_state(draw, None);
    let open = move |context: &Context| Editor::new(context, bridge.clone(), Brittle);
    *harness.state_mut() = Some(Window::new(&harness.ctx, View::Mixer, open));
    harness.run_steps(3);
    harness
}

fn click(harness: &mut Harness<Option<Window>>, name: &str) {
    harness.get_by_label(name).click();
    harness.run_steps(3);
}

#[test]
fn a_panic_leaves_its_message_and_the_editor_starts_again() {
    let mut harness = window();
    click(&mut harness, "Input 1 mute");
    assert!(harness.query_by_label("the rope broke").is_some());
    click(&mut harness, "Control");
    assert!(harness.query_by_label("Command line").is_some());
}

#[test]
fn the_keyboard_is_wanted_only_for_typing_and_for_shortcuts() {
    let mut harness = window();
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
