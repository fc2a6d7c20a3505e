//! From what a search found to its result.

use super::replay::explain;
use super::words;
use crate::explore::properties::{Asked, Questions};
use crate::explore::result::failure;
use crate::explore::{Answer, Cutoff, Exploration, Finals, Question, Row, Truth};
use crate::semantics::{Lasso, Outcome, Program, State};
use crate::syntax::ast::MemoryModel;

#[derive(Clone)]
pub struct Findings {
    pub states: usize,
    pub cutoff: Option<Cutoff>,
    /// For each row, a run that breaks it. It is an error if it is known to exist but cannot be written down.
    pub runs: Vec<Option<Result<Lasso, Cutoff>>>,
    pub filled_a_buffer: bool,
    pub finals: Option<Finals>,
}

impl Findings {
    pub fn new(questions: &Questions) -> Self {
        let runs = vec![None; questions.rows.len()];
        Self { states: 0, cutoff: None, runs, filled_a_buffer: false, finals: None }
    }
}

/// Panics if a run does not show what it should, since no answer is better than a wrong one.
#[inline(never)]
pub fn report(program: &Program, questions: &Questions, findings: &Findings) -> Exploration {
    let buffer_limit = match program.code.model {
        MemoryModel::Tso { buffer } if findings.filled_a_buffer => Some(buffer),
        _ => None,
    };
    let row = |(asked, run): (&Asked, &Option<Result<Lasso, Cutoff>>)| {
        let (answer, run, (summary, places)) = match (run, findings.cutoff) {
            (Some(Ok(lasso)), _) => {
                let (run, wording) = explain(program, questions, asked, lasso);
                (Answer::Fails, Some(run), wording)
            }
            (Some(Err(cutoff)), _) => (Answer::Unknown, None, words::not_shown(program, asked, *cutoff)),
            (None, Some(cutoff)) => (Answer::Unknown, None, words::unknown(program, cutoff, findings.states)),
            (None, None) => (Answer::Holds, None, (words::holds(asked.question, buffer_limit), vec![])),
        };
        Row {
            name: asked.name.clone(),
            question: asked.question,
            span: asked.span,
            answer,
            summary,
            places,
            run,
        }
    };
    let rows: Vec<Row> = questions.rows.iter().zip(&findings.runs).map(row).collect();
    let not_shown = findings.runs.iter().position(|run| matches!(run, Some(Err(_))));
    let limit = not_shown.and_then(|row| findings.runs[row].clone()?.err());
    let limit = limit.or(findings.cutoff.filter(|&cutoff| cutoff != Cutoff::Faulted));
    let unknown = not_shown.map(|row| &rows[row]).or(rows.iter().find(|row| row.answer == Answer::Unknown));
    let deciding = failure(&rows).or(unknown);
    let run = deciding.and_then(|row| row.run.clone());
    let result = match (&run, deciding) {
        (Some(run), _) if run.kind.is_safety() => Truth::Faults,
        (Some(_), _) => Truth::Diverges,
        (None, Some(_)) => Truth::Unknown,
        _ if rows.iter().any(|row| row.question == Question::Termination) => Truth::Terminates,
        _ => Truth::Live,
    };
    let (mut summary, places) = match deciding {
        Some(row) => (row.summary.clone(), row.places.clone()),
        None => (words::all_hold(program, &rows, buffer_limit), vec![]),
    };
    if let (Truth::Diverges, Some(cutoff)) = (result, findings.cutoff) {
        summary += &format!(
            " The search stopped because {}, so a fault is not ruled out.",
            cutoff.describe(program)
        );
    }
    findings.finals.iter().for_each(|finals| check_finals(program, finals));
    let (stem, cycle) = run.map(|run| (run.stem, run.cycle)).unwrap_or_default();
    let (states, finals) = (findings.states, findings.finals.clone());
    Exploration { result, rows, states, limit, buffer_limit, stem, cycle, summary, places, finals }
}

fn check_finals(program: &Program, finals: &Finals) {
    for end in &finals.listed {
        let mut state = State::new(program);
        for &turn in &end.schedule {
            state.step(program, turn).expect("a run that was found can be replayed");
        }
        let ended = matches!(state.outcome, Outcome::Exited | Outcome::Finished);
        assert!(ended && state.memory == end.memory, "a final memory's run ends with it");
    }
}
