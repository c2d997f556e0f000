//! `cargo xtask pictures`: the manual's picture of each view, from the real window, with the demo
//! show playing.

use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

use anyhow::Result;
use haasbox_show::demo;
use haasbox_tests::Rig;
use haasbox_tests::screen::Screen;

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
        let file = folder.join(format!("{view}.png"));
        screen.screenshot(window, &file)?;
        println!("{} ({} kB)", file.display(), file.metadata()?.len() / 1000);
    }
    Ok(())
}
