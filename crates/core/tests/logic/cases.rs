//! Every header of the case files in the paper's language.

use std::fs;
use std::path::Path;

use busywait_core::logic::{Comments, Mode, prove};
use busywait_core::syntax::decode;

use crate::{checked, program, result};

pub fn cases() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let files = ["paper", "spellings"].iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let mut cases: Vec<_> = files
        .map(|file| {
            let path = file.unwrap().path();
            let name = path.file_stem().unwrap().to_string_lossy().into_owned();
            (name, decode(&fs::read(path).unwrap()))
        })
        .collect();
    cases.sort();
    cases
}

fn header<'a>(source: &'a str, name: &str) -> Option<Vec<&'a str>> {
    let line = source.lines().find_map(|line| line.split_once(&format!("// {name}:")))?;
    Some(line.1.split_whitespace().collect())
}

#[test]
fn every_header_is_met_in_both_modes() {
    let mut headers = 0;
    for (name, source) in cases() {
        for (key, mode) in [("check", Mode::Default), ("strict", Mode::Strict)] {
            let Some(words) = header(&source, key) else { continue };
            let checked = checked(&source, mode);
            assert_eq!(checked.result.name(), words[0], "{name}, {mode:?}");
            if words.len() > 1 {
                let code = checked.diagnostics[0].code;
                assert!(words[1..].contains(&code), "{name}, {mode:?}: {code}");
            }
            headers += 1;
        }
    }
    assert!(headers >= 70, "only {headers} headers were found");
}

#[test]
fn no_case_that_diverges_is_proved() {
    for (name, source) in cases() {
        if header(&source, "explore") == Some(vec!["diverges"]) {
            assert_ne!(result(&source, Mode::Default), "proved", "{name}");
            assert_ne!(result(&source, Mode::Strict), "proved", "{name}");
        }
    }
}

#[test]
fn strict_mode_accepts_the_proof_of_every_accepted_case() {
    for (name, source) in cases() {
        let expected = result(&source, Mode::Default);
        for comments in [Comments::Keep, Comments::Drop] {
            match prove(&program(&source), comments) {
                Ok(proof) => assert_eq!(result(&proof, Mode::Strict), expected, "{name}:\n{proof}"),
                Err(_) => assert_eq!(expected, "rejected", "{name}"),
            }
        }
    }
}
