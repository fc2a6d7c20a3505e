//! The whole method against the explorer and against Z3. These are unit tests because they switch conditions off.

mod generate;
mod soundness;

use std::cell::RefCell;
use std::io::Write;
use std::process::{Command, Stdio};
use std::{fs, thread};

use busywait_lang::semantics::compile;
use busywait_solver::{Term, script};

use crate::conditions::{Condition, System};
use crate::{Settings, attempt};

/// The programs with parameters that the command's tests use, by name.
fn cases() -> Vec<(String, String)> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../core/tests/cases/every-n");
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
        .iter()
        .map(|path| (path.file_name().unwrap().to_string_lossy().into(), fs::read_to_string(path).unwrap()))
        .collect()
}

thread_local! {
    /// While this is set, it collects each query that the guessing finds unsatisfiable.
    static QUERIES: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub fn note_query(system: &mut System, condition: &Condition, used: &[Term], lemmas: &[Term]) {
    QUERIES.with_borrow_mut(|queries| {
        let Some(queries) = queries else { return };
        let given: Vec<_> = condition
            .situation
            .given
            .iter()
            .map(|given| given.1)
            .chain([system.terms.not(condition.goal)])
            .collect();
        let text = script(&system.terms, &[("given", &given), ("used", used), ("lemmas", lemmas)]);
        *queries += &format!("(push 1)\n{text}(check-sat)\n(pop 1)\n");
    });
}

fn z3(script: String) -> String {
    let mut child = Command::new("z3")
        .args(["-in", "-t:60000"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("z3 is installed");
    let mut input = child.stdin.take().unwrap();
    thread::spawn(move || input.write_all(script.as_bytes()));
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn z3_agrees_with_every_query_of_the_cases_and_with_each_export() {
    let mut total = 0;
    for (name, source) in cases() {
        QUERIES.set(Some(String::new()));
        let mut attempt = attempt(&compile(&source).unwrap(), Settings::default()).unwrap();
        let export = attempt.smt();
        assert_eq!(export.is_some(), source.contains("// check: proved"), "{name}");
        let script = export.unwrap_or_default() + &QUERIES.take().unwrap();
        let count = script.lines().filter(|line| *line == "(check-sat)").count();
        assert_eq!(z3(script), "unsat\n".repeat(count), "{name}");
        total += count;
    }
    println!("{total} queries");
    assert!(total > 1000);
}

#[test]
fn z3_notices_an_export_whose_outline_is_left_out() {
    let (_, source) = cases().into_iter().find(|(name, _)| name == "ticket-lock.bw").unwrap();
    let export = attempt(&compile(&source).unwrap(), Settings::default()).unwrap().smt().unwrap();
    let mut is_kept = true;
    let damaged = export.lines().filter(|line| {
        is_kept = if line.starts_with(';') { *line != "; the outline" } else { is_kept };
        is_kept
    });
    assert!(z3(damaged.collect::<Vec<_>>().join("\n")).lines().any(|answer| answer == "sat"));
}
