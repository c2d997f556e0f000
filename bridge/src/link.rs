//! The lock-free rings between the router and the engine.
//!
//! Jobs are done in order and never dropped: when their ring is full, the router waits.
//! The engine takes a job only when there is room for the note that answers it, so nothing that
//! owns memory is ever dropped on its side.

use std::sync::Arc;

use crossbeam_channel::Sender;
use haasbox_unit::device::{Packet, PortSettings};
use haasbox_unit::show::{ChaseJob, ProjectSnapshot};
use haasbox_unit::{
    Channel, Command, Control, Event, Handoff, Origin, Outcome, Request, Side, Snapshot, Time,
};
use rtrb::{Consumer, Producer, RingBuffer};

use crate::OpenShow;
use haasbox_media::station::Station;
use haasbox_protocol::Invalid;
use haasbox_unit::fault::Fault;

/// More than the burst of 1,500 commands that an AudioBox can buffer.
const JOBS: usize = 2048;
const NOTES: usize = 4096;
/// One for the engine to fill while another is on its way back.
const SPARE_SNAPSHOTS: usize = 2;

/// Work for the engine.
pub(crate) enum ToAudio {
    /// Answered by [`FromAudio::Outcome`]. A message that is no request still comes this way, so that
    /// it gets its time and its place in the log.
    Message(Option<Request>, Origin),
    /// Answered by [`FromAudio::Returned`].
    Handoff(Handoff),
    /// Answered by [`FromAudio::Outcome`], and then by [`FromAudio::Snapshot`].
    Snapshot,
    /// A unit whose state and show are to be taken on. Answered by [`FromAudio::Replaced`].
    Project(Box<Control>),
    /// Answered by [`FromAudio::Marked`].
    Mark(Box<Marking>),
    /// Not answered.
    Quiet(Command),
    /// Not answered.
    Probe(Side, Channel),
}

/// A bookmark on its way to be filled in, with the show that is open by then.
pub(crate) struct Marking {
    pub(crate) bookmark: ProjectSnapshot,
    pub(crate) show: Option<OpenShow>,
    pub(crate) reply: Sender<(ProjectSnapshot, Option<OpenShow>)>,
}

/// News from the engine.
pub(crate) enum FromAudio {
    Outcome(Time, Outcome),
    Returned(Handoff),
    Replaced(Box<Control>),
    Marked(Box<Marking>),
    /// A chase to be worked out, and sent back as a handoff.
    Chase(Box<ChaseJob>),
    /// The state after every note before this one.
    Snapshot(Box<Snapshot>),
    Event(Time, Event),
    /// A change that the very next message must see, and so cannot wait for a snapshot.
    Settings(PortSettings),
    /// A message from the host, which the engine has decoded and dealt with itself.
    HostMidi(Time, Packet, Result<Outcome, Invalid>),
    /// So many more events or host messages went unreported, for lack of room.
    Lost(u64),
    Fault(Fault),
}

pub(crate) struct RouterEnd {
    pub(crate) jobs: Producer<ToAudio>,
    pub(crate) notes: Consumer<FromAudio>,
    pub(crate) spares: Producer<Box<Snapshot>>,
    pub(crate) station: Arc<Station>,
}

pub(crate) struct EngineEnd {
    pub(crate) jobs: Consumer<ToAudio>,
    pub(crate) notes: Producer<FromAudio>,
    pub(crate) spares: Consumer<Box<Snapshot>>,
    pub(crate) station: Arc<Station>,
}

pub(crate) fn link() -> (RouterEnd, EngineEnd) {
    let (jobs_in, jobs_out) = RingBuffer::new(JOBS);
    let (notes_in, notes_out) = RingBuffer::new(NOTES);
    let (mut spares_in, spares_out) = RingBuffer::new(SPARE_SNAPSHOTS);
    while !spares_in.is_full() {
        let _ = spares_in.push(Box::default());
    }
    let station = Arc::<Station>::default();
    (
        RouterEnd { jobs: jobs_in, notes: notes_out, spares: spares_in, station: station.clone() },
        EngineEnd { jobs: jobs_out, notes: notes_in, spares: spares_out, station },
    )
}
