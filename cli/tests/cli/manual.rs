//! Every example in the manual's page on the command line, in order, through a shell.

use crate::rig::{Folder, PROGRAM, Unit, assert_has, succeed};

const PAGE: &str = include_str!("../../../docs/command-line.md");
/// The page's unit on the network, for which one on the loopback stands in.
const ELSEWHERE: &str = "192.168.1.20";

fn blocks(language: &'static str) -> impl Iterator<Item = &'static str> {
    PAGE.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language))
}

#[test]
fn every_example_runs_without_a_warning() {
    let folder = Folder::new();
    folder.write("scene.txt", blocks("text\n").next().unwrap());
    folder.write_wav("voice.wav", 48_000, &[vec![0.25; 4800]]);
    let unit = folder.start("run --audio none");

    let mut printed = String::new();
    for example in blocks("sh\n").flat_map(str::lines) {
        let line = example.replace(ELSEWHERE, &unit.address.to_string());
        assert!(!line.contains("discover") || line.contains("--to 127."), "it would broadcast");
        let mut shell = folder.command("sh", "-c");
        shell.arg(line.replacen("haasbox", "exec \"$0\"", 1)).arg(PROGRAM);
        if line.starts_with("haasbox run") {
            folder.set_port(0);
            let mut rehearsal = Unit::start(&mut shell);
            rehearsal.type_in("matrix diagonal");
            rehearsal.quit();
        } else {
            folder.set_port(unit.address.port());
            let (output, warnings) = succeed(&mut shell);
            assert_eq!(warnings, "", "{example}");
            printed += &output;
        }
    }
    assert_has(
        &printed,
        &["ok", "F0 7F 02 02", "input 3 level -6 dB over 2 s", "go 12.4", "64 in"],
    );
    let (_, outputs) = folder.read_wav("out.wav");
    assert!((outputs[3][0] - 0.25 * 0.501_187).abs() < 1e-6);
}

#[test]
fn the_examples_of_the_readme_and_the_midi_page_run() {
    let folder = Folder::new();
    let unit = folder.start("run --audio none");
    folder.set_port(unit.address.port());
    folder.write("show.toml", "format = 1");
    std::fs::create_dir(folder.path("stems")).unwrap();
    folder.write_wav("stems/voice.wav", 48_000, &[vec![0.25; 4800]]);
    let pages = [include_str!("../../../README.md"), include_str!("../../../docs/midi.md")];
    let examples =
        pages.into_iter().flat_map(str::lines).filter(|line| line.starts_with("haasbox "));
    let run = |example: &str| {
        let mut shell = folder.command("sh", "-c");
        succeed(shell.arg(example.replacen("haasbox", "exec \"$0\"", 1)).arg(PROGRAM)).0
    };
    assert_has(&examples.map(run).collect::<String>(), &["ok\nok\n", "input 1", "over 2 s"]);
    unit.line_with("crosspoint 1 2 delay 25 ms over 3 s");
}

#[test]
fn every_option_is_on_the_page() {
    let folder = Folder::new();
    for subcommand in ["render", "run", "send", "decode", "discover"] {
        let (help, _) = folder.run(&format!("{subcommand} -h"));
        let options = help.split_whitespace().filter(|word| word.starts_with("--"));
        let options = options.map(|word| word.trim_end_matches(|c: char| !c.is_alphabetic()));
        for option in options.filter(|option| *option != "--help") {
            assert!(PAGE.contains(option), "{subcommand} {option}");
        }
    }
}
