//! `cargo xtask pictures`: the manual's picture of each view, from the real window, with the demo
//! show playing.

use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::Result;
use haasbox_show::demo;
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;
use haasbox_tests::screen::{Screen, Window};
use haasbox_tests::tracks::{self, BLOCK, HERTZ, Track};

const VIEWS: [&str; 7] = ["matrix", "mixer", "eq", "stage", "cues", "reverb", "control"];
/// The commands to begin with. They add some EQ, since the show has none.
const PRELUDE: &[&str] = &[
    "input 1 eq 1 high pass 90 Hz",
    "input 1 eq 2 bell 400 Hz -4 dB 1 oct",
    "input 1 eq 3 bell 3000 Hz 4 dB 0.7 oct",
    "go",
];
/// The picture is taken after this long, when the singer is walking and the bells have come in.
const MOMENT: Duration = Duration::from_millis(7500);

pub(crate) fn take(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let screen = Screen::new()?;
    let rig = Rig::new()?.on(&screen);
    demo::write(&rig.show_folder()?)?;
    // The pointer is moved out of the way, so that nothing is lit and no tooltip shows.
    screen.xdotool("mousemove 0 0")?;
    for view in VIEWS {
        let (_program, window) =
            rig.edit(&screen, &["--view", view, "--show", "show/demo.toml"])?;
        rig.say(PRELUDE)?;
        thread::sleep(MOMENT);
        save(&screen, window, folder, view)?;
    }
    take_source(&rig, &screen, folder)
}

/// The window of a stereo track's Source, in the demo show.
fn take_source(rig: &Rig, screen: &Screen, folder: &Path) -> Result<()> {
    let bundle = Bundle::load(rig)?;
    let mut plugin = bundle.plugin()?;
    let mut matrix = plugin.activate_offline(HERTZ)?;
    rig.say(&["open show demo", "go"])?;
    let mut track = Track::named(&bundle, "Band")?;
    let values = [
        ("Input", "9"),
        ("Stereo", "on"),
        ("Stereo spread", "5"),
        ("Position y", "11"),
        ("Width", "20"),
        ("Reverb send 1", "-12"),
    ];
    for (name, text) in values {
        track.automate(0, name, text)?;
    }
    let frame = screen.frame([440, 580])?;
    track.plugin.open_window(frame, 1.0)?;
    let start = Instant::now();
    while start.elapsed() < MOMENT {
        track.process(tracks::stereo(0, 0..BLOCK))?;
        matrix.process(&mut vec![vec![0.0; BLOCK]; 64], 0..BLOCK, &[])?;
        thread::sleep(Duration::from_secs_f64(tracks::seconds(BLOCK)));
    }
    save(screen, frame, folder, "source")?;
    track.plugin.close_window()
}

fn save(screen: &Screen, window: Window, folder: &Path, name: &str) -> Result<()> {
    let file = folder.join(format!("{name}.png"));
    screen.screenshot(window, &file)?;
    println!("{} ({} kB)", file.display(), file.metadata()?.len() / 1000);
    Ok(())
}
