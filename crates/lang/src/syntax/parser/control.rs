//! The commands that have a body.

use super::cursor::{rewrite, wrap};
use super::{Failed, Parse, Parser};
use crate::syntax::ast::{Arm, Binder, Block, Expr, ExprKind, Item, ItemKind};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Diagnostic, Fix, Span};

impl Parser<'_> {
    pub fn group(&mut self) -> Parse<ItemKind> {
        if self.token_at(self.at + 1).kind == Kind::Star && self.kind() == Kind::OpenParen {
            return Err(self.not_a_command());
        }
        Ok(ItemKind::Group(self.bracketed()?))
    }

    pub fn endless_loop(&mut self) -> Parse<ItemKind> {
        let head = self.bump();
        self.eat_filler("forever");
        let body = self.body(head)?;
        let mut assertions = vec![];
        if !does_nothing(&body.items, &mut assertions) {
            return Ok(ItemKind::Loop(body));
        }
        if !assertions.is_empty() {
            self.assertion_in_loop(head, &assertions);
        }
        Ok(ItemKind::LoopSkip)
    }

    #[cold]
    fn assertion_in_loop(&mut self, head: Token, assertions: &[Span]) {
        let (whole, message) = (self.since(head.span), "Put this assertion before the loop, not inside it.");
        let mut error = Diagnostic::error("assertion-in-loop", assertions[0], message).hint(
            "`loop skip` is one command. Its rule needs no invariant, only `obs(0) * credit` before it.",
        );
        if !self.comments.iter().any(|comment| whole.range().contains(&comment.range().start)) {
            let moved = format!("{} loop skip", self.text(assertions[0]));
            error = error.fix(Fix::replace("Move it before the loop", whole, moved));
        }
        self.report(error);
    }

    pub fn conditional(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        let start = self.token().span;
        let (mut arms, mut otherwise, mut last_else) = (vec![], None, None);
        loop {
            let head = self.bump();
            let condition = self.condition_before_body();
            arms.push(Arm { keyword: head.span, condition, body: self.body(head)? });
            if !self.reach_else() {
                self.refuse_dangling_else();
                break;
            }
            last_else = Some(self.at);
            if self.kind() != Kind::Else {
                self.tokens[self.at].kind = Kind::If;
                continue;
            }
            let head = self.bump();
            if !self.continues_with(Kind::If) {
                otherwise = Some(self.body(head)?);
                break;
            }
        }
        self.exposed_else = last_else.map(|index| (start, index));
        Ok(ItemKind::If { arms, otherwise })
    }

    /// Moves to the `else` of the `if` being read, if it has one.
    fn reach_else(&mut self) -> bool {
        let index = self.after_semicolons(self.at);
        let token = self.token_at(index);
        let is_foreign = || {
            ["elif", "elsif", "elseif"].contains(&self.text(token.span))
                && !self.starts_command(index)
                && !self.is_procedure(token)
        };
        self.reach(index, self.kind_at(index) == Kind::Else || is_foreign())
    }

    fn reach(&mut self, index: usize, is_wanted: bool) -> bool {
        let found = is_wanted && self.is_within_layout(index);
        if found {
            self.at = index;
        }
        found
    }

    #[inline(never)]
    fn refuse_dangling_else(&mut self) {
        let Some((inner, index)) = self.exposed_else else { return };
        let message = "This `else` could belong to either of two `if`s. Use braces to say which.";
        self.report(
            Diagnostic::error("ambiguous", self.tokens[index].span, message)
                .fix(wrap("Give it to the inner `if`", self.since(inner), "{ ", " }"))
                .fix(wrap("Give it to the outer `if`", inner.to(self.tokens[index - 1].span), "{ ", " }")),
        );
    }

    /// After a mistake in the condition, the body is still worth reading.
    #[inline(never)]
    fn condition_before_body(&mut self) -> Expr {
        let start = self.token().span;
        self.condition().unwrap_or_else(|Failed| {
            (self.expression_depth, self.open_in_expression) = (0, 0);
            let ends = |kind: Kind| matches!(kind, Kind::OpenBrace | Kind::CloseBrace | Kind::Semicolon);
            while !self.token().starts_line && !ends(self.kind()) {
                self.bump();
            }
            Expr { kind: ExprKind::Boolean(true), span: self.since(start) }
        })
    }

    pub fn while_loop(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        let head = self.bump();
        let condition = self.condition_before_body();
        let body = if self.kind() == Kind::Semicolon { self.empty_body(head) } else { self.body(head)? };
        Ok(ItemKind::While { condition, body })
    }

    pub fn do_while(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        let head = self.bump_as(Kind::Contextual);
        let body = self.body(head)?;
        let index = self.after_semicolons(self.at);
        if !self.reach(index, self.kind_at(index) == Kind::While) {
            return Err(self.do_without_while(head));
        }
        self.bump();
        self.exposed_else = None;
        Ok(ItemKind::DoWhile { body, condition: self.condition()? })
    }

    /// `critical`, or `critical { … }` with the brace on the same line.
    pub fn critical(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        let head = self.bump_as(Kind::Contextual);
        self.eat_filler("section");
        self.eat_empty_parentheses();
        let has_body = self.continues_with(Kind::OpenBrace) && !self.marked_assertion_at(self.at);
        Ok(ItemKind::Critical(if has_body { Some(self.body(head)?) } else { None }))
    }

    pub fn ghost(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        let head = self.bump_as(Kind::Contextual);
        Ok(ItemKind::Ghost(self.body(head)?))
    }

    /// `while (e);`
    #[inline(never)]
    fn empty_body(&mut self, head: Token) -> Block {
        let block_follows =
            self.token_at(self.at + 1).kind == Kind::OpenBrace && !self.assertion_at(self.at + 1);
        if self.may_warn() && (block_follows || self.misleading_line(head).is_some()) {
            let span = self.token().span;
            let message = "This `;` is the whole body of the `while`, so what follows runs after the loop.";
            self.warn(Diagnostic::warning("misleading-layout", span, message).fix(self.removal(span)));
        }
        self.unbracketed(vec![])
    }

    pub fn for_loop(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        let head = self.bump();
        let binder = self.for_head(head)?;
        let scope = self.names.enter();
        self.names.declare(&binder.name.text);
        let body = self.body(head);
        self.names.leave(scope);
        Ok(ItemKind::For { binder, body: body? })
    }

    #[inline(never)]
    fn for_head(&mut self, head: Token) -> Parse<Box<Binder>> {
        if let Some(error) = self.foreign_for(head) {
            return Err(self.report(error));
        }
        if !matches!(self.kind(), Kind::OpenParen | Kind::OpenSquare) {
            return self.binder();
        }
        let opener = self.open()?;
        let binder = self.binder()?;
        self.shut(opener)?;
        Ok(binder)
    }

    pub fn atomic(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        self.refuse_atomic_type()?;
        let head = self.bump();
        Ok(ItemKind::Atomic(self.body(head)?))
    }

    pub fn either(&mut self) -> Parse<ItemKind> {
        crate::needs::memory();
        let (first, mut branches) = (self.token(), vec![]);
        loop {
            let head = self.bump();
            let outer = std::mem::replace(&mut self.layout.in_either, true);
            let branch = self.body(head);
            self.layout.in_either = outer;
            branches.push(branch?);
            let index = self.after_semicolons(self.at);
            let ends_arm = self.layout.in_co && !self.token_at(index).is_word;
            if !self.reach(index, self.kind_at(index) == Kind::Or && !ends_arm) {
                break;
            }
        }
        if branches.len() == 1 {
            return Err(self.one_branch(first));
        }
        Ok(ItemKind::Either(branches))
    }

    #[cold]
    fn one_branch(&mut self, head: Token) -> Failed {
        let error = Diagnostic::error("syntax", head.span, "`either` needs a second branch, after `or`.");
        let fix = match self.kind() {
            Kind::Else => rewrite(self.token().span, "or"),
            _ => Fix::insert("Add a branch that does nothing", self.previous().span.end, " or { skip }"),
        };
        self.report(error.fix(fix))
    }
}

/// Whether `items` hold only `skip` and assertions, which it collects.
fn does_nothing(items: &[Item], assertions: &mut Vec<Span>) -> bool {
    items.iter().all(|item| match &item.kind {
        ItemKind::Skip => true,
        ItemKind::Assertion(_) => {
            assertions.push(item.span);
            true
        }
        ItemKind::Group(block) => does_nothing(&block.items, assertions),
        _ => false,
    })
}
