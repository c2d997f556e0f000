//! OSC's address patterns. rosc has a matcher, but in it `[1-4]` takes 11 and `{1,12}` misses 12.

/// Whether `pattern` stands for `name`, which is ASCII and shorter than 64 letters. A pattern with
/// an open bracket stands for nothing.
pub(crate) fn matches(mut pattern: &str, name: &str) -> bool {
    debug_assert!(name.len() < 64);
    // Bit n is set if the pattern so far can stand for the first n letters. Keeping every way at
    // once spares backtracking, whose time can be exponential.
    let mut reached = 1_u64;
    while !pattern.is_empty() && reached != 0 {
        let Some((part, rest)) = first_part(pattern) else { return false };
        let spans = |start: usize, end: usize| {
            reached >> start & 1 == 1 && stands_for(part, &name[start..end])
        };
        let ends = (0..=name.len()).filter(|&end| (0..=end).any(|start| spans(start, end)));
        reached = ends.map(|end| 1 << end).sum();
        pattern = rest;
    }
    reached >> name.len() & 1 == 1
}

/// A character, or a pair of brackets with what is in them; and then the rest.
fn first_part(pattern: &str) -> Option<(&str, &str)> {
    let length = match pattern.chars().next()? {
        '[' => pattern.find(']')? + 1,
        '{' => pattern.find('}')? + 1,
        letter => letter.len_utf8(),
    };
    Some(pattern.split_at(length))
}

fn stands_for(part: &str, text: &str) -> bool {
    match (part.as_bytes(), text.as_bytes()) {
        ([b'*'], _) | ([b'?'], [_]) => true,
        ([b'[', b'!', class @ .., _], [letter]) => !holds(class, letter),
        ([b'[', class @ .., _], [letter]) => holds(class, letter),
        ([b'{', .., _], _) => part[1..part.len() - 1].split(',').any(|choice| choice == text),
        _ => part == text,
    }
}

fn holds(class: &[u8], letter: &u8) -> bool {
    let is_within = |range: &[u8]| range[1] == b'-' && (range[0]..=range[2]).contains(letter);
    class.contains(letter) || class.windows(3).any(is_within)
}
