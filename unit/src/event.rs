//! What the unit has to tell the world.

use std::collections::VecDeque;
use std::net::SocketAddrV4;

use crate::device::{Drive, Packet};
use crate::image::PanspacePoint;
use crate::playback::PlaybackFault;
use crate::reverb::Recall;
use crate::show::ShowEvent;
use crate::{Channel, MidiPort, Origin, Query, Receipt, Time};

/// Something for whoever holds the unit to pass on or carry out.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// This sender wants an answer.
    Asked(Origin, Query),
    /// The fade that this sender asked about has ended.
    Completed(Origin, Receipt),
    /// Send these bytes on a MIDI port.
    SendMidi(MidiPort, Packet),
    /// Send these bytes as a datagram, if the user allows the destination.
    SendUdp(SocketAddrV4, Packet),
    /// An input was moved on the plan of the stage.
    Placed(Channel, PanspacePoint),
    /// A cue recalled a reverb preset, which connected software wants to know.
    ReverbRecalled(Recall),
    /// Something has happened in the show.
    Show(ShowEvent),
    /// A playback channel is silent where it should not be.
    Playback(PlaybackFault),
    /// Bring the other drive up to date from this one.
    CopyDrive(Drive),
    /// Set the message counts to zero.
    ClearStatistics,
    /// The device settings have changed, and with them perhaps how the ports are to behave.
    SettingsChanged,
}

/// Events that wait to be collected. When the queue is full, further events are counted and lost.
pub(crate) struct EventQueue {
    waiting: VecDeque<(Time, Event)>,
    lost: u64,
}

impl EventQueue {
    const CAPACITY: usize = 2048;

    pub(crate) fn new() -> Self {
        Self { waiting: VecDeque::with_capacity(Self::CAPACITY), lost: 0 }
    }

    pub(crate) fn push(&mut self, now: Time, event: Event) {
        if self.waiting.len() < Self::CAPACITY {
            self.waiting.push_back((now, event));
        } else {
            self.lost += 1;
        }
    }

    pub(crate) fn pop(&mut self) -> Option<(Time, Event)> {
        self.waiting.pop_front()
    }

    pub(crate) fn lost(&self) -> u64 {
        self.lost
    }
}
