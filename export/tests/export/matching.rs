//! Which stem gets which inputs.

use haasbox_export::Export;
use haasbox_export::Format::Reaper;

use crate::{Folder, decisions, warnings};

#[track_caller]
fn assert_inputs(show: &str, stems: &[(&str, u16)], expected: &[&str]) {
    let notes = Folder::new(show, stems).for_reaper().unwrap();
    assert_eq!(decisions(&notes, "Input"), expected);
    assert_eq!(warnings(&notes), [""; 0]);
}

#[test]
fn a_name_beats_a_number_which_beats_the_order() {
    assert_inputs(
        "[names]\ninputs = { 2 = 'Hélène', 3 = 'Old man', 5 = 'Ariel', 7 = 'Ghost', 8 = '雷' }",
        &[
            ("HE\u{301}LE\u{300}NE", 1),
            ("01_old-man", 1),
            ("03 Bell", 1),
            ("5. Harp", 1),
            ("gun 10", 1),
            ("Gun 2", 1),
            ("808 kick", 1),
            ("3rd act", 1),
            ("雷", 1),
        ],
        &[
            "Input 1: 03 Bell.wav, in order, as there is no room at input 3",
            "Input 2: HÉLÈNE.wav, by its name",
            "Input 3: 01_old-man.wav, by its name",
            "Input 4: 3rd act.wav, in order",
            "Input 5: 5. Harp.wav, by its number (the show calls this input Ariel)",
            "Input 6: 808 kick.wav, in order",
            "Input 7: an empty track, as Ghost has no stem",
            "Input 8: 雷.wav, by its name",
            "Input 9: Gun 2.wav, in order",
            "Input 10: gun 10.wav, in order",
        ],
    );
}

#[test]
fn a_stereo_stem_keeps_both_sides_unless_the_show_has_one_input_for_it() {
    assert_inputs(
        "[names]\ninputs = { 1 = 'Band L', 2 = 'Band (right)', 3 = 'Ariel', 5 = 'Sea', 6 = 'Sea', \
         40 = 'Mic 1', 41 = 'Mic 2' }\n\
         [setup]\ndo = ['crosspoint 20 1 level 0 dB', 'crosspoint 30-31 1 level 0 dB']",
        &[
            ("Band", 2),
            ("Ariel", 2),
            ("Sea", 2),
            ("10", 2),
            ("11", 2),
            ("20", 2),
            ("30", 2),
            ("64", 2),
            ("Wind", 2),
            ("Mic 1", 2),
        ],
        &[
            "Inputs 1-2: Band.wav, by its name",
            "Input 3: Ariel.wav, by its name, mixed to mono",
            "Inputs 5-6: Sea.wav, by its name",
            "Inputs 7-8: Wind.wav, in order",
            "Input 10: 10.wav, by its number, mixed to mono",
            "Inputs 11-12: 11.wav, by its number",
            "Input 20: 20.wav, by its number, mixed to mono",
            "Inputs 30-31: 30.wav, by its number",
            "Input 40: Mic 1.wav, by its name, mixed to mono",
            "Input 41: an empty track, as Mic 2 has no stem",
            "Input 64: 64.wav, by its number, mixed to mono",
        ],
    );
}

#[test]
fn a_wide_stem_gets_a_run_of_inputs_that_nothing_else_needs() {
    assert_inputs(
        "[names]\ninputs = { 3 = 'Ariel', 20 = 'Rain 1', 21 = 'Rain 2', 22 = 'Rain 3' }",
        &[("01 Storm", 4), ("02 Bell", 1), ("Rain", 3), ("10 Crowd", 6), ("12 Dog", 1)],
        &[
            "Input 2: 02 Bell.wav, by its number",
            "Input 3: an empty track, as Ariel has no stem",
            "Inputs 4-7: 01 Storm.wav, in order, as there is no room at input 1",
            "Input 12: 12 Dog.wav, by its number",
            "Inputs 13-18: 10 Crowd.wav, in order, as there is no room at input 10",
            "Inputs 20-22: Rain.wav, by its name",
        ],
    );
}

#[test]
fn stereo_stems_are_mixed_to_mono_before_any_is_left_out_and_those_that_are_are_named() {
    let export = |count, channels| {
        let titles: Vec<_> = (1..=count).map(|number| format!("take {number}")).collect();
        let stems: Vec<_> = titles.iter().map(|title| (title.as_str(), channels)).collect();
        Folder::new("[names]\ninputs = { 1 = 'Ghost' }", &stems).for_reaper().unwrap()
    };
    // Of the 63 inputs that have no name, 40 stems need 40, and so 23 can have a second.
    let notes = export(40, 2);
    assert_eq!([decisions(&notes, "Inputs ").len(), decisions(&notes, "Input ").len()], [23, 18]);
    assert_eq!(warnings(&notes), [""; 0]);

    let notes = export(65, 1);
    let last = "Input 1: take 64.wav, in order (the show calls this input Ghost)";
    assert_eq!(decisions(&notes, "Input 1:"), [last]);
    assert_eq!(warnings(&notes), ["take 65.wav is left out: the 64 inputs have no room for it"]);
}

#[test]
fn without_stems_each_named_input_has_an_empty_track_and_the_show_is_left_as_it_is() {
    let folder = Folder::new("[names]\ninputs = { 4 = 'Ariel' }", &[]);
    let notes = Export { stems: None, ..folder.export(Reaper, "show.rpp") }.run().unwrap();
    assert_eq!(decisions(&notes, "Input"), ["Input 4: an empty track, as Ariel has no stem"]);
    assert_eq!(decisions(&notes, "Added"), [""; 0]);
}
