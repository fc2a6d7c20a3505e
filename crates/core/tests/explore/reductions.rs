//! The reduced search, the unreduced one and a naive one give every row the same answer on random programs.

use std::collections::{BTreeMap, BTreeSet};

use busywait_core::explore::{Answer, Exploration, Options, Tuning, explore};
use busywait_core::semantics::Program;

use super::naive::{self, Facts};
use super::shrink::checked;
use super::{effort, random, random_course};

const MAX_STATES: usize = 1_000;

/// So small that every random program passes them.
const TINY: Tuning =
    Tuning { tracked_slots: 1, race_bits: 2, cached_reads: 1, cache_bytes: 300, macro_step_length: 2 };

/// Runs need no check here, since `explore` replays each one that it gives.
fn compare(program: &Program, facts: &Facts, options: Options) -> Exploration {
    let found = explore(program, options);
    let context = format!("{options:?}\n{}{}", program.source.text, found.summary);
    assert!(
        options.cycles_only || found.rows.iter().map(|row| &row.name).eq(facts.rows.iter().map(|row| &row.0))
    );
    for (name, is_broken) in &facts.rows {
        let Some(row) = found.row(name) else { continue };
        match row.answer {
            Answer::Holds => assert!(!is_broken, "`{name}` should fail. {context}"),
            Answer::Fails => assert!(*is_broken || !facts.complete, "`{name}` should hold. {context}"),
            Answer::Unknown => assert!(
                !facts.complete || facts.fault.is_some() && found.limit.is_none(),
                "{}\n{context}",
                row.summary
            ),
        }
    }
    if let Some(finals) = &found.finals {
        let memories: BTreeSet<_> = finals.listed.iter().map(|end| end.memory.clone()).collect();
        assert_eq!(memories.len(), finals.listed.len(), "{context}");
        assert!(found.limit.is_some() || memories.is_superset(&facts.finals), "{context}");
        assert!(!facts.complete || memories == facts.finals, "{context}");
        assert!(!facts.complete || facts.filled_a_buffer == found.buffer_limit.is_some(), "{context}");
    }
    found
}

/// What the program's rows came to, if it was small enough for all three searches to finish.
fn compare_all(program: &Program) -> Vec<String> {
    let facts = naive::search(program, MAX_STATES);
    let options = Options { max_states: Some(4 * MAX_STATES), ..Options::default() };
    let found = compare(program, &facts, options);
    if !facts.complete {
        return vec![];
    }
    compare(program, &facts, Options { final_memories: true, cycles_only: true, ..options });
    compare(program, &facts, Options { tuning: TINY, ..options });
    let unreduced = compare(program, &facts, Options { reduce: false, final_memories: true, ..options });
    assert_eq!(facts.fault, unreduced.rows[0].run.as_ref().map(|run| run.stem.len()));
    let rows = found.rows.iter().map(|row| format!("{:?} {}", row.question, row.answer.name()));
    let kinds = found.rows.iter().filter_map(|row| Some(row.run.as_ref()?.kind.name().into()));
    rows.chain(kinds).chain([found.result.name().into()]).collect()
}

/// Each of the `expected` outcomes must be common, or the programs would test little.
fn agree(count: u64, source: impl Fn(u64) -> String, expected: &[String]) {
    let mut outcomes = BTreeMap::<String, u64>::new();
    for seed in 0..effort(count) {
        checked(&source(seed), compare_all)
            .into_iter()
            .for_each(|outcome| *outcomes.entry(outcome).or_default() += 1);
    }
    println!("searched in full by all three: {outcomes:?}");
    for outcome in expected {
        assert!(outcomes.get(outcome) > Some(&(effort(count) / 400)), "too few `{outcome}`: {outcomes:?}");
    }
}

fn every_result() -> Vec<String> {
    ["terminates", "live", "diverges", "faults"].map(String::from).into()
}

fn every_answer() -> Vec<String> {
    let questions = [
        "NoFaults",
        "Invariant",
        "Finally",
        "MutualExclusion",
        "DeadlockFreedom",
        "StarvationFreedom",
        "Leadsto",
        "Termination",
    ];
    let answers =
        questions.iter().flat_map(|question| ["holds", "fails"].map(|answer| format!("{question} {answer}")));
    answers.chain(["ends", "deadlock", "livelock", "starvation"].map(String::from)).collect()
}

#[test]
fn on_programs_with_finitely_many_threads() {
    agree(1_000, |seed| random::source(seed, false), &every_result());
}

#[test]
fn on_programs_with_forks_in_loops() {
    agree(500, |seed| random::source(1 << 32 | seed, true), &every_result());
}

#[test]
fn on_programs_with_locks_and_properties() {
    agree(2_000, |seed| random_course::source(seed, ""), &every_answer());
}

#[test]
fn with_one_access_a_step() {
    agree(600, |seed| random_course::source(1 << 32 | seed, "accesses"), &every_answer());
}

#[test]
fn with_store_buffers() {
    agree(
        800,
        |seed| random_course::source(2 << 32 | seed, ["tso(1)", "tso(2)"][seed as usize % 2]),
        &every_answer(),
    );
    agree(200, |seed| format!("memory tso(1)\n{}", random::source(3 << 32 | seed, false)), &[]);
}
