//! Every example in the manual's page of words.

use std::fs;

use crate::{error, parse, print};

const PAGE: &str = include_str!("../../../docs/words.md");
const OTHER_WAYS: &str = "Other ways to say it";
const ERRORS: &str = "Errors";

/// The first two cells of each row that begins with code, in the sections that `wanted` names.
fn rows(wanted: impl Fn(&str) -> bool) -> Vec<(&'static str, &'static str)> {
    let sections = PAGE.split("\n## ").filter(|section| wanted(section.lines().next().unwrap()));
    let rows = sections.flat_map(str::lines).filter_map(|line| line.strip_prefix("| `"));
    let cells = rows.map(|row| row.split_once("` | ").unwrap());
    let rows: Vec<_> =
        cells.map(|(code, rest)| (code, rest.trim_matches([' ', '|', '`']))).collect();
    assert!(!rows.is_empty());
    rows
}

pub(crate) fn examples() -> Vec<&'static str> {
    rows(|title| ![OTHER_WAYS, ERRORS].contains(&title)).into_iter().map(|row| row.0).collect()
}

#[test]
fn each_example_is_printed_as_it_is_written() {
    for example in examples() {
        assert_eq!(print(&parse(example)), example);
    }
}

#[test]
fn letter_case_changes_only_names() {
    for example in examples().into_iter().filter(|example| !example.contains('"')) {
        assert_eq!(parse(&example.to_uppercase()), parse(example), "{example}");
    }
}

#[test]
fn the_other_ways_say_the_same() {
    for (typed, printed) in rows(|title| title == OTHER_WAYS) {
        assert_eq!(print(&parse(typed)), printed);
    }
}

#[test]
fn errors_read_as_shown() {
    for (typed, message) in rows(|title| title == ERRORS) {
        assert_eq!(error(typed), message);
    }
}

#[test]
fn every_command_has_an_example() {
    let shown: Vec<_> = examples().into_iter().map(|text| format!("{:?}", parse(text))).collect();
    let is_shown = |variant: &str| {
        shown
            .iter()
            .any(|text| text.split(|c: char| !c.is_alphanumeric()).any(|word| word == variant))
    };
    let mut variants = Vec::new();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/protocol/words")).unwrap() {
        let source = fs::read_to_string(file.unwrap().path()).unwrap();
        for (name, rules) in source.split("\ngrammar! { ").filter_map(|rest| rest.split_once(':')) {
            if name.ends_with("Command") || ["Query", "ReverbChange"].contains(&name) {
                let values = rules.split("\n}").next().unwrap().split("=> Self::").skip(1);
                let names = values.map(|value| value.split(|c: char| !c.is_alphanumeric()).next());
                variants.extend(names.flatten().map(str::to_owned));
            }
        }
    }
    assert!(variants.len() > 150, "only {} rules were found", variants.len());
    variants.retain(|variant| !is_shown(variant));
    assert!(variants.is_empty(), "docs/words.md has no example of {variants:?}");
}

#[test]
fn the_examples_in_the_other_pages_are_commands() {
    let mut count = 0;
    for page in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs")).unwrap() {
        let page = fs::read_to_string(page.unwrap().path()).unwrap_or_default();
        let blocks = page.split("```words\n").skip(1).filter_map(|rest| rest.split("```").next());
        count += blocks.flat_map(str::lines).map(parse).count();
    }
    assert!(count > 10);
}
