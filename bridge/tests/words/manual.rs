//! Every example of plain words, of a show or of settings in the manual.

use std::fs;

use haasbox_bridge::{Offline, Report, SettingsFile, Verdict};
use haasbox_show::ShowFile;
use haasbox_unit::SampleRate;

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
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../protocol/src/words")).unwrap()
    {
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

/// The blocks in `language` on every page, each with the name of its page.
fn blocks(language: &str) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for page in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs")).unwrap().flatten() {
        let text = fs::read_to_string(page.path()).unwrap_or_default();
        let blocks = text.split("```").skip(1).step_by(2);
        let blocks = blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
        found.extend(blocks.map(|block| (page.file_name().display().to_string(), block.into())));
    }
    assert!(found.len() > 4);
    found
}

#[test]
fn the_unit_carries_out_the_commands_on_the_other_pages() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["Storm.wav", "Rain.wav", "Rain ends.wav"] {
        let (sample_format, sample_rate) = (hound::SampleFormat::Int, 8000);
        let format = hound::WavSpec { channels: 1, sample_rate, bits_per_sample: 8, sample_format };
        let mut file = hound::WavWriter::create(folder.path().join(name), format).unwrap();
        for _ in 0..40 * sample_rate {
            file.write_sample(0_i8).unwrap();
        }
    }
    for (page, block) in blocks("words") {
        let mut unit = Offline::new(SampleRate::HZ_48000);
        unit.set_folder(folder.path());
        for line in block.lines() {
            unit.submit(&parse(line.split('#').next().unwrap()));
            let verdicts = unit.reports().filter_map(|report| match report {
                Report::Heard(heard) => Some(heard.verdict),
                _ => None,
            });
            assert_eq!(verdicts.collect::<Vec<_>>(), [Verdict::Applied], "{page}: {line}");
        }
    }
}

#[test]
fn each_piece_of_toml_is_a_show_or_settings() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (page, block) in blocks("toml") {
        if block.contains("[[") {
            let show =
                if block.starts_with("format") { block } else { format!("format = 1\n{block}") };
            assert_eq!(ShowFile::parse(show).expect(&page).flaws, [], "{page}");
        } else {
            fs::write(&file, block).unwrap();
            SettingsFile::at(file.path()).read().expect(&page);
        }
    }
}
