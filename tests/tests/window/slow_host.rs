//! A host that is busy between making the editor and showing it, as Ardour is while it opens a
//! session.

use std::thread;
use std::time::Duration;

use anyhow::Result;
use haasbox_tests::clap::Bundle;

use crate::with_screen;

#[test]
fn an_editor_that_is_shown_long_after_it_is_made_is_drawn() -> Result<()> {
    with_screen(|rig, screen| {
        let (bundle, frame) = (Bundle::load(rig)?, screen.frame([1280, 800])?);
        let mut plugin = bundle.plugin()?;
        plugin.create_window(frame, 1.0)?;
        thread::sleep(Duration::from_millis(500));
        plugin.show_window()?;
        screen.wait_until_drawn(frame)?;
        plugin.close_window()
    })
}
