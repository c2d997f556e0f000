//! The CLAP's editor, inside a host's window.

use std::fs;

use anyhow::Result;
use haasbox_editor::View;
use haasbox_tests::clap::{Bundle, ParameterEvent, Setting};
use haasbox_tests::messages::project_with;
use haasbox_tests::wait_until;
use serde_json::json;

use crate::host::{LEVEL, playing};
use crate::{place_of, with_screen};

const USUAL: [u32; 2] = [1280, 800];

/// What this process holds.
#[derive(Debug)]
struct Holdings {
    threads: usize,
    descriptors: usize,
    kilobytes: usize,
}

impl Holdings {
    fn now() -> Result<Self> {
        Ok(Self {
            threads: fs::read_dir("/proc/self/task")?.count(),
            descriptors: fs::read_dir("/proc/self/fd")?.count(),
            kilobytes: heap_in_use() / 1024,
        })
    }
}

/// Not what is resident: the allocator keeps freed memory in an arena for each of many threads.
#[allow(unsafe_code, reason = "the host boundary")]
fn heap_in_use() -> usize {
    #[repr(C)]
    struct Counts([usize; 10]);
    // SAFETY: glibc's `mallinfo2` takes nothing, and returns ten sizes.
    unsafe extern "C" {
        safe fn mallinfo2() -> Counts;
    }
    let Counts([_, _, _, _, mapped, _, _, allocated, ..]) = mallinfo2();
    mapped + allocated
}

#[test]
fn fifty_openings_under_audio_leak_nothing_and_leave_no_gap() -> Result<()> {
    with_screen(|rig, screen| {
        let (bundle, frame) = (Bundle::load(rig)?, screen.frame(USUAL)?);
        let heard = playing(&mut bundle.plugin()?, |plugin, heard| {
            let mut open_and_close = |times| {
                for _ in 0..times {
                    let blocks = heard().blocks;
                    plugin.open_window(frame, 1.0)?;
                    screen.wait_until_drawn(frame)?;
                    wait_until("a block", || Ok(heard().blocks > blocks))?;
                    plugin.close_window()?;
                    assert!(screen.contents(frame)?.is_empty(), "the window outlived its closing");
                }
                Holdings::now()
            };
            // The graphics driver and the allocator keep some of what the first few take.
            let (before, after) = (open_and_close(5)?, open_and_close(50)?);
            println!("{before:?}, then {after:?}");
            wait_until("the threads to end and the descriptors to close", || {
                let now = Holdings::now()?;
                Ok(now.threads <= before.threads && now.descriptors <= before.descriptors)
            })?;
            // baseview 0.4.2 never frees a window's keymap, of 70 kB. An editor would be far more.
            assert!(after.kilobytes < before.kilobytes + 50 * 200);
            Ok(())
        })?;
        assert_eq!(heard.flawed, 0, "of {} blocks", heard.blocks);
        assert_eq!(heard.told, [], "opening a window is no edit");
        Ok(())
    })
}

#[test]
fn a_click_is_heard_and_the_host_is_told_of_it_even_if_it_has_no_parameter() -> Result<()> {
    let [tab, mute, invert] =
        ["Mixer", "Input 1 mute", "Input 1 polarity"].map(|name| place_of(View::Mixer, name));
    with_screen(|rig, screen| {
        let (bundle, frame) = (Bundle::load(rig)?, screen.frame(USUAL)?);
        let heard = playing(&mut bundle.plugin()?, |plugin, heard| {
            let [muted, edited] =
                [plugin.parameter("Input 1 mute")?.id, plugin.parameter("Edited")?.id];
            let gesture = |id, to| {
                [
                    ParameterEvent::Begin(id),
                    ParameterEvent::Value(Setting(id, to)),
                    ParameterEvent::End(id),
                ]
            };
            let mut expected = Vec::new();
            let mut expect = |level, gesture: [ParameterEvent; 3]| {
                expected.extend(gesture);
                wait_until("the sound to change", || Ok(heard().first_output == level))?;
                wait_until("the gesture", || Ok(heard().told.len() >= expected.len()))?;
                assert_eq!(heard().told, expected);
                anyhow::Ok(())
            };
            plugin.open_window(frame, 1.0)?;
            screen.wait_until_drawn(frame)?;
            screen.click(frame, tab)?;
            screen.click(frame, invert)?;
            expect(-LEVEL, gesture(edited, 1.0))?;
            screen.click(frame, mute)?;
            expect(0.0, gesture(muted, 1.0))?;
            screen.xdotool("key ctrl+z")?;
            expect(-LEVEL, gesture(muted, 0.0))?;
            plugin.close_window()
        })?;
        assert_eq!(heard.flawed, 0);
        Ok(())
    })
}

#[test]
fn unsaved_work_outlasts_the_window_another_show_and_a_reopened_project() -> Result<()> {
    let [tab, invert] = ["Mixer", "Input 1 polarity"].map(|name| place_of(View::Mixer, name));
    with_screen(|rig, screen| {
        let folder = rig.show_folder()?;
        for name in ["first.toml", "second.toml"] {
            fs::write(folder.join(name), "format = 1\n")?;
        }
        let (bundle, frame) = (Bundle::load(rig)?, screen.frame(USUAL)?);
        let mut plugin = bundle.plugin()?;
        playing(&mut plugin, |plugin, heard| {
            rig.say(&["open show first"])?;
            plugin.open_window(frame, 1.0)?;
            screen.wait_until_drawn(frame)?;
            screen.click(frame, tab)?;
            screen.click(frame, invert)?;
            wait_until("the sound to change", || Ok(heard().first_output == -LEVEL))?;
            plugin.close_window()?;
            rig.say(&["open show second"])?;
            let holds = |state: Vec<u8>| String::from_utf8_lossy(&state).contains("second.toml");
            wait_until("the second show", || plugin.save().map(holds))
        })?;

        let (mut reopened, copy) = (bundle.plugin()?, folder.join("first (unsaved 1).toml"));
        reopened.load(&plugin.save()?)?;
        reopened.open_window(frame, 1.0)?;
        wait_until("the copy", || Ok(copy.exists()))?;
        assert!(fs::read_to_string(copy)?.contains("input 1 invert on"));
        assert_eq!(fs::read_to_string(folder.join("first.toml"))?, "format = 1\n");
        reopened.close_window()
    })
}

/// Projects like this one have been saved, so every later version must open it.
#[test]
fn the_unsaved_work_in_a_project_of_format_1_is_rescued() -> Result<()> {
    with_screen(|rig, screen| {
        let work = "format = 1\nname = \"Act one\"\n";
        let draft =
            format!("#0123456789abcdef\n{}\n{work}", rig.folder().join("act.toml").display());
        let fields = json!({ "unit": "haasbox state 1\nend\n", "loose": "mix", "draft": draft });
        let (bundle, frame) = (Bundle::load(rig)?, screen.frame(USUAL)?);
        let mut plugin = bundle.plugin()?;
        plugin.load(&project_with(&fields))?;
        plugin.open_window(frame, 1.0)?;
        let copy = rig.folder().join("act (unsaved 1).toml");
        wait_until("the copy", || Ok(copy.exists()))?;
        assert_eq!(fs::read_to_string(copy)?, work);
        plugin.close_window()
    })
}

#[test]
fn the_space_bar_is_the_hosts_except_while_typing() -> Result<()> {
    let [tab, line] = ["Control", "Command line"].map(|name| place_of(View::Control, name));
    with_screen(|rig, screen| {
        let (bundle, frame) = (Bundle::load(rig)?, screen.frame(USUAL)?);
        playing(&mut bundle.plugin()?, |plugin, heard| {
            plugin.open_window(frame, 1.0)?;
            screen.wait_until_drawn(frame)?;
            screen.click(frame, tab)?;
            screen.xdotool("key space")?;
            wait_until("the host to get the key", || Ok(screen.take_key_presses()? == 1))?;

            screen.click(frame, line)?;
            screen.xdotool("key i n p u t space 1 space m u t e Return")?;
            wait_until("the typed command", || Ok(heard().first_output == 0.0))?;
            assert_eq!(screen.take_key_presses()?, 0);
            plugin.close_window()
        })?;
        Ok(())
    })
}

#[test]
fn the_size_has_a_floor_and_is_kept_in_points_by_the_instance_and_the_project() -> Result<()> {
    with_screen(|rig, screen| {
        let (bundle, frame) = (Bundle::load(rig)?, screen.frame([2100, 1350])?);
        let becomes = |size| wait_until("the new size", || Ok(screen.contents(frame)? == [size]));
        let mut plugin = bundle.plugin()?;
        assert_eq!(plugin.open_window(frame, 1.0)?, USUAL);
        for (asked, given) in [([300, 200], [1024, 640]), ([1400, 900], [1400, 900])] {
            assert_eq!(plugin.resize_window(asked)?, given);
            becomes(given)?;
        }
        plugin.close_window()?;
        assert_eq!(plugin.open_window(frame, 1.0)?, [1400, 900]);
        plugin.close_window()?;

        let mut reloaded = bundle.plugin()?;
        reloaded.load(&plugin.save()?)?;
        assert_eq!(reloaded.open_window(frame, 1.5)?, [2100, 1350]);
        becomes([2100, 1350])?;
        screen.wait_until_drawn(frame)?;
        reloaded.close_window()
    })
}

#[test]
fn a_window_is_drawn_though_a_busy_host_is_slow_to_show_it() -> Result<()> {
    with_screen(|rig, screen| {
        let (bundle, frame) = (Bundle::load(rig)?, screen.frame(USUAL)?);
        for mut plugin in [bundle.plugin()?, bundle.source()?] {
            plugin.attach_window(frame, 1.0)?;
            plugin.resize_window([1100, 700])?;
            std::thread::sleep(std::time::Duration::from_millis(300));
            plugin.show_window()?;
            screen.wait_until_drawn(frame)?;
            plugin.close_window()?;
        }
        Ok(())
    })
}
