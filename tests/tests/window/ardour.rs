//! An exported session in Ardour's real window.

use std::fs;

use anyhow::{Context, Result, ensure};
use haasbox_editor::View;
use haasbox_tests::exported::{ArdourSession, export, write_stem};
use haasbox_tests::screen::Screen;
use haasbox_tests::{Rig, wait_until};

use crate::{place_after, with_screen};

const HERTZ: usize = 48_000;
/// Enough for the slowest machine. Only as much is played and bounced as the drag takes.
const SECONDS: usize = 240;
/// A source on the left, between two loudspeakers.
const SETUP: [&str; 5] = [
    "speaker 1 at -4 1 0",
    "speaker 2 at 4 1 0",
    "output 1-2 level 0 dB",
    "input 1 level 0 dB",
    "input 1 at -3 1 0",
];

/// Each second has a cue that names the unit after it, so that the test can follow the playhead.
fn show() -> String {
    let cue = |second| {
        let timecode = format!("00:{:02}:{:02}:00", second / 60, second % 60);
        format!(
            "[[cue]]\nnumber = '{second}'\ntimecode = '{timecode}'\ndo = ['name \"at {second}.\"']\n"
        )
    };
    format!("format = 1\n[setup]\ndo = {SETUP:?}\n{}", String::from_iter((1..SECONDS).map(cue)))
}

/// Waits until the playhead has gone on by at least two seconds.
fn let_it_play(rig: &Rig) -> Result<()> {
    let second = || -> Result<usize> {
        let identity = String::from_utf8_lossy(&rig.catch_up()?).into_owned();
        let second = identity.split_once("at ").and_then(|(_, rest)| rest.split_once('.'));
        Ok(second.map_or(Ok(0), |(second, _)| second.parse())?)
    };
    let goal = second()? + 3;
    wait_until("the playhead to move", || Ok(second()? >= goal))
}

/// Plays, drags source 1 to the right, holds it there, stops and saves.
fn record_a_drag(rig: &Rig, screen: &Screen, session: &ArdourSession) -> Result<()> {
    let stage_tab = place_after(&SETUP, View::Matrix, "Stage");
    let [source, left, right] = ["Source 1", "Loudspeaker 1", "Loudspeaker 2"]
        .map(|name| place_after(&SETUP, View::Stage, name));
    // In the session's file, each point of a lane is a line that begins with the kind of its time.
    let points = |text: String| text.lines().filter(|line| line.starts_with(['a', 'b'])).count();
    let before = points(session.text()?);
    let _ardour = session.open()?;
    let [main, frame] = [screen.find(".*-.Ardour")?, screen.find(".*Haasbox.Wide.*")?];
    // The two windows are kept apart, so that either can be raised without hiding the other.
    screen.xdotool(&format!("windowmove {main} 0 0 windowmove {frame} 900 530"))?;
    let editor = screen.find_inside(frame, haasbox_editor::USUAL.x as u32)?;
    // Until its first frame, the editor's window has a copy of whatever lay behind it. So the tab
    // is clicked until the source's blue disc shows.
    wait_until("the stage", || {
        let [x, y] = stage_tab;
        screen.xdotool(&format!("mousemove --window {editor} {x:.0} {y:.0} click 1 sleep 0.2"))?;
        let pixel = screen.picture(editor, [source[0] as i16 - 7, source[1] as i16], [1, 1])?;
        Ok(pixel[0] > 180 && pixel[2] < 120)
    })?;

    let press = |keys| screen.xdotool(&format!("windowactivate --sync {main} key {keys}"));
    press("space")?;
    let_it_play(rig)?;
    let point_at =
        |x: f32| screen.xdotool(&format!("mousemove --window {editor} {x:.0} {:.0}", source[1]));
    screen.xdotool(&format!("windowactivate --sync {frame}"))?;
    point_at(source[0])?;
    screen.wait_for_change(editor, || screen.xdotool("mousedown 1"))?;
    // The loudspeakers are 8 m apart, so these steps end at x = 3 m.
    for metres in [2.0, 4.0, 6.0] {
        let x = source[0] + metres / 8.0 * (right[0] - left[0]);
        screen.wait_for_change(editor, || point_at(x))?;
    }
    let_it_play(rig)?;
    screen.xdotool("mouseup 1")?;
    let_it_play(rig)?;
    press("space")?;
    // A save can come before the stop has closed the lane, so it is asked for until the lane is in.
    wait_until("Ardour to save the lane", || {
        press("ctrl+s")?;
        Ok(points(session.text()?) > before)
    })
}

#[test]
fn a_source_dragged_in_touch_mode_leaves_a_lane_that_moves_it_in_ardours_export() -> Result<()> {
    with_screen(|rig, screen| {
        // At 3 kHz, a head shades the far ear well.
        let tone = |frame: usize| 0.25 * (std::f32::consts::TAU * (frame % 16) as f32 / 16.0).sin();
        write_stem(rig, "Ariel.wav", HERTZ as u32, &[(0..SECONDS * HERTZ).map(tone).collect()])?;
        let file = export(rig, "ardour", &show(), "session/Tempest.ardour")?;
        let session = ArdourSession::new(rig, file)?;
        session.count_lanes_in_beats()?;
        session.order(&["touch", "Input 1 x", "Input 1 y"])?;
        record_a_drag(rig, screen, &session).with_context(|| {
            let log = fs::read_to_string(rig.folder().join("host.log")).unwrap_or_default();
            format!("Ardour said:\n{log}")
        })?;

        let point = |line: &String| -> Result<(f64, f64)> {
            let (seconds, metres) = line.split_once('\t').context("no point")?;
            Ok((seconds.parse()?, metres.parse()?))
        };
        let lane =
            session.order(&["lane", "Input 1 x"])?.iter().map(point).collect::<Result<Vec<_>>>()?;
        let arrival = lane.iter().find(|(_, metres)| (metres - 3.0).abs() < 0.1);
        let &(arrival, _) = arrival.with_context(|| format!("it never gets to 3 m: {lane:?}"))?;
        ensure!(arrival > 2.0 && (lane[0].1 + 3.0).abs() < 0.1, "it begins elsewhere: {lane:?}");

        session.order(&["finish", &(arrival + 1.0).to_string()])?;
        let master = session.bounce()?;
        let lead_of_right_ear = |seconds: f64| {
            let first = (seconds * HERTZ as f64) as usize;
            let power =
                |ear: usize| master[ear][first..][..4800].iter().map(|x| x * x).sum::<f32>();
            10.0 * (power(1) / power(0)).log10()
        };
        // The rig is symmetrical, so the ears change places.
        let [before, after] = [1.0, arrival + 0.5].map(lead_of_right_ear);
        ensure!(before < -3.0 && (before + after).abs() < 1.0, "{before} dB became {after} dB");
        Ok(())
    })
}
