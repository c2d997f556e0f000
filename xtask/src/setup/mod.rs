//! What each command needs, installed only if it is missing and never without saying so.

mod system;

use std::fs;
use std::net::UdpSocket;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{Execute, cargo, command};
use system::InstallCheck::{File, Library, Program, Success};
use system::{InstallCheck, Package, require};

const fn package(name: &'static str, check: InstallCheck, purpose: &'static str) -> Package {
    Package { name, purpose, check }
}

/// What MIDI needs on Linux. Other systems have it built in.
const MIDI: &[Package] = if cfg!(target_os = "linux") {
    &[
        package("pkg-config", Program("pkg-config"), "finds libraries"),
        package("libasound2-dev", Success("pkg-config alsa"), "ALSA, for MIDI ports"),
    ]
} else {
    &[]
};
/// What the program, and MIDI through JACK, need on Linux. Elsewhere they build without it.
const JACK: &[Package] = if cfg!(target_os = "linux") {
    &[package("libjack-jackd2-dev", Success("pkg-config jack"), "JACK, for audio and MIDI ports")]
} else {
    &[]
};
const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";
const ALSA_JACK: &str = "/usr/share/alsa/alsa.conf.d/50-jack.conf";
const TEST_PEERS: &[Package] = &[
    package("jackd2", Program("jackd"), "a JACK server, to test real MIDI ports"),
    package("libasound2-plugins", File(ALSA_JACK), "makes that server an ALSA device with a clock"),
    package("iproute2", Program("ip"), "makes networks of a test's own, for multicast"),
    package("ardour", Program("ardour"), "a host for the Haasbox Wide VST3"),
    package("python3-venv", Success("python3 -m ensurepip --version"), "for DawDreamer, a host"),
    package("npm", Program("npm"), "fetches other people's MIDI and tracker encoders"),
    package("libgl1", Library("libGL.so.1"), "DawDreamer links to it"),
    package("libmysofa1", File(KEMAR), "has the KEMAR head, to test the headphone preview"),
];
/// A virtual screen, and what a window needs to open on it.
const SCREEN: &[Package] = &[
    package("xvfb", Program("Xvfb"), "an X server with no screen, for the editor"),
    package("openbox", Program("openbox"), "a window manager for it"),
    package("xdotool", Program("xdotool"), "works its mouse and keyboard"),
    package("libegl1", Library("libEGL.so.1"), "OpenGL"),
    package("libglx-mesa0", Library("libGLX_mesa.so.0"), "OpenGL, with a driver in software"),
    package("libxkbcommon-x11-0", Library("libxkbcommon-x11.so.0"), "keyboard layouts"),
];
const CAMERA: &[Package] = &[package("imagemagick", Program("import"), "takes the pictures")];
const BENCHMARK_PEERS: &[Package] = &[
    package("faust", Program("faust"), "a peer to measure against"),
    package("g++", Program("g++"), "compiles what Faust writes"),
    package("supercollider-server", Program("scsynth"), "a peer to measure against"),
];

/// Installs what `cargo build` of the plugin needs with these arguments.
pub(crate) fn for_building(arguments: &[String]) -> Result<()> {
    let wants_jack = arguments.iter().any(|argument| argument.contains("jack"));
    require(&[MIDI, if wants_jack { JACK } else { &[] }].concat())
}

pub(crate) fn for_program() -> Result<()> {
    require(&[MIDI, JACK].concat())
}

pub(crate) fn is_ready_for_program() -> bool {
    [MIDI, JACK].concat().iter().all(|package| package.check.is_present())
}

pub(crate) fn rust_targets(targets: &[&str]) -> Result<()> {
    println!("Adding any of these targets that rustup lacks: {}", targets.join(", "));
    command("rustup target add").args(targets).run()
}

pub(crate) fn for_benchmarks() -> Result<()> {
    require(&[MIDI, BENCHMARK_PEERS].concat())
}

/// Installs what fuzzing needs, and returns the path of `cargo-fuzz`, which is in the target
/// folder.
pub(crate) fn for_fuzzing(target: &Path) -> Result<PathBuf> {
    require(&[MIDI, &[package("g++", Program("g++"), "compiles libFuzzer")]].concat())?;
    let fuzzer = target.join("bin/cargo-fuzz").with_extension(std::env::consts::EXE_EXTENSION);
    if !fuzzer.exists() {
        println!("Installing cargo-fuzz in {}", target.display());
        cargo("install cargo-fuzz --debug --locked --root").arg(target).run()?;
    }
    Ok(fuzzer)
}

pub(crate) fn for_pictures() -> Result<()> {
    require(&[MIDI, JACK, SCREEN, CAMERA].concat())
}

pub(crate) fn for_tests(target: &Path) -> Result<()> {
    rust_components()?;
    if !cfg!(target_os = "linux") {
        println!(
            "The tests that need Linux's hosts, windows or outside encoders are not run here."
        );
        return loopback_addresses();
    }
    require(&[MIDI, JACK, SCREEN, TEST_PEERS].concat())?;
    node_packages(&target.join("npm"))?;
    python_packages(&target.join("venv"))
}

/// The tests stand in for other computers with these addresses, which macOS lacks at first.
fn loopback_addresses() -> Result<()> {
    for address in ["127.0.0.2", "127.0.0.3"] {
        let remedy = || format!("the tests need {address}: sudo ifconfig lo0 alias {address}");
        UdpSocket::bind((address, 0)).with_context(remedy)?;
    }
    Ok(())
}

fn rust_components() -> Result<()> {
    for (component, check) in [("rustfmt", "fmt --version"), ("clippy", "clippy --version")] {
        if !cargo(check).succeeds() {
            println!("Installing {component} with rustup");
            let added = command("rustup component add").arg(component).run();
            added.with_context(|| format!("install {component} for your Rust toolchain"))?;
        }
    }
    Ok(())
}

fn python_packages(venv: &Path) -> Result<()> {
    let pins = Path::new("tests/hosts/requirements.txt");
    unless_current(pins, venv, || {
        println!("Installing the Python packages of {} in {}", pins.display(), venv.display());
        command("python3 -m venv --clear").arg(venv).run()?;
        let mut pip = Command::new(venv.join("bin/python"));
        pip.args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"]);
        pip.arg(pins).run()
    })
}

fn node_packages(folder: &Path) -> Result<()> {
    let pins = Path::new("tests/encoders/package.json");
    unless_current(pins, folder, || {
        println!("Installing the Node packages of {} in {}", pins.display(), folder.display());
        fs::create_dir_all(folder)?;
        fs::copy(pins, folder.join("package.json"))?;
        let install =
            "npm install --ignore-scripts --no-audit --no-fund --no-package-lock --prefix";
        command(install).arg(folder).run()
    })
}

/// Runs `install` unless `folder` already holds what the file `pins` lists.
fn unless_current(pins: &Path, folder: &Path, install: impl FnOnce() -> Result<()>) -> Result<()> {
    let wanted = fs::read(pins).with_context(|| format!("cannot read {}", pins.display()))?;
    let record = folder.join("installed-pins");
    if fs::read(&record).ok().as_ref() != Some(&wanted) {
        install()?;
        fs::write(record, wanted)?;
    }
    Ok(())
}
