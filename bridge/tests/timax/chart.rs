//! The implementation chart in the manual.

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
