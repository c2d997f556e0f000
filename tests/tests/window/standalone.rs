//! `haasbox edit`.

use std::fs;

use anyhow::Result;
use haasbox_editor::View;
use haasbox_tests::wait_until;

use crate::{place_of, with_screen};

#[test]
fn a_typed_command_reaches_the_unit_and_closing_the_window_ends_the_program() -> Result<()> {
    let line = place_of(View::Control, "Command line");
    with_screen(|rig, screen| {
        let (mut program, window) = rig.edit(screen, &["--view", "control"])?;
        screen.click(window, line)?;
        screen.xdotool("key n a m e space quotedbl w i n g s quotedbl Return")?;
        wait_until("the new name", || Ok(rig.catch_up()?.windows(5).any(|it| it == b"wings")))?;
        screen.xdotool("key alt+F4")?;
        assert!(program.wait_for_exit()?.success());
        Ok(())
    })
}

#[test]
fn it_opens_in_spite_of_unreadable_settings_and_ctrl_c_ends_it_cleanly() -> Result<()> {
    with_screen(|rig, screen| {
        rig.write_settings("allowed_senders = 7")?;
        let (mut program, _) = rig.edit(screen, &[])?;
        assert!(std::net::UdpSocket::bind(rig.unit_address()).is_ok(), "a port was opened");
        program.interrupt()?;
        assert!(program.wait_for_exit()?.success());
        Ok(())
    })
}

#[test]
fn unsaved_work_is_rescued_from_a_window_that_closes_and_from_one_that_hangs() -> Result<()> {
    let [invert, mute] =
        ["Input 1 polarity", "Input 2 mute"].map(|name| place_of(View::Mixer, name));
    for hangs in [false, true] {
        with_screen(|rig, screen| {
            let show = "format = 1\n[setup]\ndo = [\"matrix diagonal\"]\n";
            fs::write(rig.folder().join("act.toml"), show)?;
            let (mut program, window) =
                rig.edit(screen, &["--show", "act.toml", "--view", "mixer"])?;
            screen.click(window, invert)?;
            // By the time that this shows, the first click has been dealt with.
            screen.click(window, mute)?;
            let ending = if hangs {
                screen.freeze().and_then(|()| program.interrupt_until_exit())
            } else {
                screen.xdotool("key alt+F4").and_then(|_| program.wait_for_exit())
            };
            assert_eq!(ending?.code(), Some(hangs.into()));
            let copy = fs::read_to_string(rig.folder().join("act (unsaved 1).toml"))?;
            assert!(copy.contains("input 1 invert on"), "{copy}");
            assert_eq!(fs::read_to_string(rig.folder().join("act.toml"))?, show);
            Ok(())
        })?;
    }
    Ok(())
}
