//! Where the stems and the cues lie on the host's timeline.

use std::collections::BTreeSet;

use haasbox_show::{CueKey, EditableShow, Named};
use haasbox_unit::Time;
use haasbox_unit::clock::{ClockSource, FrameRate, Timecode};
use haasbox_unit::show::{CueList, ListNumber};

use crate::names;
use crate::note::Notes;

const HOUR: Time = Time::from_millis(3_600_000);
/// The rate at which the unit counts the host's playhead, for a list that states none.
const USUAL_RATE: FrameRate = FrameRate::Fps30;

/// The place of a cue that has a timecode.
pub(crate) struct Marker {
    pub(crate) time: Time,
    pub(crate) name: String,
}

pub(crate) struct Timeline {
    /// Where the stems begin.
    pub(crate) start: Time,
    /// Where the last stem ends, or the last marker is.
    pub(crate) end: Time,
    /// The markers, in order of time.
    pub(crate) markers: Vec<Marker>,
    /// The lists that have markers, and do not follow the host's playhead yet.
    pub(crate) lists_to_follow: BTreeSet<ListNumber>,
}

impl Timeline {
    /// `length` is that of the longest stem.
    pub(crate) fn new(show: &EditableShow, length: Time, notes: &mut Notes) -> Self {
        let file = show.file();
        let (mut markers, mut lists_to_follow) = (Vec::new(), BTreeSet::new());
        for &(key, place) in show.cues() {
            let cue = &file.show.cues[place];
            let list = file.show.lists.iter().find(|list| list.number == cue.list);
            let list = list.copied().unwrap_or(CueList::new(cue.list));
            if let Some(timecode) = cue.timecode {
                let time = timecode.at(list.rate.unwrap_or(USUAL_RATE)).time();
                markers.push(Marker { time, name: marker_name(show, key) });
                if list.source != Some(ClockSource::Host) {
                    lists_to_follow.insert(list.number);
                }
            } else if cue.show_clock.or(cue.time_of_day).is_some() {
                notes.tell(format!("There is no marker for {key}, whose time is not a timecode"));
            }
        }
        markers.sort_by_key(|marker| marker.time);

        let mut start = Time::ZERO;
        // Timecode often counts from 01:00:00:00, where stems at zero would have ended long before.
        if let Some(first) = markers.first().filter(|first| first.time >= length) {
            start = Time::from_ticks(first.time.ticks() / HOUR.ticks() * HOUR.ticks());
            if start > Time::ZERO {
                let timecode = Timecode::from_time(start, USUAL_RATE);
                notes.tell(format!("The tracks begin at {timecode}, the first timed cue's hour"));
            }
            if length > Time::ZERO && first.time >= start + length {
                notes.warn("the stems end before the first timed cue; move them to their place");
            }
        }
        let end = markers.last().map_or(start, |last| last.time).max(start + length);
        Self { start, end, markers, lists_to_follow }
    }

    /// The timecode at which the stems begin.
    pub(crate) fn start_code(&self) -> Timecode {
        Timecode::from_time(self.start, USUAL_RATE)
    }
}

fn marker_name(show: &EditableShow, key: CueKey) -> String {
    let cue = key.to_string().replacen("cue", "Cue", 1);
    match show.file().names.get(&Named::Cue(key)) {
        Some(name) => names::printable(&format!("{cue}: {name}")),
        None => cue,
    }
}
