//! What a repair must still do: the marked work and the `assert`s, as often as the exercise does in its runs without a fault.

use super::instrument::{Times, count_executions, is_reached, recurs};
use super::marks::{Marked, Marker};
use super::side_effects::SideEffects;
use crate::classroom::goal::has_liveness_properties;
use crate::classroom::judge::pattern::{Fit, does_nothing};
use crate::classroom::judge::{Flaw, Judged, refused_at, shortened, too_large, undecided, wrong};
use crate::semantics::Program;
use crate::semantics::program::{Expr, Op};
use crate::syntax::ast::{Item, ItemKind};
use crate::syntax::{LineIndex, Span};

/// A command in a loop may run without end, so it is counted only this far.
const CAP_IN_LOOP: u32 = 8;
const CAP: u32 = 100_000;

pub struct Requirements {
    requirements: Vec<Requirement>,
    /// Whether the exercise is a server that no run ends.
    never_ends: bool,
}

struct Requirement {
    /// In the exercise.
    span: Span,
    quoted: String,
    is_work: bool,
    /// In every run that ends.
    least: u32,
    most: Option<u32>,
    /// Whether some run must reach it.
    is_reached: bool,
    /// Whether every run that does not end must reach it again and again.
    recurs: bool,
}

/// A command to watch, and the mark on its line.
type Watched<'a> = (&'a Item, Option<&'a Marked>);

impl Requirements {
    pub fn new(given: &Program, fit: &Fit, marks: &[Marked], effects: &SideEffects) -> Result<Self, Flaw> {
        let watched = watched(given, fit, marks)?;
        let cap = |item: &Item| if effects.repeated.contains(&item.span) { CAP_IN_LOOP } else { CAP };
        let can_end = count_executions(given, &[]).ok_or_else(too_large)?.is_some();
        let never_ends = (given.code.has_progress || has_liveness_properties(given)) && !can_end;
        let counted: Vec<_> = watched.iter().map(|(item, _)| (item.span, cap(item))).collect();
        let times = if can_end { count_executions(given, &counted).ok_or_else(too_large)? } else { None };
        let mut requirements = vec![];
        for (index, (item, mark)) in watched.into_iter().enumerate() {
            let (span, times) = (item.span, times.as_ref().map(|times| times[index]));
            let (least, most) = match (mark.map(|mark| mark.marker), times) {
                (Some(Marker::Work(Some(count))), _) => (count, Some(count)),
                _ if never_ends => (0, None),
                (Some(_), None | Some(Times { most: 0, .. })) => {
                    let message = "No run that ends without a fault runs this line. Say how often a repair must run it: `// work 2 times`.";
                    return Err((span, message.into()));
                }
                (Some(_), Some(Times { least, most })) => (least, (most < cap(item)).then_some(most)),
                (None, times) => (times.map_or(0, |times| times.least), None),
            };
            let is_reached = match times {
                _ if mark.is_some() => most != Some(0),
                _ if is_assert_false(given, item) => false,
                Some(times) => times.most > 0,
                None if never_ends => is_reached(given, span).ok_or_else(too_large)?,
                None => true,
            };
            let recurs = mark.is_some()
                && given.code.has_progress
                && most.is_none()
                && effects.repeated.contains(&span);
            requirements.push(Requirement {
                span,
                quoted: shortened(given.text(span)),
                is_work: mark.is_some(),
                least,
                most,
                is_reached,
                recurs,
            });
        }
        Ok(Self { requirements, never_ends })
    }

    pub fn is_empty(&self) -> bool {
        self.requirements.is_empty()
    }

    pub fn conditions(&self) -> impl Iterator<Item = String> {
        self.requirements
            .iter()
            .filter(|requirement| requirement.is_work)
            .map(|requirement| format!("`{}` must still run{}.", requirement.quoted, requirement.how_often()))
    }

    /// The answer has passed `explore`.
    pub fn are_met(&self, answer: &Program, fit: &Fit) -> Judged {
        if self.requirements.is_empty() && !self.never_ends {
            return Ok(());
        }
        let place = |requirement: &Requirement| {
            fit.fixed
                .iter()
                .find(|(given, _)| *given == requirement.span)
                .expect("the answer fits the pattern")
                .1
        };
        let cap = |requirement: &Requirement| requirement.most.unwrap_or(requirement.least) + 1;
        let counted: Vec<_> = self
            .requirements
            .iter()
            .filter(|_| !self.never_ends)
            .map(|requirement| (place(requirement), cap(requirement)))
            .collect();
        let times = count_executions(answer, &counted).ok_or_else(undecided)?;
        if self.never_ends && times.is_some() {
            return Err(wrong("Your program can stop, but the program of the exercise runs for ever."));
        }
        for (index, requirement) in self.requirements.iter().enumerate() {
            let (span, times) = (place(requirement), times.as_ref().map(|times| times[index]));
            let was_counted = times.is_some_and(|times| times.most > 0);
            let failure = match times {
                Some(Times { least, .. }) if least < requirement.least => {
                    format!("in some run it runs {}", count(least))
                }
                Some(Times { most, .. }) if requirement.most.is_some_and(|allowed| most > allowed) => {
                    "in some run it runs more often".into()
                }
                None if requirement.least > 0 && !self.never_ends => "no run ends".into(),
                _ if requirement.is_reached
                    && !was_counted
                    && !is_reached(answer, span).ok_or_else(undecided)? =>
                {
                    "no run reaches it".into()
                }
                _ if requirement.recurs && !recurs(answer, span).ok_or_else(undecided)? => {
                    "some fair run stops running it".into()
                }
                _ => continue,
            };
            let reason = if requirement.is_work {
                "The marked work is no longer done as it was."
            } else {
                "An `assert` is skipped."
            };
            return Err(refused_at(
                reason,
                span,
                format!("This must run{}, but {failure}.", requirement.how_often()),
            ));
        }
        Ok(())
    }
}

impl Requirement {
    fn how_often(&self) -> String {
        match (self.least, self.most) {
            _ if self.recurs => " again and again".into(),
            (0, None) => String::new(),
            (least, None) => format!(" at least {}", count(least)),
            (least, Some(most)) if least == most => format!(" {}", count(most)),
            (least, Some(most)) => format!(" between {least} and {most} times"),
        }
    }
}

fn count(times: u32) -> String {
    match times {
        1 => "once".into(),
        2 => "twice".into(),
        _ => format!("{times} times"),
    }
}

/// `assert false`, which a good program never reaches.
fn is_assert_false(program: &Program, item: &Item) -> bool {
    let is_false = |op: &Op| matches!(op, Op::Assert { condition: Expr::Constant(0), .. });
    program.code.nodes.iter().any(|node| node.span == item.span && is_false(&node.op))
}

/// Every command of a program, in source order.
/// The last command that begins on each line of work, and every `assert` that the program can reach.
fn watched<'a>(given: &'a Program, fit: &Fit, marks: &'a [Marked]) -> Result<Vec<Watched<'a>>, Flaw> {
    let lines = LineIndex::new(&given.source.text);
    let mut commands = given.source.ast.items();
    commands.retain(|item| !does_nothing(item) && !fit.is_free(item.span));
    let mut watched: Vec<Watched> = vec![];
    for mark in marks.iter().filter(|mark| mark.marker != Marker::Edit) {
        let item = commands.iter().rfind(|item| lines.line(item.span.start) == mark.line);
        let item = item.ok_or((
            mark.span,
            "`// work` must stand on the line where a fixed command begins.".to_owned(),
        ))?;
        watched.push((item, Some(mark)));
    }
    for item in commands.into_iter().filter(|item| matches!(item.kind, ItemKind::Assert(_))) {
        let is_inlined = given.code.nodes.iter().any(|node| node.span == item.span);
        if is_inlined && watched.iter().all(|(other, _)| other.span != item.span) {
            watched.push((item, None));
        }
    }
    Ok(watched)
}
