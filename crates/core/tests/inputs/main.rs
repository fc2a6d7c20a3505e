//! Any input: links however they arrive, programs at the limits, and fuzzing.

mod fuzz;
mod limits;
mod links;
mod pipeline;

use std::fs;
use std::path::Path;

/// The text of every case file, in a fixed order.
fn cases() -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let folders =
        ["paper", "memory", "spellings", "invalid"].map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let mut paths: Vec<_> = folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}
