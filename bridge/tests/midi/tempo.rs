//! The timing clock, and reverb pre-delays that follow it.

use crate::rig::{Rig, n};

fn clocks(rig: &mut Rig, count: usize, gap: impl Fn(usize) -> f64) {
    for clock in 0..count {
        rig.apply("F8");
        rig.wait(gap(clock));
    }
}

fn pre_delay(rig: &Rig, engine: usize) -> u64 {
    rig.state().reverbs.engine(n(engine)).network.pre_delay.millis()
}

#[test]
fn a_pre_delay_follows_the_tempo_until_it_is_let_go() {
    let mut rig = Rig::new();
    rig.say("reverb 2 tempo sync 0.25");
    clocks(&mut rig, 25, |_| 0.5 / 24.0);
    assert_eq!([pre_delay(&rig, 1), pre_delay(&rig, 2)], [0, 125]);
    clocks(&mut rig, 72, |_| 0.4 / 24.0);
    assert_eq!(pre_delay(&rig, 2), 100);
    rig.say("reverb 2 tempo sync off");
    clocks(&mut rig, 48, |_| 0.3 / 24.0);
    assert_eq!(pre_delay(&rig, 2), 100);
}

#[test]
fn the_tempo_holds_over_a_gap_in_the_clock() {
    let mut rig = Rig::new();
    clocks(&mut rig, 40, |_| 0.5 / 24.0);
    rig.wait(0.5);
    clocks(&mut rig, 20, |_| 0.5 / 24.0);
    rig.say("reverb 1 tempo sync 1");
    assert_eq!(pre_delay(&rig, 1), 500);
}

#[test]
fn clocks_that_are_only_timed_to_the_audio_block_still_give_the_tempo() {
    let block = 512.0 / 48_000.0;
    let heard_at = |clock: usize| (clock as f64 * 0.5 / 24.0 / block).ceil() * block;
    let mut rig = Rig::new();
    rig.say("reverb 1 tempo sync 1");
    clocks(&mut rig, 24 * 10 + 1, |clock| heard_at(clock + 1) - heard_at(clock));
    assert!(pre_delay(&rig, 1).abs_diff(500) <= 2, "{} ms", pre_delay(&rig, 1));
}
