//! The table of who is there, what each Source asks for, and what it has been given.

use std::fmt;
use std::num::NonZeroU64;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU32, AtomicU64};

use haasbox_unit::{Channel, Channels};

use crate::cells::{Flag, Name};
use crate::plan::SharedPlan;

/// There is room for two full projects.
pub(crate) const SOURCES: usize = 128;
pub(crate) const MATRICES: usize = 32;

/// What a matrix is known by from one session to the next. Projects hold it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity(NonZeroU64);

impl Identity {
    /// The identity of a new matrix.
    pub fn random() -> Self {
        Self(NonZeroU64::new(fastrand::u64(..)).unwrap_or(NonZeroU64::MIN))
    }

    /// Reads an identity as it is displayed: sixteen hexadecimal digits.
    pub fn parse(text: &str) -> Option<Self> {
        NonZeroU64::new(u64::from_str_radix(text, 16).ok()?).map(Self)
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

/// What a Source's parameters ask for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Request {
    /// The input, or `None` for any that is free.
    pub input: Option<Channel>,
    /// Whether it needs the next input too.
    pub is_stereo: bool,
}

/// The one input, or the two, that a Source feeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inputs {
    /// The mono input, or the left one.
    pub first: Channel,
    /// The right input of a stereo Source.
    pub second: Option<Channel>,
}

impl Inputs {
    /// The inputs from `first` on. There are none for a pair that would begin on the last input.
    pub(crate) fn new(first: Channel, is_stereo: bool) -> Option<Self> {
        let second = if is_stereo { Some(Channel::new(first.index() + 1)?) } else { None };
        Some(Self { first, second })
    }

    /// Both of them.
    pub fn channels(self) -> Channels {
        [self.first].into_iter().chain(self.second).collect()
    }
}

impl fmt::Display for Inputs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.second {
            Some(second) => write!(f, "inputs {} and {second}", self.first),
            None => write!(f, "input {}", self.first),
        }
    }
}

/// The matrix and the input that a Source has fed. Its project holds them, so that it finds the
/// same again in whatever order the host loads its plugins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub struct Pairing {
    pub matrix: Option<Identity>,
    pub input: Option<Channel>,
}

/// Tells one running plugin from every other. A later one has a higher number, and none has 0.
pub(crate) type Serial = u32;

/// What a Source has been given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Grant {
    pub(crate) matrix: Option<Serial>,
    /// `None` if its matrix has no room for it.
    pub(crate) inputs: Option<Inputs>,
}

#[repr(C)]
pub(crate) struct Registry {
    pub(crate) last_serial: AtomicU32,
    /// Whether something has changed since inputs were last assigned.
    pub(crate) is_stale: Flag,
    /// The plugin that is assigning inputs now, or 0. Nobody waits for it.
    pub(crate) assigner: AtomicU32,
    /// How many times inputs have been assigned.
    pub(crate) revision: AtomicU32,
    pub(crate) matrices: [MatrixEntry; MATRICES],
    pub(crate) sources: [SourceEntry; SOURCES],
}

impl Registry {
    pub(crate) fn live_matrices(&self) -> impl Iterator<Item = &MatrixEntry> + Clone {
        self.matrices.iter().filter(|matrix| matrix.member.is_alive())
    }

    /// The Sources that are running, each with the number of its stream.
    pub(crate) fn live_sources(&self) -> impl Iterator<Item = (usize, &SourceEntry)> + Clone {
        self.sources.iter().enumerate().filter(|(_, source)| source.member.is_alive())
    }

    /// The running matrix that a Source is paired with.
    pub(crate) fn matrix_of(&self, source: &SourceEntry) -> Option<&MatrixEntry> {
        let serial = source.grant().matrix?;
        self.live_matrices().find(|matrix| matrix.member.serial() == serial)
    }
}

/// What the entries of both kinds of plugin have.
#[repr(C)]
pub(crate) struct Member {
    /// 0 while the entry is vacant.
    pub(crate) serial: AtomicU32,
    /// Whether its process ended without leaving. The entry stays, so that the user can be told.
    pub(crate) has_died: Flag,
    pub(crate) process: AtomicU32,
    /// The sample rate, or 0 while the host has the plugin switched off.
    pub(crate) hertz: AtomicU32,
    /// A Source's track, or a matrix's show.
    pub(crate) name: Name,
}

impl Member {
    pub(crate) fn serial(&self) -> Serial {
        self.serial.load(SeqCst)
    }

    pub(crate) fn hertz(&self) -> u32 {
        self.hertz.load(SeqCst)
    }

    pub(crate) fn is_alive(&self) -> bool {
        self.serial() != 0 && !self.has_died.get()
    }

    pub(crate) fn is_dead(&self) -> bool {
        self.serial() != 0 && self.has_died.get()
    }

    /// Frees the entry of a dead plugin, unless a new one has taken it meanwhile.
    pub(crate) fn forget_if_dead(&self) {
        let serial = self.serial();
        if self.has_died.get() {
            let _ = self.serial.compare_exchange(serial, 0, SeqCst, SeqCst);
        }
    }
}

#[repr(C)]
pub(crate) struct MatrixEntry {
    pub(crate) member: Member,
    pub(crate) identity: IdentityCell,
    /// Whether it was inserted, and not loaded from a project, and has yet to be played.
    pub(crate) is_new: Flag,
    /// Set by a Source's window at each frame, and cleared as the matrix writes its plan.
    pub(crate) is_plan_wanted: Flag,
    pub(crate) plan: SharedPlan,
}

#[repr(C)]
pub(crate) struct SourceEntry {
    pub(crate) member: Member,
    request: AtomicU32,
    grant: AtomicU64,
    /// The matrix that it belongs to, running or not.
    pub(crate) home: IdentityCell,
    usual_input: AtomicU32,
    /// Whether it has been in use on its matrix, or was given to that by the user. From then on no
    /// newcomer moves it.
    pub(crate) is_settled: Flag,
    /// The latest serial at the moment when its matrix left, or 0.
    pub(crate) orphaned_at: AtomicU32,
    /// Whether the process of its last matrix has died.
    pub(crate) has_lost_matrix: Flag,
    /// How many of its blocks have come too late since the transport last started.
    pub(crate) late_blocks: AtomicU32,
}

const STEREO: u32 = 1 << 8;

impl SourceEntry {
    pub(crate) fn request(&self) -> Request {
        unpack(self.request.load(SeqCst))
    }

    pub(crate) fn set_request(&self, request: Request) {
        self.request.store(pack(request), SeqCst);
    }

    pub(crate) fn grant(&self) -> Grant {
        let bits = self.grant.load(SeqCst);
        let Request { input, is_stereo } = unpack(bits as u32);
        Grant {
            matrix: Some((bits >> 32) as Serial).filter(|&serial| serial != 0),
            inputs: input.and_then(|first| Inputs::new(first, is_stereo)),
        }
    }

    pub(crate) fn set_grant(&self, Grant { matrix, inputs }: Grant) {
        let is_stereo = inputs.is_some_and(|inputs| inputs.second.is_some());
        let inputs = pack(Request { input: inputs.map(|inputs| inputs.first), is_stereo });
        self.grant.store(u64::from(matrix.unwrap_or(0)) << 32 | u64::from(inputs), SeqCst);
    }

    /// The input that it had when its project was saved, or else the first that it was given.
    pub(crate) fn usual_input(&self) -> Option<Channel> {
        unpack(self.usual_input.load(SeqCst)).input
    }

    pub(crate) fn set_usual_input(&self, input: Option<Channel>) {
        self.usual_input.store(pack(Request { input, is_stereo: false }), SeqCst);
    }
}

fn pack(Request { input, is_stereo }: Request) -> u32 {
    input.map_or(0, |input| input.index() as u32 + 1) | if is_stereo { STEREO } else { 0 }
}

fn unpack(bits: u32) -> Request {
    Request { input: Channel::numbered(bits as u8), is_stereo: bits & STEREO != 0 }
}

#[repr(C)]
pub(crate) struct IdentityCell(AtomicU64);

impl IdentityCell {
    pub(crate) fn get(&self) -> Option<Identity> {
        NonZeroU64::new(self.0.load(SeqCst)).map(Identity)
    }

    pub(crate) fn set(&self, identity: Option<Identity>) {
        self.0.store(identity.map_or(0, |identity| identity.0.get()), SeqCst);
    }
}
