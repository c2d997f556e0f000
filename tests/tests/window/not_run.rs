//! What the editor says when nice-plug does not pass the host's blocks on.

use anyhow::Result;
use haasbox_tests::clap::Bundle;
use haasbox_tests::wait_until;

use crate::with_screen;

#[test]
fn a_bus_that_is_too_narrow_passes_the_dry_sound_and_the_foot_of_the_editor_warns() -> Result<()> {
    with_screen(|rig, screen| {
        let (bundle, frame) = (Bundle::load(rig)?, screen.frame([1280, 800])?);
        let mut plugin = bundle.plugin()?;
        let mut processor = plugin.activate(48_000)?;
        rig.say(&["output 1 mute"])?;
        plugin.open_window(frame, 1.0)?;
        let has_amber_text = || -> Result<bool> {
            let pixels = screen.picture(frame, [600, 772], [600, 26])?;
            Ok(pixels.chunks(4).any(|pixel| pixel[2] > 180 && pixel[0] < 100))
        };
        screen.wait_until_drawn(frame)?;
        wait_until("the warning", || {
            let mut narrow = vec![vec![0.25; 64]; 8];
            // The error is that of nice-plug's own answer, which lets the host sleep.
            assert!(processor.process(&mut narrow, 0..64, &[]).is_err());
            assert_eq!(narrow[0], [0.25; 64]);
            has_amber_text()
        })?;
        wait_until("the warning to go", || {
            processor.process(&mut vec![vec![0.25; 64]; 64], 0..64, &[])?;
            Ok(!has_amber_text()?)
        })?;
        plugin.close_window()
    })
}
