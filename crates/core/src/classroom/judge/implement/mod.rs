//! Writing procedures. Each test is joined to them and searched, and earns its own points.

mod client;
mod library;
mod split;

pub use split::split_solution;

use super::write::keeps_to;
use super::{
    Flaw, Judged, Judgement, Mark, TestResult, first_error, located, prove, refused, row_named, search_rows,
    wrong,
};
use crate::classroom::construct::Constructs;
use crate::classroom::document::ReadError;
use crate::classroom::exercise::{Exercise, Test};
use crate::classroom::points::Points;
use crate::explore::{Answer, Question, Search};
use crate::logic::Mode;
use crate::semantics::{Lasso, Program, compile};
use crate::syntax::ast::MemoryModel;
use crate::syntax::{Diagnostic, LineIndex, Span};
use crate::words::count;
use client::{Client, Joined};
use library::Library;

/// Among a test's properties, it asks for a proof.
const PROVED: &str = "proved";

pub struct Implement {
    constructs: Constructs,
    tests: Vec<Prepared>,
}

struct Prepared {
    title: String,
    points: Points,
    client: Client,
    /// The student's code states no property, so the rows are the same for every answer.
    rows: Vec<(usize, Question)>,
    needs_proof: bool,
    model: MemoryModel,
}

impl Implement {
    pub fn new(exercise: &Exercise) -> Result<Self, ReadError> {
        let locate = |flaw| located(&exercise.program, exercise.line, flaw);
        let starter = Library::read(&exercise.program).map_err(|errors| locate(first_error(errors)))?;
        if exercise.tests.is_empty() {
            return Err(locate((
                Span::default(),
                "This exercise has no test yet. In a file, each begins with `### Title`.".into(),
            )));
        }
        let prepare = |test: &Test| {
            Prepared::new(test, &starter).map_err(|(span, message)| {
                located(&test.program, test.line, (span, format!("Test “{}”: {message}", test.title)))
            })
        };
        let tests = exercise.tests.iter().map(prepare).collect::<Result<_, _>>()?;
        Ok(Self { constructs: exercise.constructs.clone(), tests })
    }

    /// `points` are those of the whole exercise.
    pub fn judge(&self, source: &str, points: Points) -> Judged<Judgement> {
        let library = Library::of_answer(source)?;
        self.tests
            .iter()
            .flat_map(|test| &test.client.calls)
            .try_for_each(|called| library.provides(called))?;
        keeps_to(&self.constructs, &library.ast)?;
        let tests: Vec<_> = self.tests.iter().map(|test| test.run(&library)).collect();
        let with_mark =
            |mark| tests.iter().zip(&self.tests).filter(move |(result, _)| result.judgement.mark == mark);
        let mark = [Mark::Undecided, Mark::Wrong].into_iter().find(|&mark| with_mark(mark).next().is_some());
        let earned = with_mark(Mark::Right).map(|(_, test)| test.points).sum();
        let reason = match mark {
            Some(_) => format!(
                "It passes {} of {}.",
                with_mark(Mark::Right).count(),
                count(tests.len() as u64, "test")
            ),
            None => String::new(),
        };
        Ok(Judgement {
            points: points.share(earned, self.tests.iter().map(|test| test.points).sum()),
            diagnostics: tests
                .iter()
                .map(|test| test.judgement.diagnostics.clone())
                .find(|it| !it.is_empty())
                .unwrap_or_default(),
            tests,
            ..Judgement::new(mark.unwrap_or(Mark::Right), reason)
        })
    }

    /// `untouched` is how the exercise's own program does.
    pub fn advice(&self, untouched: &Judgement) -> Vec<String> {
        let mut advice = vec![];
        let passed = untouched.tests.iter().filter(|test| test.judgement.mark == Mark::Right);
        advice.extend(passed.map(|test| {
            format!("The test “{}” passes before the student has written anything.", test.title)
        }));
        for Prepared { title, rows, needs_proof, model, .. } in &self.tests {
            let is_safety = |(_, question): &(usize, Question)| {
                matches!(
                    question,
                    Question::NoFaults | Question::Invariant | Question::Finally | Question::MutualExclusion
                )
            };
            if rows.iter().all(is_safety) && !needs_proof {
                advice.push(format!(
                    "The test “{title}” asks for nothing to happen, so code that waits for ever passes it."
                ));
            }
            if self.constructs.forbids_read_modify_writes() && *model == MemoryModel::Statements {
                advice.push(format!(
                    "In the test “{title}”, a whole assignment is one step, so it can do the work of a read-modify-write. Add `memory accesses`."
                ));
            }
        }
        if self.constructs.forbids("cas") && !self.constructs.forbids_read_modify_writes() {
            advice.push("`swap` and the like can do the work of `cas`. To rule out all of them, forbid `read-modify-write`.".into());
        }
        if self.constructs.forbids_read_modify_writes() && !self.constructs.forbids("atomic") {
            advice.push(
                "`atomic` can do the work of a read-modify-write. You may want to forbid it too.".into(),
            );
        }
        advice
    }
}

impl Prepared {
    fn new(test: &Test, starter: &Library) -> Result<Self, Flaw> {
        let client = Client::new(&test.program, starter)?;
        if client.calls.is_empty() {
            return Err((Span::default(), "It calls no procedure of the students' program.".into()));
        }
        let joined = client.join(starter).map_err(|refusal| first_error(refusal.diagnostics))?;
        let program = compile_with_starter(&joined, &test.program)?;
        let (proofs, names): (Vec<_>, Vec<_>) =
            test.properties.iter().partition(|name| name.eq_ignore_ascii_case(PROVED));
        let chosen: Vec<_> =
            names.into_iter().map(|name| row_named(&program, name)).collect::<Result<_, _>>()?;
        let is_asked = |&(row, question): &(usize, Question)| {
            test.properties.is_empty() || question == Question::NoFaults || chosen.contains(&row)
        };
        let rows = Search::rows(&program)
            .into_iter()
            .map(|(_, question)| question)
            .enumerate()
            .filter(is_asked)
            .collect();
        let (title, needs_proof) = (test.title.clone(), !proofs.is_empty());
        Ok(Self { title, points: test.points, client, rows, needs_proof, model: program.code.model })
    }

    fn run(&self, library: &Library) -> TestResult {
        let (program, judged) = match self.client.join(library) {
            Ok(joined) => {
                let judged = self.check(&joined).map_err(|refusal| for_student(*refusal, &joined));
                (joined.text, judged)
            }
            Err(refusal) => {
                let reason = refusal.explain_in(&library.source);
                (String::new(), Err(Judgement { reason, ..*refusal }))
            }
        };
        let judgement = judged.err().unwrap_or_else(|| Judgement::new(Mark::Right, ""));
        TestResult { title: self.title.clone(), judgement, program }
    }

    fn check(&self, joined: &Joined) -> Judged {
        let program =
            compile(&joined.text).map_err(|errors| refused("The code does not fit the test.", errors))?;
        if !are_apart(&program, joined.test_start) {
            return Err(wrong("Your code runs on into the test. End it with a whole declaration."));
        }
        let rows: Vec<_> = self.rows.iter().map(|(row, _)| *row).collect();
        let found = search_rows(&program, &rows);
        if let Some(row) = found.failure() {
            let run = row.run.clone().map(|run| Lasso { stem: run.stem, cycle: run.cycle });
            return Err(Box::new(Judgement { run, ..*wrong(&row.summary) }));
        }
        if let Some(row) = found.rows.iter().find(|row| row.answer != Answer::Holds) {
            let reason = format!(
                "It could not be judged. {} Look for an answer with fewer states: a counter should wrap round soon, as with `% 4`.",
                row.sentences().next().unwrap_or_default()
            );
            return Err(Box::new(Judgement::new(Mark::Undecided, reason)));
        }
        if self.needs_proof { prove(&program, Mode::Default) } else { Ok(()) }
    }
}

/// An error is given its line in the test.
fn compile_with_starter(joined: &Joined, test: &str) -> Result<Program, Flaw> {
    compile(&joined.text).map_err(|errors| {
        let first = errors.into_iter().find(Diagnostic::is_error).expect("a refused program has an error");
        let hint = match first.code {
            "undeclared" => " A test declares its own constants and variables. From the students' program it sees only the procedures.",
            "no-value" => " Give it a `return` in the students' program.",
            _ => "",
        };
        let lines = LineIndex::new(&joined.text);
        let line = lines.line(first.span.start).saturating_sub(lines.line(joined.test_start)) + 1;
        let start = LineIndex::new(test).line_start(line);
        // The author knows the name as it was before the two were joined.
        (Span { start, end: start }, first_error(vec![first]).1.replace("`test_", "`") + hint)
    })
}

/// Whether the parser has read all of the test as the test, and nothing else.
fn are_apart(program: &Program, test_start: u32) -> bool {
    let ast = &program.source.ast;
    let is_in_test = |span: Span| span.start >= test_start;
    ast.main.items.iter().all(|item| is_in_test(item.span))
        && ast
            .declarations
            .iter()
            .all(|it| is_in_test(it.span) || it.span.end < test_start && !library::is_for_trying(it))
}

/// Moves the places of a refusal into the student's own text. The first goes into the reason, wherever it is.
fn for_student(mut refusal: Judgement, joined: &Joined) -> Judgement {
    refusal.reason = refusal.explain_in(&joined.text);
    let moved = |mut diagnostic: Diagnostic| {
        diagnostic.span = joined.in_library(diagnostic.span)?;
        diagnostic
            .labels
            .retain_mut(|(span, _)| joined.in_library(*span).map(|moved| *span = moved).is_some());
        Some(diagnostic)
    };
    Judgement { diagnostics: refusal.diagnostics.into_iter().filter_map(moved).collect(), ..refusal }
}
