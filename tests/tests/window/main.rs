//! The real windows, each test on an X server of its own. They are a program apart from the other
//! tests, and take turns, because one of them counts the threads and the files of the process.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod ardour;
mod embedded;
mod host;
mod not_run;
mod source;
mod standalone;

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use haasbox_bridge::Bridge;
use haasbox_editor::{Editor, USUAL, View};
use haasbox_protocol::words;
use haasbox_tests::Rig;
use haasbox_tests::screen::Screen;

/// What egui_kittest leaves around an editor, and a real window does not.
const HARNESS_MARGIN: egui::Vec2 = egui::Vec2::splat(8.0);

fn with_screen(test: impl FnOnce(&Rig, &Screen) -> Result<()>) -> Result<()> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let screen = Screen::new()?;
    test(&Rig::new()?.on(&screen), &screen)
}

/// Where a control is in a window of the usual size, found in an editor that has no window.
fn place_of(view: View, name: &str) -> [f32; 2] {
    place_after(&["matrix diagonal"], view, name)
}

/// The same, on a unit that has been given these commands.
fn place_after(commands: &[&str], view: View, name: &str) -> [f32; 2] {
    let (bridge, _audio) = Bridge::new(Default::default());
    for command in commands {
        bridge.submit(words::parse(command).unwrap());
    }
    let draw = |ui: &mut egui::Ui, editor: &mut Option<Editor>| {
        editor.iter_mut().for_each(|editor| editor.ui(ui));
    };
    let mut harness =
        Harness::builder().with_size(USUAL + 2.0 * HARNESS_MARGIN).build_ui_state(draw, None);
    let mut editor = Editor::new(&harness.ctx, Arc::new(bridge), ());
    editor.open(view);
    editor.wait_for_unit();
    *harness.state_mut() = Some(editor);
    harness.run_steps(3);
    (harness.get_by_label(name).rect().center() - HARNESS_MARGIN).into()
}
