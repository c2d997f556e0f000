//! The Source CLAP's window, inside a host's.

use anyhow::Result;
use haasbox_editor::SourceEditor;
use haasbox_tests::clap::{Bundle, ParameterEvent};
use haasbox_tests::tracks::{BLOCK, HERTZ, Track, stereo};
use haasbox_tests::wait_until;

use crate::with_screen;

#[test]
fn a_drag_on_its_plan_moves_the_sound_and_is_one_gesture_for_the_host() -> Result<()> {
    with_screen(|rig, screen| {
        let bundle = Bundle::load(rig)?;
        let mut plugin = bundle.plugin()?;
        plugin.choose_layout("Stereo")?;
        let (mut matrix, mut track) =
            (plugin.activate_offline(HERTZ)?, Track::named(&bundle, "Ariel")?);
        rig.say(&["speaker 1 at -4 1 0", "speaker 2 at 4 1 0"])?;
        let [x, y] =
            ["Position x", "Position y"].map(|name| track.plugin.parameter(name).unwrap().id);
        let size = [SourceEditor::USUAL.x as u32, SourceEditor::USUAL.y as u32];
        let frame = screen.frame(size)?;
        assert_eq!(track.plugin.open_window(frame, 1.0)?, size);
        screen.wait_until_drawn(frame)?;

        let mut told = Vec::new();
        // Plays a block, and gives how much louder the right loudspeaker is than the left, in dB.
        let mut play = |told: &mut Vec<ParameterEvent>| {
            track.process(stereo(0, 0..BLOCK))?;
            told.extend(track.processor.parameter_events());
            let mut sound = vec![vec![0.0; BLOCK]; 2];
            matrix.process(&mut sound, 0..BLOCK, &[])?;
            let power = |output: usize| sound[output].iter().map(|x| x * x).sum::<f32>();
            anyhow::Ok(10.0 * (power(1) / power(0)).log10())
        };
        let point_at =
            |x: u32| screen.xdotool(&format!("mousemove --window {frame} {x} {}", size[1] / 2));
        point_at(size[0] * 3 / 4)?;
        screen.xdotool("mousedown 1")?;
        wait_until("the sound to be on the right", || Ok(play(&mut told)? > 3.0))?;
        point_at(size[0] / 4)?;
        wait_until("the sound to be on the left", || Ok(play(&mut told)? < -3.0))?;
        screen.xdotool("mouseup 1")?;
        wait_until("the gesture to end", || {
            play(&mut told).map(|_| told.contains(&ParameterEvent::End(y)))
        })?;

        told.retain(|event| !matches!(event, ParameterEvent::Value(_)));
        let (begin, end) = (ParameterEvent::Begin, ParameterEvent::End);
        assert_eq!(told, [begin(x), begin(y), end(x), end(y)]);
        track.plugin.close_window()
    })
}
