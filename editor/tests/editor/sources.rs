//! What both windows show of Source plugins.

use std::sync::{Arc, Mutex};

use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use haasbox_editor::{SourceEditor, SourceHost, SourceSetting, View};
use haasbox_feed::{
    Control, Identity, Pairing, Plan, Profile, Receiver, Remedy, Request, Sender, SourceStatus,
};
use haasbox_unit::Channel;
use tempfile::TempDir;

use crate::rig::Rig;

fn track(folder: &TempDir, name: &str, input: usize, matrix: Option<Identity>) -> Sender {
    let request = Request { input: Channel::numbered(input), is_stereo: false };
    let profile = Profile { name: name.into(), request, pairing: Pairing { matrix, input: None } };
    Sender::join(folder.path(), &profile).unwrap()
}

#[test]
fn the_mixer_names_each_track_and_the_foot_says_what_is_wrong_and_mends_it() {
    let (folder, mut rig) = (TempDir::new().unwrap(), Rig::new(View::Mixer, &[]));
    rig.daw.receiver =
        Some(Receiver::join(folder.path(), Identity::random(), false).unwrap().into());
    rig.open_window(View::Mixer);
    let _voice = track(&folder, "Ariel", 2, None);
    rig.settle();
    assert!(rig.shows("Input 2 is fed by Ariel") && !rig.shows("Input 1 is fed by"));

    let copy = track(&folder, "Ariel copy", 2, None);
    let _stranger = track(&folder, "Band", 3, Some(Identity::random()));
    rig.settle();
    assert!(
        rig.shows("The track “Ariel copy” is silent: it asks for input 2") && rig.shows("1 more")
    );
    drop(copy);
    rig.settle();
    rig.click("Use them here");
    rig.settle();
    assert!(rig.shows("Input 3 is fed by Band") && !rig.shows("is silent"));
}

type Move = (SourceSetting, f32);

/// A Source plugin that keeps each move, and `None` for the end of each gesture.
struct Plugin {
    sender: Sender,
    moves: Arc<Mutex<Vec<Option<Move>>>>,
}

impl SourceHost for Plugin {
    fn status(&mut self) -> SourceStatus {
        self.sender.status()
    }

    fn get(&self, setting: SourceSetting) -> f32 {
        let moves = self.moves.lock().unwrap();
        moves.iter().flatten().rfind(|made| made.0 == setting).map_or(0.0, |made| made.1)
    }

    fn resend(&mut self, control: Control) {
        let setting = SourceSetting::Control(control);
        self.set(setting, self.get(setting));
    }

    fn set(&mut self, setting: SourceSetting, value: f32) {
        self.moves.lock().unwrap().push(Some((setting, value)));
    }

    fn end_gesture(&mut self) {
        let mut moves = self.moves.lock().unwrap();
        if let Some(Some(_)) = moves.last() {
            moves.push(None);
        }
    }

    fn apply_remedy(&mut self, remedy: Remedy) {
        self.sender.apply(remedy);
    }
}

#[test]
fn a_sources_window_says_what_it_feeds_and_each_choice_in_it_is_one_gesture() {
    let (folder, moves) = (TempDir::new().unwrap(), Arc::<Mutex<Vec<_>>>::default());
    let sender = track(&folder, "Ariel", 0, Some(Identity::random()));
    let draw = |ui: &mut egui::Ui, editor: &mut Option<SourceEditor>| {
        if let Some(editor) = editor {
            editor.ui(ui);
        }
    };
    let mut harness = Harness::builder().with_size(SourceEditor::USUAL).build_ui_state(draw, None);
    let editor = SourceEditor::new(&harness.ctx, Plugin { sender, moves: moves.clone() });
    *harness.state_mut() = Some(editor);
    harness.run_steps(3);
    harness.get_by_label_contains("There is no Haasbox to feed");

    let matrix = Receiver::join(folder.path(), Identity::random(), false).unwrap();
    for name in ["Feed the other Haasbox", "Choose the input", "17", "Stereo", "Mute"] {
        harness.run_steps(20);
        harness.get_by_label(name).click();
    }
    harness.run_steps(20);
    harness.get_by_label("Feeds input 1");
    // Every level of a unit is off when it is switched on, and nothing is muted.
    assert!(matrix.share_plan(|| Some(Plan::of(haasbox_unit::Control::default().state()))));
    harness.run_steps(2);
    harness.get_by_label("In Haasbox, input 1 is now not muted.");
    harness.get_by_label("Use this track's values").click();
    harness.run_steps(20);
    let mute = SourceSetting::Control(Control::Mute);
    let expected =
        [(SourceSetting::Input, 17.0), (SourceSetting::Stereo, 1.0), (mute, 1.0), (mute, 1.0)];
    assert_eq!(*moves.lock().unwrap(), expected.map(|made| [Some(made), None]).concat());

    moves.lock().unwrap().clear();
    harness.run_steps(2);
    harness.get_by_label_contains("Input 1 is muted or turned off");
}
