//! `haasbox edit`.

use std::fs;
use std::process::Command;

use anyhow::Result;
use haasbox_editor::View;
use haasbox_tests::screen::Program;
use haasbox_tests::{built, wait_until};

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

#[test]
fn a_sound_device_that_is_chosen_in_the_window_plays_at_once_and_after_a_restart() -> Result<()> {
    // The editor that finds places has no Sound page, so this is measured from the first page's tab.
    let [x, y] = place_of(View::Control, "Network");
    let a_sound_device = [x + 110.0, y + 61.0];
    with_screen(|rig, screen| {
        let (devices, heard) = (rig.folder().join("alsa.conf"), rig.folder().join("heard.raw"));
        let device = "pcm.default { type asym
            playback.pcm { type file slave.pcm { type null } file heard.raw format raw } }";
        fs::write(&devices, device)?;
        rig.write_settings("midi_ports = false\naudio.driver = 'none'\naudio.outputs = 2")?;
        let mut edit = Command::new(built("haasbox")?);
        edit.args(["edit", "--view", "control"]).current_dir(rig.folder());
        edit.envs(rig.variables()).env("ALSA_CONFIG_PATH", devices);
        for is_first in [true, false] {
            let mut program = Program::start(&mut edit)?;
            let window = screen.find("Haasbox")?;
            screen.wait_until_drawn(window)?;
            if is_first {
                assert!(!heard.exists());
                screen.click(window, a_sound_device)?;
            }
            wait_until("sound", || Ok(heard.metadata().is_ok_and(|file| file.len() > 0)))?;
            program.interrupt()?;
            assert!(program.wait_for_exit()?.success());
            fs::remove_file(&heard)?;
        }
        Ok(())
    })
}
