//! Building the plugins' bundles, and putting them where hosts look.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result};
use toml_edit::DocumentMut;

use crate::process::{Execute, cargo};
use crate::setup;

/// The package of the `haasbox` program.
pub(crate) const PROGRAM: &str = "haasbox-cli";
const FORMATS: [&str; 2] = ["clap", "vst3"];

/// The plugins in `bundler.toml`: each one's package, and the name of its bundles.
pub(crate) struct Plugins(Vec<(String, String)>);

impl Plugins {
    pub(crate) fn listed() -> Result<Self> {
        let list: DocumentMut =
            fs::read_to_string("bundler.toml").context("cannot read bundler.toml")?.parse()?;
        let plugins = list.iter().map(|(package, table)| {
            let name = table.get("name").and_then(|name| name.as_str()).unwrap_or(package);
            (package.into(), name.into())
        });
        Ok(Self(plugins.collect()))
    }

    pub(crate) fn packages(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(package, _)| package.as_str())
    }

    /// The file name and the format of each bundle.
    pub(crate) fn bundles(&self) -> impl Iterator<Item = (String, &'static str)> {
        self.0
            .iter()
            .flat_map(|(_, name)| FORMATS.map(|format| (format!("{name}.{format}"), format)))
    }

    /// Makes the bundles in `target/bundled`, from libraries that [`compile`] has built.
    pub(crate) fn bundle(
        &self,
        target: &Path,
        arguments: &[String],
        universal: bool,
    ) -> Result<()> {
        for package in self.packages() {
            nice_plug_xtask::bundle(target, package, &for_release(arguments), universal)?;
        }
        Ok(())
    }
}

/// Builds every plugin, and makes its bundles.
pub(crate) fn build(target: &Path, arguments: &[String]) -> Result<()> {
    setup::for_building(arguments)?;
    let plugins = Plugins::listed()?;
    // The program asks for more features of the crates that it shares with the plugins. Building it
    // with them, wherever that is possible, spares `package` a second build of those crates.
    let program = setup::is_ready_for_program().then_some(PROGRAM);
    compile(&plugins.packages().chain(program).collect::<Vec<_>>(), arguments)?;
    plugins.bundle(target, arguments, false)
}

/// Makes a release build of `packages`, all in one call so that they share their dependencies.
pub(crate) fn compile(packages: &[&str], arguments: &[String]) -> Result<()> {
    let packages = packages.iter().flat_map(|package| ["--package", package]);
    cargo("build").args(packages).args(for_release(arguments)).run()
}

fn for_release(arguments: &[String]) -> Vec<String> {
    let given = arguments.iter().map(String::as_str).filter(|&argument| argument != "--release");
    given.chain(["--release"]).map(String::from).collect()
}

/// Copies the bundles to the user's own plugin folders, which needs no privileges.
pub(crate) fn install(target: &Path) -> Result<()> {
    for (name, format) in Plugins::listed()?.bundles() {
        let installed = user_folder(format)?.join(&name);
        copy(&target.join("bundled").join(name), &installed)?;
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

/// Copies a file or a folder. Each file is renamed into place, because writing over a library
/// crashes a host that has it loaded.
pub(crate) fn copy(from: &Path, to: &Path) -> Result<()> {
    copy_tree(from, to)
        .with_context(|| format!("cannot copy {} to {}", from.display(), to.display()))
}

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    if from.is_dir() {
        for entry in fs::read_dir(from)? {
            let entry = entry?;
            copy_tree(&entry.path(), &to.join(entry.file_name()))?;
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
