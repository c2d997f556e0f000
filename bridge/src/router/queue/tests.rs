//! The order in which stops, slow work and other commands reach the ring.

use haasbox_protocol::words::{self, Words};
use haasbox_unit::Handoff;
use rtrb::Consumer;

use super::*;
use crate::link::link;

/// A queue, and the runner's end of its ring.
struct Rig(CommandQueue<()>, Consumer<ToAudio>);

impl Rig {
    fn new() -> Self {
        let (router, runner) = link();
        Self(CommandQueue::new(router.to_audio, router.early_stops, false), runner.to_audio)
    }

    fn say(&mut self, lines: &[&str]) {
        for line in lines {
            self.0.push_message(Some(words::parse(line).unwrap().into()), Origin::Local, ());
        }
    }

    fn outlast_patience(&mut self) {
        for work in &mut self.0.work {
            work.holds_until = work.holds_until.map(|_| Instant::now());
        }
        self.0.lose_patience();
    }

    fn finish(&mut self, id: WorkId) {
        self.0.end_work(id, vec![ToAudio::Handoff(Handoff::Chase(None))]);
    }

    /// What has reached the ring since this was last asked.
    fn sent(&mut self) -> Vec<String> {
        let name = |item| match item {
            ToAudio::Message(Some(request), _) | ToAudio::Stop(Stop { request, .. }) => {
                Words(&request.command).to_string()
            }
            ToAudio::Fence => "fence".into(),
            _ => "result".into(),
        };
        std::iter::from_fn(|| self.1.pop().ok()).map(name).collect()
    }
}

#[test]
fn every_stop_goes_ahead_of_slow_work_and_again_after_what_waited_for_it() {
    let stops = [
        "all off",
        "stop all",
        "pause",
        "cancel 3",
        "stop ramps",
        "playback 1 pause",
        "playback all unload",
        "transport stop",
        "clock stop",
        "show clock stop",
    ];
    for stop in stops {
        let datagram = format!("do {stop}");
        assert!(haasbox_protocol::service::CONTROL.split(datagram.as_bytes())[0].may_stop());
        let mut rig = Rig::new();
        let load = rig.0.begin_work(WorkKind::Load);
        rig.say(&["go", stop, "restore"]);
        assert_eq!(rig.sent(), [stop]);
        rig.finish(load);
        assert_eq!(rig.sent(), ["result", "go", stop, "restore"]);
    }
}

#[test]
fn timecode_is_never_held() {
    let mut rig = Rig::new();
    rig.0.begin_work(WorkKind::Chase);
    let frame = haasbox_unit::clock::ClockCommand::QuarterFrame(0);
    rig.say(&["go"]);
    rig.0.push_message(Some(frame.into()), Origin::Local, ());
    assert_eq!(rig.sent(), [Words(&frame.into()).to_string()]);
}

#[test]
fn a_result_that_comes_late_is_followed_by_the_stop_unless_the_operator_has_carried_on() {
    for (since, after) in
        [("input 1 mute on", &["result", "playback 1 pause"][..]), ("playback 1 go", &["result"])]
    {
        let mut rig = Rig::new();
        let chase = rig.0.begin_work(WorkKind::Chase);
        rig.say(&["playback 1 pause", since]);
        rig.outlast_patience();
        assert_eq!(rig.sent().len(), 3);
        rig.finish(chase);
        assert_eq!(rig.sent(), after);
    }
}

#[test]
fn a_long_chase_holds_up_a_newer_one_or_a_show_only_until_its_patience_ends() {
    for newer in ["chase 2", "open show 2"] {
        let mut rig = Rig::new();
        rig.0.begin_work(WorkKind::Chase);
        rig.say(&["go", newer, "go 7"]);
        assert!(rig.sent().is_empty());
        rig.outlast_patience();
        assert_eq!(rig.sent(), ["go", newer, "fence"]);
    }
    let mut rig = Rig::new();
    rig.0.begin_work(WorkKind::Chase);
    rig.0.push_load(Load { work: Box::new(|_| {}), done: None });
    assert!(rig.0.next_load().is_none());
    rig.outlast_patience();
    assert!(rig.0.next_load().is_some());
}
