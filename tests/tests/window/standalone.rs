//! `haasbox edit`.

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
        assert!(program.ending()?.success());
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
        assert!(program.ending()?.success());
        Ok(())
    })
}
