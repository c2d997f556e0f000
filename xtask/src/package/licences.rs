//! The licences of the crates in a build: checked against ours, and gathered into one text.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use cargo_metadata::{CargoOpt, DependencyKind, MetadataCommand, Package};
use spdx::{Expression, LicenseId, Licensee, ParseMode};

/// The licences whose code may be in a program that is under the MIT licence, the simplest first.
/// The MPL asks only that its own files' source be available, and the notices say where it is.
const COMPATIBLE: [&str; 13] = [
    "MIT",
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "ISC",
    "Zlib",
    "BSL-1.0",
    "0BSD",
    "CC0-1.0",
    "Unlicense",
    "Unicode-3.0",
    "MPL-2.0",
];
/// How the name of a file with a licence or a notice begins.
const LICENCE_FILES: [&str; 6] =
    ["license", "licence", "copying", "copyright", "notice", "unlicense"];
/// The folders of a crate that hold nothing of what is built.
const UNBUILT_FOLDERS: [&str; 3] = ["tests", "examples", "benches"];

const PREFACE: &str = "\
Haasbox is under the MIT licence, in the file LICENSE. It is built with the work of others, whose
licences follow. Where a crate offers a choice, the list names the one that is taken. None of that work
has been changed, and each crate's source is at the address given.

The editor's typeface is Noto Sans, copyright Google Inc., under the Apache License 2.0. It comes in
the crate ttf-noto-sans. Rust's standard library is copyright The Rust Project Developers, under the
MIT licence or the Apache License 2.0: https://github.com/rust-lang/rust

";

/// The text that lists what `packages` depend on for these `targets`, and then each licence once.
///
/// # Errors
/// If a crate has no licence that is compatible with ours.
pub(super) fn notices(packages: &[&str], targets: &[String]) -> Result<String> {
    let mut notices = PREFACE.to_owned();
    let mut users_of_text: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for package in dependencies(packages, targets)? {
        let Package { name, version, license, .. } = &package;
        let stated = license.as_deref().with_context(|| format!("{name} states no licence"))?;
        let chosen =
            choose(stated).with_context(|| format!("{name} {version} cannot be shipped"))?;
        let taken = chosen.iter().map(|licence| licence.name).collect::<Vec<_>>().join(" and ");
        writeln!(notices, "{name} {version}: {taken}, https://crates.io/crates/{name}/{version}")?;
        for text in texts(&package, &chosen)? {
            users_of_text.entry(text).or_default().insert(name.to_string());
        }
    }
    for (text, users) in users_of_text {
        let (rule, users) = ("=".repeat(80), Vec::from_iter(users).join(", "));
        write!(notices, "\n{rule}\n{users}\n{rule}\n\n{text}\n")?;
    }
    Ok(notices)
}

/// Other people's crates that `packages` can be linked with, by name.
fn dependencies(packages: &[&str], targets: &[String]) -> Result<Vec<Package>> {
    let filters: Vec<_> = targets.iter().map(|name| format!("--filter-platform={name}")).collect();
    let metadata =
        MetadataCommand::new().features(CargoOpt::AllFeatures).other_options(filters).exec()?;
    let graph = metadata.resolve.as_ref().context("cargo has not resolved the dependencies")?;
    let shipped = metadata.workspace_packages().into_iter();
    let shipped = shipped.filter(|package| packages.contains(&package.name.as_str()));
    let mut waiting: Vec<_> = shipped.map(|package| &package.id).collect();
    let mut reached = BTreeSet::new();
    while let Some(id) = waiting.pop() {
        for dependency in &graph[id].deps {
            let is_linked = dependency.dep_kinds.iter().any(|by| by.kind == DependencyKind::Normal);
            if is_linked && reached.insert(&dependency.pkg) {
                waiting.push(&dependency.pkg);
            }
        }
    }
    let mut found: Vec<_> = reached.into_iter().map(|id| metadata[id].clone()).collect();
    found.retain(|package| package.source.is_some());
    found.sort_by_key(|package| (package.name.to_string(), package.version.clone()));
    Ok(found)
}

/// The licences under which a crate is taken, of those that its manifest has `stated`.
fn choose(stated: &str) -> Result<Vec<LicenseId>> {
    let expression = Expression::parse_mode(stated, ParseMode::LAX)?;
    let compatible: Vec<_> =
        COMPATIBLE.into_iter().map(Licensee::parse).collect::<Result<_, _>>()?;
    ensure!(
        expression.evaluate(|asked| compatible.iter().any(|licence| licence.satisfies(asked))),
        "its licence, {stated}, is not known to be compatible with the MIT licence"
    );
    let least = expression.minimized_requirements(&compatible)?;
    Ok(least.iter().filter_map(|asked| asked.license.id()).collect())
}

/// A crate's own licence files. Some are published without any, and get the standard text.
fn texts(package: &Package, chosen: &[LicenseId]) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    read_licence_files(package.manifest_path.with_file_name("").as_std_path(), &mut texts)?;
    if texts.is_empty() {
        let holders = match package.authors.join(", ").as_str() {
            "" => format!("the authors of {}", package.name),
            authors => authors.into(),
        };
        let standard = |licence: &LicenseId| format!("Copyright {holders}\n\n{}", licence.text());
        texts.extend(chosen.iter().map(standard));
    }
    Ok(texts)
}

/// Looks in the subfolders too, where a typeface or a bundled library has its own.
fn read_licence_files(folder: &Path, texts: &mut Vec<String>) -> Result<()> {
    let name_of =
        |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_licence = |name: &str| LICENCE_FILES.iter().any(|start| name.starts_with(start));
    // A crate may offer the GPL as well, but is never taken under it.
    let is_irrelevant = |name: &str| name.ends_with(".rs") || name.contains("gpl");
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = name_of(&path);
        if path.is_dir() {
            if !UNBUILT_FOLDERS.contains(&name.as_str()) {
                read_licence_files(&path, texts)?;
            }
        } else if (is_licence(&name) || name_of(folder) == "licenses") && !is_irrelevant(&name) {
            texts.push(String::from_utf8_lossy(&fs::read(&path)?).replace('\r', "").trim().into());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_that_is_shipped_for_any_system_may_be_and_has_its_text() {
        let packages = ["haasbox-plugin", "haasbox-source", "haasbox-cli"];
        let targets =
            ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"];
        let notices = notices(&packages, &targets.map(String::from)).unwrap();
        for part in
            ["\nalsa ", "\ncoremidi ", "\nwindows ", "\nttf-noto-sans ", "Mozilla Public License"]
        {
            assert!(notices.contains(part), "{part}");
        }
        for part in ["\nproptest ", "GNU GENERAL PUBLIC LICENSE"] {
            assert!(!notices.contains(part), "{part}");
        }
    }

    #[test]
    fn a_crate_is_taken_only_if_its_licences_can_be_met_without_copyleft_on_ours() {
        let chosen = |stated| {
            let names = choose(stated).ok()?.into_iter().map(|licence| licence.name);
            Some(names.collect::<Vec<_>>().join(" "))
        };
        assert_eq!(chosen("Apache-2.0/MIT").unwrap(), "MIT");
        assert_eq!(chosen("GPL-2.0-only OR Apache-2.0").unwrap(), "Apache-2.0");
        assert_eq!(chosen("(MIT OR Apache-2.0) AND Unicode-3.0").unwrap(), "MIT Unicode-3.0");
        for stated in ["GPL-3.0-or-later", "MIT AND LGPL-2.1-only", "Ask me first", ""] {
            assert_eq!(chosen(stated), None, "{stated}");
        }
    }
}
