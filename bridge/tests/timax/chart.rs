//! The implementation chart in the manual.

use std::fs;

/// One row: a command's name, its code, and its layouts.
pub(crate) struct Row {
    pub(crate) name: &'static str,
    pub(crate) code: &'static str,
    pub(crate) layouts: Vec<&'static str>,
}

pub(crate) fn rows() -> Vec<Row> {
    let row = |line: &'static str| match line.split('|').map(str::trim).collect::<Vec<_>>()[..] {
        ["", name, code, layouts, _, status, ""] if code.starts_with('`') => {
            assert!(status.starts_with("works") || status.starts_with("stored only"), "{line}");
            let layouts =
                layouts.split(';').map(|layout| layout.trim_matches([' ', '`'])).collect();
            Some(Row { name, code: code.trim_matches('`'), layouts })
        }
        _ => None,
    };
    include_str!("../../../docs/timax.md").lines().filter_map(row).collect()
}

#[test]
fn each_of_the_122_commands_is_sent_by_a_test_of_its_effect() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/timax");
    let topics = [
        "device", "eq", "groups", "images", "matrix", "playback", "reverb", "show", "status",
        "updates",
    ];
    let tests =
        topics.map(|topic| fs::read_to_string(format!("{folder}/{topic}.rs")).unwrap()).concat();
    assert_eq!(rows().len(), 122);
    for Row { name, code, .. } in rows() {
        assert!(
            tests.contains(&format!("\"{}", code.trim_end_matches("cc"))),
            "{name} has no test"
        );
    }
}
