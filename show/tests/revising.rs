//! An edit reads only the cues that it touches. It must come to what reading the whole text does.

use haasbox_show::{CueKey, EditableShow, Named, Script, ShowEdit, ShowFile};
use haasbox_unit::playback::Directory;
use haasbox_unit::show::{CompiledShow, CueNumber};

const ACTIONS: [&str; 7] = [
    "input 1 level -3 dB over 2 s",
    "at 1 s: go 4",
    "load 30",
    "playback 1 play \"rain\"",
    "input 2 image 7",
    "fire 1",
    "input 99 level 0 dB",
];

fn first_text() -> String {
    let cue = |number| {
        format!(
            "\n# About cue {number}.\n[[cue]]\nnumber = {number} # Its number.\nname = \"Cue {number}\"\n\
             notes = \"\"\"\n[[cue]]\n\"\"\"\ndo = [\n  'load {}',\n  'playback 2 play \"wind {number}\"',\n]\n",
            number + 3
        )
    };
    let cues: String = (1..=12).map(cue).collect();
    format!("format = 1\nrig = 'stereo'\n{cues}\n[[macro]]\nnumber = 1\ndo = 'go 40'\n")
}

fn any_edit(random: &mut fastrand::Rng) -> ShowEdit {
    let [key, to] = [(); 2].map(|()| CueKey::from(CueNumber::whole(random.u16(1..16))));
    let count = random.usize(..4);
    let actions = (0..count).map(|_| random.choice(ACTIONS).unwrap().to_owned()).collect();
    match random.u8(..10) {
        0 | 1 => ShowEdit::AddCue { key, actions },
        2 => ShowEdit::RemoveCue(key),
        3 => ShowEdit::Renumber { from: key, to },
        4 => ShowEdit::Name(Named::Cue(key), "é".repeat(count)),
        5 => ShowEdit::Name(Named::Input(3), "x".repeat(count)),
        6 => ShowEdit::CueField {
            cue: key,
            key: "follow",
            text: ["", "end", "2 s", "soon"][count].into(),
        },
        7 => ShowEdit::Actions { script: Script::Setup, actions },
        _ => ShowEdit::Actions { script: Script::Cue(key), actions },
    }
}

#[track_caller]
fn assert_as_if_read_whole(show: &EditableShow) {
    let (revised, text) = (show.file(), show.file().text());
    let whole = ShowFile::parse(text.into()).unwrap();
    assert!(revised.show == whole.show, "{text}");
    assert!(**show.compiled() == CompiledShow::new(&whole.show), "{text}");
    assert_eq!((&revised.names, &revised.flaws), (&whole.names, &whole.flaws), "{text}");
    let no_audio = Directory::default();
    assert_eq!(revised.missing_audio(&no_audio), whole.missing_audio(&no_audio), "{text}");
}

#[test]
fn any_edits_and_any_earlier_texts_are_read_as_the_whole_text_would_be() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut texts = vec![first_text()];
        let mut show = EditableShow::new(ShowFile::parse(first_text()).unwrap());
        for _ in 0..25 {
            let before = show.file().text().to_owned();
            if random.u8(..5) == 0 {
                show.set_text(random.choice(&texts).unwrap().clone()).unwrap();
            } else if show.apply(&any_edit(&mut random)).is_err() {
                assert_eq!(show.file().text(), before);
            }
            assert_as_if_read_whole(&show);
            texts.push(before);
        }
    }
}

#[test]
fn a_text_that_repeats_a_cue_far_from_its_twin_is_refused() {
    let mut show = EditableShow::new(ShowFile::parse(first_text()).unwrap());
    let refusal = show.set_text(first_text().replace("number = 12 ", "number = 1 ")).unwrap_err();
    assert_eq!(refusal.to_string(), "cue 1 is on line 5 already");
}

#[test]
fn the_venue_takes_only_tuning_and_needs_format_2() {
    let first_mistake =
        |text: &str| ShowFile::parse(text.into()).err().map(|all| all[0].message.clone());
    let venue = |action| format!("format = 2\nnumbering = 'parts'\nvenue.do = ['{action}']");
    assert_eq!(first_mistake(&venue("output 1 delay 3 ms")), None);
    for action in ["input 1 level 0", "at 1 s: output 1 delay 3 ms", "go"] {
        assert!(first_mistake(&venue(action)).unwrap().contains("put this in the set-up cue"));
    }
    assert!(first_mistake("format = 1\nvenue.do = []").unwrap().contains("needs `format = 2`"));
    assert!(
        first_mistake("format = 2\nnumbering = 'decimal'").unwrap().contains("a newer Haasbox")
    );
}
