//! Whether an attempt meets a goal. It is judged by what it does: no solution is stored anywhere.

mod implement;
mod memory_outline;
mod outline;
mod pattern;
mod predict;
mod proof;
mod repair;
mod runs;
mod signals;
mod slips;
mod write;

pub use implement::split_solution;
pub use repair::marked_comments;

use std::rc::Rc;

use super::answers::Attempt;
use super::author::result_comments;
use super::document::ReadError;
use super::exercise::Exercise;
use super::goal::Goal;
use super::points::Points;
use crate::explore::{self, Exploration, Search, Truth};
use crate::semantics::{Dialect, Lasso, Program, compile};
use crate::syntax::{Diagnostic, LineIndex, Span, parse};
use crate::words::{sentence, shorten};
use implement::Implement;
use predict::Prediction;
use proof::prove;
use repair::Repair;

/// Bytes of the program in an exercise or an answer.
const PROGRAM_BYTES: usize = 64 << 10;
/// What one search may spend: well under a second. It is counted, not timed, so that marks are the same everywhere.
const SEARCH_WORK: usize = 6_000_000;
const SEARCH_BYTES: usize = 600_000_000;

pub struct Judge {
    exercise: Exercise,
    criterion: Criterion,
}

/// What is worked out once from the exercise, for all the attempts at it.
enum Criterion {
    Predict(Prediction),
    Run(Rc<Program>),
    Outline(Program),
    Signals(Program),
    Repair(Box<Repair>),
    Implement(Implement),
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Right,
    Wrong,
    /// A limit was reached. What was not decided earns no point, and may be right.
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
    pub points: Points,
    /// One for each test, unless the answer was refused before any could run.
    pub tests: Vec<TestResult>,
}

#[derive(Clone, Debug)]
pub struct TestResult {
    pub title: String,
    /// Its run, and the lines in its reason, are those of `program`.
    pub judgement: Judgement,
    /// The student's code, and then the test.
    pub program: String,
}

/// `Ok` is a right answer.
type Judged<T = ()> = Result<T, Box<Judgement>>;

/// What is wrong with an exercise, and where in its program.
type Flaw = (Span, String);

impl Judge {
    /// Fails if the exercise cannot be judged.
    pub fn new(exercise: &Exercise) -> Result<Self, ReadError> {
        let criterion = match exercise.goal {
            Goal::Implement => Criterion::Implement(Implement::new(exercise)?),
            Goal::Write => Criterion::Write,
            _ => criterion(exercise).map_err(|flaw| located(&exercise.program, exercise.line, flaw))?,
        };
        Ok(Self { exercise: exercise.clone(), criterion })
    }

    pub fn exercise(&self) -> &Exercise {
        &self.exercise
    }

    pub fn judge(&self, attempt: &Attempt) -> Judgement {
        let mut judgement = self.decide(attempt).unwrap_or_else(|refusal| *refusal);
        if let Some(source) = attempt.program.as_deref().filter(|_| judgement.mark == Mark::Wrong) {
            let slip = bounded(source).ok().and_then(|source| match self.criterion {
                Criterion::Repair(_) => slips::typed_into_mark(&self.exercise.program, source),
                Criterion::Implement(_) => slips::after_return(&parse(source).ast),
                _ => None,
            });
            judgement.diagnostics.splice(..0, slip);
        }
        judgement
    }

    fn not_a_program(&self, mut errors: Vec<Diagnostic>) -> Box<Judgement> {
        let fixed_declarations = match &self.criterion {
            Criterion::Outline(given) | Criterion::Signals(given) => Some(&given.source.ast),
            Criterion::Repair(repair) => repair.fixed_declarations.as_ref(),
            _ => None,
        };
        if let Some(given) = fixed_declarations {
            slips::advise_no_declaration(given, &mut errors);
        }
        refused("The code has an error.", errors)
    }

    fn decide(&self, attempt: &Attempt) -> Judged<Judgement> {
        let Exercise { goal, constructs, .. } = &self.exercise;
        let points = self.exercise.points();
        let unanswered = |reason| Box::new(Judgement::new(Mark::Unanswered, reason));
        let source = || attempt.program.as_deref().ok_or_else(|| unanswered("The program was not changed."));
        let answer = || compile_bounded(source()?).map_err(|errors| self.not_a_program(errors));
        match &self.criterion {
            Criterion::Predict(prediction) => prediction
                .judge(attempt.prediction.as_deref().ok_or_else(|| unanswered("No prediction was made."))?),
            Criterion::Run(_) if attempt.moves.is_empty() => Err(unanswered("No step was taken.")),
            Criterion::Run(program) => runs::judge(*goal, program, &attempt.moves),
            Criterion::Outline(given) if given.dialect == Dialect::Memory => {
                memory_outline::judge(given, &answer()?)
            }
            Criterion::Outline(given) => outline::judge(given, &answer()?),
            Criterion::Signals(given) => signals::judge(given, &answer()?),
            Criterion::Repair(repair) => repair.judge(&answer()?),
            Criterion::Write => write::judge(constructs, &answer()?),
            Criterion::Implement(implement) => return implement.judge(source()?, points),
        }?;
        Ok(Judgement { points, ..Judgement::new(Mark::Right, "") })
    }

    /// What the student is asked, with terms of the glossary in double brackets.
    pub fn statement(&self) -> String {
        match &self.exercise.property {
            Some(name) => format!("Say whether this program has the property “{name}”."),
            None => self.exercise.goal.statement().into(),
        }
    }

    /// The results that a prediction chooses from, each with its meaning.
    pub fn choices(&self) -> &[(&'static str, &'static str)] {
        match &self.criterion {
            Criterion::Predict(prediction) => &prediction.choices,
            _ => &[],
        }
    }

    /// For the author: the prediction that counts as right.
    pub fn right_answer(&self) -> Option<&'static str> {
        match &self.criterion {
            Criterion::Predict(prediction) => Some(prediction.right),
            _ => None,
        }
    }

    /// What this exercise asks beyond its statement.
    pub fn conditions(&self) -> Vec<String> {
        match &self.criterion {
            Criterion::Repair(repair) => repair.conditions(),
            Criterion::Run(program)
                if self.exercise.goal == Goal::RunLoopsFairly && program.code.has_progress =>
            {
                vec!["No step of the cycle may be a `progress`.".into()]
            }
            _ => self.exercise.constructs.conditions(),
        }
    }

    /// For the author: fails if the exercise is already solved or clearly has no solution. Otherwise it gives advice.
    pub fn review(&self) -> Result<Vec<String>, ReadError> {
        let Exercise { goal, program: source, line, constructs, .. } = &self.exercise;
        let untouched = self.judge(&Attempt { program: Some(source.clone()), ..Attempt::default() });
        let advice = match &self.criterion {
            Criterion::Predict(_) => Ok(vec![]),
            Criterion::Run(program) => runs::review(*goal, program),
            _ if untouched.mark == Mark::Right => {
                Err("The program already meets this goal, so there is nothing to do.".into())
            }
            Criterion::Outline(given) if given.dialect == Dialect::Memory => memory_outline::review(given),
            Criterion::Outline(given) => outline::review(given),
            Criterion::Signals(given) => signals::review(given),
            Criterion::Repair(repair) => Ok(repair.advice()),
            Criterion::Implement(implement) => Ok(implement.advice(&untouched)),
            Criterion::Write if constructs.required().is_empty() => {
                Ok(vec!["Nothing is required, so `exit` with its proof is a right answer.".into()])
            }
            Criterion::Write => Ok(vec![]),
        };
        let mut advice = advice.map_err(|message| ReadError::at(*line, message))?;
        advice.extend(result_comments(source).into_iter().map(|comment| {
            format!(
                "Students can read the comment `{}`, which states a result.",
                shortened(&source[comment.range()])
            )
        }));
        Ok(advice)
    }
}

/// For the goals that give the student a whole program.
fn criterion(exercise: &Exercise) -> Result<Criterion, Flaw> {
    let (goal, program) = (exercise.goal, compile_bounded(&exercise.program).map_err(first_error)?);
    Ok(match goal {
        Goal::Predict | Goal::PredictProof => {
            Criterion::Predict(Prediction::new(goal, exercise.property.as_deref(), &program)?)
        }
        Goal::GhostSteps if program.dialect == Dialect::Memory => {
            let message =
                "This goal needs a program in the paper's language: only `exit`, `loop skip` and `fork`.";
            return Err((Span::default(), message.into()));
        }
        Goal::Outline => Criterion::Outline(program),
        Goal::Signals => Criterion::Signals(program),
        Goal::Repair => Criterion::Repair(Box::new(Repair::new(&program, &exercise.may_write)?)),
        _ => Criterion::Run(Rc::new(program)),
    })
}

fn first_error(diagnostics: Vec<Diagnostic>) -> Flaw {
    let first = diagnostics.into_iter().find(Diagnostic::is_error).expect("a refused program has an error");
    (first.span, sentence(&first.message))
}

fn too_large() -> Flaw {
    let message =
        "The program is too large to be judged within the limit on work. Make its constants smaller.";
    (Span::default(), message.into())
}

fn located(source: &str, first_line: usize, (span, message): Flaw) -> ReadError {
    ReadError::at(first_line + LineIndex::new(source).line(span.start) as usize - 1, message)
}

fn bounded(source: &str) -> Result<&str, Vec<Diagnostic>> {
    if source.len() > PROGRAM_BYTES {
        let message = format!("The program is over the limit of {} kB for an exercise.", PROGRAM_BYTES >> 10);
        return Err(vec![Diagnostic::error("too-large", Span::default(), message)]);
    }
    Ok(source)
}

fn compile_bounded(source: &str) -> Result<Program, Vec<Diagnostic>> {
    compile(bounded(source)?)
}

/// The number of the row that answers a property.
fn row_named(program: &Program, name: &str) -> Result<usize, Flaw> {
    let names: Vec<_> = Search::rows(program).into_iter().map(|(name, _)| name).collect();
    let position = names.iter().position(|own| own == name);
    position.or_else(|| names.iter().position(|own| own.eq_ignore_ascii_case(name))).ok_or_else(|| {
        (Span::default(), format!("The program has no property `{name}`. It has `{}`.", names.join("`, `")))
    })
}

/// Searches until one of these rows fails. A limit leaves them unknown.
fn search_rows(program: &Program, rows: &[usize]) -> Exploration {
    let options = explore::Options {
        max_bytes: SEARCH_BYTES,
        max_work: Some(SEARCH_WORK as u64),
        ..Default::default()
    };
    Search::of_rows(program, options, rows, true).finish(program)
}

/// `explore`, unless it cannot tell within the limits.
fn search(program: &Program, options: explore::Options) -> Option<Exploration> {
    let options = explore::Options { max_bytes: SEARCH_BYTES, ..options };
    Search::new(program, options).advance(program, SEARCH_WORK).filter(|found| found.result != Truth::Unknown)
}

impl Judgement {
    fn new(mark: Mark, reason: impl Into<String>) -> Self {
        let (diagnostics, run, points, tests) = Default::default();
        Self { mark, reason: reason.into(), diagnostics, run, points, tests }
    }

    /// The reason together with its first place, or with the tests that fail, for a reader who cannot see the program.
    pub fn explain(&self, attempt: &Attempt) -> String {
        if self.tests.is_empty() {
            return attempt
                .program
                .as_ref()
                .map_or_else(|| self.reason.clone(), |source| self.explain_in(source));
        }
        let failed = self.tests.iter().filter(|test| test.judgement.mark != Mark::Right);
        failed.fold(self.reason.clone(), |text, test| {
            format!("{text} “{}”: {}", test.title, test.judgement.reason)
        })
    }

    fn explain_in(&self, source: &str) -> String {
        match self.diagnostics.first() {
            Some(first) => {
                let line = LineIndex::new(source).line(first.span.start);
                format!("{} Line {line}: {}", self.reason, sentence(&first.message))
            }
            None => self.reason.clone(),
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
