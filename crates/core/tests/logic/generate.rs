//! Seeded random programs and outlines.

use busywait_core::logic::{Comments, prove};
use fastrand::Rng;

use crate::program;

/// Small numbers and at most two chunks, which is what the oracle can search.
pub fn assertion(rng: &mut Rng) -> String {
    if rng.u8(..12) == 0 {
        return "{false}".to_owned();
    }
    let chunks = [0, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1][rng.usize(..12)];
    let mut conjuncts: Vec<_> = (0..chunks).map(|_| format!("obs({})", rng.u8(..5) / 2)).collect();
    conjuncts.extend((0..rng.u8(..5) / 2).map(|_| "credit".to_owned()));
    if conjuncts.is_empty() {
        conjuncts.push("true".to_owned());
    }
    rng.shuffle(&mut conjuncts);
    format!("{{{}}}", conjuncts.join(" * "))
}

/// Up to `size` commands, with an assertion in about `percent` of the places that can take one.
pub fn outline(rng: &mut Rng, size: usize, percent: u8) -> String {
    let mut budget = rng.usize(1..=size);
    block(rng, &mut budget, percent)
}

fn block(rng: &mut Rng, budget: &mut usize, percent: u8) -> String {
    let mut items = vec![];
    loop {
        while rng.u8(..100) < percent {
            items.push(assertion(rng));
        }
        *budget = budget.saturating_sub(1);
        items.push(match rng.u8(..if *budget == 0 { 6 } else { 16 }) {
            0..=2 => "exit".to_owned(),
            3..=4 => "loop skip".to_owned(),
            5 => ["skip", "{}"][rng.usize(..2)].to_owned(),
            6..=7 => format!("({})", block(rng, budget, percent)),
            _ => format!("fork {{ {} }}", block(rng, budget, percent)),
        });
        if *budget == 0 || rng.u8(..3) == 0 {
            break;
        }
    }
    while rng.u8(..100) < percent {
        items.push(assertion(rng));
    }
    items.join("; ")
}

/// The lines of a complete outline that is accepted.
pub fn proof(rng: &mut Rng, size: usize, percent: u8) -> Vec<String> {
    loop {
        if let Ok(proof) = prove(&program(&outline(rng, size, percent)), Comments::Drop) {
            return proof.lines().map(str::to_owned).collect();
        }
    }
}

pub fn assertion_lines(lines: &[String]) -> Vec<usize> {
    (0..lines.len()).filter(|&index| lines[index].trim_start().starts_with('{')).collect()
}

/// An outline that is close to a proof, which a random one seldom is: one assertion may be changed,
/// added or missing, and then many may be left to inference.
pub fn near_proof(rng: &mut Rng, size: usize) -> String {
    let mut lines = proof(rng, size, 15);
    let assertions = assertion_lines(&lines);
    if rng.u8(..3) == 0 {
        assertions.iter().filter(|_| rng.bool()).for_each(|&line| lines[line].clear());
    }
    let line = assertions[rng.usize(..assertions.len())];
    match rng.u8(..4) {
        0 => lines[line] = assertion(rng),
        1 => lines.insert(line, assertion(rng)),
        2 => lines[line].clear(),
        _ => {}
    }
    lines.join("\n")
}
