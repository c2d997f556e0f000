//! Reading show files, and finding their mistakes.

use std::path::Path;

use haasbox_show::{Named, ShowFile};
use haasbox_unit::playback::Directory;

use crate::rig::{Rig, n, parse};

/// Each line that ends in `# !` and a word must have one mistake, with that word in it.
#[track_caller]
fn assert_marked(text: &str) {
    let found = ShowFile::check(text.into(), &Directory::default()).unwrap_err();
    let marks =
        (1..).zip(text.lines()).filter_map(|(line, it)| Some((line, it.split_once("# !")?.1)));
    let marks: Vec<_> = marks.collect();
    let agree =
        found.iter().zip(&marks).all(|(it, mark)| it.line == mark.0 && it.message.contains(mark.1));
    assert!(agree && found.len() == marks.len(), "{found:#?}");
}

#[test]
fn every_mistake_is_found_in_one_pass_with_its_line() {
    assert_marked(
        "format = 1
        nmae = 'x' # !nmae
        [[speaker]] # !position
        output = 65 # !64
        [[image]]
        number = 1
        levels = [3] # !dB
        [[list]]
        number = 1
        rate = 25
        [[cue]]
        number = '1'
        timecode = '00:00:00:25' # !59:24
        do = [
          'input 1 level 40 dB', # !10 dB
          'inptu 1 level 0', # !inptu
          'udp 0102', # !TiMax
          'midi1 F0 7F', # !MIDI
          'at 1 s go', # !colon
          'go 9', # !no cue 9
          'go 1', # !loop
          'input 1 image 2', # !image 2
          'playback 1 play \"thunder\"', # !thunder
        ]
        [[cue]] # !line 11
        number = '1.0'",
    );
}

#[test]
fn faulty_toml_does_not_hide_the_mistakes_after_it() {
    assert_marked(
        "format = 1
        [[cue]]
        name = “Storm” # !straight quotes
        [[cue]]
        number = 2
        do = ['go'
        [[cue]] # !TOML
        number = 3
        path = 0 # !2047",
    );
}

#[test]
fn a_line_as_people_type_it_is_refused_with_the_cause() {
    assert_marked("format = 1\n[[cue]]\nnumber = 1\nfollow = 1,5 # !decimal point");
    assert_marked("format = 1\n[[cue]]\nnumber =\u{A0}1 # !no-break space");
    assert_marked("format = 1\n[[Cue]] # !no `Cue`\nnumber = 1");
    assert_marked("The Tempest # !title\nformat = 1");
}

#[test]
fn a_show_says_which_format_it_is_in() {
    assert_marked("name = 'x' # !format = 1");
    assert_marked("format = 2 # !newer\nkey_of_the_future = 1");
}

#[test]
fn a_cue_number_without_quotes_is_read_as_typed() {
    assert_eq!(
        Rig::new("cue = [{ number = 1.10 }, { number = 1.2 }]").say("go;go").fired(),
        "1.2@0 1.10@0"
    );
}

#[test]
fn the_example_of_the_manual_opens_and_plays() {
    let manual = include_str!("../../../docs/shows.md");
    let text = manual.split("```toml\nformat = 1\n").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(parse(text).flaws, []);
    assert_eq!(parse(text).names[&Named::Input(3)], "Ariel");
    let mut rig = Rig::new(text);
    assert_eq!(rig.state().stage.speakers[0].unwrap().x, -4.0);
    rig.say("go").wait(2.0).assert_input(3, 0.501_187);
}

#[test]
fn one_go_plays_all_of_the_demo() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../presets/demo/demo.toml");
    let file = ShowFile::read(&path).unwrap();
    assert_eq!(file.flaws, []);
    let mut rig = Rig::new(&file.text().replace("format = 1", ""));
    let state = rig.say("go").wait(9.0).state();
    let place = state.stage.sources[0].position(state.now);
    assert_eq!(place.unwrap().x, 0.0);
    assert_eq!(rig.wait(24.0).timed().len(), 12);
    assert_eq!(rig.state().mixer.strip(haasbox_unit::Side::Output, n(1)).level.target().0, 0.0);
}

#[test]
fn only_the_actions_on_a_loop_are_flaws_and_not_those_that_lead_into_or_out_of_it() {
    let starts =
        [(1, "'go 2', 'go 5'"), (2, "'go 3'"), (3, "'go 4'"), (4, "'go 2'"), (5, "'go 3'")];
    let cues =
        starts.map(|(cue, actions)| format!("{{ number = {cue}, do = [{actions}, 'go 6'] }},\n"));
    let file = crate::rig::parse(&format!("cue = [\n{}{{ number = 6 }}]", cues.concat()));
    assert!(file.flaws.iter().map(|flaw| flaw.line).eq([4, 5, 6]), "{:?}", file.flaws);
}

#[test]
fn images_that_no_blend_has_room_for_are_a_flaw() {
    let flaws = |count: u32, subspace: fn(u32) -> u32| {
        let image = |n| {
            let place = format!("position = [0, 1, 0], subspaces = [{}]", subspace(n));
            format!("{{ number = {n}, levels = [0], {place} }},\n")
        };
        parse(&format!("image = [\n{}]", (1..=count).map(image).collect::<String>())).flaws
    };
    assert_eq!(flaws(512, |_| 1), []);
    assert_eq!(flaws(2048, |n| 2 + n % 4), []);
    for (flaws, line, words) in [
        (flaws(515, |_| 2), 515, "3 of the images, from image 513"),
        (flaws(2049, |n| 2 + n % 8), 2051, "1 of the images, from image 2049"),
    ] {
        assert!(matches!(&flaws[..], [it] if it.line == line && it.message.contains(words)));
    }
}
