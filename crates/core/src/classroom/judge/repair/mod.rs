//! Repairing a program. An answer passes four tests, each of which rules out some ways of cheating.
//!
//! 1. As a tree it is the exercise, with whole commands in place of the marked lines ([`Pattern`]).
//! 2. Those commands have no [`SideEffect`] on the rest that the exercise does not allow.
//! 3. `explore` finds no fault and no fair cycle.
//! 4. The marked work and the `assert`s still run ([`Requirements`]).

mod instrument;
mod marks;
mod requirements;
mod side_effects;

pub use marks::{is_code_in_mark, marked_comments};

use super::pattern::Pattern;
use super::{Flaw, Judged, Judgement, refused_at, search, too_large, undecided, wrong};
use crate::classroom::goal::has_liveness_properties;
use crate::explore::{Options, Truth};
use crate::semantics::{Lasso, Program};
use crate::syntax::ast::{Ast, DeclarationKind, ItemKind};
use crate::syntax::{LineIndex, Span};
use marks::{Marked, Marker, marks, with_empty_lines_filled};
use requirements::Requirements;
use side_effects::{SideEffect, SideEffects};

pub struct Repair {
    /// The exercise, unless it has a marked line on which students may declare more.
    pub fixed_declarations: Option<Ast>,
    pattern: Pattern,
    /// Of the marked lines as the exercise has them.
    effects: SideEffects,
    /// The exercise's variables that a repair may write, and the others.
    writable: Vec<String>,
    guarded: Vec<String>,
    requirements: Requirements,
    frees_fork: bool,
    has_properties: bool,
    /// What the explorer must find.
    verdict: &'static str,
}

impl Repair {
    pub fn new(given: &Program, may_write: &[String]) -> Result<Self, Flaw> {
        let (filled, takes_declarations) = with_empty_lines_filled(given)?;
        // Filling lines moves offsets, but not lines.
        Self::of_filled(&filled, takes_declarations, may_write).map_err(|(span, message)| {
            let start = LineIndex::new(&given.source.text)
                .line_start(LineIndex::new(&filled.source.text).line(span.start));
            (Span { start, end: start }, message)
        })
    }

    fn of_filled(given: &Program, takes_declarations: bool, may_write: &[String]) -> Result<Self, Flaw> {
        let marks = marks(&given.source.text, &given.source.ast.comments);
        let pattern = pattern(given, &marks, takes_declarations)?;
        let fit = &pattern.own;
        let effects = SideEffects::of(given, fit).ok_or_else(too_large)?;
        let free: Vec<_> =
            given.source.ast.items().into_iter().filter(|item| fit.is_free(item.span)).collect();
        let asserts = free
            .iter()
            .filter(|item| matches!(item.kind, ItemKind::Assert(_)))
            .map(|item| ("assert", item.span));
        let endings = effects.list.iter().filter_map(|(effect, span)| match effect {
            SideEffect::Command(word) => Some((*word, *span)),
            _ => None,
        });
        let declarations = || given.source.ast.declarations.iter();
        let properties = declarations()
            .filter(|declared| {
                matches!(declared.kind, DeclarationKind::Property { .. }) && fit.is_free(declared.span)
            })
            .map(|declared| (given.text(declared.span).split(' ').next().unwrap_or_default(), declared.span));
        if let Some((word, span)) = asserts.chain(endings).chain(properties).next() {
            let message = format!(
                "A student could move or delete this `{word}`. Keep it off the lines marked `// edit`."
            );
            return Err((span, message));
        }
        let names = || {
            declarations()
                .filter(|declared| matches!(declared.kind, DeclarationKind::Var { .. }))
                .map(|declared| declared.name.text.clone())
        };
        if let Some(unknown) = may_write.iter().find(|name| names().all(|declared| declared != **name)) {
            return Err((
                Span::default(),
                format!("`may write:` names `{unknown}`, which this program does not declare."),
            ));
        }
        let is_unclaimed =
            |name: &String| !effects.written.contains(name) && !effects.asserted.contains(name);
        let (writable, guarded) = names().partition(|name| match may_write {
            [] => is_unclaimed(name) || effects.has(&SideEffect::Write(name.clone())),
            _ => may_write.contains(name),
        });
        let requirements = Requirements::new(given, fit, &marks, &effects)?;
        let has_properties = declarations()
            .any(|declared| matches!(declared.kind, DeclarationKind::Property { .. }))
            || given.source.ast.items().iter().any(|item| matches!(item.kind, ItemKind::Critical(_)));
        let frees_fork = free.iter().any(|item| matches!(item.kind, ItemKind::Fork { .. }));
        let frees_declaration = declarations().any(|declared| fit.is_free(declared.span));
        Ok(Self {
            fixed_declarations: (!takes_declarations && !frees_declaration).then(|| given.source.ast.clone()),
            pattern,
            effects,
            writable,
            guarded,
            requirements,
            frees_fork,
            has_properties,
            verdict: match given.code.has_progress {
                true => "No run may fault, and no fair run may go on for ever without `progress`.",
                false if has_liveness_properties(given) => "No run may fault.",
                false => "No run may fault, and no fair run may go on for ever.",
            },
        })
    }

    pub fn judge(&self, answer: &Program) -> Judged {
        let fit = self.pattern.fit(&answer.source.ast);
        let fit = fit.map_err(|(span, message)| {
            refused_at("Only the lines marked `// edit` may change.", span, message)
        })?;
        for (effect, span) in SideEffects::of(answer, &fit).ok_or_else(undecided)?.list {
            if let Some(message) = self.why_forbidden(&effect) {
                return Err(refused_at("This avoids the problem, but does not repair it.", span, message));
            }
        }
        let found = search(answer, Options::default()).ok_or_else(undecided)?;
        if !found.result.is_good() {
            let verdict =
                if found.result == Truth::Faults { "The program faults." } else { "The program diverges." };
            let run = Some(Lasso { stem: found.stem, cycle: found.cycle });
            return Err(Box::new(Judgement { run, ..*wrong(format!("{verdict} {}", found.summary)) }));
        }
        self.requirements.are_met(answer, &fit)
    }

    fn why_forbidden(&self, effect: &SideEffect) -> Option<String> {
        Some(match effect {
            SideEffect::Write(name) if self.guarded.contains(name) => {
                format!("The marked lines may not write `{name}`.")
            }
            SideEffect::Write(_) => return None,
            _ if self.effects.has(effect) => return None,
            SideEffect::WriteLocal(name) => {
                format!("`{name}` belongs to the fixed lines, so the marked ones may not write it.")
            }
            SideEffect::Command(word) => format!("The marked lines may not run `{word}`."),
            SideEffect::Assumption(word) => format!("The marked lines may not declare `{word}`."),
            SideEffect::Shadow(name) => {
                format!("This `{name}` hides the one that the fixed lines use. Give it another name.")
            }
            SideEffect::Jump(word) => format!("This `{word}` would jump over lines that must stay."),
        })
    }

    pub fn conditions(&self) -> Vec<String> {
        let mut conditions = vec![self.verdict.to_owned()];
        if self.has_properties {
            conditions.push("Every property of the program must hold.".into());
        }
        if !self.guarded.is_empty() {
            conditions
                .push(format!("Your lines may not change the value of `{}`.", self.guarded.join("` or `")));
        }
        conditions.extend(self.requirements.conditions());
        conditions
    }

    pub fn advice(&self) -> Vec<String> {
        let mut advice = vec![];
        if self.requirements.is_empty() && !self.has_properties {
            advice.push(
                "There is no `assert` and no line marked `// work`, so emptying the marked lines may pass."
                    .into(),
            );
        }
        for name in self.writable.iter().filter(|name| self.effects.asserted.contains(*name)) {
            advice.push(format!(
                "The marked lines may write `{name}`, so a student can set it to what the `assert` wants."
            ));
        }
        if self.frees_fork {
            advice.push("A marked line holds a `fork`, so a student can remove that thread.".into());
        }
        advice
    }
}

fn pattern(given: &Program, marks: &[Marked], takes_declarations: bool) -> Result<Pattern, Flaw> {
    let lines = LineIndex::new(&given.source.text);
    let edits = || marks.iter().filter(|mark| mark.marker == Marker::Edit);
    if edits().next().is_none() {
        return Err((Span::default(), "End each line that the student may change with `// edit`.".into()));
    }
    let text =
        |line| &given.source.text[lines.line_start(line) as usize..lines.line_start(line + 1) as usize];
    let lines_of = |span: Span| lines.line(span.start)..=lines.line(span.end);
    let is_marked = |line| edits().any(|mark| mark.line == line) || text(line).trim().is_empty();
    let pattern = Pattern::new(given, &|span| lines_of(span).all(is_marked), takes_declarations);
    let frees_something = |mark: &&Marked| {
        let is_alone = mark.span.start - lines.line_start(mark.line)
            == (text(mark.line).len() - text(mark.line).trim_start().len()) as u32;
        is_alone || pattern.own.free.iter().any(|&span| lines_of(span).contains(&mark.line))
    };
    match edits().find(|mark| !frees_something(mark)) {
        Some(idle) => Err((
            idle.span,
            "This line holds no whole command, condition or declaration. Mark all the lines of one.".into(),
        )),
        None => Ok(pattern),
    }
}
