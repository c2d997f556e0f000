//! OSC's address patterns. rosc has a matcher, but in it `[1-4]` takes 11 and `{1,12}` misses 12.

/// Whether `pattern` stands for `name`, which is ASCII. One with an open bracket stands for nothing.
pub(super) fn matches(mut pattern: &str, name: &str) -> bool {
    // How far into the name the pattern so far can have got. Keeping every way spares backtracking.
    let mut reached: Vec<usize> = vec![0];
    while !pattern.is_empty() {
        let Some((part, rest)) = first_part(pattern) else { return false };
        let spans = |start: usize, end: usize| {
            name.get(start..end).is_some_and(|text| stands_for(part, text))
        };
        let ends = 0..=name.len();
        reached = ends.filter(|&end| reached.iter().any(|&start| spans(start, end))).collect();
        pattern = rest;
    }
    reached.contains(&name.len())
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
