//! Starting threads and waiting for them, and what a thread owes.

use super::{Failed, Layout, Parse, Parser};
use crate::syntax::ast::{BinaryOp, Block, Expr, ExprKind, Indices, ItemKind, Name, Owing};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Fix};

impl Parser<'_> {
    pub fn fork(&mut self) -> Parse<ItemKind> {
        self.named_fork(None)
    }

    pub fn named_fork(&mut self, name: Option<Name>) -> Parse<ItemKind> {
        let head = self.bump();
        let owing = self.owing()?;
        if self.kind() == Kind::OpenParen && self.token_at(self.at + 1).kind == Kind::CloseParen {
            self.warn_of_unix_fork(head);
        }
        Ok(ItemKind::Fork { name, owing, body: self.body(head)? })
    }

    /// `owing s, 2 * t[i]`, or nothing.
    #[inline(never)]
    pub fn owing(&mut self) -> Parse<Vec<Owing>> {
        if self.eat(Kind::Owing) { self.separated(Self::obligation) } else { Ok(vec![]) }
    }

    pub fn obligation(&mut self) -> Parse<Owing> {
        crate::needs::memory();
        let start = self.token().span;
        let count = self.obligation_count()?;
        let name = match self.kind() {
            Kind::Exit => Name { text: "exit".into(), span: self.bump().span },
            _ if self.is_name(self.at) => self.name(),
            _ => return Err(self.expected("the name of a signal")),
        };
        let mut indices = vec![];
        if self.continues_with(Kind::OpenSquare) {
            let opener = self.open()?;
            indices = self.separated(Self::indices)?;
            self.shut(opener)?;
        }
        Ok(Owing { count, name, indices, span: self.since(start) })
    }

    /// The factors before a signal's name, each with its `*`.
    fn obligation_count(&mut self) -> Parse<Option<Expr>> {
        let mut factors = vec![];
        while !self.token().is_word && !matches!(self.kind(), Kind::OpenBrace | Kind::End)
            || self.token_at(self.after_operand(self.at)).kind == Kind::Star
        {
            factors.push(self.operand()?);
            if !self.eat(Kind::Star) {
                let error = self.expectation("`*` and the name of a signal");
                return Err(self.report(error.hint("Name the signals that are owed, as in `s, 2 * t`.")));
            }
        }
        let mut factors = factors.into_iter();
        let Some(first) = factors.next() else { return Ok(None) };
        let rest: Vec<_> = factors.map(|factor| (BinaryOp::Multiply, factor)).collect();
        let Some(span) = rest.last().map(|(_, last)| first.span.to(last.span)) else {
            return Ok(Some(first));
        };
        Ok(Some(Expr { kind: ExprKind::Chain(Box::new(first), rest), span }))
    }

    fn indices(&mut self) -> Parse<Indices> {
        let low = self.expression()?;
        Ok(if self.eat(Kind::Range) { Indices::Range(low, self.expression()?) } else { Indices::One(low) })
    }

    /// `join`, `join t, P[i]` or `join(t)`.
    pub fn join(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        self.bump_as(Kind::Contextual);
        let opener = if self.continues_with(Kind::OpenParen) { Some(self.open()?) } else { None };
        let has_threads = self.continues() && self.is_name(self.at) && !self.at_block_end();
        let threads = if has_threads { self.separated(Self::named_target)? } else { vec![] };
        opener.map_or(Ok(()), |opener| self.shut(opener))?;
        Ok(ItemKind::Join(threads))
    }

    pub fn co(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        let head = self.bump_as(Kind::Contextual);
        if self.continues_with(Kind::OpenSquare) {
            return Err(self.family_of_arms(head));
        }
        self.descend()?;
        let inside = Layout { bracket_line: Some(head.line), in_co: true, ..Layout::default() };
        let outside = std::mem::replace(&mut self.layout, inside);
        let mut arms = vec![];
        loop {
            let items = self.items();
            arms.push(self.body_of(items));
            if !self.eat(Kind::Or) {
                break;
            }
        }
        self.layout = outside;
        self.depth -= 1;
        self.exposed_else = None;
        self.end_co(head, &arms)?;
        Ok(ItemKind::Co(arms))
    }

    #[inline(never)]
    fn end_co(&mut self, head: Token, arms: &[Block]) -> Parse<()> {
        let is_closed = self.word_at(self.at) == Some(Word::Oc);
        if is_closed {
            self.bump_as(Kind::Contextual);
        }
        if let [only] = arms {
            Err(self.one_arm(head, &only.items, is_closed))
        } else if is_closed {
            Ok(())
        } else {
            Err(self.unclosed_co(head))
        }
    }

    #[cold]
    fn unclosed_co(&mut self, head: Token) -> Failed {
        let message = format!("This `{}` is never closed with `oc`.", self.quote(head.span));
        let error =
            Diagnostic::error("unclosed", head.span, message).hint("Put `oc` where the last arm ends.");
        // Only where nothing else could be the end of the last arm.
        let end = self.previous();
        let last_arm = self.tokens[..self.at].iter().rfind(|token| token.kind == Kind::Or && !token.is_word);
        let is_certain = last_arm.is_some_and(|bars| bars.line == end.line);
        self.report(if is_certain {
            error.fix(Fix::insert("Insert `oc`", end.span.end, " oc"))
        } else {
            error
        })
    }

    /// `< … >`, as textbooks write one atomic step.
    pub fn angle_brackets(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        self.descend()?;
        let opener = self.bump();
        let inside = Layout { bracket_line: Some(opener.line), in_angle: true, ..Layout::default() };
        let outside = std::mem::replace(&mut self.layout, inside);
        let items = self.items();
        self.layout = outside;
        self.depth -= 1;
        self.exposed_else = None;
        if !matches!(self.kind(), Kind::Greater | Kind::CloseAngle) {
            let message = format!("This `{}` is never closed with `>`.", self.quote(opener.span));
            let error = Diagnostic::error("unclosed", opener.span, message);
            return Err(self.report(error.hint("`< … >` is one atomic step, like `atomic { … }`.")));
        }
        self.bump_as(Kind::CloseAngle);
        Ok(ItemKind::Atomic(self.unbracketed(items)))
    }

    pub fn in_angle_brackets(&self) -> bool {
        self.layout.in_angle
    }

    /// Whether the `>` that comes next ends a `< … >`. It compares only if a value follows.
    pub fn closes_angle(&self) -> bool {
        use Kind::*;
        let (index, next) = (self.at + 1, self.token_at(self.at + 1));
        let is_value = (self.is_name(index)
            || matches!(next.kind, Number | OpenParen | Minus | Tilde | Faa | Swap))
            && !next.starts_line
            && !self.starts_command(index)
            && self.word_at(index) != Some(Word::Oc);
        self.layout.in_angle && self.open_in_expression == 0 && !is_value
    }
}
