//! The assertions of memory programs, which name the signals that are owed and state facts.

use crate::syntax::Diagnostic;
use crate::syntax::ast::{MemoryAssertion, Owing};
use crate::syntax::parser::{Parse, Parser};
use crate::syntax::token::Kind;

impl Parser<'_> {
    /// Whether `{x > 0}` begins at `index`: braces that hold one condition, which no block can.
    pub(super) fn fact_at(&self, index: usize) -> bool {
        use Kind::*;
        if self.token_at(index).kind != OpenBrace || !self.has_memory {
            return false;
        }
        let first = (index + 1..).find(|&first| self.token_at(first).kind != OpenParen).unwrap_or(index);
        let token = self.token_at(first);
        let begins_fact = match self.kind_at(first) {
            Not | Minus | Tilde | Number | All | Any => true,
            Name if self.word_at(first).is_some_and(|word| word.is_command() || word.is_declaration()) => {
                false
            }
            Name => {
                let (after, is_call) =
                    (self.after_operand(first), self.token_at(first + 1).kind == OpenParen);
                let is_variable =
                    !is_call && self.token_at(after - 1).kind != CloseParen && !self.is_procedure(token);
                let next = self.token_at(after);
                match next.kind {
                    CloseBrace | CloseParen => is_variable && self.names.globals.contains(&self.word(token)),
                    // `{ f() < x++ > }` is two commands.
                    Less => is_variable && !next.starts_line,
                    At | Question | And | Or | Plus | Minus | Star | Slash | Percent | Ampersand | Pipe
                    | Caret => true,
                    ShiftLeft | ShiftRight | Equal | NotEqual | LessOrEqual | Greater | GreaterOrEqual => {
                        true
                    }
                    _ => false,
                }
            }
            _ => false,
        };
        let holds_command = |closer: usize| {
            self.tokens[first..closer]
                .iter()
                .any(|token| matches!(token.kind, Semicolon | Becomes | Equals | Update))
        };
        begins_fact && !self.closer(index).is_some_and(holds_command)
    }

    /// Whether the assertion at `index` holds only what one of the paper's can.
    pub(super) fn only_counts(&self, index: usize) -> bool {
        use Kind::*;
        (index + 1..self.after_assertion(index)).all(|at| match self.kind_at(at) {
            CloseParen => self.token_at(at - 1).kind != OpenParen,
            part => matches!(part, Obs | Credit | True | False | Number | Star | OpenParen | CloseBrace),
        })
    }

    /// What stands between the braces.
    pub(super) fn memory_assertion(&mut self) -> Parse<MemoryAssertion> {
        crate::needs::memory();
        (self.in_assertion, self.open_in_expression) = (true, 1);
        let assertion = self.memory_conjuncts();
        (self.in_assertion, self.open_in_expression, self.expression_depth) = (false, 0, 0);
        assertion
    }

    fn memory_conjuncts(&mut self) -> Parse<MemoryAssertion> {
        let mut assertion = MemoryAssertion { owed: None, facts: vec![] };
        loop {
            let token = self.token();
            let error = |message| Diagnostic::error("syntax", token.span, message);
            match self.kind() {
                Kind::Obs if assertion.owed.is_some() => {
                    let error = error("An assertion has only one `obs`.");
                    return Err(self.report(error.hint("List all that the thread owes in it: `obs(s, t)`.")));
                }
                Kind::Obs => assertion.owed = Some(self.owed()?),
                Kind::Credit => {
                    let error = error("A program with memory has no credits.");
                    return Err(
                        self.report(error.hint("A thread may wait for a signal that another thread owes."))
                    );
                }
                _ => assertion.facts.push(self.expression()?),
            }
            if !matches!(self.kind(), Kind::Star | Kind::And) {
                return Ok(assertion);
            }
            // As `&&`, it ends the search for a comparison before a later `*`.
            self.bump_as(Kind::And);
        }
    }

    /// `obs(s, 2 * t)`. `obs()` and `obs(0)` owe nothing.
    fn owed(&mut self) -> Parse<Vec<Owing>> {
        self.bump();
        if self.kind() != Kind::OpenParen {
            return Err(self.expected("`(` and the signals that are owed"));
        }
        if self.text(self.token_at(self.at + 1).span) == "0"
            && self.token_at(self.at + 2).kind == Kind::CloseParen
        {
            self.at += 3;
            return Ok(vec![]);
        }
        self.list(Self::obligation)
    }

    /// Whether the `*` or `&&` that comes next stands between two parts of an assertion.
    /// A `*` multiplies, unless that would leave two comparisons with nothing to join them.
    pub fn joins_conjuncts(&self) -> bool {
        use Kind::*;
        let next = self.kind_at(self.at + 1);
        if self.open_in_expression != 1 || self.kind() == And {
            return self.open_in_expression == 1 && next == Obs;
        }
        let is_truth = matches!(next, Obs | Credit | Not | True | False | All | Any);
        let follows_label = self.token_at(self.at - 2).kind == At;
        let (before, after) = self.tokens.split_at(self.at);
        let kinds_before = before.iter().rev().map(|token| (token.kind, -token.kind.nesting()));
        let kinds_after = after.iter().map(|token| (token.kind, token.kind.nesting()));
        is_truth || follows_label || compares(kinds_before) && compares(kinds_after)
    }
}

/// Whether a comparison comes before the end of this part of the assertion.
fn compares(kinds: impl Iterator<Item = (Kind, i32)>) -> bool {
    use Kind::*;
    const FARTHEST: usize = 64;
    let mut depth = 0;
    for (kind, nesting) in kinds.take(FARTHEST) {
        depth += nesting;
        match kind {
            _ if depth > 0 => {}
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | At => return true,
            And | Or | Question | Colon | OpenBrace | CloseBrace => return false,
            _ => {}
        }
    }
    false
}
