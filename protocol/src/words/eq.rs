//! Words for EQ.

use haasbox_unit::eq::{
    Band, BandSet, Biquad, Coefficients, Design, EqCommand, FilterKind, Hertz, Octaves,
};
use haasbox_unit::{Decibels, SampleRate};

use super::forms::{After, Either, Usually};
use super::{Reader, Term, Writer, grammar};

const USUAL_WIDTH: Octaves = Octaves(1.0);

grammar! { EqCommand:
    [strips "eq" "|band" slot band (switch_in: Either("|", "without switching in"))]
        => Self::Set { strips, slot, band, switch_in },
    [strips "eq" "clear"] => Self::Clear { strips, slots: BandSet::ALL },
    [strips "eq" "|band|bands" slots "clear"] => Self::Clear { strips, slots },
    [strips "eq" "active" slots] => Self::ActiveBands { strips, slots },
}

grammar! { Band:
    ["flat"] => Self { design: None, coefficients: None },
    [design (coefficients: After("coefficients"))] => Self { design: Some(design), coefficients },
    ["coefficients" given] => Self { design: None, coefficients: Some(given) },
}

grammar! { FilterKind:
    ["bell|peak|parametric"] => Self::Bell,
    ["low shelf"] => Self::LowShelf,
    ["high shelf"] => Self::HighShelf,
    ["low pass|high cut|lpf"] => Self::LowPass,
    ["high pass|low cut|hpf"] => Self::HighPass,
    ["notch"] => Self::Notch,
    ["band pass"] => Self::BandPass,
}

fn width(reader: &mut Reader<'_>) -> Option<Octaves> {
    reader.attempt(|reader| {
        reader.skip("width");
        Octaves::read(reader)
    })
}

impl Term for Design {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let kind = FilterKind::read(reader)?;
        reader.skip("at");
        let frequency = Hertz::read(reader)?;
        let width_first = width(reader);
        let gain = if reader.skip("gain") || kind.has_gain() {
            Decibels::read(reader)?
        } else {
            Decibels::UNITY
        };
        let width = width_first.or_else(|| width(reader)).unwrap_or(USUAL_WIDTH);
        Some(Self { kind, frequency, gain, width })
    }

    /// A figure that the shape does not use is still kept, for the software that sent it.
    fn write(&self, writer: &mut Writer) {
        self.kind.write(writer);
        self.frequency.write(writer);
        if self.kind.has_gain() {
            self.gain.write(writer);
        } else if self.gain != Decibels::UNITY {
            writer.word("gain");
            self.gain.write(writer);
        }
        if self.kind.has_width() || self.width != USUAL_WIDTH {
            self.width.write(writer);
        }
    }
}

grammar! { Coefficients:
    [biquad (rate: Usually("at", SampleRate::HZ_48000))] => Self { biquad, rate },
}

impl Term for Biquad {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let [b0, b1, b2, a1, a2] = Term::read(reader)?;
        Some(Self { feedforward: [b0, b1, b2], feedback: [a1, a2] })
    }

    fn write(&self, writer: &mut Writer) {
        for value in self.feedforward.iter().chain(&self.feedback) {
            value.write(writer);
        }
    }
}

impl Term for SampleRate {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Self::new(Hertz::read(reader)?.0.round() as u32).or_else(|| {
            let (lowest, highest) = Self::RANGE.into_inner();
            reader.reject(format!("a sample rate runs from {lowest} to {highest} Hz"))
        })
    }

    fn write(&self, writer: &mut Writer) {
        writer.quantity(self.hertz(), "Hz");
    }
}
