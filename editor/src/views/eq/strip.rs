//! The channel that is shown, and the edits that can be made to it.

use haasbox_unit::eq::{BANDS, Band, BandSet, Design, EqCommand, FilterKind, Hertz, Octaves};
use haasbox_unit::eq::{Slot, StripEq};
use haasbox_unit::{Channel, Channels, Command, Decibels, Side, Strips};

use crate::context::UiContext;
use crate::widgets::{Scale, Taper};
use haasbox_show::Change;

pub(super) const FLAT: StripEq = StripEq { bands: [Band::FLAT; BANDS], active: BandSet::NONE };

pub(super) const FREQUENCY: Scale = Scale {
    taper: Taper::Logarithmic,
    decimals: 0,
    ..Scale::linear(Design::FREQUENCIES.start().0, Design::FREQUENCIES.end().0, 1000.0, "Hz")
};
pub(super) const GAIN: Scale =
    Scale::linear(Design::GAINS.start().0, Design::GAINS.end().0, 0.0, "dB");
pub(super) const WIDTH: Scale = Scale {
    taper: Taper::Logarithmic,
    decimals: 2,
    ..Scale::linear(Design::WIDTHS.start().0, Design::WIDTHS.end().0, 1.0, "oct")
};

pub(super) struct ShownStrip<'a> {
    pub(super) cx: &'a UiContext<'a>,
    pub(super) side: Side,
    pub(super) channel: Channel,
    pub(super) title: String,
    pub(super) eq: StripEq,
}

impl<'a> ShownStrip<'a> {
    pub(super) fn new(cx: &'a UiContext<'a>, side: Side, channel: Channel) -> Self {
        let (title, eq) = (format!("{side:?} {channel}"), *cx.state().eq.strip(side, channel));
        Self { cx, side, channel, title, eq }
    }

    pub(super) fn is_used(&self, slot: Slot) -> bool {
        self.eq.bands[slot.index()] != Band::FLAT
    }

    /// A band's parameters, unless it came as coefficients alone or with parameters that are unusable.
    pub(super) fn design(&self, slot: Slot) -> Option<Design> {
        self.eq.bands[slot.index()].design.filter(|design| design.check().is_ok())
    }

    pub(super) fn add(&self, slot: Slot, hertz: f32, gain: f32) {
        let (frequency, gain, width) = (Hertz(hertz), Decibels(gain), Octaves(WIDTH.default));
        self.set(slot, Design { kind: FilterKind::Bell, frequency, gain, width }.into(), true);
    }

    pub(super) fn remove(&self, slot: Slot) {
        self.set(slot, Band::FLAT, false);
    }

    pub(super) fn switch(&self, slot: Slot, is_in: bool) {
        self.set(slot, self.eq.bands[slot.index()], is_in);
    }

    /// Replaces a band's design. A gain or width that its last shape ignored may be out of range,
    /// so both are corrected.
    pub(super) fn redesign(&self, slot: Slot, mut design: Design) {
        design.gain.0 = design.gain.0.clamp(GAIN.min, GAIN.max);
        design.width.0 =
            if design.width.0 >= WIDTH.min { design.width.0.min(WIDTH.max) } else { WIDTH.default };
        self.set(slot, design.into(), self.eq.active.contains(slot));
    }

    fn set(&self, slot: Slot, band: Band, is_in: bool) {
        let strips = Strips::on(self.side, self.channel);
        let mut new = self.eq;
        new.bands[slot.index()] = band;
        new.active.set(slot, is_in);
        let commands = |eq: &StripEq| {
            let set =
                EqCommand::Set { strips, slot, band: eq.bands[slot.index()], switch_in: false };
            let switch = EqCommand::ActiveBands { strips, slots: eq.active };
            [set]
                .into_iter()
                .chain((new.active != self.eq.active).then_some(switch))
                .map(Command::from)
                .collect()
        };
        let name = format!("{} EQ band {slot}", self.title);
        self.cx.make(Change { name, before: commands(&self.eq), after: commands(&new) });
    }

    /// Gives all of `channels` on this side the same `eq`.
    pub(super) fn spread(&self, name: &str, channels: Channels, eq: &StripEq) {
        let restore = |channel| {
            whole(Strips::on(self.side, channel), self.cx.state().eq.strip(self.side, channel))
        };
        let before = channels.iter().flat_map(restore).collect();
        let after = whole(Strips::on(self.side, channels), eq);
        self.cx.make(Change { name: name.into(), before, after });
    }
}

/// The bands that are in use.
pub(super) fn used(eq: &StripEq) -> BandSet {
    Slot::all().filter(|slot| eq.bands[slot.index()] != Band::FLAT).collect()
}

/// The commands that give `strips` this `eq`, whatever they had.
fn whole(strips: Strips, eq: &StripEq) -> Vec<Command> {
    let set = |slot: Slot| EqCommand::Set {
        strips,
        slot,
        band: eq.bands[slot.index()],
        switch_in: false,
    };
    let rest = [
        EqCommand::Clear { strips, slots: !used(eq) },
        EqCommand::ActiveBands { strips, slots: eq.active },
    ];
    used(eq).iter().map(set).chain(rest).map(Command::from).collect()
}
