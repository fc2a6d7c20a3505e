//! A result in plain sentences. Code stands between backticks, as in diagnostics.

use std::collections::{BTreeMap, BTreeSet};

use crate::explore::search::budget::Cutoff;
use crate::semantics::program::Op;
use crate::semantics::{Dialect, Lasso, Position, Program, Rule, State, Step, ThreadId};
use crate::syntax::{LineIndex, Span};
use crate::words::{join, large_count, thousands, threads_in_words};

/// Longer lists of what threads do are cut short.
const LISTED: usize = 4;

pub struct Wording {
    pub summary: String,
    pub places: Vec<(Span, String)>,
}

fn plain(summary: impl Into<String>) -> Wording {
    Wording { summary: summary.into(), places: vec![] }
}

pub fn terminates(program: &Program) -> Wording {
    plain(if program.dialect == Dialect::Paper {
        "Every fair run ends."
    } else {
        "Every fair run ends, and no run faults."
    })
}

pub fn live() -> Wording {
    plain("Every fair run ends or makes `progress` again and again, and no run faults.")
}

pub fn unknown(limit: Cutoff, states: usize) -> Wording {
    let advice = match limit {
        Cutoff::States(_) | Cutoff::Step(_) => "",
        Cutoff::Infinite | Cutoff::DistinctThreads => " Bound the number of threads to get an answer.",
        _ => " Fewer threads or tighter ranges make fewer states.",
    };
    let states = large_count(states, "state");
    plain(format!(
        "The search stopped because {limit}. In {states} it found no fault and no fair cycle.{advice}"
    ))
}

pub fn not_shown(reason: Cutoff, is_fault: bool) -> Wording {
    let run = if is_fault { "a run that faults" } else { "a fair run that goes on for ever" };
    plain(format!("The search points to {run}, but could not write it down and replay it, because {reason}."))
}

pub fn fault(program: &Program, last: &Step, steps: usize) -> Wording {
    let fault = last.fault.expect("a run to a fault ends with it");
    let span = program.node(fault.position.unwrap_or(last.position)).span;
    let (thread, line, what) =
        (last.turn.thread, LineIndex::new(&program.source.text).line(span.start), fault.describe(program));
    let summary = format!(
        "A run of {} ends when thread {thread} faults at line {line}: {what}.",
        large_count(steps, "step")
    );
    Wording { summary, places: vec![(span, what)] }
}

/// What a thread does in a cycle.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Role {
    positions: BTreeSet<Position>,
    /// The last `await` that it fails at.
    waits_at: Option<Position>,
    ends: bool,
}

pub fn divergence(program: &Program, lasso: &Lasso, limit: Option<Cutoff>) -> Wording {
    let mut groups: BTreeMap<Role, Vec<ThreadId>> = BTreeMap::new();
    for (id, role) in roles(program, lasso) {
        groups.entry(role).or_default().push(id);
    }
    let mut groups: Vec<(Role, Vec<ThreadId>)> = groups.into_iter().collect();
    groups.sort_by_key(|(_, ids)| ids[0]);

    let lines = LineIndex::new(&program.source.text);
    let (mut clauses, mut places) = (vec![], vec![]);
    for (role, ids) in groups.iter().take(LISTED) {
        let (clause, place) = describe(program, &lines, role, ids);
        clauses.push(clause);
        places.push(place);
    }
    match groups.iter().skip(LISTED).map(|(_, ids)| ids.len()).sum() {
        0 => {}
        1 => clauses.push("one more thread keeps stepping too".into()),
        more => clauses.push(format!("{} more threads keep stepping too", thousands(more))),
    }
    let opening = if program.code.has_progress { " without `progress`" } else { "" };
    let mut summary = format!("A fair run goes on for ever{opening}: {}.", join(&clauses, ", and "));
    if let Some(limit) = limit {
        summary += &format!(" The search stopped because {limit}, so a fault is not ruled out.");
    }
    Wording { summary, places }
}

fn roles(program: &Program, lasso: &Lasso) -> BTreeMap<ThreadId, Role> {
    let (mut state, mut roles) = (State::new(program), BTreeMap::<ThreadId, Role>::new());
    let steps = lasso.stem.iter().chain(&lasso.cycle).flat_map(|&turn| state.step(program, turn));
    for step in steps.skip(lasso.stem.len()) {
        let role = roles.entry(step.turn.thread).or_default();
        match step.rule {
            Rule::ThreadTerm => role.ends = true,
            Rule::Retry => role.waits_at = Some(step.position),
            _ => {}
        }
        role.positions.insert(step.position);
    }
    roles
}

/// A clause for the sentence, and a label for the source.
fn describe(program: &Program, lines: &LineIndex, role: &Role, ids: &[ThreadId]) -> (String, (Span, String)) {
    let (who, one) = (threads_in_words(ids), ids.len() == 1);
    let mut spans: Vec<Span> = role.positions.iter().map(|&position| program.node(position).span).collect();
    spans.sort();
    let (first, last) = (lines.line(spans[0].start), lines.line(spans[spans.len() - 1].start));
    let place = if first == last { format!("line {first}") } else { format!("lines {first}–{last}") };
    if role.ends {
        let does = if one { "is forked and ends" } else { "are forked and end" };
        return (
            format!("{who} {does} again and again ({place})"),
            (spans[0], format!("{who} {does} each time round")),
        );
    }
    if let ([span], Some(&position)) = (&spans[..], role.positions.first()) {
        let spins = if one { "spins" } else { "spin" };
        let is_bare_loop = matches!(program.node(position).op, Op::Loop { next } if next == position);
        let command = if is_bare_loop { "loop skip".into() } else { program.command(position) };
        return (format!("{who} {spins} at `{command}` ({place})"), (*span, format!("{who} {spins} here")));
    }
    let goes = if one { "goes" } else { "go" };
    let span = role.waits_at.map_or(spans[0], |position| program.node(position).span);
    (format!("{who} {goes} round the loop at {place}"), (span, format!("{who} {goes} round this loop")))
}
