//! The reverb engines in words.

use haasbox_unit::reverb::{Modulator, ModulatorEntry};

use super::{Explanation, band, bits, level, on_or_off};
use crate::timax::replies::packed::text;
use crate::timax::replies::reverb::OUTPUT_BYTES;
use crate::timax::replies::structs::{
    ModulatorTable, Prefilters, ReverbLevels, ReverbOutputs, Reverbs,
};
use crate::timax::units;

pub(super) fn settings(reverbs: &Reverbs) -> Explanation {
    let samples = |blocks: u16| format!("{} samples", u32::from(blocks) * 8);
    let mut explanation = Explanation::new("reverb settings");
    for engine in 0..reverbs.mix_levels.len() {
        let reverb = format!("reverb {}", engine + 1);
        let (on, length) = units::modulator(reverbs.modulators[engine]);
        explanation.say(format_args!(
            "{reverb} \"{}\": mix {}, pre-delay {} with feedback {}, modulator {} with {length} entries",
            text(&reverbs.panels[engine].name),
            level(reverbs.mix_levels[engine]),
            samples(reverbs.pre_delays[engine]),
            level(reverbs.pre_feedback[engine]),
            on_or_off(on),
        ));
        let [low, high] = reverbs.post_fader[engine].map(u64::from);
        explanation.flags(&format!("{reverb} input"), "post-fader", bits(high << 32 | low));

        let line = format!("{reverb} line");
        explanation.levels(&line, "input", reverbs.line_inputs[engine]);
        explanation.levels(&line, "feedback", reverbs.feedback[engine]);
        for (what, delays) in [("delay", reverbs.line_delays), ("post delay", reverbs.post_delays)]
        {
            let say = |blocks| (blocks != 0).then(|| format!("{what} {}", samples(blocks)));
            explanation.runs(&line, 1, delays[engine].map(say));
        }
        for (filter, what) in ["low pass", "high pass"].into_iter().enumerate() {
            let say = |fixed| (fixed != 0).then(|| format!("{what} {:.6}", units::fraction(fixed)));
            explanation.runs(&line, 1, reverbs.coefficients[engine].map(|pair| say(pair[filter])));
        }
    }
    explanation
}

pub(super) fn prefilters(engines: &Prefilters) -> Explanation {
    let mut explanation = Explanation::new("reverb prefilters");
    for (engine, bands) in (1..).zip(engines) {
        let bands = bands.iter().map(|filter| band(&filter.parameters));
        explanation.runs(&format!("reverb {engine} band"), 1, bands);
    }
    explanation.or("all flat")
}

pub(super) fn levels(levels: &ReverbLevels) -> Explanation {
    let mut explanation = Explanation::new("reverb sends and returns");
    for (engine, (sends, returns)) in (1..).zip(levels.sends.into_iter().zip(levels.returns)) {
        explanation.levels(&format!("reverb {engine} input"), "send", sends);
        explanation.levels(&format!("reverb {engine} output"), "return", returns);
    }
    explanation.or("all off")
}

pub(super) fn modulator(table: &ModulatorTable) -> Explanation {
    let engine = table.index as usize / Modulator::ENTRIES + 1;
    let mut explanation = Explanation::new(format_args!("modulator table of reverb {engine}"));
    let say = |word| {
        let ModulatorEntry { blocks, offset } = units::modulator_entry(word);
        (word != 0).then(|| format!("offset {offset} samples for {blocks} blocks"))
    };
    explanation.runs("entry", 1, table.entries.into_iter().map(say));
    explanation.or("empty")
}

pub(super) fn outputs(page: &ReverbOutputs) -> Explanation {
    let first = page.byte_index as usize / OUTPUT_BYTES + 1;
    let mut explanation =
        Explanation::new(format_args!("reverb gains to outputs {first}-{}", first + 7));
    for (output, engines) in (first..).zip(page.gains) {
        for (engine, lines) in (1..).zip(engines) {
            explanation.levels(
                &format!("reverb {engine} line"),
                &format!("to output {output}"),
                lines,
            );
        }
    }
    explanation.or("all off")
}
