//! An editor on a live unit that has no ports, and a hand to work it.

use std::sync::{Arc, Mutex};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use haasbox_bridge::{Audio, Bridge, Pace};
use haasbox_editor::{Editor, Host, Loose, USUAL, View};
use haasbox_feed::{MatrixStatus, Receiver, Remedy};
use haasbox_protocol::words::{self, Words};
use haasbox_unit::{CHANNELS, Command, Control, SampleRate, State};

pub(crate) struct Rig {
    pub(crate) harness: Harness<'static, Option<Editor>>,
    pub(crate) bridge: Arc<Bridge>,
    pub(crate) audio: Audio,
    pub(crate) daw: Daw,
}

/// A host. Its clones share what it keeps, which so outlives any one editor.
#[derive(Clone, Default)]
pub(crate) struct Daw {
    /// What the host was told: each edit in words, and "end" after each gesture.
    pub(crate) told: Arc<Mutex<Vec<String>>>,
    pub(crate) kept: Arc<Mutex<Loose>>,
    draft: Arc<Mutex<Option<String>>>,
    fails_at: Option<&'static str>,
    /// The matrix's place among Source plugins, if it has one.
    pub(crate) receiver: Option<Arc<Receiver>>,
}

impl Daw {
    /// One that panics at any edit with this word in it.
    pub(crate) fn failing_at(word: &'static str) -> Self {
        Self { fails_at: Some(word), ..Self::default() }
    }
}

impl Host for Daw {
    fn edit(&mut self, command: &Command) {
        let words = Words(command).to_string();
        assert!(!self.fails_at.is_some_and(|word| words.contains(word)), "the rope broke");
        self.told.lock().unwrap().push(words);
    }

    fn end_gesture(&mut self) {
        self.told.lock().unwrap().push("end".into());
    }

    fn show_changed(&mut self) {
        self.told.lock().unwrap().push("show".into());
    }

    fn sources(&self) -> MatrixStatus {
        self.receiver.as_deref().map(Receiver::status).unwrap_or_default()
    }

    fn apply_remedy(&mut self, remedy: Remedy) {
        self.receiver.as_ref().unwrap().apply(remedy);
    }

    fn keep_loose(&mut self, loose: Loose) {
        *self.kept.lock().unwrap() = loose;
    }

    fn loose(&self) -> Loose {
        *self.kept.lock().unwrap()
    }

    fn keep_draft(&mut self, draft: String) {
        *self.draft.lock().unwrap() = Some(draft);
    }

    fn take_draft(&mut self) -> Option<String> {
        self.draft.lock().unwrap().take()
    }
}

impl Rig {
    /// With `view` in front, on a unit that has been told `lines` since power-on.
    pub(crate) fn new(view: View, lines: &[&str]) -> Self {
        let mut rig = Self::around(Control::default(), view);
        rig.say(lines);
        rig
    }

    /// With `view` in front, on a unit that was made as `control` is.
    pub(crate) fn around(control: Control, view: View) -> Self {
        let (bridge, audio) = Bridge::new(control);
        let draw = |ui: &mut egui::Ui, editor: &mut Option<Editor>| {
            editor.iter_mut().for_each(|editor| editor.ui(ui));
        };
        let harness =
            Harness::builder().with_size(USUAL).with_step_dt(0.05).build_ui_state(draw, None);
        let mut rig = Self { harness, bridge: Arc::new(bridge), audio, daw: Daw::default() };
        rig.open_window(view);
        rig.settle();
        rig
    }

    /// Closes the window that is open, if one is, and opens another.
    pub(crate) fn open_window(&mut self, view: View) {
        *self.harness.state_mut() = None;
        let editor = Editor::new(&self.harness.ctx, self.bridge.clone(), self.daw.clone());
        self.harness.state_mut().insert(editor).open(view);
    }

    /// Commands from somewhere else, such as the network.
    pub(crate) fn say(&mut self, lines: &[&str]) {
        lines.iter().for_each(|line| self.bridge.submit(words::parse(line).unwrap()));
        self.settle();
    }

    /// Draws until the window shows all that has been done.
    pub(crate) fn settle(&mut self) {
        self.harness.run_steps(2);
        self.harness.state_mut().as_mut().unwrap().wait_for_unit();
        self.harness.run_steps(2);
    }

    /// Plays `frames` of a signal, given by channel index and frame.
    pub(crate) fn play(&mut self, frames: usize, signal: impl Fn(usize, usize) -> f32) {
        self.bridge.activate(SampleRate::HZ_48000, Pace::Offline);
        let channel = |channel| (0..frames).map(|frame| signal(channel, frame)).collect();
        let mut channels: Vec<Vec<f32>> = (0..CHANNELS).map(channel).collect();
        self.audio.block(&mut channels, frames).finish();
        self.audio.pause();
        self.settle();
    }

    pub(crate) fn read<T: Send + 'static>(
        &self,
        look: impl FnOnce(&State) -> T + Send + 'static,
    ) -> T {
        self.bridge.inspect(|seen| look(&seen.state)).unwrap()
    }

    pub(crate) fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    pub(crate) fn place_of(&self, name: &str) -> Rect {
        self.harness.get_by_label(name).rect()
    }

    #[track_caller]
    pub(crate) fn click(&mut self, name: &str) {
        self.click_at(self.place_of(name).center(), 1);
    }

    /// `count` clicks in quick succession, well after any before them.
    pub(crate) fn click_at(&mut self, place: Pos2, count: usize) {
        self.harness.hover_at(place);
        self.harness.input_mut().time = Some(self.harness.ctx.input(|input| input.time) + 1.0);
        self.harness.step();
        // The harness would keep that time for every frame to come.
        self.harness.input_mut().time = None;
        for pressed in [true, false].repeat(count) {
            self.button(place, pressed);
        }
        self.settle();
    }

    pub(crate) fn drag(&mut self, from: Pos2, by: Vec2) {
        self.harness.hover_at(from);
        self.button(from, true);
        for share in [0.5, 1.0] {
            self.harness.hover_at(from + by * share);
            self.harness.step();
        }
        self.button(from + by, false);
        self.settle();
    }

    /// Replaces what is in a field.
    #[track_caller]
    pub(crate) fn type_in(&mut self, name: &str, text: &str) {
        self.click(name);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.into()));
        self.harness.key_press(Key::Enter);
        self.settle();
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        self.harness.event(Event::PointerButton { pos, button, pressed, modifiers });
        self.harness.step();
    }
}
