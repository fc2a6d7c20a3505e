//! Whether an attempt meets a goal. It is judged by what it does: no solution is stored anywhere.

mod memory_outline;
mod outline;
mod pattern;
mod repair;
mod runs;
mod signals;

pub use repair::marked_comments;

use std::rc::Rc;

use super::answers::Attempt;
use super::author::result_comments;
use super::document::ReadError;
use super::goal::Goal;
use super::sheet::Exercise;
use crate::explore::{self, Exploration, Search, Truth};
use crate::logic::{Mode, Provability};
use crate::semantics::{Dialect, Lasso, Program, compile};
use crate::syntax::{Diagnostic, LineIndex, Span};
use crate::verdict;
use crate::words::{sentence, shorten};
use repair::Repair;

/// Bytes of the program in an exercise or an answer.
const PROGRAM_BYTES: usize = 64 << 10;
/// What one search may spend: well under a second. It is counted, not timed, so that marks are the same everywhere.
const SEARCH_WORK: usize = 6_000_000;
const SEARCH_BYTES: usize = 600_000_000;

pub struct Judge {
    goal: Goal,
    program: Rc<Program>,
    /// The line of the sheet on which the program begins.
    line: usize,
    criterion: Criterion,
}

/// What is worked out once from the exercise, for all the attempts at it.
enum Criterion {
    None,
    Verdict(&'static str),
    Repair(Box<Repair>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Right,
    Wrong,
    /// A limit was reached. It earns no point, and may be right.
    Undecided,
    Unanswered,
}

#[derive(Clone, Debug)]
pub struct Judgement {
    pub mark: Mark,
    /// Why it is not right, with code between backticks.
    pub reason: String,
    /// The places in the answer's program. They offer no repair.
    pub diagnostics: Vec<Diagnostic>,
    /// A run of the answer's program that shows it. The cycle is empty if it ends in a fault.
    pub run: Option<Lasso>,
}

/// `Ok` is a right answer.
type Judged<T = ()> = Result<T, Box<Judgement>>;

/// What is wrong with an exercise, and where in its program.
type Flaw = (Span, String);

impl Judge {
    /// Fails if the exercise cannot be judged.
    pub fn new(exercise: &Exercise) -> Result<Self, ReadError> {
        let locate = |flaw| located(&exercise.program, exercise.line, flaw);
        let program = compile_bounded(&exercise.program).map_err(|errors| {
            let first =
                errors.into_iter().find(Diagnostic::is_error).expect("a refused program has an error");
            locate((first.span, sentence(&first.message)))
        })?;
        let (goal, program) = (exercise.goal, Rc::new(program));
        let criterion = criterion(exercise, &program).map_err(locate)?;
        Ok(Self { goal, program, line: exercise.line, criterion })
    }

    pub fn judge(&self, attempt: &Attempt) -> Judgement {
        let right = || Judgement::new(Mark::Right, "");
        self.decide(attempt).map_or_else(|refusal| *refusal, |()| right())
    }

    fn decide(&self, attempt: &Attempt) -> Judged {
        let unanswered = |reason| Box::new(Judgement::new(Mark::Unanswered, reason));
        if let Criterion::Verdict(verdict) = self.criterion {
            return match attempt.prediction.as_deref() {
                None => Err(unanswered("No prediction was made.")),
                Some(predicted) if predicted == verdict => Ok(()),
                Some(predicted) => Err(wrong(format!("The verdict is not “{}”.", shortened(predicted)))),
            };
        }
        if self.goal.run_mode().is_some() {
            if attempt.moves.is_empty() {
                return Err(unanswered("No step was taken."));
            }
            return runs::judge(self.goal, &self.program, &attempt.moves);
        }
        let source = attempt.program.as_deref().ok_or_else(|| unanswered("The program was not changed."))?;
        let answer = compile_bounded(source).map_err(|errors| refused("This is not a program.", errors))?;
        match &self.criterion {
            Criterion::Repair(repair) => repair.judge(&answer),
            _ if self.goal == Goal::Outline && self.program.dialect == Dialect::Memory => {
                memory_outline::judge(&self.program, &answer)
            }
            _ if self.goal == Goal::Outline => outline::judge(&self.program, &answer),
            _ => signals::judge(&self.program, &answer),
        }
    }

    pub fn choices(&self) -> Vec<(&'static str, &'static str)> {
        let is_possible = |&(result, _): &(&str, &str)| match result {
            "faults" => self.program.dialect == Dialect::Memory,
            "conditional" => self.program.dialect == Dialect::Paper,
            _ => true,
        };
        self.goal.choices(&self.program).into_iter().filter(is_possible).collect()
    }

    /// What this exercise asks beyond [`Goal::statement`].
    pub fn conditions(&self) -> Vec<String> {
        match &self.criterion {
            Criterion::Repair(repair) => repair.conditions(),
            _ if self.goal == Goal::RunLoopsFairly && self.program.code.has_progress => {
                vec!["No step of the cycle may be a `progress`.".into()]
            }
            _ => vec![],
        }
    }

    /// For the author: fails if the exercise is already solved or clearly has no solution. Otherwise it gives advice.
    pub fn review(&self) -> Result<Vec<String>, ReadError> {
        let program = &self.program;
        let as_given = Attempt { program: Some(program.source.text.clone()), ..Attempt::default() };
        let advice = match &self.criterion {
            Criterion::Verdict(_) => Ok(vec![]),
            _ if self.goal.run_mode().is_some() => runs::review(self.goal, program),
            _ if self.decide(&as_given).is_ok() => {
                Err("The program already meets this goal, so there is nothing to do.".into())
            }
            Criterion::Repair(repair) => Ok(repair.advice()),
            _ if self.goal == Goal::Outline && program.dialect == Dialect::Memory => {
                memory_outline::review(program)
            }
            _ if self.goal == Goal::Outline => outline::review(program),
            _ => signals::review(program),
        };
        let mut advice =
            advice.map_err(|message| located(&program.source.text, self.line, (Span::default(), message)))?;
        advice.extend(result_comments(program).into_iter().map(|comment| {
            format!(
                "Students can read the comment `{}`, which states a result.",
                shortened(program.text(comment))
            )
        }));
        Ok(advice)
    }
}

fn criterion(exercise: &Exercise, program: &Program) -> Result<Criterion, Flaw> {
    let flaw = |message: &str| Err((Span::default(), message.into()));
    match exercise.goal {
        Goal::Predict => match search(program, explore::Options::default()) {
            Some(found) => Ok(Criterion::Verdict(found.result.name())),
            None => Err(too_large()),
        },
        Goal::PredictProof => match verdict::check(program, Mode::Default).result {
            Provability::Unknown => Err(too_large()),
            result => Ok(Criterion::Verdict(result.name())),
        },
        Goal::GhostSteps if program.dialect == Dialect::Memory => {
            flaw("This goal needs a program in the paper's language: only `exit`, `loop skip` and `fork`.")
        }
        Goal::Repair => Ok(Criterion::Repair(Box::new(Repair::new(program, &exercise.may_write)?))),
        _ => Ok(Criterion::None),
    }
}

fn too_large() -> Flaw {
    let message =
        "The program is too large to be judged within the limit on work. Make its constants smaller.";
    (Span::default(), message.into())
}

fn located(source: &str, first_line: usize, (span, message): Flaw) -> ReadError {
    ReadError::at(first_line + LineIndex::new(source).line(span.start) as usize - 1, message)
}

fn compile_bounded(source: &str) -> Result<Program, Vec<Diagnostic>> {
    if source.len() > PROGRAM_BYTES {
        let message = format!("The program is over the limit of {} kB for an exercise.", PROGRAM_BYTES >> 10);
        return Err(vec![Diagnostic::error("too-large", Span::default(), message)]);
    }
    compile(source)
}

/// `explore`, unless it cannot tell within the limits.
fn search(program: &Program, options: explore::Options) -> Option<Exploration> {
    let options = explore::Options { max_bytes: SEARCH_BYTES, ..options };
    Search::new(program, options).advance(program, SEARCH_WORK).filter(|found| found.result != Truth::Unknown)
}

impl Judgement {
    fn new(mark: Mark, reason: impl Into<String>) -> Self {
        Self { mark, reason: reason.into(), diagnostics: vec![], run: None }
    }

    /// The reason together with its first place, for a reader who cannot see the program.
    pub fn explain(&self, attempt: &Attempt) -> String {
        match (self.diagnostics.first(), &attempt.program) {
            (Some(first), Some(source)) => {
                let line = LineIndex::new(source).line(first.span.start);
                format!("{} Line {line}: {}", self.reason, sentence(&first.message))
            }
            _ => self.reason.clone(),
        }
    }
}

fn wrong(reason: impl Into<String>) -> Box<Judgement> {
    Box::new(Judgement::new(Mark::Wrong, reason))
}

fn undecided() -> Box<Judgement> {
    let reason =
        "It could not be judged within the limit on work. Look for a simpler answer, with fewer states.";
    Box::new(Judgement::new(Mark::Undecided, reason))
}

fn refused(reason: impl Into<String>, mut diagnostics: Vec<Diagnostic>) -> Box<Judgement> {
    diagnostics.retain(Diagnostic::is_error);
    diagnostics.iter_mut().for_each(|diagnostic| diagnostic.fixes.clear());
    Box::new(Judgement { diagnostics, ..Judgement::new(Mark::Wrong, reason) })
}

fn refused_at(reason: &str, span: Span, message: impl Into<String>) -> Box<Judgement> {
    refused(reason, vec![Diagnostic::error("not-allowed", span, message)])
}

/// The start of a text's first line.
fn shortened(text: &str) -> String {
    const LONGEST: usize = 60;
    shorten(text.lines().next().unwrap_or_default().trim_end(), LONGEST)
}
