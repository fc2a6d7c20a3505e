//! These tests live in the crate because some of them switch off a rule, which only a test build can do.

mod cases;
mod certificates;
mod generate;
mod literal;
mod messages;
mod offers;
mod oracle;
mod owners;
mod paper;
mod soundness;

use busywait_kernel::certificate;

use super::views::decide::{Effort, decide};
use super::{certificate_of, for_proof};
use crate::semantics::{Program, compile};

fn program(source: &str) -> Program {
    compile(source).unwrap_or_else(|errors| panic!("{source}\n{errors:#?}"))
}

const WORK: u64 = 3_000_000;
const NEVER_RESTART: Effort = Effort { restart: u64::MAX, work: WORK };
const RESTART_AT_ONCE: Effort = Effort { restart: 0, work: WORK };

/// Whatever the search accepts, the kernel must accept too.
fn is_proved(program: &Program, effort: Effort) -> bool {
    let program = for_proof(program).unwrap();
    let checked = certificate_of(&decide(&program, effort)).map(|it| certificate::check(&program, &it));
    checked.inspect(|result| assert!(result.is_ok(), "{result:?}\n{}", program.source.text)).is_some()
}

fn case(name: &str) -> String {
    let read = |folder| {
        std::fs::read_to_string(format!("{}/tests/cases/{folder}/{name}.bw", env!("CARGO_MANIFEST_DIR")))
    };
    read("memory").or(read("signals")).unwrap()
}

/// The programs in a folder, by a path from this crate.
fn programs_in(folder: &str) -> Vec<(String, String)> {
    let paths = std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
        .map(|it| it.unwrap().path());
    let named = |path: std::path::PathBuf| {
        (path.file_stem().unwrap().to_string_lossy().into(), std::fs::read_to_string(path).unwrap())
    };
    let mut programs: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|it| it == "bw")).map(named).collect();
    programs.sort();
    programs
}
