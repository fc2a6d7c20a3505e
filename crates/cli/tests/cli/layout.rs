//! The repository is as its manual says.

use std::fs;
use std::iter::Peekable;

use crate::{files, manual, repository};

/// The addresses of a page's links, inline or by label, that lead to a file.
fn relative_links(page: &str) -> Vec<&str> {
    let inline = page.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    let labelled =
        page.lines().filter_map(|line| line.strip_prefix('[')?.split_once("]: ")?.1.split(' ').next());
    inline.chain(labelled).filter(|address| !address.contains("://")).collect()
}

fn has_heading(page: &str, anchor: &str) -> bool {
    let mut headings = page.lines().filter_map(|line| line.strip_prefix('#'));
    headings.any(|heading| heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-") == anchor)
}

#[test]
fn the_manuals_links_lead_somewhere() {
    let mut checked = 0;
    for page in manual() {
        for address in relative_links(&fs::read_to_string(&page).unwrap()) {
            let (file, anchor) = address.split_once('#').unwrap_or((address, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_there = target.exists()
                && (anchor.is_empty() || has_heading(&fs::read_to_string(&target).unwrap(), anchor));
            assert!(is_there, "{}: {address}", page.display());
            checked += 1;
        }
    }
    assert!(checked > 50);
}

/// Every path in a file that starts from `crate`, `super` or `self`, made absolute. `module` is the file's own.
fn paths_used(source: &str, module: &[&str]) -> Vec<Vec<String>> {
    let code: Vec<_> = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let spaced = code.join(" ").replace("::", " :: ");
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
    let tokens = spaced.split_inclusive(|c| !is_word(c)).flat_map(|piece| {
        let (word, mark) = piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len());
        [word, mark.trim()]
    });
    let mut tokens = tokens.filter(|token| !token.is_empty()).peekable();
    let mut paths = vec![];
    while let Some(&token) = tokens.peek() {
        match token {
            "crate" | "super" | "self" => read_path(&mut tokens, module.to_vec(), &mut paths),
            _ => _ = tokens.next(),
        }
    }
    paths
}

fn read_path<'a>(
    tokens: &mut Peekable<impl Iterator<Item = &'a str>>,
    mut path: Vec<&'a str>,
    paths: &mut Vec<Vec<String>>,
) {
    match tokens.next().unwrap() {
        "{" => {
            while tokens.next_if_eq(&"}").is_none() {
                read_path(tokens, path.clone(), paths);
                while tokens.next_if(|&token| token != "," && token != "}").is_some() {}
                tokens.next_if_eq(&",");
            }
            return;
        }
        "crate" => path.clear(),
        "super" => _ = path.pop(),
        "self" => {}
        name => path.push(name),
    }
    match tokens.next_if_eq(&"::") {
        Some(_) => read_path(tokens, path, paths),
        None => paths.push(path.into_iter().map(str::to_owned).collect()),
    }
}

#[test]
fn imports_are_seen_however_they_are_written() {
    for source in [
        "use crate::explore;",
        "use crate::{logic as l, explore};",
        "use crate::{\n    logic::{self, Mode},\n    explore::{Options, explore},\n};",
        "use super::super::explore::*;",
        "fn f() { crate :: explore::explore(x) }",
    ] {
        let paths = paths_used(source, &["signals", "views"]);
        assert!(paths.iter().any(|path| path[0] == "explore"), "{source}: {paths:?}");
    }
    assert_eq!(
        paths_used("// crate::wire\nuse super::explore;", &["signals", "views"]),
        [["signals", "explore"]]
    );
}

/// Checks that each module of a folder uses only those that `root` declares before it.
fn assert_layered(root: &str, folder: &[&str]) {
    let core = repository().join("crates/core/src");
    let declarations = fs::read_to_string(core.join(folder.join("/")).join(root)).unwrap();
    let modules: Vec<_> =
        declarations.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';')).collect();
    assert!(modules.len() > 1);
    for path in files(&core, "rs") {
        let name = path.strip_prefix(&core).unwrap().with_extension("");
        let module: Vec<_> =
            name.iter().map(|part| part.to_str().unwrap()).filter(|&part| part != "mod").collect();
        let Some(&[own, ..]) = module.strip_prefix(folder) else { continue };
        let Some(index) = modules.iter().position(|&module| module == own) else { continue };
        for used in paths_used(&fs::read_to_string(&path).unwrap(), &module) {
            let used: Vec<_> = used.iter().map(String::as_str).collect();
            let Some(&[other, ..]) = used.strip_prefix(folder) else { continue };
            // The signal check is tested against the explorer, so it may not depend on it.
            let is_forbidden =
                modules[index + 1..].contains(&other) || (own, other) == ("signals", "explore");
            // A name that the folder exports again would hide which of its modules is used.
            let is_hidden = !folder.is_empty() && other.starts_with(char::is_uppercase);
            assert!(!is_forbidden && !is_hidden, "{} uses {}", path.display(), used.join("::"));
        }
    }
}

#[test]
fn each_module_uses_only_those_above_it() {
    assert_layered("lib.rs", &[]);
    for folder in [&["logic"][..], &["logic", "infer"], &["logic", "explain"], &["logic", "print"]] {
        assert_layered("mod.rs", folder);
    }
}

#[test]
fn the_kernel_is_small_and_uses_only_the_language() {
    let kernel = repository().join("crates/kernel");
    let sources = files(&kernel.join("src"), "rs");
    let lines: usize = sources.iter().map(|path| fs::read_to_string(path).unwrap().lines().count()).sum();
    assert!((100..1_500).contains(&lines), "the kernel has {lines} lines");
    let manifest = fs::read_to_string(kernel.join("Cargo.toml")).unwrap();
    let dependencies = manifest.split("\n[").find_map(|table| table.strip_prefix("dependencies]")).unwrap();
    assert_eq!(dependencies.trim(), "busywait-lang.workspace = true");
}
