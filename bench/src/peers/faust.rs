//! Faust in vector mode, with every gain and delay a constant for the compiler to build in.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use haasbox_unit::CHANNELS;

use super::execute;
use crate::patch::{BLOCK, PROOF_FRAMES, Patch, RATE, noise};
use crate::stopwatch::{STRETCH_SECONDS, STRETCHES};

const HOST: &str = include_str!("faust_host.cpp");
const FAUST_OPTIONS: [&str; 1] = ["-vec"];
const COMPILER_OPTIONS: [&str; 3] = ["-O3", "-march=native", "-ffast-math"];

pub(super) fn measure(patch: &Patch, folder: &Path) -> Result<f64> {
    build(patch, folder)?;
    let input: Vec<_> =
        noise(PROOF_FRAMES).as_flattened().iter().flat_map(|x| x.to_ne_bytes()).collect();
    fs::write(folder.join("faust.in"), input)?;
    let blocks = STRETCH_SECONDS * RATE.hertz() as usize / BLOCK;
    let mut host = Command::new(folder.join("faust-matrix"));
    host.current_dir(folder).args([BLOCK, blocks, STRETCHES].map(|number| number.to_string()));
    let seconds: f64 = execute(&mut host)?.trim().parse()?;

    let output = fs::read(folder.join("faust.out"))?;
    let output: Vec<_> =
        output.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes)).collect();
    patch.verify("Faust", output.as_chunks().0)?;
    Ok(seconds / STRETCH_SECONDS as f64)
}

/// Compiles the program, unless the last build was of the same text with the same tools.
fn build(patch: &Patch, folder: &Path) -> Result<()> {
    let tool = |name| {
        let mut command = Command::new(name);
        command.current_dir(folder);
        command
    };
    let program = program(patch);
    let recipe = [
        execute(tool("faust").arg("--version"))?,
        execute(tool("g++").args(COMPILER_OPTIONS).args(["-dM", "-E", "-xc++", "/dev/null"]))?,
        FAUST_OPTIONS.join(" "),
        program.clone(),
        HOST.into(),
    ]
    .concat();
    let stamp = folder.join("faust.recipe");
    if fs::read_to_string(&stamp).is_ok_and(|built| built == recipe) {
        return Ok(());
    }
    eprintln!("Compiling the Faust peer, which takes a few minutes the first time.");
    fs::write(&stamp, "")?;
    fs::write(folder.join("matrix.dsp"), program)?;
    fs::write(folder.join("host.cpp"), HOST)?;
    execute(tool("faust").args(FAUST_OPTIONS).args(["-t", "0", "matrix.dsp", "-o", "matrix.h"]))?;
    execute(tool("g++").args(COMPILER_OPTIONS).args(["host.cpp", "-o", "faust-matrix"]))?;
    Ok(fs::write(stamp, recipe)?)
}

fn program(patch: &Patch) -> String {
    let sums = patch.0.iter().map(|taps| {
        let terms: Vec<_> =
            taps.iter().map(|tap| format!("@({}) * {}", tap.delay, tap.gain)).collect();
        format!("({} :> _)", terms.join(", "))
    });
    format!("process = par(i, {CHANNELS}, _) <:\n{};\n", sums.collect::<Vec<_>>().join(",\n"))
}
