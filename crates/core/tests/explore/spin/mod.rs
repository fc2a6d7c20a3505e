//! Real SPIN agrees with the explorer on exported models, row by row. It needs `spin` and `gcc` on the path.
//!
//! Compiling a verifier takes most of a second. So a usual run takes a sample of the first release's cases and of the
//! examples, and `./x explore-at-length` takes all of them.

mod constructs;
mod pan;

use std::collections::BTreeSet;
use std::path::Path;

use busywait_core::explore::{Answer, Exploration, Options, Truth, explore};
use busywait_core::export::promela;

use self::pan::Pan;
use super::cases::{Case, cases};
use super::{effort, explored, program, random, random_course};

/// The search without reductions answers every row, also after a fault. It gives `None` if the space is too large.
fn small(source: &str, max_states: usize) -> Option<Exploration> {
    let options =
        Options { reduce: false, final_memories: true, max_states: Some(max_states), ..Options::default() };
    Some(explore(&program(source), options)).filter(|found| found.limit.is_none())
}

/// Gives SPIN's answers, in the order of the explorer's rows.
fn assert_agrees(name: &str, source: &str) -> Vec<Answer> {
    let (ours, pan) = (explored(source), Pan::new(name, promela(&program(source)).unwrap()));
    let (theirs, place) = (pan.answers(), pan.folder.display());
    assert_eq!(ours.rows.len(), theirs.len(), "{place}\n{source}");
    let is_plain = theirs[0].0 == "Faults are assertion violations";
    for (row, (heading, answer)) in ours.rows.iter().zip(&theirs) {
        // In a plain model the first fault ends both searches. After a fault the explorer too may leave a row open.
        let has_fault = theirs[0].1 == Answer::Fails && row.name != "no faults";
        if !(has_fault && (is_plain || row.answer == Answer::Unknown)) {
            assert_eq!(row.answer, *answer, "`{}` as `{heading}` in {place}\n{source}", row.name);
        }
    }
    theirs.into_iter().map(|(_, answer)| answer).collect()
}

/// Compares every so-manyth of the cases that are small enough for SPIN, and gives how many that was.
fn compare(group: &str, cases: Vec<Case>, step: u64) -> usize {
    // An example is often a case with other comments.
    let code = |source: &str| source.lines().filter(|line| !line.starts_with("//")).collect::<String>();
    let mut seen = BTreeSet::new();
    let sample = cases
        .iter()
        .filter(|case| seen.insert(code(&case.source)))
        .step_by(step.div_ceil(effort(1)) as usize);
    let name = |case: &Case| format!("{group}-{}", case.path.file_stem().unwrap().display());
    let sample: Vec<_> = sample.filter(|case| small(&case.source, 20_000).is_some()).collect();
    for case in &sample {
        assert_agrees(&name(case), &case.source);
    }
    sample.len()
}

#[test]
fn on_the_cases_of_a_course() {
    if pan::is_installed() {
        let all: Vec<_> = ["tests/cases/course", "tests/cases/models"].into_iter().flat_map(cases).collect();
        let count = all.len();
        assert_eq!(compare("course", all, 1), count, "some were too large");
    }
}

#[test]
fn on_the_examples() {
    if pan::is_installed() {
        let mut all = cases("tests/cases/memory");
        if Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").exists() {
            all.extend(cases("../../examples"));
        }
        assert!(compare("example", all, 8) >= 3, "too few were small enough");
    }
}

#[test]
fn on_random_programs() {
    if !pan::is_installed() {
        return;
    }
    // As many of each result, since most random programs diverge.
    for wanted in [Truth::Terminates, Truth::Live, Truth::Diverges, Truth::Faults] {
        let sources = (0..).map(|seed| (seed, random::source(seed, seed % 2 == 0)));
        let fitting =
            sources.filter(|(_, source)| small(source, 20_000).is_some_and(|it| it.result == wanted));
        for (seed, source) in fitting.take(effort(1) as usize) {
            assert_agrees(&format!("seed-{seed}"), &source);
        }
    }
}

#[test]
fn on_random_programs_with_properties_in_each_model() {
    if !pan::is_installed() {
        return;
    }
    for (first, model) in [(0, "statements"), (1_000_000, "accesses"), (2_000_000, "tso(2)")] {
        let sources = (first..).map(|seed| (seed, random_course::source(seed, model)));
        let fitting = sources.filter(|(_, source)| small(source, 3_000).is_some_and(|it| it.states > 30));
        for (seed, source) in fitting.take(effort(3) as usize) {
            assert_agrees(&format!("course-seed-{seed}"), &source);
        }
    }
}
