//! Runs the targets of `fuzz/`, starting them from the project's own examples.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::process::Execute;
use crate::setup;

const TARGETS: [&str; 12] = [
    "timax", "midi", "stage", "router", "explain", "words", "show", "project", "audio", "numbers",
    "import", "fields",
];
const SECONDS: u32 = 300;

pub(crate) fn run(target_folder: &Path, named: &[String]) -> Result<()> {
    for name in named {
        ensure!(
            TARGETS.contains(&&**name),
            "no target {name:?}: choose from {}",
            TARGETS.join(", ")
        );
    }
    let fuzzer = setup::for_fuzzing(target_folder)?;
    for target in TARGETS
        .into_iter()
        .filter(|&target| named.is_empty() || named.iter().any(|name| name == target))
    {
        let corpus = Path::new("fuzz/corpus").join(target);
        fs::create_dir_all(&corpus)?;
        for (number, seed) in seeds(target)?.into_iter().enumerate() {
            fs::write(corpus.join(format!("seed-{number}")), seed)?;
        }
        // The parsers are safe Rust, so a sanitizer would only cost time, and a nightly compiler.
        let mut fuzz = Command::new(&fuzzer);
        fuzz.args([
            "run",
            "--sanitizer=none",
            "--debug-assertions",
            "--codegen-units=16",
            target,
            "--",
        ]);
        fuzz.args([
            &format!("-max_total_time={SECONDS}"),
            "-timeout=10",
            "-verbosity=0",
            "-print_final_stats=1",
        ])
        .run()?;
    }
    Ok(())
}

fn seeds(target: &str) -> Result<Vec<Vec<u8>>> {
    Ok(match target {
        "words" => quoted("docs/words.md", '`')?.map(String::into_bytes).collect(),
        "timax" | "midi" => hex_in_tests(target)?,
        "stage" => {
            let osc = [
                &b"/adm/obj/*/xy\0\0\0,fi\0?\0\0\0\0\0\0\x01"[..],
                b"/haasbox/input/1/level\0\0,s\0\0off\0",
            ];
            let bundle = [b"#bundle\0\0\0\0\0\0\0\0\x01\0\0\0\x1C", osc[0]].concat();
            osc.map(Vec::from).into_iter().chain([bundle]).chain(hex_in_tests("live")?).collect()
        }
        "router" | "explain" => {
            [seeds("timax")?, seeds("midi")?, seeds("stage")?, DUMPS.map(Vec::from).into()].concat()
        }
        "numbers" => vec![b"# x\naudio\t2\tB.wav\t1\t48000\t9\nshow\t1\t1 old.toml\n".into()],
        "show" => vec![fs::read("presets/demo/demo.toml")?, fs::read("presets/rigs/5.1.toml")?],
        "project" => vec![fs::read("bridge/tests/live/format-1/project.txt")?, PROJECT.into()],
        "fields" => FIELDS.map(Vec::from).into(),
        "import" => IMPORTS.map(Vec::from).into(),
        _ => HEADERS.map(Vec::from).into(),
    })
}

/// A project that is short enough for its marks and its last line to be mutated often.
const PROJECT: &str = "haasbox state 1\nall off\n@file\x20\n@|format = 1\n@|[[cue]]\n@|number = 1\n\
    @|list = 2\n@then open path 1 list 2\n@then close path 1 list 2\n@then close list 2\nend\n";

const FIELDS: [&str; 7] =
    ["−6,5 dB", "-inf", "1.2 kHz", "25 ms", "12.4", "Low shelf", "mix settings #00c0ffee"];

/// The blocks of two bulk dumps, as the `router` target takes them.
const DUMPS: [&[u8]; 2] = [
    b"SCENE___\x04\0\0\0\0\0\x01haa\0sbox st\0ate 1\nr\0eset\nen\0d\n",
    b"INEQ____\x04\0\0\0\0\0\x02haa\0sbox st\xFFINEQ____\x04\0\0\0\x01\0\x02ate\0 1\nend\n",
];

/// A cue sheet, a loudspeaker sheet and a MIDI file.
const IMPORTS: [&[u8]; 3] = [
    b"Act 1\nCue,Name,List,Timecode,Follow,Do\n1.5,Storm,1,01:00:10:00,2 s,\"input 1 level -6\"\n",
    b"Output;Name;X (ft);Y;Z\n1;Left;-4,5;2;3\n",
    b"MThd\0\0\0\x06\0\0\0\x01\0`MTrk\0\0\0\x15\0\xFFQ\x03\x07\xA1 \0\x90<@`\xF0\x03}\x01\xF7\0\xFF/\0",
];

/// The shortest WAV, RF64 and AIFF files that hold a sample.
const HEADERS: [&[u8]; 3] = [
    b"RIFF&\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xBB\0\0\0w\x01\0\x02\0\x10\0data\x02\0\0\0\0@",
    b"RF64\xFF\xFF\xFF\xFFWAVEds64\x1C\0\0\0J\0\0\0\0\0\0\0\x02\0\0\0\0\0\0\0\x01\0\0\0\0\0\0\0\0\0\0\0\
      fmt \x10\0\0\0\x01\0\x01\0\x80\xBB\0\0\0w\x01\0\x02\0\x10\0data\xFF\xFF\xFF\xFF\0@",
    b"FORM\0\0\x000AIFFCOMM\0\0\0\x12\0\x01\0\0\0\x01\0\x10@\x0E\xBB\x80\0\0\0\0\0\0SSND\0\0\0\x0A\0\0\0\0\0\0\0\0@\0",
];

/// The messages that a folder of the bridge's tests writes out in hex.
fn hex_in_tests(folder: &str) -> Result<Vec<Vec<u8>>> {
    let bytes = |text: String| {
        let digits: Vec<_> =
            text.chars().filter(|&letter| !letter.is_whitespace() && letter != '\\').collect();
        let byte = |pair: &[char]| u8::from_str_radix(&String::from_iter(pair), 16).ok();
        digits.chunks(2).map(byte).collect::<Option<Vec<_>>>()
    };
    let mut messages = Vec::new();
    for file in fs::read_dir(Path::new("bridge/tests").join(folder))? {
        let file = file?.path();
        if file.extension().is_some_and(|extension| extension == "rs") {
            messages.extend(quoted(file, '"')?.filter_map(bytes));
        }
    }
    Ok(messages)
}

fn quoted<P: AsRef<Path>>(file: P, mark: char) -> Result<impl Iterator<Item = String> + use<P>> {
    let pieces: Vec<_> = fs::read_to_string(file)?.split(mark).map(String::from).collect();
    Ok(pieces.into_iter().skip(1).step_by(2))
}
