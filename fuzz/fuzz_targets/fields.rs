//! What is typed for a number, in the editor or in a host, and a project's note of unsaved work.
//! Whatever is accepted is in range, and reads back as it is shown.

#![no_main]
#![allow(dead_code, reason = "these modules are the product's own, and it uses the rest")]

#[path = "../../editor/src/widgets/scale.rs"]
mod editor;
#[path = "../../plugin/src/automation/scale.rs"]
mod host;

use haasbox_editor::Loose;

const IN_EDITOR: [editor::Scale; 4] = {
    use editor::Scale;
    [Scale::LEVEL, Scale::CUT, Scale::PREVIEW, Scale::DELAY]
};

const IN_HOST: [host::Scale; 13] = {
    use host::Scale;
    [
        Scale::LEVEL,
        Scale::DELAY,
        Scale::POSITION,
        Scale::PERCENT,
        Scale::DECAY,
        Scale::FREQUENCY,
        Scale::EQ_GAIN,
        Scale::EQ_WIDTH,
        Scale::SHAPE,
        Scale::Switch,
        Scale::Number(64),
        Scale::Image,
        Scale::Cue,
    ]
};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for scale in IN_EDITOR {
        let Some(value) = scale.parse(text) else { continue };
        assert!((scale.min..=scale.max).contains(&value));
        assert!((0.0..=1.0).contains(&scale.travel(value)));
        let shown = scale.text(value);
        assert_eq!(scale.parse(&shown).map(|read| scale.text(read)), Some(shown));
    }
    for scale in IN_HOST {
        let Some(value) = scale.parse(text) else { continue };
        let fraction = scale.fraction_of(value);
        assert!((0.0..=1.0).contains(&fraction));
        let show = |value| scale.show(value) + scale.unit();
        let shown = show(scale.at(fraction));
        assert_eq!(scale.parse(&shown).map(show), Some(shown));
    }
    let loose = Loose::load(text);
    assert_eq!(Loose::load(&loose.save()), loose);
});
