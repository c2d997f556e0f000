//! A unit with a show open. Everything that the audio thread would do is checked not to allocate.

use std::sync::Arc;

use assert_no_alloc::{assert_no_alloc, violation_count};
use haasbox_protocol::script::Payload;
use haasbox_protocol::words::Words;
use haasbox_protocol::{Wire, midi};
use haasbox_show::ShowFile;
use haasbox_unit::playback::{AudioInfo, Directory, Entry, Listing};
use haasbox_unit::show::{PreparedShow, ShowEvent};
use haasbox_unit::*;

pub(crate) struct Rig {
    pub(crate) control: Control,
    pub(crate) events: Vec<(Time, Event)>,
}

#[track_caller]
pub(crate) fn in_real_time<T>(work: impl FnOnce() -> T) -> T {
    let before = violation_count();
    let result = assert_no_alloc(work);
    assert_eq!(violation_count(), before, "the audio thread allocated or freed");
    result
}

pub(crate) fn parse(toml: &str) -> ShowFile {
    ShowFile::parse(format!("format = 1\n{toml}")).unwrap()
}

impl Rig {
    /// Its disk has `rain.wav`, which lasts 20 s.
    pub(crate) fn new(toml: &str) -> Self {
        let mut rig = Self { control: Control::default(), events: Vec::new() };
        let rate = SampleRate::HZ_48000;
        let contents = AudioInfo { id: 1, revision: 1, channels: 1, rate, frames: 20 * 48_000 };
        let name = "rain.wav".into();
        let rain = Entry { number: 1, name, present: true, bytes: 0, modified: 0, contents };
        let directory = Directory { audio: Listing::new(vec![rain]), ..Directory::default() };
        rig.receive(Handoff::Directory(Arc::new(directory)));
        rig.receive(Handoff::Show(Some(PreparedShow::new(parse(toml).show, 1, None))));
        rig
    }

    pub(crate) fn receive(&mut self, handoff: Handoff) {
        drop(in_real_time(|| self.control.receive(handoff)));
        self.collect();
    }

    /// Takes words or one MIDI message, and leaves any chase that follows waiting.
    pub(crate) fn ask(&mut self, payload: &str) -> Outcome {
        let (request, origin) = match payload.parse().unwrap() {
            Payload::Do(command) => (Request::from(*command), Origin::Local),
            Payload::Raw(Wire::Midi(port), bytes) => {
                (midi::decode(&bytes).unwrap().unwrap(), Origin::Midi(port))
            }
            Payload::Raw(..) => panic!("only MIDI is decoded here"),
        };
        let outcome = in_real_time(|| self.control.request(&request, origin));
        self.collect();
        outcome
    }

    /// Each of `payloads`, between semicolons, must be applied.
    #[track_caller]
    pub(crate) fn say(&mut self, payloads: &str) -> &mut Self {
        for payload in payloads.split(';') {
            assert_eq!(self.ask(payload), Outcome::Applied, "{payload}");
            self.chase(0.0);
        }
        self
    }

    /// Works out the chase that is waiting, as a thread that takes so many seconds would.
    pub(crate) fn chase(&mut self, seconds: f64) {
        if let Some(mut job) = in_real_time(|| self.control.take_chase_job()) {
            job.run();
            self.wait(seconds).receive(Handoff::Chase(Some(job)));
        }
    }

    pub(crate) fn wait(&mut self, seconds: f64) -> &mut Self {
        self.until(self.state().now + Time::from_seconds(seconds))
    }

    pub(crate) fn until(&mut self, time: Time) -> &mut Self {
        in_real_time(|| self.control.advance_to(time));
        self.collect();
        self
    }

    fn collect(&mut self) {
        self.events.extend(std::iter::from_fn(|| self.control.next_event()));
    }

    pub(crate) fn state(&self) -> &State {
        self.control.state()
    }

    /// The cues that have gone since this was last asked, and when, in seconds.
    pub(crate) fn timed(&mut self) -> Vec<(String, f64)> {
        let fired = self.events.drain(..).filter_map(|event| match event {
            (time, Event::Show(ShowEvent::CueFired(cue, _))) => {
                Some((cue.to_string(), time.seconds()))
            }
            _ => None,
        });
        fired.collect()
    }

    /// The same as text, to the millisecond: `1@0 2@1.5`.
    pub(crate) fn fired(&mut self) -> String {
        let text =
            |(cue, seconds): (String, f64)| format!("{cue}@{}", (seconds * 1e3).round() / 1e3);
        self.timed().into_iter().map(text).collect::<Vec<_>>().join(" ")
    }

    /// The MIDI that has been sent since this was last asked.
    pub(crate) fn sent(&mut self) -> Vec<(Time, MidiPort, Vec<u8>)> {
        let sent = self.events.drain(..).filter_map(|event| match event {
            (time, Event::SendMidi(port, bytes)) => Some((time, port, bytes.to_vec())),
            _ => None,
        });
        sent.collect()
    }

    /// Each open list's standby, or a dash.
    pub(crate) fn standby(&self) -> String {
        let lists = self.state().show.lists.into_iter().flatten();
        let cues = lists.map(|list| list.standby.map_or("-".into(), |cue| cue.to_string()));
        cues.collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    pub(crate) fn assert_input(&self, input: usize, expected: f32) {
        let gain = self.state().mixer.strip_gain(Side::Input, n(input), self.state().now).0;
        assert!((gain - expected).abs() < 1e-4, "input {input} is at {gain}, not {expected}");
    }
}

pub(crate) fn n<const N: usize>(number: usize) -> Index<N> {
    Index::numbered(number).unwrap()
}

/// Cues that do nothing.
pub(crate) fn cues(numbers: &str, keys: &str) -> String {
    numbers.split(' ').map(|number| format!("[[cue]]\nnumber = '{number}'\n{keys}\n")).collect()
}

/// Compares the text that would save two states, to the precision with which a cue is captured.
#[track_caller]
pub(crate) fn assert_sound_alike(found: &State, expected: &State, case: &str) {
    let is_near = |one: &str, other: &str| match (one.parse::<f64>(), other.parse::<f64>()) {
        (Ok(one), Ok(other)) => (one - other).abs() < 0.011,
        _ => one == other,
    };
    let [found, expected] = [found, expected].map(|state| {
        let lines = state.commands().into_iter().map(|command| Words(&command).to_string());
        lines.map(|line| spelt_out(&line)).collect::<Vec<_>>()
    });
    let only_in = |one: &[Vec<String>], other: &[Vec<String>]| -> Vec<String> {
        let is_alike = |one: &Vec<String>, other: &Vec<String>| {
            one.len() == other.len()
                && one.iter().zip(other).all(|(one, other)| is_near(one, other))
        };
        let unmatched = one.iter().filter(|line| !other.iter().any(|other| is_alike(line, other)));
        unmatched.map(|line| line.join(" ")).collect()
    };
    let (extra, missing) = (only_in(&found, &expected), only_in(&expected, &found));
    assert!(extra.is_empty() && missing.is_empty(), "{case}\nfound {extra:#?}\nnot {missing:#?}");
}

/// The words of a line, with `3x 0` as `0 0 0`.
fn spelt_out(line: &str) -> Vec<String> {
    let (mut words, mut count) = (Vec::new(), 1);
    for word in line.split(' ') {
        match word.strip_suffix('x').and_then(|count| count.parse().ok()) {
            Some(repeats) => count = repeats,
            None => words.extend(vec![word.to_owned(); std::mem::replace(&mut count, 1)]),
        }
    }
    words
}
