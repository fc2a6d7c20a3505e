//! An outline and its failures, in words.

mod failure;
mod latex;
mod print;
mod reasons;
mod smt;
mod waits;
mod write;

use busywait_lang::semantics::Position;
use busywait_lang::syntax::Span;
use busywait_lang::syntax::ast::{Declaration, DeclarationKind};

use crate::Attempt;
use crate::conditions::{Claim, Scope};
use crate::guess::{self, Source};
pub use failure::broken;
use print::Printer;

/// A table of views shows this many rows.
const MOST_ROWS: usize = 40;

/// What there is to show of a proof. Its sentences put code between backticks.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// Whether it is a checked outline. Otherwise it only sums up the views, which are the proof.
    pub is_checked: bool,
    pub invariants: Vec<FactLine>,
    /// The end of the last declaration that an invariant could read.
    pub invariants_at: u32,
    /// In source order. A command in a procedure has one for each call.
    pub lines: Vec<Line>,
    pub waits: Vec<WaitLine>,
}

/// The assertion before one command, or at the end of a thread.
#[derive(Clone, Debug)]
pub struct Line {
    /// The command, or the thread's whole block.
    pub span: Span,
    pub is_end: bool,
    /// The start of that command, or the end of the block's last one.
    pub offset: u32,
    /// The assertions that are written there.
    pub written: Vec<Span>,
    /// The span of the step that a thread takes from here, and how many steps with that span come before it in the code.
    pub step: (Span, usize),
    /// In a procedure, the outermost call that this line is for.
    pub call: Option<Span>,
    /// `obs(…)`, unless what is owed is not known.
    pub owed: Option<String>,
    pub facts: Vec<FactLine>,
    /// The whole assertion, without its braces.
    pub text: String,
    /// Whether the program's text already says all this.
    pub is_written: bool,
    /// Some of the views at this place, and how many there are. Only an outline that is not checked has them.
    pub views: (Vec<Vec<String>>, usize),
}

/// One row of a listing: some code, or the lines of the outline that go there.
#[derive(Clone, Debug)]
pub struct Row {
    pub indent: usize,
    pub code: String,
    pub lines: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct FactLine {
    pub text: String,
    pub is_written: bool,
    /// The steps that write something that it reads.
    pub disturbances: Vec<Disturbance>,
}

#[derive(Clone, Debug)]
pub struct Disturbance {
    pub step: Span,
    pub command: String,
    /// Why the fact is still true after it.
    pub reason: String,
}

/// A loop that is justified by waiting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WaitLine {
    pub span: Span,
    pub command: String,
    /// The signal that is waited for, with its level in words.
    pub signal: String,
    /// Who may owe it.
    pub owners: String,
    /// What the waiting thread owes, with the levels.
    pub owed: String,
}

impl Attempt {
    /// The facts of a scope that a reader sees, each with its number.
    fn shown_facts(&self, scope: Scope) -> impl Iterator<Item = (usize, &Claim, Source)> {
        let is_shown = |claim: &Claim| !matches!(claim, Claim::Owes(signal, _) if !self.system.signals[*signal as usize].is_named);
        let facts =
            self.guess.facts.iter().enumerate().map(|(number, (fact, source))| (number, fact, *source));
        facts
            .filter(move |(_, fact, source)| {
                fact.scope == scope && *source != Source::Round && is_shown(&fact.claim)
            })
            .map(|(number, fact, source)| (number, &fact.claim, source))
    }

    /// The outline that was checked. Failing that, for a program without parameters, a summary of its views.
    /// `with_reasons` adds the waits and the disturbances, which take more questions to the solver.
    pub fn outline(&mut self, with_reasons: bool) -> Option<Outline> {
        let has_all_views = self.system.parameters.is_empty()
            && self.instances.first().is_some_and(|views| views.is_complete && !views.breaks_a_rule);
        if !self.proves() && !has_all_views {
            return None;
        }
        let (program, mut outline) =
            (self.system.program.clone(), Outline { is_checked: self.proves(), ..Outline::default() });
        for place in self.system.places.clone() {
            outline
                .lines
                .extend(program.annotations.command_at(place).map(|_| self.line(place, with_reasons)));
        }
        outline.lines.sort_by_key(|line| (line.offset, line.is_end, line.span.end));
        let is_data = |one: &&Declaration| {
            !matches!(one.kind, DeclarationKind::Proc { .. } | DeclarationKind::Thread { .. })
        };
        outline.invariants_at =
            program.source.ast.declarations.iter().rfind(is_data).map_or(0, |last| last.span.end);
        if outline.is_checked {
            outline.invariants = self.fact_lines(None, with_reasons);
            outline.waits = if with_reasons { self.waits() } else { vec![] };
        }
        Some(outline)
    }

    fn fact_lines(&mut self, scope: Scope, with_reasons: bool) -> Vec<FactLine> {
        let printer = Printer::new(&self.system, scope);
        let facts: Vec<_> = self
            .shown_facts(scope)
            .filter_map(|(number, claim, source)| {
                let Claim::Holds(expr) = claim else { return None };
                Some((number, printer.condition(expr), source != Source::Guess))
            })
            .collect();
        let line = |(number, text, is_written)| FactLine {
            text,
            is_written,
            disturbances: if with_reasons { self.disturbances(number) } else { vec![] },
        };
        facts.into_iter().map(line).collect()
    }

    fn line(&mut self, place: Position, with_reasons: bool) -> Line {
        let program = self.system.program.clone();
        let (command, span) = (
            program.annotations.command_at(place).expect("only commands have lines"),
            program.node(place).span,
        );
        let (claims, facts, views);
        if self.proves() {
            claims = self.shown_facts(Some(place)).map(|fact| fact.1.clone()).collect::<Vec<_>>();
            (facts, views) = (self.fact_lines(Some(place), with_reasons), (vec![], 0));
        } else {
            let here: Vec<_> =
                self.instances[0].views.iter().filter(|view| view.scope == Some(place)).collect();
            claims = if here.is_empty() {
                vec![Claim::Holds(0.into())]
            } else {
                guess::common_facts(&mut self.system, place, &here)
            };
            let printer = Printer::new(&self.system, Some(place));
            let text = |claim: &Claim| {
                if let Claim::Holds(expr) = claim { Some(printer.condition(expr)) } else { None }
            };
            facts = claims
                .iter()
                .filter_map(text)
                .map(|text| FactLine { text, is_written: false, disturbances: vec![] })
                .collect();
            views = (here.iter().take(MOST_ROWS).map(|view| printer.whole_view(view)).collect(), here.len());
        }
        let printer = Printer::new(&self.system, Some(place));
        let calls = std::iter::successors(program.source.sites[place as usize].call, |&call| {
            program.source.calls[call as usize].outer
        });
        let written: Vec<_> = program
            .annotations
            .assertions
            .iter()
            .filter(|one| one.position == place)
            .map(|one| one.span)
            .collect();
        Line {
            span: command.span,
            is_end: command.is_end,
            offset: command.offset,
            step: (
                span,
                program.code.nodes[..place as usize]
                    .iter()
                    .filter(|node| !node.silent && node.span == span)
                    .count(),
            ),
            call: calls
                .last()
                .filter(|_| command.in_procedure.is_some())
                .map(|call| program.source.calls[call as usize].span),
            owed: printer.obs(&claims),
            facts,
            text: printer.assertion(&claims),
            is_written: !written.is_empty()
                && self.shown_facts(Some(place)).all(|fact| matches!(fact.2, Source::Assertion(_))),
            written,
            views,
        }
    }
}
