//! System packages. Each is looked for by what it provides, so one that came from elsewhere counts.

use std::env;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::process::{Execute, command};

/// A Debian package, and how to tell that it is not needed.
#[derive(Clone, Copy)]
pub(super) struct Package {
    pub(super) name: &'static str,
    pub(super) purpose: &'static str,
    pub(super) check: InstallCheck,
}

/// What shows that a package, or its equal, is installed.
#[derive(Clone, Copy)]
pub(super) enum InstallCheck {
    /// This program is on the path.
    Program(&'static str),
    /// The dynamic linker knows this library.
    Library(&'static str),
    /// This file exists.
    File(&'static str),
    /// This command succeeds.
    Success(&'static str),
}

impl InstallCheck {
    pub(super) fn is_present(self) -> bool {
        match self {
            Self::Program(name) => env::split_paths(&env::var_os("PATH").unwrap_or_default())
                .any(|folder| folder.join(name).is_file()),
            Self::Library(name) => command("/sbin/ldconfig -p")
                .output()
                .is_ok_and(|known| String::from_utf8_lossy(&known.stdout).contains(name)),
            Self::File(path) => Path::new(path).exists(),
            Self::Success(line) => command(line).succeeds(),
        }
    }
}

/// Installs those of `packages` that are missing, or says what they are where it cannot.
pub(super) fn require(packages: &[Package]) -> Result<()> {
    let missing: Vec<_> = packages.iter().filter(|package| !package.check.is_present()).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let line = |package: &&Package| format!("\n  {:<22}{}", package.name, package.purpose);
    let list: String = missing.iter().map(line).collect();
    if !Path::new("/etc/debian_version").exists() {
        bail!("install your system's versions of these Debian packages, then try again:{list}");
    }
    let is_root = Command::new("id").arg("-u").output()?.stdout.trim_ascii() == b"0";
    ensure!(
        is_root || InstallCheck::Program("sudo").is_present(),
        "there is no sudo here: install these as root with apt-get, then try again:{list}"
    );
    let sudo = if is_root { "" } else { "sudo " };
    println!("Installing with {sudo}apt-get:{list}");
    // jackd2 would otherwise stop to ask about real-time priority.
    let apt = format!("{sudo}env DEBIAN_FRONTEND=noninteractive apt-get --quiet --yes");
    // One unreachable source fails the update, yet the packages may well be on another.
    if let Err(error) = command(&format!("{apt} update")).run() {
        eprintln!("warning: {error}");
    }
    let names = missing.iter().map(|package| package.name);
    command(&format!("{apt} install --no-install-recommends")).args(names).run()
}
