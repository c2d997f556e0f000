//! A bug of ours must not take the host down. Here a buffer and an inspection stand in for one.

use haasbox_bridge::Pace;
use haasbox_unit::SampleRate;

use crate::rig::*;

/// A channel that panics the first time that it is touched.
struct Trap([f32; 480], bool);

impl AsMut<[f32]> for Trap {
    fn as_mut(&mut self) -> &mut [f32] {
        assert!(std::mem::replace(&mut self.1, true), "sprung");
        &mut self.0
    }
}

#[test]
fn a_panic_in_the_signal_path_gives_a_second_of_silence_and_a_message() {
    let mut live = Live::new(settings());
    live.bridge.activate(SampleRate::HZ_48000, Pace::Offline);
    live.send(STRAIGHT_THROUGH);
    live.ask(GET_MUTES);

    let mut channels = [Trap([1.0; 480], false)];
    live.audio.block(&mut channels, 480).finish();
    assert_eq!(channels[0].0, [0.0; 480]);
    assert!(next_problem(&live.bridge).contains("(sprung)"));

    let heard: Vec<_> = (0..102).map(|_| live.gains()[0]).collect();
    assert_eq!((&heard[..100], heard[101]), (&[0.0; 100][..], 1.0));
}

#[test]
fn the_control_thread_outlives_a_panic() {
    let live = Live::new(settings());
    assert_eq!(live.bridge.inspect(|_| -> u8 { panic!("sprung") }), None);
    assert!(next_problem(&live.bridge).contains("(sprung)"));
    live.send("45040002 00000001");
    assert_eq!(live.ask(GET_MUTES)[4..8], [0, 0, 1, 0]);
}
