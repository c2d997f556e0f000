//! Building the plugin's bundles, and putting them where hosts look.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result};

use crate::process::{Execute, cargo};
use crate::setup;

const PLUGIN: &str = "haasbox-plugin";

/// Makes `bundled/Haasbox.clap` and `bundled/Haasbox.vst3` in `target`. Always a release build:
/// with overflow checks, nice-plug aborts on the 64-channel VST3 bus.
pub(crate) fn build(target: &Path, arguments: &[String]) -> Result<()> {
    setup::for_building(arguments)?;
    let given = arguments.iter().map(String::as_str).filter(|&argument| argument != "--release");
    let arguments: Vec<_> = given.chain(["--release"]).map(String::from).collect();
    cargo("build --package").arg(PLUGIN).args(&arguments).run()?;
    nice_plug_xtask::bundle(target, PLUGIN, &arguments, false)
}

/// Copies both bundles to the user's own plugin folders, which needs no privileges.
pub(crate) fn install(target: &Path) -> Result<()> {
    for format in ["clap", "vst3"] {
        let name = format!("Haasbox.{format}");
        let installed = user_folder(format)?.join(&name);
        copy(&target.join("bundled").join(name), &installed)
            .with_context(|| format!("cannot write {}", installed.display()))?;
        println!("Installed {}", installed.display());
    }
    Ok(())
}

/// Where the format's specification puts one user's plugins.
fn user_folder(format: &str) -> Result<PathBuf> {
    let home = env::home_dir().context("cannot find your home folder")?;
    Ok(match env::consts::OS {
        "macos" => home.join("Library/Audio/Plug-Ins").join(format.to_uppercase()),
        "windows" => env::var_os("LOCALAPPDATA")
            .map_or_else(|| home.join(r"AppData\Local"), PathBuf::from)
            .join(r"Programs\Common")
            .join(format.to_uppercase()),
        _ => home.join(format!(".{format}")),
    })
}

/// Copies a bundle. Each file is renamed into place, because writing over a library crashes a host
/// that has it loaded.
fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if from.is_dir() {
        for entry in fs::read_dir(from)? {
            let entry = entry?;
            copy(&entry.path(), &to.join(entry.file_name()))?;
        }
        return Ok(());
    }
    if let Some(folder) = to.parent() {
        fs::create_dir_all(folder)?;
    }
    let partial = to.with_added_extension("partial");
    fs::copy(from, &partial)?;
    fs::rename(partial, to)
}
