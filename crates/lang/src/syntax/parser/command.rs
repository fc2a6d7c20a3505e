//! One command. Those with a body are in `control`.

use super::cursor::rewrite;
use super::{Failed, Parse, Parser};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Item, ItemKind, Target};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Diagnostic, Fix, Span};

impl Parser<'_> {
    /// Reads a command, an assertion or a declaration.
    pub(super) fn item(&mut self, items: &mut Vec<Item>) -> Parse<()> {
        let (head, kind) = (self.token(), self.kind());
        self.exposed_else = None;
        if kind.is_declaration() && (kind != Kind::Var || self.depth == 0) {
            return self.declaration();
        }
        if self.at_assertion() {
            return self.assertion().map(|assertion| items.push(assertion));
        }
        if matches!(kind, Kind::Let | Kind::Var) {
            self.first_command.get_or_insert(head);
            return self.locals(items);
        }
        // Each rule has a stack frame of its own, so that nesting pays only for the rules in use.
        let rule = match kind {
            Kind::OpenBrace | Kind::OpenParen => Self::group,
            Kind::Fork => Self::fork,
            Kind::Loop => Self::endless_loop,
            Kind::If => Self::conditional,
            Kind::While => Self::while_loop,
            Kind::For => Self::for_loop,
            Kind::Atomic => Self::atomic,
            Kind::Either => Self::either,
            _ => Self::simple_command,
        };
        let kind = rule(self)?;
        if self.depth == 0 {
            self.first_command.get_or_insert(head);
        }
        let mut span = self.since(head.span);
        // An indented body reads the `;` after its last command.
        let last = self.tokens[..self.at].iter().rev().find(|token| token.kind != Kind::Semicolon);
        span.end = last.map_or(span.end, |last| last.span.end.max(head.span.end));
        items.push(Item { kind, span });
        Ok(())
    }

    fn simple_command(&mut self) -> Parse<ItemKind> {
        let next = self.token_at(self.at + 1);
        if self.kind() != Kind::Name && self.token().is_word && next.kind.is_assignment() && !next.starts_line
        {
            self.new_name("a name")?;
            return Err(Failed);
        }
        Ok(match self.kind() {
            Kind::Exit => self.lone_keyword(ItemKind::Exit)?,
            Kind::Skip => self.lone_keyword(ItemKind::Skip)?,
            Kind::Progress => self.lone_keyword(ItemKind::Progress)?,
            Kind::Break => self.lone_keyword(ItemKind::Break)?,
            Kind::Continue => self.lone_keyword(ItemKind::Continue)?,
            Kind::Await => {
                let (keyword, condition) = (self.token().span, self.keyword_and_condition()?);
                self.warn_of_await_body(keyword);
                ItemKind::Await(condition)
            }
            Kind::Assert => ItemKind::Assert(self.keyword_and_condition()?),
            Kind::Return => {
                self.bump();
                let ends = matches!(self.kind(), Kind::Semicolon | Kind::Else | Kind::Or | Kind::OpenBrace);
                let has_value = self.continues() && !ends && !self.kind().ends_block();
                ItemKind::Return(if has_value { Some(self.expression()?) } else { None })
            }
            Kind::Cas | Kind::Faa | Kind::Swap => ItemKind::Call(self.call()?),
            Kind::Name if next.kind == Kind::OpenParen && !next.starts_line => {
                if let Some(error) = self.foreign_call() {
                    return Err(self.report(error));
                }
                ItemKind::Call(self.call()?)
            }
            Kind::Name => self.assignment()?,
            kind if kind.is_soft() && next.kind == Kind::OpenSquare => self.assignment()?,
            _ => return Err(self.not_a_command()),
        })
    }

    fn lone_keyword(&mut self, kind: ItemKind) -> Parse<ItemKind> {
        let keyword = self.bump();
        if !self.continues_with(Kind::OpenParen) {
            return Ok(kind);
        }
        let word = self.quote(keyword.span);
        let message = format!("`{word}` is written alone, without parentheses.");
        let mut error = Diagnostic::error("syntax", self.token().span, message);
        let mut ahead = (1..4).map(|offset| self.token_at(self.at + offset));
        if let Some(closer) = ahead.find(|token| token.kind == Kind::CloseParen) {
            error = error.fix(rewrite(keyword.span.to(closer.span), &word));
        }
        Err(self.report(error))
    }

    fn keyword_and_condition(&mut self) -> Parse<Expr> {
        self.bump();
        self.condition()
    }

    /// `let a = 0, b = 0`, or the same with `var` inside a block.
    #[inline(never)]
    fn locals(&mut self, items: &mut Vec<Item>) -> Parse<()> {
        let keyword = self.bump();
        let mut start = keyword.span;
        loop {
            let name = self.new_name("a name for the local")?;
            self.refuse_shared_form(keyword)?;
            self.initialiser(&name)?;
            let value = self.expression()?;
            self.names.declare(&name.text);
            items.push(Item { kind: ItemKind::Let { name, value }, span: self.since(start) });
            if !self.eat_comma_before_name() {
                return Ok(());
            }
            start = self.token().span;
        }
    }

    fn refuse_shared_form(&mut self, keyword: Token) -> Parse<()> {
        let (token, name) = (self.token(), self.previous());
        let message = match token.kind {
            Kind::OpenSquare => "A local cannot be an array.",
            Kind::Colon => "A local has no range or type: it holds a Boolean or any 64-bit integer.",
            _ => return Ok(()),
        };
        let mut error = Diagnostic::error("syntax", token.span, message);
        let mut line = self.tokens[self.at..].iter().take_while(|next| next.line == token.line).take(32);
        if token.kind == Kind::Colon
            && let Some(equals) = line.find(|next| matches!(next.kind, Kind::Equals | Kind::Becomes))
        {
            let annotation = Span { start: name.span.end, end: equals.span.start };
            error = error.fix(Fix::replace("Remove it", annotation, " "));
        }
        if keyword.kind == Kind::Var {
            error = error.hint("Inside a block, `var` declares a local, as `let` does.");
        }
        Err(self.report(error.hint("To share it between threads, declare it with `var` at the top.")))
    }

    fn assignment(&mut self) -> Parse<ItemKind> {
        let start = self.at;
        let target = self.target()?;
        let symbol = self.token();
        let operator = match symbol.kind {
            Kind::Becomes | Kind::Equals => None,
            Kind::PlusEquals | Kind::Increment if self.continues() => Some(BinaryOp::Add),
            Kind::MinusEquals | Kind::Decrement if self.continues() => Some(BinaryOp::Subtract),
            _ => return Err(self.not_an_assignment(start, &target)),
        };
        self.bump();
        let value = match symbol.kind {
            Kind::Increment | Kind::Decrement => Expr { kind: ExprKind::Integer(1), span: symbol.span },
            _ => self.expression()?,
        };
        Ok(ItemKind::Assign { target, operator, value })
    }

    pub(super) fn target(&mut self) -> Parse<Target> {
        let name = self.name();
        let mut index = None;
        if self.continues_with(Kind::OpenSquare) {
            let opener = self.open()?;
            index = Some(Box::new(self.expression()?));
            self.shut(opener)?;
            if self.continues_with(Kind::OpenSquare) {
                return Err(self.second_index());
            }
        }
        Ok(Target { span: self.since(name.span), name, index, field: None })
    }

    #[cold]
    pub(super) fn second_index(&mut self) -> Failed {
        let error = Diagnostic::error("syntax", self.token().span, "An array has only one index.");
        self.report(
            error.hint("For a table with `N` columns, use one array and write `a[row * N + column]`."),
        )
    }
}
