//! A command on its way out: its fields in order, before they are given widths.

use haasbox_unit::{
    Channel, Decibels, Delay, Fade, FadeCurve, Index, Level, Set, Side, Strips, Time,
};

use super::table::Op;
use super::units;

pub(super) struct Encoding {
    pub(super) op: Op,
    /// The low byte of the code.
    pub(super) channel: u8,
    pub(super) values: Vec<i64>,
}

impl Encoding {
    pub(super) fn new(op: impl Into<Op>) -> Self {
        Self { op: op.into(), channel: 0, values: Vec::new() }
    }

    /// Begins a command that has a channel in its code.
    pub(super) fn on(op: impl Into<Op>, channel: Channel) -> Self {
        Self::on_strip(op, (Side::Input, channel))
    }

    /// Begins a command that has an input or an output in its code.
    pub(super) fn on_strip(op: impl Into<Op>, strip: (Side, Channel)) -> Self {
        Self { channel: units::strip_number(strip), ..Self::new(op) }
    }

    /// Adds a field. `None` if the protocol has no way to say it.
    pub(super) fn with(self, field: impl Field) -> Option<Self> {
        self.with_each([field])
    }

    pub(super) fn with_each(mut self, fields: impl IntoIterator<Item: Field>) -> Option<Self> {
        for field in fields {
            self.values.push(field.value()?);
        }
        Some(self)
    }

    /// Adds a list that sets all channels, for a shorter one would zero those that it leaves out.
    pub(super) fn with_all(self, fields: &[impl Field + Copy]) -> Option<Self> {
        self.with_each(fields.iter().copied()).filter(|_| fields.len() == Channel::COUNT)
    }

    /// Adds the first and the last of `channels`, which must have no gap.
    pub(super) fn with_span<const N: usize>(self, channels: Set<N>) -> Option<Self> {
        let (first, last) = (channels.iter().next()?, channels.iter().last()?);
        self.with_each([first, last]).filter(|_| Set::span(first, last) == channels)
    }

    /// Adds the flags of the lower 32 channels, then those of the upper.
    pub(super) fn with_flags(self, channels: haasbox_unit::Channels) -> Option<Self> {
        self.with_each([channels.bits() as u32, (channels.bits() >> 32) as u32])
    }

    /// Adds a name, which must not hold the zero that would end it.
    pub(super) fn with_name(self, name: &str) -> Option<Self> {
        self.with_each(name.bytes()).filter(|_| !name.contains('\0'))
    }
}

/// The one member of a set.
pub(super) fn only<const N: usize>(set: Set<N>) -> Option<Index<N>> {
    set.iter().next().filter(|&first| set == first.into())
}

pub(super) fn only_strip(strips: Strips) -> Option<(Side, Channel)> {
    strips.iter().next().filter(|&(side, channel)| strips == Strips::on(side, channel))
}

/// The side that all of `strips` are on.
pub(super) fn only_side(strips: Strips) -> Option<Side> {
    Side::BOTH.into_iter().find(|&side| strips == Strips::on(side, strips.side(side)))
}

/// Something with a usual form on the wire.
pub(super) trait Field {
    fn value(self) -> Option<i64>;
}

macro_rules! field {
    ($($($kind:ty),+ => |$field:ident| $value:expr;)*) => {$($(
        impl Field for $kind {
            fn value(self) -> Option<i64> {
                let $field = self;
                $value
            }
        }
    )+)*};
}

field! {
    bool, u8, u16, u32, i32 => |number| Some(number.into());
    usize => |count| count.try_into().ok();
    Decibels => |level| units::amplitude(level).value();
    Level => |level| units::amplitude_of(level)?.value();
    Delay => |delay| units::delay_steps(delay).value();
    Time => |time| i32::try_from(time.millis()).ok()?.value();
    Fade => |fade| fade.time.value().filter(|&ms| ms == 0 || fade.curve == FadeCurve::Standard);
}

impl<const N: usize> Field for Index<N> {
    fn value(self) -> Option<i64> {
        self.index().value()
    }
}

/// A set is a field if it has one member.
impl<const N: usize> Field for Set<N> {
    fn value(self) -> Option<i64> {
        only(self)?.value()
    }
}
