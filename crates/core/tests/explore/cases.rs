//! Every `// explore:`, `// holds:` and `// fails:` header among the cases.

use std::path::{Path, PathBuf};

use busywait_core::explore::{Options, explore};
use busywait_core::syntax::decode;

use super::program;

pub struct Case {
    pub path: PathBuf,
    pub source: String,
    pub expected: String,
}

/// The files of a folder that have a header. The folder is relative to this crate.
pub fn cases(folder: &str) -> Vec<Case> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "bw"));
    paths.sort();
    let case = |path: PathBuf| {
        let source = decode(&std::fs::read(&path).unwrap());
        let expected = source.split_once("// explore:")?.1.split_whitespace().next()?.to_owned();
        Some(Case { path, source, expected })
    };
    paths.into_iter().filter_map(case).collect()
}

/// The text of a case such as `course/peterson`.
pub fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/cases/{name}.bw", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn every_header_is_met_with_and_without_the_reductions() {
    let all = ["paper", "spellings", "memory", "course", "models"]
        .map(|folder| cases(&format!("tests/cases/{folder}")));
    assert!(all.iter().all(|cases| cases.len() > 10));
    for Case { path, source, expected } in all.iter().flatten() {
        let unreduced = Options { reduce: false, max_states: Some(50_000), ..Options::default() };
        for options in [Options::default(), unreduced] {
            let found = explore(&program(source), options);
            assert_eq!(found.result.name(), expected, "{}", path.display());
            for answer in ["holds", "fails"] {
                let header = source.lines().find_map(|line| line.strip_prefix(&format!("// {answer}: ")));
                for name in header.iter().flat_map(|names| names.split(", ")) {
                    let row =
                        found.row(name).unwrap_or_else(|| panic!("{} has no row `{name}`", path.display()));
                    assert_eq!(row.answer.name(), answer, "`{name}` in {}", path.display());
                }
            }
        }
    }
}
