//! The live unit, whose audio thread waits for nothing and allocates nothing.

use std::path::Path;
use std::time::{Duration, Instant};

use assert_no_alloc::{assert_no_alloc, violation_count};
use haasbox_bridge::{Audio, Bridge, Pace, Report, Settings};
use haasbox_protocol::words;
use haasbox_unit::playback::Player;
use haasbox_unit::{Channel, Control, SampleRate, Time};

use crate::rig::*;

pub(crate) const BLOCK: usize = 256;

/// The first thing that `attempt` gives.
pub(crate) fn until<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(30);
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub(crate) struct Live {
    pub(crate) bridge: Bridge,
    pub(crate) audio: Audio,
}

/// One block of outputs 1 and 2, and channel 1's player and place as it began.
pub(crate) struct Heard {
    pub(crate) sound: [[f32; BLOCK]; 2],
    pub(crate) player: Option<Player>,
    place: Time,
}

impl Live {
    pub(crate) fn on(folder: &Path, pace: Pace) -> Self {
        let (bridge, audio) = Bridge::new(Control::default());
        bridge.reports();
        bridge.set_folder(folder);
        bridge.submit(words::parse("matrix diagonal").unwrap());
        bridge.activate(SampleRate::HZ_48000, pace);
        Self { bridge, audio }
    }

    /// The next block that the audio thread makes, with `commands` on its first frame.
    pub(crate) fn block(&mut self, commands: &[&str]) -> Heard {
        let commands: Vec<_> = commands.iter().map(|text| words::parse(text).unwrap()).collect();
        let heard = until(|| {
            assert_no_alloc(|| {
                let mut sound = [[0.0; BLOCK]; 2];
                let mut block = self.audio.block(&mut sound, BLOCK);
                if block.state().is_some() {
                    for command in &commands {
                        block.command(0, command);
                    }
                }
                let seen = block
                    .state()
                    .map(|state| (state.playback.player(Channel::FIRST).copied(), state.now));
                block.finish();
                let (player, now) = seen?;
                Some(Heard {
                    sound,
                    player,
                    place: player.map_or(Time::ZERO, |player| player.position(now)),
                })
            })
        });
        assert_eq!(violation_count(), 0);
        heard
    }

    /// Runs until output 1 is exactly the part of `sound` at which its player says it is.
    pub(crate) fn until_in_place(&mut self, sound: &[f32]) -> usize {
        until(|| {
            let heard = self.block(&[]);
            let place = SampleRate::HZ_48000.frames(heard.place) as usize;
            (sound.get(place..place + BLOCK) == Some(&heard.sound[0])).then_some(place)
        })
    }
}

#[test]
fn the_audio_thread_plays_loops_queues_and_records_without_allocating() {
    let sound = noise(1, 20_000);
    let rig = Rig::with(&[("a.wav", &[&sound, &sound])]);
    let mut live = Live::on(rig.path(), Pace::RealTime);
    live.block(&[
        "transport record",
        "playback 1 go A loop crossfade 0.01 s",
        "playback 1 queue a",
    ]);
    live.until_in_place(&sound);
    live.block(&["playback 1 stop looping", "playback 5 go nothing"]);
    until(|| live.block(&[]).player.is_none().then_some(()));
    live.block(&["transport stop", "playback all unload"]);
    let is_done = |report| matches!(report, Report::Notice(text) if text.starts_with("recorded"));
    until(|| live.bridge.reports().try_iter().any(is_done).then_some(()));
}

#[test]
fn the_backup_folder_takes_over_from_a_main_drive_that_goes_until_that_is_back() {
    let (disks, sound) = (tempfile::tempdir().unwrap(), noise(1, 20_000));
    let [main, unplugged, backups] =
        ["Tempest", "away", "spare"].map(|name| disks.path().join(name));
    put_wave(&main, "a.wav", &[&sound]);
    std::fs::create_dir(&backups).unwrap();
    let mut live = Live::on(&main, Pace::RealTime);
    let mut settings = Settings::default();
    (settings.udp_port, settings.osc_port, settings.midi_ports) = (0, 0, false);
    settings.backup_folder = Some(backups.clone());
    live.bridge.listen(settings);
    live.block(&["copy drive main"]);
    until(|| backups.join("Tempest/a.wav").exists().then_some(()));

    std::fs::rename(&main, &unplugged).unwrap();
    let says_so = |report: Report| report.to_string().contains("Tempest is used instead");
    until(|| live.bridge.reports().try_iter().any(says_so).then_some(()));
    live.block(&["playback 1 go a loop"]);
    live.until_in_place(&sound);

    let only_on_main = noise(2, 20_000);
    put_wave(&unplugged, "b.wav", &[&only_on_main]);
    std::fs::rename(&unplugged, &main).unwrap();
    live.block(&["playback 1 go b loop"]);
    live.until_in_place(&only_on_main);
}

#[cfg(unix)]
mod stalls {
    use super::*;

    /// Makes opening the file hang for as long as nobody writes to it.
    fn stall(path: &Path) {
        std::fs::remove_file(path).unwrap();
        assert!(std::process::Command::new("mkfifo").arg(path).status().unwrap().success());
    }

    fn release(path: &Path) {
        std::fs::OpenOptions::new().read(true).write(true).open(path).unwrap();
    }

    #[test]
    fn a_stalled_file_holds_up_no_other_and_is_reported() {
        let sound = noise(1, 48_000);
        let rig = Rig::with(&[("a.wav", &[&sound]), ("b.wav", &[&sound])]);
        // At this pace the folder is not looked at again, so the unit trusts the file.
        let mut live = Live::on(rig.path(), Pace::Offline);
        stall(&rig.path().join("b.wav"));
        live.block(&["playback 2 load b"]);
        live.audio.set_pace(Pace::RealTime);
        live.block(&["playback 2 go"]);
        live.block(&["playback 1 go a loop"]);
        until(|| (live.until_in_place(&sound) > 30_000).then_some(()));
        assert!(is_silent(&live.block(&[]).sound[1]));
        let says_so =
            |report: Report| report.to_string().contains("b.wav: the disk does not answer");
        until(|| live.bridge.reports().try_iter().any(says_so).then_some(()));
        release(&rig.path().join("b.wav"));
    }

    #[test]
    fn a_go_waits_a_quarter_of_a_second_at_most_for_the_disk() {
        let rig = Rig::with(&[("a.wav", &[&noise(1, 480_000)])]);
        let mut live = Live::on(rig.path(), Pace::Offline);
        stall(&rig.path().join("a.wav"));
        live.block(&["playback 1 load a"]);
        live.audio.set_pace(Pace::RealTime);
        live.block(&["playback 1 go"]);
        let waited = (0..100).take_while(|_| live.block(&[]).place == Time::ZERO).count();
        // A quarter of a second is 47 blocks, or fewer if the bridge thread has had to keep time.
        assert!(waited <= 47, "{waited}");
        release(&rig.path().join("a.wav"));
    }
}

#[test]
fn a_go_of_a_file_that_is_not_loaded_keeps_its_attack() {
    let sound = noise(1, 48_000);
    let rig = Rig::with(&[("a.wav", &[&sound, &sound])]);
    let mut live = Live::on(rig.path(), Pace::RealTime);
    // On a busy machine the disk may miss its quarter of a second, so there may be several tries.
    until(|| {
        live.block(&["playback all unload"]);
        for _ in 0..40 {
            live.block(&[]);
        }
        let mut heard = live.block(&["playback 1 go a"]).sound.map(Vec::from);
        until(|| {
            for (all, more) in heard.iter_mut().zip(live.block(&[]).sound) {
                all.extend(more);
            }
            heard[0].iter().position(|&sample| sample != 0.0).filter(|at| at + 99 < heard[0].len())
        });
        let start = heard[0].iter().position(|&sample| sample != 0.0)?;
        heard.iter().all(|channel| channel[start..start + 99] == sound[..99]).then_some(())
    });
}

#[test]
fn after_the_host_has_slept_a_track_is_where_it_would_have_been() {
    let sound = noise(1, 96_000);
    let rig = Rig::with(&[("a.wav", &[&sound])]);
    let mut live = Live::on(rig.path(), Pace::RealTime);
    live.block(&["playback 1 go a loop"]);
    let before = live.until_in_place(&sound);
    live.audio.pause();
    let place = |seen: &haasbox_unit::Snapshot| {
        let player = seen.state.playback.player(Channel::FIRST).unwrap();
        SampleRate::HZ_48000.frames(player.position(seen.state.now)) as usize
    };
    until(|| live.bridge.inspect(place).filter(|now| now.abs_diff(before) > 10_000));
    live.until_in_place(&sound);
}

#[test]
fn a_change_of_sample_rate_keeps_the_place() {
    let rig = Rig::with(&[("a.wav", &[&tone(100.0, 48_000, 48_000)])]);
    let mut live = Live::on(rig.path(), Pace::Offline);
    live.block(&["playback 1 go a"]);
    for _ in 1..75 {
        live.block(&[]);
    }
    live.bridge.activate(SampleRate::new(96_000).unwrap(), Pace::Offline);
    let heard = [(); 3].map(|()| live.block(&[]));
    assert_eq!(heard[0].place, Time::from_millis(400));
    let ideal = tone(100.0, 96_000, 38_400 + 3 * BLOCK);
    assert!(largest_difference(&heard[2].sound[0], &ideal[38_400 + 2 * BLOCK..]) < 1e-5);
}

#[test]
fn a_project_that_is_opened_has_its_files_loaded_where_they_were() {
    let sound = noise(1, 48_000);
    let rig = Rig::with(&[("a.wav", &[&sound])]);
    let mut live = Live::on(rig.path(), Pace::Offline);
    live.block(&["playback 1 go a"]);
    let mut reopened = Live::on(rig.path(), Pace::Offline);
    reopened.bridge.load(&live.bridge.save()).unwrap();
    assert!(is_silent(&reopened.block(&[]).sound[0]));
    assert_same(&reopened.block(&["playback 1 go"]).sound[0], &sound[BLOCK..2 * BLOCK]);
}
