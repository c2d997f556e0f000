//! A show and a project of format 1, which every later version must open whole.

use haasbox_bridge::{Bridge, LoadError};
use haasbox_protocol::words;
use haasbox_show::{Named, ShowFile};
use haasbox_unit::clock::ClockSource;
use haasbox_unit::show::{CueNumber, Follow};
use haasbox_unit::{Channel, Command, Control, Decibels, Side, Time};

const SHOW: &str = include_str!("format-1/show.toml");
const PROJECT: &str = include_str!("format-1/project.txt");

#[test]
fn a_show_of_format_1_opens_with_its_meaning() {
    let ShowFile { show, names, flaws, .. } = ShowFile::parse(SHOW.into()).unwrap();
    assert_eq!((&*show.name, flaws), ("The Tempest", vec![]));
    assert_eq!((names.len(), &*names[&Named::Output(7)]), (9, "Balcony"));
    assert_eq!((show.rig.len(), show.setup.unwrap().len(), show.macros.len()), (3, 2, 1));

    let cave = &show.images[0].image;
    assert_eq!(cave.levels[..3], [Decibels(0.0), Decibels(-6.5), Decibels::OFF]);
    assert_eq!(
        (cave.delays[1].time(), cave.sends[1]),
        (Time::from_seconds(0.0125), Decibels(-9.0))
    );
    assert_eq!(show.images[1].subspaces.iter().count(), 2);
    let lists = show.lists.iter().map(|list| (list.open, list.source, list.slave, list.chase));
    assert!(lists.eq([
        (true, None, false, None),
        (true, Some(ClockSource::Mtc), true, Some(true)),
        (false, Some(ClockSource::Host), false, Some(false)),
        (false, Some(ClockSource::Generator), false, None),
    ]));

    let [storm, follower, understudy, curtain] = &show.cues[..] else { panic!("cues are missing") };
    assert!(
        storm.actions.iter().map(|action| action.at.millis()).eq([0, 0, 1500, 250, 0, 0, 0, 0])
    );
    assert!(storm.actions.iter().all(|action| action.request.is_some()));
    assert_eq!(storm.timecode.unwrap().time().millis(), 3_610_960);
    assert_eq!((storm.follow, storm.off.as_ref().map(Vec::len)), (Some(Follow::AtEnd), Some(1)));
    assert_eq!(Some(follower.number), CueNumber::parse("1.10"));
    assert_eq!(follower.follow, Some(Follow::After(Time::from_millis(2500))));
    assert_eq!(follower.usually_after, Some(Time::from_millis(40_000)));
    assert_eq!([follower.note, follower.program].map(|trigger| trigger.unwrap().number), [60, 4]);
    // Drop frame: 00:01:00;02 is frame 1800, at 30000 frames in 1001 s.
    assert_eq!(understudy.timecode.unwrap().time().millis(), 60_060);
    assert_eq!((understudy.path.get(), understudy.show_clock.unwrap().millis()), (2047, 90_000));
    assert_eq!(curtain.time_of_day.unwrap().millis(), 19 * 3_600_000 + 30 * 60_000);
}

/// The commands in a project, so that a later version is free to spell them in another way.
fn commands(project: &str) -> Vec<Command> {
    let lines = project.lines().skip(1).map(|line| line.trim_start_matches("@then "));
    let lines = lines.filter(|line| !line.starts_with('@') && *line != "end");
    lines.map(|line| words::parse(line).unwrap()).collect()
}

#[test]
fn a_project_of_format_1_opens_without_its_files_and_loses_nothing() -> Result<(), LoadError> {
    let (bridge, _audio) = Bridge::new(Control::default());
    bridge.reports();
    bridge.load(PROJECT)?;
    assert!(bridge.show().unwrap().file.text().lines().eq(SHOW.lines()));
    let [nine, ten] = [9, 10].map(|number| Channel::numbered(number).unwrap());
    let seen = bridge.inspect(move |seen| {
        let (mixer, now) = (&seen.state.mixer, seen.state.now);
        let standby = seen.state.show.lists.iter().flatten().map(|list| list.standby).collect();
        let delay = mixer.crosspoint(nine, ten).delay.at(now).time();
        (mixer.strip_gain(Side::Input, nine, now).0, delay, standby)
    });
    let (gain, delay, standby): (f32, _, Vec<_>) = seen.unwrap();
    assert!((gain - 10_f32.powf(-7.5 / 20.0)).abs() < 1e-6);
    assert_eq!(delay, Time::from_seconds(0.0125));
    assert_eq!(standby, ["1.10", "9"].map(CueNumber::parse));

    let saved = bridge.save();
    let kept = commands(&saved);
    let lost = commands(PROJECT).into_iter().filter(|command| !kept.contains(command));
    let lost: Vec<_> = lost.map(|command| words::Words(&command).to_string()).collect();
    assert!(lost.is_empty(), "{lost:#?} are not in:\n{saved}");
    Ok(())
}
