//! Rebuilds a complete outline through the kernel.

use super::instance::{exit_instance, fork_instance, loop_instance};
use crate::logic::kernel::{Assertion, Derivation, Refusal, Theorem};
use crate::logic::outline::{Claim, Command, CommandKind, MAIN, Outline, Thread, ThreadIndex};
use crate::syntax::Span;

/// A derivation of an outline's triple.
#[derive(Clone, Debug)]
pub struct Proof {
    pub derivation: Derivation,
    /// `{precondition} program {postcondition}`.
    pub conclusion: Theorem,
    /// The source of each theorem's command.
    spans: Vec<Span>,
    /// Every assertion that the derivation passes through.
    pub(crate) outline: Outline,
}

impl Proof {
    pub(crate) fn of(outline: Outline) -> Result<Self, Refusal> {
        let mut builder = Builder {
            derivation: Derivation::default(),
            spans: vec![],
            bodies: vec![None; outline.threads.len()],
        };
        for index in (0..outline.threads.len()).rev() {
            builder.bodies[index] = Some(builder.thread(&outline.threads[index])?);
        }
        let conclusion = builder.body(MAIN);
        let Builder { derivation, spans, .. } = builder;
        Ok(Self { derivation, conclusion, spans, outline })
    }

    /// The source of a theorem's command, and for PR-ViewShift of the written assertions that it shifts.
    pub fn span(&self, theorem: Theorem) -> Span {
        self.spans[theorem.index()]
    }
}

const NOT_AN_INSTANCE: Refusal = Refusal("the assertions around a command are not an instance of its rule");

struct Builder {
    derivation: Derivation,
    spans: Vec<Span>,
    bodies: Vec<Option<Theorem>>,
}

impl Builder {
    fn body(&self, thread: ThreadIndex) -> Theorem {
        self.bodies[thread].expect("children are derived before their parents")
    }

    fn thread(&mut self, thread: &Thread) -> Result<Theorem, Refusal> {
        if thread.commands.is_empty() {
            let (first, rest) = thread.gaps[0].split_first().ok_or(NOT_AN_INSTANCE)?;
            let skip = self.derivation.skip(first.assertion.clone());
            let theorem = self.shift(&[], skip, rest)?;
            return Ok(self.locate(theorem, thread.content));
        }
        // The parts of the open groups, and where each of those groups starts among them.
        let (mut parts, mut starts) = (vec![], vec![]);
        for (index, command) in thread.commands.iter().enumerate() {
            let (pre, before) = thread.gaps[index].split_last().ok_or(NOT_AN_INSTANCE)?;
            let (post, after) = thread.gaps[index + 1].split_first().ok_or(NOT_AN_INSTANCE)?;
            // A gap's view shifts go to the command after it, if there is one.
            let after = if index + 1 == thread.commands.len() { after } else { &[] };
            let framed = self.command(command, &pre.assertion, &post.assertion)?;
            let framed = self.locate(framed, command.span);
            let shifted = self.shift(before, framed, after)?;
            let first = thread.gaps[index].iter().find_map(Claim::span).unwrap_or(command.span);
            let last = after.iter().rev().find_map(Claim::span).unwrap_or(command.span);
            starts.extend(std::iter::repeat_n(parts.len(), command.opens.into()));
            parts.push(self.locate(shifted, first.to(last)));
            for _ in 0..command.closes {
                let start = starts.pop().expect("groups nest");
                let group = self.sequence(&parts[start..])?;
                parts.truncate(start);
                parts.push(group);
            }
        }
        self.sequence(&parts)
    }

    fn command(&mut self, command: &Command, pre: &Assertion, post: &Assertion) -> Result<Theorem, Refusal> {
        let (theorem, frame) = match command.kind {
            CommandKind::Exit => {
                let (n, frame) = exit_instance(pre).ok_or(NOT_AN_INSTANCE)?;
                (self.derivation.exit(n), frame)
            }
            CommandKind::Loop => (self.derivation.loop_skip(), loop_instance(pre).ok_or(NOT_AN_INSTANCE)?),
            CommandKind::Fork(child) => {
                let body = self.body(child);
                let instance = fork_instance(pre, &self.derivation[body].pre, post).ok_or(NOT_AN_INSTANCE)?;
                (self.derivation.fork(body, instance.nf, instance.nm)?, instance.frame)
            }
        };
        if frame == Assertion::TRUE { Ok(theorem) } else { self.derivation.frame(theorem, &frame) }
    }

    fn shift(&mut self, before: &[Claim], inner: Theorem, after: &[Claim]) -> Result<Theorem, Refusal> {
        if before.is_empty() && after.is_empty() {
            return Ok(inner);
        }
        let assertions = |claims: &[Claim]| claims.iter().map(|claim| claim.assertion.clone()).collect();
        self.derivation.view_shift(assertions(before), inner, assertions(after))
    }

    /// `;` associates to the right.
    fn sequence(&mut self, parts: &[Theorem]) -> Result<Theorem, Refusal> {
        let (&last, earlier) = parts.split_last().expect("a sequence has a command");
        earlier.iter().try_rfold(last, |rest, &first| {
            let theorem = self.derivation.seq(first, rest)?;
            Ok(self.locate(theorem, self.spans[first.index()].to(self.spans[rest.index()])))
        })
    }

    /// Gives this span to the theorem, and to those before it that have none yet.
    fn locate(&mut self, theorem: Theorem, span: Span) -> Theorem {
        self.spans.resize(theorem.index() + 1, span);
        theorem
    }
}
