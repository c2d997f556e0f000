//! Changing a show without losing what its author wrote.

use std::fs;

use haasbox_show::{CueKey, EditError, Named, ShowEditor, ShowFile};
use haasbox_unit::image::Image;
use haasbox_unit::show::{CueNumber, ImageDefinition};
use haasbox_unit::{Decibels, Set};

use crate::rig::{n, parse};

const SHOW: &str = r#"# Act one
[[cue]]
number = "1"   # on the bell
do = [
  # gently
  "input 1 level 0 over 5 s",
  "input 2 level 0",
]

# Cut in previews?
[[cue]]
number = "5"

[[cue]]
number = "9"
"#;

fn cue(number: u16) -> CueKey {
    CueNumber::whole(number).into()
}

#[test]
fn edits_keep_every_comment_and_the_order_of_the_cues() {
    let mut editor = ShowEditor::of(&parse(SHOW));
    editor.add_cue(cue(3)).unwrap();
    editor.set_cue(cue(3), "name", Some("Rain")).unwrap();
    editor.renumber_cue(cue(1), cue(2)).unwrap();
    let mut actions = editor.actions(cue(2));
    actions[1] = "go 3".into();
    editor.set_actions(cue(2), &actions).unwrap();
    editor.remove_cue(cue(9)).unwrap();
    let expected = SHOW
        .replace("\"1\"", "\"2\"")
        .replace("input 2 level 0", "go 3")
        .replace("\n[[cue]]\nnumber = \"9\"\n", "")
        .replace("# Cut", "[[cue]]\nnumber = \"3\"\nname = \"Rain\"\n\n# Cut");
    assert_eq!(editor.check().unwrap().text(), format!("format = 1\n{expected}"));
    assert_eq!(editor.renumber_cue(cue(2), cue(5)), Err(EditError::CueExists(cue(5))));
    assert_eq!(editor.remove_cue(cue(9)), Err(EditError::NoSuchCue(cue(9))));
}

#[test]
fn names_loudspeakers_and_images_read_back() {
    let mut image = Image::SILENT;
    image.levels[1] = Decibels(-3.3);
    let position = Some([1.1, 2.0, 3.0].into());
    let definition = ImageDefinition { number: 4, image, position, subspaces: Set::from_bits(6) };
    let mut editor = ShowEditor::of(&parse(SHOW));
    editor.set_speaker(n(2), position);
    editor.set_image(&definition);
    let names = [Named::Input(3), Named::Output(2), Named::Output(7), Named::Image(4)];
    names.into_iter().for_each(|named| editor.set_name(named, Some("\"Über\"")));
    let file = editor.check().unwrap();
    assert_eq!(file.show.images, [definition]);
    assert_eq!(file.names.into_iter().collect::<Vec<_>>(), names.map(|it| (it, "\"Über\"".into())));
    editor.remove_image(4);
    editor.set_speaker(n(2), None);
    let show = editor.check().unwrap().show;
    assert_eq!((show.images.len(), show.rig.len(), show.cues.len()), (0, 0, 3));
}

#[test]
fn a_show_that_would_not_open_is_not_saved_over_one_that_does() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut editor) = (folder.path().join("show.toml"), ShowEditor::of(&parse(SHOW)));
    editor.save(&path).unwrap();
    editor.set_cue(cue(5), "timecode", Some("soon")).unwrap();
    assert!(editor.save(&path).unwrap_err().to_string().contains("`timecode` should be"));
    assert_eq!(ShowFile::read(&path).unwrap().text(), format!("format = 1\n{SHOW}"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
