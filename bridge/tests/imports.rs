//! Imports run one way between the top-level modules of each crate.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// For each top-level module, the others that it names.
type Graph = BTreeMap<String, BTreeSet<String>>;

/// The words and the marks of some source, without its comments. `::` is two marks.
fn tokens(source: &str) -> Vec<&str> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut tokens = Vec::new();
    for line in source.lines() {
        let mut rest = line.split("//").next().unwrap().trim_start();
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|character| !is_word(character)).unwrap_or(rest.len());
            let (token, after) = rest.split_at(word.max(first.len_utf8()));
            tokens.push(token);
            rest = after.trim_start();
        }
    }
    tokens
}

/// The first name of the path that `tokens` begin with, or of each path in its braces.
fn heads<'a>(tokens: &[&'a str]) -> Vec<&'a str> {
    if tokens[0] != "{" {
        return vec![tokens[0]];
    }
    let (mut heads, mut depth) = (Vec::new(), 0);
    for pair in tokens.windows(2) {
        depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match (depth, pair[0]) {
            (0, _) => break,
            (1, "{" | ",") => heads.push(pair[1]),
            _ => {}
        }
    }
    heads
}

/// What a module that is `depth` levels below the crate's root names in that root. Its unit tests
/// are left out.
fn names_in_root(source: &str, depth: usize) -> Vec<&str> {
    let tokens = tokens(source.split("#[cfg(test)]\nmod tests {").next().unwrap());
    let roots = [vec!["crate", ":", ":"], ["super", ":", ":"].repeat(depth)];
    let paths = (0..tokens.len()).flat_map(|at| roots.iter().map(move |root| (at, root)));
    paths.filter_map(|(at, root)| tokens[at..].strip_prefix(&root[..])).flat_map(heads).collect()
}

/// The text and the depth of each file of the module at `path`.
fn sources(path: &Path, depth: usize) -> Vec<(String, usize)> {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries.flat_map(|entry| sources(&entry.unwrap().path(), depth + 1)).collect();
    }
    match path.file_name().unwrap().to_str().unwrap() {
        name if name == "tests.rs" || !name.ends_with(".rs") => Vec::new(),
        name => vec![(fs::read_to_string(path).unwrap(), depth - usize::from(name == "mod.rs"))],
    }
}

fn graph(src: &Path) -> Graph {
    let root = fs::read_to_string(src.join("lib.rs")).unwrap();
    // A name that the root takes from a module counts as that module.
    let mut homes = BTreeMap::new();
    for statement in tokens(&root).split(|&token| token == ";") {
        if let Some(at) = statement.iter().position(|&token| token == "use") {
            let is_name = |token: &&str| !["self", "crate", ":", "{", "}", ","].contains(token);
            let path: Vec<_> = statement[at + 1..].iter().copied().filter(is_name).collect();
            homes.extend(path[1..].iter().map(|&name| (name, path[0])));
        }
    }
    let mut graph = Graph::new();
    for entry in fs::read_dir(src).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        let named = graph.entry(module.into()).or_default();
        for (source, depth) in sources(&path, 1) {
            for name in names_in_root(&source, depth) {
                let is_module = src.join(name).is_dir() || src.join(format!("{name}.rs")).exists();
                // Compared exactly, for file systems that take `Report` for `report`.
                let is_module = is_module && name == name.to_lowercase();
                let home = if is_module { Some(name) } else { homes.get(name).copied() };
                named.extend(home.filter(|&home| home != module).map(String::from));
            }
        }
    }
    graph
}

/// A way from the last module of `path` back to one that is already on it.
fn circle_from<'a>(graph: &'a Graph, path: &[&'a str]) -> Option<Vec<&'a str>> {
    graph.get(*path.last()?)?.iter().find_map(|next| {
        let longer = [path, &[next.as_str()]].concat();
        match path.iter().position(|module| module == next) {
            Some(start) => Some(longer[start..].to_vec()),
            None => circle_from(graph, &longer),
        }
    })
}

fn circle(src: &Path) -> Option<String> {
    let graph = graph(src);
    Some(graph.keys().find_map(|module| circle_from(&graph, &[module]))?.join(" → "))
}

#[test]
fn no_crate_has_an_import_circle_between_its_folders() {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let circles = ["protocol", "media", "show", "bridge"]
        .map(|name| Some(format!("{name}: {}", circle(&workspace.join(name).join("src"))?)));
    assert_eq!(circles, [None, None, None, None]);
}

#[test]
fn a_circle_is_found_through_braces_super_and_the_roots_own_names() {
    let src = tempfile::tempdir().unwrap();
    fs::create_dir(src.path().join("b")).unwrap();
    let write = |file: &str, text: &str| fs::write(src.path().join(file), text).unwrap();
    write("lib.rs", "mod a; mod b; mod c; pub use a::{First, Second};");
    write("a.rs", "use crate::{Other, b::{c, d}};");
    write("b/mod.rs", "mod deep; // crate::a");
    write("b/deep.rs", "use super::a; fn f() { super::super::c::g() }");
    write("c.rs", "");
    assert_eq!(circle(src.path()), None);
    write("c.rs", "use crate::Second;");
    assert_eq!(circle(src.path()).unwrap(), "a → b → c → a");
}
