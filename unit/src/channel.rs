//! Channel, group and engine numbers that cannot be out of range, and sets of them.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

use crate::CHANNELS;

/// An input or an output.
pub type Channel = Index<CHANNELS>;
/// A group, which an AudioBox calls a submaster.
pub type Group = Index<32>;
/// A reverb engine.
pub type Engine = Index<4>;
/// Some inputs, or some outputs.
pub type Channels = Set<CHANNELS>;

/// One of `N` things: counted from 0 on the wire, and from 1 where people read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Index<const N: usize>(u8);

impl<const N: usize> Index<N> {
    /// How many there are.
    pub const COUNT: usize = N;
    /// The one that people call 1.
    pub const FIRST: Self = Self(0);
    /// The one that people call `N`.
    pub const LAST: Self = Self((N - 1) as u8);

    /// Makes one from a zero-based index, if that is in range.
    pub fn new(index: impl TryInto<usize>) -> Option<Self> {
        index.try_into().ok().filter(|&index| index < N).map(|index| Self(index as u8))
    }

    /// Makes one from a one-based number, if that is in range.
    pub fn numbered(number: impl TryInto<usize>) -> Option<Self> {
        Self::new(number.try_into().ok()?.checked_sub(1)?)
    }

    /// Each of them, in order.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..N).map(|index| Self(index as u8))
    }

    /// The zero-based index.
    #[inline]
    pub const fn index(self) -> usize {
        // The index is always below `N`. The remainder lets the compiler drop an array's bounds
        // check.
        self.0 as usize % N
    }
}

impl<const N: usize> fmt::Display for Index<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.index() + 1).fmt(f)
    }
}

/// Some of `N` things, where `N` is at most 64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Set<const N: usize>(u64);

impl<const N: usize> Set<N> {
    /// None of them.
    pub const NONE: Self = Self(0);
    /// All of them.
    pub const ALL: Self = Self(u64::MAX >> (64 - N));

    /// Makes a set from flags, with the first member in bit 0. Bits beyond the last are dropped.
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits & Self::ALL.0)
    }

    /// The set from `first` to `last`, both included. It is empty if they are the wrong way round.
    pub fn span(first: Index<N>, last: Index<N>) -> Self {
        Self(u64::MAX << first.index() & u64::MAX >> (63 - last.index()))
    }

    /// The set as flags, with the first member in bit 0.
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// Whether there is no member.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether `member` is in the set.
    pub const fn contains(self, member: Index<N>) -> bool {
        self.0 >> member.index() & 1 == 1
    }

    /// Adds `members` or takes them away.
    pub fn set(&mut self, members: impl Into<Self>, present: bool) {
        *self = if present { *self | members.into() } else { *self & !members.into() };
    }

    /// The members, in order.
    pub fn iter(self) -> impl Iterator<Item = Index<N>> + Clone {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let lowest = (rest != 0).then(|| Index(rest.trailing_zeros() as u8));
            rest &= rest.wrapping_sub(1);
            lowest
        })
    }
}

impl<const N: usize> From<Index<N>> for Set<N> {
    fn from(member: Index<N>) -> Self {
        Self(1 << member.index())
    }
}

impl<const N: usize> FromIterator<Index<N>> for Set<N> {
    fn from_iter<I: IntoIterator<Item = Index<N>>>(members: I) -> Self {
        members.into_iter().fold(Self::NONE, |set, member| set | member.into())
    }
}

impl<const N: usize> BitOr for Set<N> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl<const N: usize> BitOrAssign for Set<N> {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl<const N: usize> BitAnd for Set<N> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl<const N: usize> Not for Set<N> {
    type Output = Self;

    fn not(self) -> Self {
        Self::from_bits(!self.0)
    }
}

/// One side of the matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The inputs, before the matrix.
    Input,
    /// The outputs, after the matrix.
    Output,
}

impl Side {
    /// Inputs, then outputs: the order of every two-element array that is kept by side.
    pub const BOTH: [Self; 2] = [Self::Input, Self::Output];

    /// 0 for inputs, 1 for outputs.
    pub const fn index(self) -> usize {
        self as usize
    }
}

/// Some channel strips, on either side of the matrix or on both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Strips {
    /// The inputs among them.
    pub inputs: Channels,
    /// The outputs among them.
    pub outputs: Channels,
}

impl Strips {
    /// No strip.
    pub const NONE: Self = Self { inputs: Channels::NONE, outputs: Channels::NONE };
    /// Every input and every output.
    pub const ALL: Self = Self { inputs: Channels::ALL, outputs: Channels::ALL };

    /// Channels on one side.
    pub fn on(side: Side, channels: impl Into<Channels>) -> Self {
        match side {
            Side::Input => Self { inputs: channels.into(), ..Self::NONE },
            Side::Output => Self { outputs: channels.into(), ..Self::NONE },
        }
    }

    /// Those that are on one side.
    pub fn side(self, side: Side) -> Channels {
        match side {
            Side::Input => self.inputs,
            Side::Output => self.outputs,
        }
    }

    /// Adds `strips` or takes them away.
    pub fn set(&mut self, strips: Self, present: bool) {
        self.inputs.set(strips.inputs, present);
        self.outputs.set(strips.outputs, present);
    }

    /// Each strip, inputs first.
    pub fn iter(self) -> impl Iterator<Item = (Side, Channel)> {
        let on = move |side| self.side(side).iter().map(move |channel| (side, channel));
        Side::BOTH.into_iter().flat_map(on)
    }
}
