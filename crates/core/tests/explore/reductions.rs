//! The reduced search, the unreduced one and a naive one agree on random programs.

use std::collections::{BTreeMap, BTreeSet};

use busywait_core::explore::{Exploration, Options, Truth, explore};
use busywait_core::semantics::Program;

use super::naive::{self, Facts};
use super::{effort, program, random};

const MAX_STATES: usize = 800;

fn truth(program: &Program, facts: &Facts, cycles_only: bool) -> Truth {
    match facts {
        Facts { fault: Some(_), .. } if !cycles_only => Truth::Faults,
        Facts { fair_cycle: true, .. } => Truth::Diverges,
        Facts { complete: false, .. } => Truth::Unknown,
        _ if program.code.has_progress => Truth::Live,
        _ => Truth::Terminates,
    }
}

/// Runs need no check here, since `explore` replays each one that it gives.
fn compare(program: &Program, facts: &Facts, options: Options) -> Exploration {
    let found = explore(program, options);
    let expected = truth(program, facts, options.cycles_only);
    let context = format!("{options:?}\n{}{}", program.source.text, found.summary);
    if facts.complete || expected == Truth::Faults {
        assert_eq!(found.result, expected, "{context}");
    } else if expected == Truth::Diverges {
        assert!(matches!(found.result, Truth::Diverges | Truth::Faults), "{context}");
    }
    if let Some(finals) = &found.finals {
        let memories: BTreeSet<_> = finals.listed.iter().map(|end| end.memory.clone()).collect();
        assert_eq!(memories.len(), finals.listed.len(), "{context}");
        assert!(found.limit.is_some() || memories.is_superset(&facts.finals), "{context}");
        assert!(!facts.complete || memories == facts.finals, "{context}");
    }
    found
}

fn agree(seeds: std::ops::Range<u64>, forks_in_loops: bool) {
    let mut results = BTreeMap::new();
    for seed in seeds.clone() {
        let program = program(&random::source(seed, forks_in_loops));
        let facts = naive::search(&program, MAX_STATES);
        let options = Options { max_states: Some(4 * MAX_STATES), ..Options::default() };
        let found = compare(&program, &facts, options);
        compare(&program, &facts, Options { final_memories: true, cycles_only: true, ..options });
        if facts.complete {
            let unreduced =
                compare(&program, &facts, Options { reduce: false, final_memories: true, ..options });
            assert_eq!(facts.fault, (found.result == Truth::Faults).then_some(unreduced.stem.len()));
            *results.entry(found.result.name()).or_insert(0) += 1;
        }
    }
    println!("searched in full by all three: {results:?}");
    for result in ["terminates", "live", "diverges", "faults"] {
        assert!(
            results.get(result) > Some(&((seeds.end - seeds.start) / 40)),
            "too few `{result}`: {results:?}"
        );
    }
}

#[test]
fn on_programs_with_finitely_many_threads() {
    agree(0..effort(1_400), false);
}

#[test]
fn on_programs_with_forks_in_loops() {
    agree(1 << 32..(1 << 32) + effort(600), true);
}
