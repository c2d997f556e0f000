//! Times the unit beside the same matrix in Faust and SuperCollider.
//!
//! With no arguments it runs all but the soak. `SECTION` runs one section, and `SECTION:TEXT` those of its
//! rows whose names contain the text, or end with it if it ends in `$`. Ratios need `peers`.

mod load;
mod motion;
mod patch;
mod peers;
mod report;
mod sections;
mod stopwatch;

use anyhow::{Context, Result, ensure};
use haasbox_dsp::InstructionSet;

use report::Report;

fn main() -> Result<()> {
    let names: Vec<_> = sections::ALL.iter().map(|&(name, _)| name).collect();
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    if arguments.is_empty() {
        arguments.extend(
            names.iter().filter(|&&name| name != sections::ON_REQUEST).map(|&name| name.into()),
        );
    }
    let requests: Vec<_> = arguments
        .iter()
        .map(|argument| argument.split_once(':').unwrap_or((argument, "")))
        .collect();
    for (section, _) in &requests {
        ensure!(
            names.contains(section),
            "no section {section:?}: choose from {}",
            names.join(", ")
        );
    }
    ensure!(!cfg!(debug_assertions), "a debug build says nothing about speed: add --release");

    let set = InstructionSet::best();
    println!("One thread, 48 kHz, 128 frames and {set}, unless a row says otherwise.");
    let mut report = Report::default();
    for &(name, run) in sections::ALL {
        let rows = requests
            .iter()
            .filter(|&&(section, _)| section == name)
            .map(|&(_, filter)| filter.into());
        if report.open(name, rows.collect()) {
            run(&mut report).context(name)?;
            report.close()?;
        }
    }
    Ok(())
}
