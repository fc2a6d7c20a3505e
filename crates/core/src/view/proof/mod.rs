//! A derivation for the Proof view, a part at a time.

pub mod scratch;

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use self::scratch::{Shift, shift};
use crate::logic::kernel::{Rule, Theorem};
use crate::logic::{Assertion, Mode, Proof, check, command_text, shift_chains};
use crate::semantics::Program;
use crate::wire::diagnostic::{Locator, Range};

/// Rules in one answer.
const WINDOW: usize = 200;
const COMMAND_WIDTH: usize = 20;

/// Which part of the derivation to start from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum ProofPart {
    #[default]
    Whole,
    /// The rule with this ID.
    Rule(u32),
    /// The sequence that goes on from the command at this offset.
    At(u32),
}

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct ProofView {
    /// Breadth first from the part asked for. Empty unless the outline is accepted.
    pub rules: Vec<ProofRule>,
    /// The rule that the first of them is a premise of.
    pub parent: Option<u32>,
    /// In the whole derivation.
    pub size: u32,
    pub failure: Option<ProofFailure>,
    /// Whether inference finds a derivation, as it may where strict mode does not.
    pub inferable: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct ProofRule {
    pub id: u32,
    pub name: &'static str,
    pub pre: String,
    pub command: String,
    pub post: String,
    pub range: Range,
    /// IDs, of which some may lie outside this answer.
    pub premises: Vec<u32>,
    /// For PR-Frame.
    pub frame: Option<String>,
    /// For PR-ViewShift, unless they do nothing.
    pub before: Option<Shift>,
    pub after: Option<Shift>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct ProofFailure {
    pub code: &'static str,
    pub rule: &'static str,
    pub line: u32,
    pub range: Range,
    pub held: Option<String>,
    pub needed: Option<String>,
}

pub fn view(program: &Program, mode: Mode, part: ProofPart) -> ProofView {
    let checked = check(program, mode);
    let locator = Locator::new(&program.source.text);
    let Some(proof) = checked.proof else {
        let failure = checked.rejection.zip(checked.diagnostics.first()).map(|(rejection, diagnostic)| {
            let place = locator.label(diagnostic.span, "");
            let (held, needed) = (
                rejection.held.as_ref().map(Assertion::to_string),
                rejection.needed.as_ref().map(Assertion::to_string),
            );
            let (code, rule) = (rejection.code, rejection.rule);
            ProofFailure { code, rule, line: place.line, range: place.range, held, needed }
        });
        let inferable = mode == Mode::Strict && check(program, Mode::Default).proof.is_some();
        return ProofView { failure, inferable, ..ProofView::default() };
    };
    let tree = Tree { proof: &proof, locator };
    let size = proof.conclusion.index() + 1;
    let root = match part {
        ProofPart::Whole => None,
        ProofPart::Rule(id) => proof.derivation.theorem(id as usize).filter(|root| root.index() < size),
        ProofPart::At(offset) => Some(tree.sequence_at(offset)),
    };
    let root = root.unwrap_or(proof.conclusion);
    ProofView {
        rules: tree.window(root),
        parent: tree.parent(root),
        size: size as u32,
        failure: None,
        inferable: true,
    }
}

struct Tree<'a> {
    proof: &'a Proof,
    locator: Locator,
}

impl Tree<'_> {
    fn window(&self, root: Theorem) -> Vec<ProofRule> {
        let (mut rules, mut waiting) = (vec![], VecDeque::from([root]));
        while let Some(theorem) = waiting.pop_front().filter(|_| rules.len() < WINDOW) {
            rules.push(self.rule(theorem));
            waiting.extend(self.proof.derivation[theorem].rule.premises());
        }
        rules
    }

    fn rule(&self, theorem: Theorem) -> ProofRule {
        let derivation = &self.proof.derivation;
        let triple = &derivation[theorem];
        let (before, after) = shift_chains(derivation, theorem);
        let frame = match triple.rule {
            Rule::Frame(inner) => triple.pre.without(&derivation[inner].pre),
            _ => None,
        };
        ProofRule {
            id: theorem.index() as u32,
            name: triple.rule.name(),
            pre: triple.pre.to_string(),
            command: command_text(derivation, theorem, COMMAND_WIDTH),
            post: triple.post.to_string(),
            range: self.range(theorem),
            premises: triple.rule.premises().map(|premise| premise.index() as u32).collect(),
            frame: frame.as_ref().map(Assertion::to_string),
            before: shift(&before),
            after: shift(&after),
        }
    }

    fn range(&self, theorem: Theorem) -> Range {
        self.locator.range(self.proof.span(theorem))
    }

    fn parent(&self, theorem: Theorem) -> Option<u32> {
        let derivation = &self.proof.derivation;
        let later =
            (theorem.index()..=self.proof.conclusion.index()).filter_map(|index| derivation.theorem(index));
        let mut parents =
            later.filter(|&later| derivation[later].rule.premises().any(|premise| premise == theorem));
        parents.next().map(|parent| parent.index() as u32)
    }

    /// The innermost PR-Seq or forked body on the way to the offset.
    fn sequence_at(&self, offset: u32) -> Theorem {
        let (mut found, mut theorem) = (self.proof.conclusion, self.proof.conclusion);
        loop {
            theorem = match self.proof.derivation[theorem].rule {
                Rule::Seq(first, second) => {
                    found = theorem;
                    if offset <= self.range(first).to { first } else { second }
                }
                Rule::Fork { body, .. }
                    if (self.range(body).from..=self.range(body).to).contains(&offset) =>
                {
                    found = body;
                    body
                }
                Rule::Frame(inner) | Rule::ViewShift { inner, .. } => inner,
                _ => return found,
            };
        }
    }
}
