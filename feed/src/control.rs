//! The values of an input that a Source can set.

use haasbox_unit::Engine;

/// One value of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// In decibels.
    Level,
    /// 0 or 1.
    Mute,
    /// In metres, along axis 0, 1 or 2: x, y or z.
    Position(usize),
    /// In percent.
    Width,
    /// In decibels.
    Send(Engine),
}

impl Control {
    /// How many there are.
    pub const COUNT: usize = 6 + Engine::COUNT;

    /// Every control, in the order in which changes on one sample are made. The matrix's own
    /// parameters have the same order, so that both give the same sound.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        let positions = [0, 1, 2].map(Self::Position);
        let sends = Engine::all().map(Self::Send);
        [Self::Level, Self::Mute].into_iter().chain(positions).chain([Self::Width]).chain(sends)
    }
}

/// A new value for a control of one of a Source's inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub struct ControlChange {
    /// Whether it is for the second input of a stereo Source.
    pub is_right: bool,
    pub control: Control,
    pub value: f32,
}

impl ControlChange {
    pub(crate) fn to_bits(self) -> u64 {
        let code = Control::all().take_while(|&control| control != self.control).count() as u64;
        u64::from(self.is_right) << 40 | code << 32 | u64::from(self.value.to_bits())
    }

    pub(crate) fn from_bits(bits: u64) -> Option<Self> {
        let control = Control::all().nth(usize::from((bits >> 32) as u8))?;
        let value = f32::from_bits(bits as u32);
        value.is_finite().then_some(Self { is_right: bits >> 40 != 0, control, value })
    }
}
