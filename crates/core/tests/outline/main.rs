//! Outlines of memory programs, and proofs for every value of the parameters.

mod assertions;
mod every;
mod shown;

use std::fs;

use busywait_core::logic::Mode;
use busywait_core::semantics::{Program, compile};
use busywait_core::verdict::{self, Check};

fn program(source: &str) -> Program {
    compile(source).unwrap_or_else(|errors| panic!("{}\n{source}", errors[0].message))
}

fn check(source: &str, mode: Mode) -> Check {
    verdict::check(&program(source), mode)
}

/// Each program in a folder of the repository, by name.
fn programs(folder: &str) -> Vec<(String, String)> {
    let entries = fs::read_dir(format!("{}/../../{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut paths: Vec<_> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "bw"))
        .collect();
    paths.sort();
    paths
        .iter()
        .map(|path| (path.file_stem().unwrap().to_string_lossy().into(), fs::read_to_string(path).unwrap()))
        .collect()
}

fn case(name: &str) -> String {
    programs("crates/core/tests/cases/every-n").into_iter().find(|case| case.0 == name).unwrap().1
}

fn header<'a>(source: &'a str, key: &str) -> Option<&'a str> {
    source
        .lines()
        .find_map(|line| line.strip_prefix("// ")?.strip_prefix(key))
        .map(|rest| rest.trim_start_matches([':', ' ']))
}
