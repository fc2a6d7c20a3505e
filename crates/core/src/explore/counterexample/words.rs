//! Answers and limits in plain sentences. Code stands between backticks, as in diagnostics.

use std::collections::BTreeSet;

use super::threads::Wording;
use crate::explore::properties::{Asked, Condition};
use crate::explore::search::budget::{Counter, DISTINCT_THREADS, RUN_LENGTH};
use crate::explore::{Cutoff, Question, Row};
use crate::semantics::program::Cell;
use crate::semantics::{Dialect, Memory, Program, Stop};
use crate::syntax::ast::{Binder, DeclarationKind, Expr, Formula};
use crate::syntax::{LineIndex, Span};
use crate::words::{brief_list, large_count, thousands};

fn with_buffers(buffer_limit: Option<u32>) -> String {
    buffer_limit
        .map(|room| format!(", with buffers of up to {}", large_count(room as usize, "write")))
        .unwrap_or_default()
}

pub fn holds(question: Question, buffer_limit: Option<u32>) -> String {
    let claim = match question {
        Question::NoFaults => "No run faults",
        Question::Invariant => "It is true in every state",
        Question::Finally => "It is true whenever the program ends without a fault",
        Question::MutualExclusion => "At most one thread is in the critical section at any time",
        Question::DeadlockFreedom => {
            "Whenever a thread is trying, some thread enters the critical section later"
        }
        Question::StarvationFreedom => "Every thread that is trying enters the critical section later",
        Question::Leadsto => {
            "In every fair run, whenever its left side is true, its right side is true then or later"
        }
        Question::Progress => "Every fair run ends, or makes `progress` again and again",
        Question::Termination => "Every fair run ends",
    };
    format!("{claim}{}.", with_buffers(buffer_limit))
}

pub fn all_hold(program: &Program, rows: &[Row], buffer_limit: Option<u32>) -> String {
    let claim = match (program.dialect, rows.len(), rows.last().map(|row| row.question)) {
        (Dialect::Paper, ..) => "Every fair run ends",
        (_, ..=2, Some(Question::Termination)) => "Every fair run ends, and no run faults",
        (_, ..=2, Some(Question::Progress)) => {
            "Every fair run ends or makes `progress` again and again, and no run faults"
        }
        (_, _, Some(Question::Termination)) => "Every property holds, every fair run ends, and no run faults",
        _ => "Every property holds, and no run faults",
    };
    format!("{claim}{}.", with_buffers(buffer_limit))
}

impl Cutoff {
    /// A clause that can follow "The search stopped because".
    pub fn describe(self, program: &Program) -> String {
        let megabytes = |bytes: usize| thousands(bytes.div_ceil(1_000_000));
        match self {
            Self::States(states) => format!("the limit of {} was reached", large_count(states, "state")),
            Self::Memory { used, limit: Some(limit) } => format!(
                "it had filled {} MB of memory, and its tables could not grow again within the limit of {} MB",
                megabytes(used),
                megabytes(limit)
            ),
            Self::Memory { used, limit: None } => {
                format!(
                    "it had filled {} MB of memory, and the system would not give it more",
                    megabytes(used)
                )
            }
            Self::Work => "the limit on the work of one search was reached".into(),
            Self::Successors => "one state has too many next states to store".into(),
            Self::DistinctThreads => {
                format!("the limit of {DISTINCT_THREADS} different threads forked in loops was reached")
            }
            Self::Infinite => {
                "the number of threads can grow without limit, so there is no end to the states".into()
            }
            Self::Counter(counter) => {
                let line =
                    LineIndex::new(&program.source.text).line(program.node(counter.position).span.start);
                format!(
                    "{} keeps growing in the loop at line {line}, so no state occurs twice",
                    local(program, counter)
                )
            }
            Self::GrowingIds => "thread IDs keep growing, so no state occurs twice".into(),
            Self::AlikeThreads => "it found no fair order for the threads that are alike".into(),
            Self::RunLength => format!("the limit of {} steps in a run was reached", thousands(RUN_LENGTH)),
            Self::Step(limit) => limit.to_string(),
            Self::Faulted => "it had found a fault".into(),
            Self::Answered => "it had found what fails, and there are very many states".into(),
            Self::Unfinished => "it was not given more time".into(),
        }
    }
}

fn local(program: &Program, Counter { position, slot }: Counter) -> String {
    let locals = program.locals_at(position);
    let name = locals.iter().find(|local| local.slot == slot).and_then(|local| local.name.as_ref());
    name.map_or("a number".into(), |name| format!("the local `{name}`"))
}

fn places(program: &Program, cutoff: Cutoff) -> Vec<(Span, String)> {
    let Cutoff::Counter(counter) = cutoff else { return vec![] };
    vec![(
        program.node(counter.position).span,
        format!("{} keeps growing in this loop", local(program, counter)),
    )]
}

pub fn unknown(program: &Program, cutoff: Cutoff, states: usize) -> Wording {
    let advice = match cutoff {
        Cutoff::Unfinished => return ("The search has not finished.".into(), vec![]),
        Cutoff::Faulted => {
            return ("The search stopped soon after it found the fault. Fix that first.".into(), vec![]);
        }
        Cutoff::States(_) | Cutoff::Step(_) => "",
        Cutoff::Answered => " Fix what fails first, or try fewer threads.",
        Cutoff::Infinite | Cutoff::DistinctThreads => " Limit the number of threads to get an answer.",
        Cutoff::Counter(_) => " Check that the loop can end, or give the count an upper limit.",
        _ => " Fewer threads or smaller ranges make fewer states.",
    };
    let (why, states) = (cutoff.describe(program), large_count(states, "state"));
    (
        format!("The search stopped because {why}. It found no counterexample in {states}.{advice}"),
        places(program, cutoff),
    )
}

pub fn not_shown(program: &Program, asked: &Asked, cutoff: Cutoff) -> Wording {
    let run = match asked.question {
        Question::NoFaults => "a run that faults".into(),
        Question::Progress | Question::Termination => "a fair run that goes on for ever".into(),
        _ => format!("a run that breaks `{}`", asked.name),
    };
    let summary =
        format!("There seems to be {run}. The search cannot show it, because {}.", cutoff.describe(program));
    (summary, places(program, cutoff))
}

/// A written property as it stands in the text.
fn declared<'a>(program: &'a Program, asked: &Asked) -> Option<(Option<&'a Binder>, &'a Formula<Expr>)> {
    let span = asked.span?;
    let around = program
        .source
        .ast
        .declarations
        .iter()
        .filter(|it| it.span.start <= span.start && span.end <= it.span.end);
    around.into_iter().find_map(|declaration| match &declaration.kind {
        DeclarationKind::Property { family, formula } => Some((family.as_ref(), formula)),
        _ => None,
    })
}

/// " for `p` = 1"
fn for_index(program: &Program, asked: &Asked, index: Option<i64>) -> String {
    match (declared(program, asked), index) {
        (Some((Some(binder), _)), Some(index)) => format!(" for `{}` = {index}", binder.name.text),
        _ => String::new(),
    }
}

/// "`a` holds for `p` = 1", and "`b`".
pub fn leadsto_sides(program: &Program, asked: &Asked, index: Option<i64>) -> (String, String) {
    let [cause, effect] = match declared(program, asked) {
        Some((_, Formula::LeadsTo(cause, effect))) => {
            [cause, effect].map(|it| format!("`{}`", program.one_line(it.span)))
        }
        _ => ["the left side".into(), "the right side".into()],
    };
    (format!("{cause} holds{}", for_index(program, asked, index)), effect)
}

/// Notes which cells a condition reads.
struct Reads<'a>(&'a [i64], BTreeSet<Cell>);

impl Memory for Reads<'_> {
    fn read(&mut self, cell: Cell) -> i64 {
        self.1.insert(cell);
        self.0[cell as usize]
    }

    fn write(&mut self, _: Cell, _: i64) {}
}

/// A condition is false, or faults.
pub fn violation(
    program: &Program,
    asked: &Asked,
    when: &str,
    broken: &Condition,
    memory: &[i64],
) -> Wording {
    let (code, mut reads) = (&program.code, Reads(memory, BTreeSet::new()));
    let value = |&cell: &Cell| {
        format!(
            "`{}` is {}",
            code.cell_name(cell),
            code.show(code.variable_of(cell).ty, memory[cell as usize])
        )
    };
    let (is, why) = match broken.value(code, &mut reads) {
        Ok(_) => ("is false", brief_list(&reads.1.iter().map(value).collect::<Vec<_>>(), "more")),
        Err(Stop::Fault(fault)) => ("has no value", fault.kind.describe(code)),
        Err(Stop::Limit(limit)) => ("has no value", limit.to_string()),
    };
    let (index, why) =
        (for_index(program, asked, broken.index), if why.is_empty() { why } else { format!(": {why}") });
    let label = asked.span.map(|span| (span, format!("this {is}{index}{why}")));
    let comma = if when.ends_with("and") { "" } else { "," };
    (format!("{when}{comma} `{}` {is}{index}{why}.", asked.name), label.into_iter().collect())
}
