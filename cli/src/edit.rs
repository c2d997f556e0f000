//! `haasbox edit`: the live unit, with the editor in a window of its own.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};
use std::thread;
use std::time::Duration;

use anyhow::{Result, anyhow};
use egui::{Context, Ui};
use egui_baseview::baseview::HandlerError;
use egui_baseview::baseview::dpi::LogicalSize;
use egui_baseview::{App, EguiWindow, EguiWindowSettings, Frame};
use haasbox_bridge::{Bridge, Report, SettingsFile};
use haasbox_editor::{Editor, SMALLEST, SoundDevices, USUAL, View, Window};

use crate::audio_options::AudioOptions;
use crate::live::{IfAbsent, Live};

/// Whether Ctrl-C, or the system, has asked the program to end.
static INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// The unit, for as long as it lives.
static UNIT: OnceLock<Weak<Bridge>> = OnceLock::new();
/// How long a program that is told twice to end may take to keep its work.
const LAST_CHANCE: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The show to open
    #[arg(long, value_name = "SHOW.toml")]
    show: Option<PathBuf>,
    /// The view to open on
    #[arg(long, value_parser = view_named, default_value = "matrix")]
    view: View,
    #[command(flatten)]
    audio: AudioOptions,
}

fn view_named(name: &str) -> Result<View, String> {
    let found = View::ALL.into_iter().find(|view| view.name().eq_ignore_ascii_case(name));
    found.ok_or_else(|| format!("choose from {}", View::ALL.map(View::name).join(", ")))
}

pub(crate) fn main(options: &Options) -> Result<()> {
    ctrlc::set_handler(|| {
        // A hidden window draws no frame in which to close, so asking twice ends it outright.
        if INTERRUPTED.swap(true, Relaxed) {
            thread::spawn(|| {
                if let Some(bridge) = UNIT.get().and_then(Weak::upgrade) {
                    rescue(&bridge);
                }
                std::process::exit(1)
            });
            thread::sleep(LAST_CHANCE);
            std::process::exit(1);
        }
    })?;
    let live = start(options)?;
    let [usual, smallest] = [USUAL, SMALLEST].map(|size| LogicalSize::new(size.x, size.y));
    let window = EguiWindowSettings::new().with_title("Haasbox").with_resizable(true);
    let (bridge, devices) = (live.bridge().clone(), live.devices());
    let app = Application { bridge, devices, view: options.view, window: None };
    EguiWindow::create(window.with_size(usual).with_min_size(Some(smallest)), app)
        .and_then(|window| window.run_until_closed())
        .map_err(|error| anyhow!("cannot open a window: {error}"))
}

/// Starts the unit even without its sound device, since the window is where another is chosen.
fn start(options: &Options) -> Result<Live> {
    let file = SettingsFile::users();
    let saved = file.read().map(|settings| settings.audio);
    let live = options.audio.start(&saved.clone().unwrap_or_default(), IfAbsent::Wait)?;
    let bridge = live.bridge();
    UNIT.get_or_init(|| Arc::downgrade(bridge));
    if let Some(show) = &options.show {
        bridge.open_show(show)?;
    }
    bridge.follow(file);
    for report in live.opening_reports() {
        bridge.report(report);
    }
    if let (Err(error), true) = (saved, options.audio.is_empty()) {
        let problem = format!("{error}. No port is open, and the sound is on the default device.");
        bridge.report(Report::Problem(problem));
    }
    Ok(live)
}

struct Application {
    bridge: Arc<Bridge>,
    devices: Arc<dyn SoundDevices>,
    view: View,
    window: Option<Window>,
}

impl App for Application {
    fn build(&mut self, context: Context, _: &mut Frame) -> Result<(), HandlerError> {
        let (bridge, devices) = (self.bridge.clone(), self.devices.clone());
        let open = move |context: &Context| {
            Editor::new(context, bridge.clone(), ()).with_sound_devices(devices.clone())
        };
        self.window = Some(Window::new(&context, self.view, open));
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        if let Some(window) = &mut self.window {
            window.ui(ui);
        }
        if INTERRUPTED.load(Relaxed) {
            frame.baseview_window().request_close();
        }
    }
}

/// The window system gives no chance to ask before it closes a window.
impl Drop for Application {
    fn drop(&mut self) {
        // The editor puts what is still being typed into the show as it closes.
        if self.window.take().is_some() {
            rescue(&self.bridge);
        }
    }
}

fn rescue(bridge: &Bridge) {
    let folder = bridge.document().spare_folder();
    let folder = if std::fs::create_dir_all(&folder).is_ok() { folder } else { ".".into() };
    match bridge.rescue(&folder) {
        Ok(Some(path)) => crate::terminal::complain(format_args!(
            "unsaved work has been kept in {}",
            path.display()
        )),
        Ok(None) => {}
        Err(error) => crate::terminal::complain(format_args!("unsaved work is lost: {error}")),
    }
}
