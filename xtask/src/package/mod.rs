//! One archive of all that a user needs on this system: the bundles, the program, the manual and
//! the licences.

mod licences;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::bundle::{self, PROGRAM, Plugins, copy};
use crate::process::{Execute, command};
use crate::setup;

const IS_UNIVERSAL: bool = cfg!(target_os = "macos");
const MAC_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];
/// These keep their places, so that the links between them work.
const DOCUMENTS: [&str; 5] = ["README.md", "CONTRIBUTING.md", "LICENSE", "docs", "presets"];

/// Leaves the archive alone in `target/package`.
pub(crate) fn run(target: &Path, version: &str, arguments: &[String]) -> Result<()> {
    let moves_the_build =
        |argument: &String| argument.starts_with("--target") || argument.starts_with("--profile");
    ensure!(
        !arguments.iter().any(moves_the_build),
        "the archive is a release build for this system, so it takes no --target or --profile"
    );
    setup::for_program()?;
    let plugins = Plugins::listed()?;
    let packages: Vec<_> = plugins.packages().chain([PROGRAM]).collect();
    // A licence that forbids the archive is found before the build, and not after it.
    let notices = licences::notices(&packages, &targets()?)?;

    let system = format!(
        "{}-{}",
        env::consts::OS,
        if IS_UNIVERSAL { "universal" } else { env::consts::ARCH }
    );
    let name = format!("haasbox-{version}-{system}");
    let output = target.join("package");
    let contents = output.join(&name);
    if output.exists() {
        fs::remove_dir_all(&output)?;
    }
    fs::create_dir_all(&contents)?;

    let program = format!("haasbox{}", env::consts::EXE_SUFFIX);
    if IS_UNIVERSAL {
        build_universal(target, &packages, arguments, &contents.join(program))?;
    } else {
        bundle::compile(&packages, arguments)?;
        copy(&target.join("release").join(&program), &contents.join(program))?;
    }
    plugins.bundle(target, arguments, IS_UNIVERSAL)?;
    for (bundle, _) in plugins.bundles() {
        copy(&target.join("bundled").join(&bundle), &contents.join(bundle))?;
    }
    for document in DOCUMENTS {
        copy(Path::new(document), &contents.join(document))?;
    }
    fs::write(contents.join("THIRD-PARTY-LICENSES.txt"), notices)?;

    let archive = compress(&output, &name)?;
    fs::remove_dir_all(contents)?;
    println!("Packaged {}", archive.display());
    Ok(())
}

/// The targets whose code is in the archive.
fn targets() -> Result<Vec<String>> {
    if IS_UNIVERSAL {
        return Ok(MAC_TARGETS.map(String::from).into());
    }
    let host = command("rustc --print host-tuple").output().context("cannot start rustc")?;
    Ok(vec![String::from_utf8(host.stdout)?.trim().into()])
}

/// Builds for both kinds of Mac, and joins the two programs as `program`.
fn build_universal(
    target: &Path,
    packages: &[&str],
    arguments: &[String],
    program: &Path,
) -> Result<()> {
    setup::rust_targets(&MAC_TARGETS)?;
    let both = MAC_TARGETS.map(|triple| format!("--target={triple}"));
    bundle::compile(packages, &[arguments, &both].concat())?;
    let halves = MAC_TARGETS.map(|triple| target.join(triple).join("release/haasbox"));
    command("lipo -create -output").arg(program).args(halves).run()?;
    // The linker signs only the Arm half.
    command("codesign --force --sign -").arg(program).run()
}

/// Packs the folder `name` in `output` with the system's own tool, which keeps executable bits.
fn compress(output: &Path, name: &str) -> Result<PathBuf> {
    let (mut packer, extension) = match env::consts::OS {
        "macos" => (command("zip -q -r -X"), "zip"),
        "windows" => {
            // The `tar` on the path may be Git's, which cannot write a zip.
            let system = PathBuf::from(env::var_os("SystemRoot").context("SystemRoot is not set")?);
            let mut tar = Command::new(system.join(r"System32\tar.exe"));
            tar.args(["-a", "-c", "-f"]);
            (tar, "zip")
        }
        _ => (command("tar --owner=0 --group=0 -c -z -f"), "tar.gz"),
    };
    let archive = format!("{name}.{extension}");
    packer.args([&archive, name]).current_dir(output).run()?;
    Ok(output.join(archive))
}
