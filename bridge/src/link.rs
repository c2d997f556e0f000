//! The lock-free rings between the router and the unit's runner.
//!
//! Items are carried out in order and never dropped: when their ring is full, the router keeps
//! them. The runner takes an item only when there is room for its reply, so nothing that owns
//! memory is ever dropped on the audio thread.

use std::sync::Arc;

use haasbox_media::DiskShared;
use haasbox_protocol::Invalid;
use haasbox_unit::device::{Packet, PortSettings};
use haasbox_unit::fault::Fault;
use haasbox_unit::show::{ChaseJob, ProjectSnapshot};
use haasbox_unit::value::{Provenance, Values};
use haasbox_unit::{
    Channel, Command, Control, Event, Handoff, Origin, Outcome, Request, Side, Snapshot, Time,
};
use rtrb::{Consumer, Producer, RingBuffer};

/// More than the burst of 1,500 commands that an AudioBox can buffer.
const TO_AUDIO: usize = 2048;
const FROM_AUDIO: usize = 4096;
/// How many stops can be ahead of their places in the order at once.
pub(crate) const EARLY_STOPS: usize = 64;
/// One for the runner to fill while another is on its way back.
const SPARE_SNAPSHOTS: usize = 2;

/// The unit's state, and where its values have come from.
pub(crate) type SnapshotBuffers = (Box<Snapshot>, Box<Provenance>);

/// Work for the runner.
pub(crate) enum ToAudio {
    /// Answered by [`FromAudio::Outcome`]. A message that is no request still comes this way, so that
    /// it gets its time and its place in the log.
    Message(Option<Request>, Origin),
    /// A stop, in its place in the order. Answered by [`FromAudio::Outcome`].
    Stop(Stop),
    /// Answered by [`FromAudio::Outcome`], after all that the earlier items have led to.
    Fence,
    /// Answered by [`FromAudio::Returned`].
    Handoff(Handoff),
    /// Answered by [`FromAudio::Outcome`], and then by [`FromAudio::Snapshot`].
    Snapshot,
    /// A unit whose state and show are to be taken on. Answered by [`FromAudio::Replaced`].
    Project(Box<Control>),
    /// Room for what a project keeps. Answered by [`FromAudio::Captured`].
    Capture(Box<ProjectSnapshot>),
    /// Some values, and where they are to count as coming from. Answered by [`FromAudio::ProvenanceSet`].
    Provenance(Box<(Values, Provenance)>),
    /// Not answered.
    Quiet(Command),
    /// Not answered.
    Probe(Side, Channel),
}

/// A command that stops something.
#[derive(Clone)]
pub(crate) struct Stop {
    /// Pairs the stop with its early copy, if it has one.
    pub(crate) id: Option<u64>,
    pub(crate) request: Request,
    pub(crate) origin: Origin,
}

/// What the runner has to tell the router.
pub(crate) enum FromAudio {
    Outcome(Time, Outcome),
    Returned(Handoff),
    Replaced(Box<Control>),
    Captured(Box<ProjectSnapshot>),
    ProvenanceSet(Box<(Values, Provenance)>),
    /// A chase to be worked out, and sent back as a handoff.
    Chase(Box<ChaseJob>),
    /// The state after everything that was told before it.
    Snapshot(SnapshotBuffers),
    Event(Time, Event),
    /// A change that the very next message must see, and so cannot wait for a snapshot.
    Settings(PortSettings),
    /// A message from the host, which the runner has decoded and dealt with itself.
    HostMidi(Time, Packet, Result<Outcome, Invalid>),
    /// So many more events or host messages went unreported, for lack of room.
    Lost(u64),
    Fault(Fault),
}

pub(crate) struct RouterEnd {
    pub(crate) to_audio: Producer<ToAudio>,
    /// A copy of each stop, which acts if the runner cannot reach the stop itself in time.
    pub(crate) early_stops: Producer<Stop>,
    pub(crate) from_audio: Consumer<FromAudio>,
    pub(crate) spares: Producer<SnapshotBuffers>,
    pub(crate) disk: Arc<DiskShared>,
}

pub(crate) struct RunnerEnd {
    pub(crate) to_audio: Consumer<ToAudio>,
    pub(crate) early_stops: Consumer<Stop>,
    pub(crate) from_audio: Producer<FromAudio>,
    pub(crate) spares: Consumer<SnapshotBuffers>,
    pub(crate) disk: Arc<DiskShared>,
}

pub(crate) fn link() -> (RouterEnd, RunnerEnd) {
    let (to_audio, early_stops) = (RingBuffer::new(TO_AUDIO), RingBuffer::new(EARLY_STOPS));
    let (from_audio, mut spares) = (RingBuffer::new(FROM_AUDIO), RingBuffer::new(SPARE_SNAPSHOTS));
    while !spares.0.is_full() {
        let _ = spares.0.push(SnapshotBuffers::default());
    }
    let disk = Arc::<DiskShared>::default();
    let router = RouterEnd {
        to_audio: to_audio.0,
        early_stops: early_stops.0,
        from_audio: from_audio.1,
        spares: spares.0,
        disk: Arc::clone(&disk),
    };
    let runner = RunnerEnd {
        to_audio: to_audio.1,
        early_stops: early_stops.1,
        from_audio: from_audio.0,
        spares: spares.1,
        disk,
    };
    (router, runner)
}
