//! The editor on a busy unit: a frame of each view, and what is left of it once it has closed.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use egui::{Context, Pos2, RawInput, Rect, vec2};
use haasbox_bridge::{Audio, Bridge, Pace};
use haasbox_editor::{Editor, View};
use haasbox_unit::{CHANNELS, Control};

use super::{shows, unit};
use crate::load::{Load, SPREAD};
use crate::patch::{BLOCK, RATE};
use crate::report::Report;

const FRAMES: usize = 200;
/// The blocks that play between two frames, at 30 frames a second.
const BLOCKS_PER_FRAME: usize = 12;
const GOAL: Duration = Duration::from_millis(4);

pub(super) fn run(report: &mut Report) -> Result<()> {
    for view in View::ALL {
        report.figure(&format!("a frame of {} at 1920×1080", view.name()), || {
            let mut times = BusyUnit::new()?.frames(view)?;
            times.sort();
            let [median, slow] = [FRAMES / 2, FRAMES * 95 / 100].map(|place| times[place]);
            let verdict = if slow < GOAL { "met" } else { "SHORT" };
            Ok(format!("{median:.2?}, 95% within {slow:.2?}; under {GOAL:?}: {verdict}"))
        })?;
    }
    report.figure("a block, once the editor has closed", || {
        let mut busy = BusyUnit::new()?;
        let before = busy.usual_block();
        for view in View::ALL {
            busy.frames(view)?;
        }
        let after = busy.usual_block();
        ensure!(Arc::strong_count(&busy.bridge) == 1, "something of the editor is left");
        Ok(format!("{after:.0?}, against {before:.0?} before it first opened"))
    })
}

/// The whole unit, every path moving, with a show of 5,000 cues open.
struct BusyUnit {
    bridge: Arc<Bridge>,
    audio: Audio,
    load: Load,
    blocks: usize,
    noise: fastrand::Rng,
    _folder: tempfile::TempDir,
}

impl BusyUnit {
    fn new() -> Result<Self> {
        let (bridge, audio) = Bridge::new(Control::default());
        let (folder, load) = (tempfile::tempdir()?, unit::whole(SPREAD));
        let show = folder.path().join("long.toml");
        std::fs::write(&show, shows::long_show()?)?;
        bridge.activate(RATE, Pace::Offline);
        bridge.open_show(&show)?;
        for command in &load.setup {
            bridge.submit(command.clone());
        }
        let (bridge, noise) = (Arc::new(bridge), fastrand::Rng::with_seed(3));
        Ok(Self { bridge, audio, load, blocks: 0, noise, _folder: folder })
    }

    /// Opens an editor, and times the building and the tessellation of each frame.
    fn frames(&mut self, view: View) -> Result<Vec<Duration>> {
        let context = Context::default();
        let mut editor = Editor::new(&context, self.bridge.clone(), ());
        editor.open(view);
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1920.0, 1080.0)));
        let frame = |number: usize| {
            for _ in 0..BLOCKS_PER_FRAME {
                self.block();
            }
            self.audio.pause();
            editor.wait_for_unit();
            let input =
                RawInput { screen_rect, time: Some(number as f64 / 30.0), ..Default::default() };
            let start = Instant::now();
            let mut output = context.run_ui(input, |ui| editor.ui(ui));
            let meshes = context.tessellate(std::mem::take(&mut output.shapes), 1.0);
            let time = start.elapsed();
            output.textures_delta.clear();
            ensure!(!meshes.is_empty(), "nothing was drawn");
            Ok(time)
        };
        (0..FRAMES).map(frame).collect()
    }

    /// The median time of a block, over some seconds.
    fn usual_block(&mut self) -> Duration {
        let mut times: Vec<_> = (0..FRAMES * BLOCKS_PER_FRAME).map(|_| self.block()).collect();
        times.sort();
        times[times.len() / 2]
    }

    fn block(&mut self) -> Duration {
        let now = RATE.time((self.blocks * BLOCK) as u64);
        for command in (self.load.commands)(now) {
            self.bridge.submit(command);
        }
        self.blocks += 1;
        let mut channels = [[0.0; BLOCK]; CHANNELS];
        channels.as_flattened_mut().fill_with(|| 0.1 * (self.noise.f32() - 0.5));
        let start = Instant::now();
        self.audio.block(&mut channels, BLOCK).finish();
        start.elapsed()
    }
}
