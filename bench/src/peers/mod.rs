//! The same static matrix in other programs. Each proves its output before it is timed.

mod faust;
mod supercollider;

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::patch::{LONGEST, Patch};
use crate::report::Report;

/// Measures the peers. What they compile is kept beside this program, for the next run.
pub(crate) fn run(report: &mut Report) -> Result<()> {
    let patch = Patch::random(LONGEST);
    let folder = std::env::current_exe()?.with_file_name("bench-peers");
    std::fs::create_dir_all(&folder)?;
    report.peer("Faust", || faust::measure(&patch, &folder))?;
    report.peer("SuperCollider", || supercollider::measure(&patch, &folder))
}

/// Runs a program to its end, and returns what it printed.
fn execute(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.output().with_context(|| {
        format!("cannot start {program}: install faust, g++ and supercollider-server")
    })?;
    let [printed, errors] =
        [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    ensure!(output.status.success(), "{program} failed ({}):\n{printed}{errors}", output.status);
    Ok(printed.into_owned())
}
