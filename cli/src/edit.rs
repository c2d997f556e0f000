//! `haasbox edit`: the live unit, with the editor in a window of its own.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use egui_baseview::baseview::HandlerError;
use egui_baseview::baseview::dpi::LogicalSize;
use egui_baseview::{App, EguiWindow, EguiWindowSettings, Frame};
use haasbox_bridge::{Bridge, Settings};
use haasbox_editor::{Editor, SMALLEST, USUAL, View};

use crate::live::{Driver, Live};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The show to open
    #[arg(long, value_name = "SHOW.toml")]
    show: Option<PathBuf>,
    /// What runs the audio
    #[arg(long, value_enum, default_value = "default")]
    audio: Driver,
    /// The view to open on
    #[arg(long, value_parser = view_named, default_value = "matrix")]
    view: View,
}

fn view_named(name: &str) -> Result<View, String> {
    let found = View::ALL.into_iter().find(|view| view.name().eq_ignore_ascii_case(name));
    found.ok_or_else(|| format!("choose from {}", View::ALL.map(View::name).join(", ")))
}

pub(crate) fn main(options: &Options) -> Result<()> {
    let settings = Settings::load()?;
    let live = Live::start(options.audio)?;
    if let Some(show) = &options.show {
        live.bridge().open_show(show)?;
    }
    live.bridge().listen(settings);
    let [usual, smallest] = [USUAL, SMALLEST].map(|size| LogicalSize::new(size.x, size.y));
    let window = EguiWindowSettings::new().with_title("Haasbox").with_resizable(true);
    let app = Window { bridge: live.bridge().clone(), view: options.view, editor: None };
    EguiWindow::create(window.with_size(usual).with_min_size(Some(smallest)), app)
        .and_then(|window| window.run_until_closed())
        .map_err(|error| anyhow!("cannot open a window: {error}"))
}

struct Window {
    bridge: Arc<Bridge>,
    view: View,
    editor: Option<Editor>,
}

impl App for Window {
    fn build(&mut self, context: egui::Context, _: &mut Frame) -> Result<(), HandlerError> {
        self.editor.insert(Editor::new(&context, self.bridge.clone(), ())).open(self.view);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        if let Some(editor) = &mut self.editor {
            editor.ui(ui);
        }
    }
}
