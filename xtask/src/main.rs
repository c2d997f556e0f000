//! `cargo xtask`: everything that is done with the repository, each in one command that first
//! installs what it lacks.

mod bundle;
mod fuzz;
mod package;
mod process;
mod setup;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use cargo_metadata::MetadataCommand;

use process::{Execute, cargo};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  demo               Play the demo show through the plugin, and leave WAV files in target/demo
  test [ARGS]        Run every test that this system can; ARGS go to `cargo test`
  bundle [ARGS]      Build each CLAP and VST3 in target/bundled; ARGS go to `cargo build`
  install [ARGS]     Bundle, and copy them to your own plugin folders
  package [ARGS]     Make this system's archive of the bundles and the program, in target/package
  bench [FILTER]     Time Haasbox beside its peers
  soak               Render a day of show time, and run twenty minutes live under load
  fuzz [TARGET...]   Fuzz each parser, or those named, for five minutes
  pictures           Remake the manual's pictures of the editor, in docs/images
  setup              Install what the tests and the linters need, and run nothing

On Debian each command installs the system packages that it lacks, and says so first.
Elsewhere it says what to install.";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[String]) -> Result<()> {
    let workspace = MetadataCommand::new().no_deps().exec().context("cannot read the workspace")?;
    env::set_current_dir(&workspace.workspace_root)?;
    let target = workspace.target_directory.as_std_path();

    let (command, rest) =
        arguments.split_first().map_or(("help", arguments), |(first, rest)| (first, rest));
    match (command, rest) {
        ("demo", []) => demo(target),
        ("test", _) => test(target, rest),
        ("bundle", _) => bundle::build(target, rest),
        ("install", _) => bundle::build(target, rest).and_then(|()| bundle::install(target)),
        ("package", _) => package::run(target, env!("CARGO_PKG_VERSION"), rest),
        ("bench", _) => bench(target, rest),
        ("soak", []) => soak(),
        ("fuzz", _) => fuzz::run(target, rest),
        ("pictures", []) => pictures(target),
        ("setup", []) => setup::for_tests(target),
        ("help" | "--help" | "-h", _) => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("`{}` is not a command\n\n{USAGE}", arguments.join(" ")),
    }
}

fn demo(target: &Path) -> Result<()> {
    bundle::build(target, &[])?;
    cargo("run --package haasbox-tests --bin demo --").arg(target.join("demo")).run()
}

fn test(target: &Path, arguments: &[String]) -> Result<()> {
    setup::for_tests(target)?;
    bundle::build(target, &[])?;
    cargo("test --workspace --no-fail-fast").args(arguments).run()
}

fn pictures(target: &Path) -> Result<()> {
    setup::for_pictures()?;
    bundle::build(target, &[])?;
    cargo("build --workspace --bin haasbox").run()?;
    cargo("run --package haasbox-tests --bin demo -- docs/images --pictures").run()
}

fn bench(target: &Path, arguments: &[String]) -> Result<()> {
    setup::for_benchmarks()?;
    bundle::build(target, &[])?;
    let mut bench = cargo("run --release --package haasbox-bench --");
    // Without this setting glibc keeps what one row has freed, and that counts against the next.
    bench.env("MALLOC_MMAP_THRESHOLD_", "131072").args(arguments).run()
}

fn soak() -> Result<()> {
    setup::for_building(&[])?;
    cargo("run --release --package haasbox-bench -- soak").run()
}
