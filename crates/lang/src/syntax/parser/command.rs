//! One command. Those with a body are in `control` and `threads`.

use super::cursor::rewrite;
use super::{Failed, Parse, Parser};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Item, ItemKind, Target};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;

impl Parser<'_> {
    /// Reads a command, an assertion or a declaration.
    pub fn item(&mut self, items: &mut Vec<Item>) -> Parse<()> {
        let (head, kind) = (self.token(), self.kind());
        self.exposed_else = None;
        if self.at_declaration() {
            return self.declaration();
        }
        if self.at_assertion() {
            return self.assertion().map(|assertion| items.push(assertion));
        }
        if matches!(kind, Kind::Let | Kind::Var) || self.type_before_name(self.at) {
            self.first_command.get_or_insert(head);
            return self.locals(items);
        }
        if self.at_label() {
            return self.labelled(items);
        }
        // Each rule has a stack frame of its own, so that nesting pays only for the rules in use.
        let rule = match (kind, self.word_at(self.at)) {
            (Kind::OpenBrace | Kind::OpenParen, _) => Self::group,
            (Kind::Less | Kind::OpenAngle, _) => Self::angle_brackets,
            (Kind::Fork, _) => Self::fork,
            (Kind::Loop, _) => Self::endless_loop,
            (Kind::If, _) => Self::conditional,
            (Kind::While, _) => Self::while_loop,
            (Kind::For, _) => Self::for_loop,
            (Kind::Atomic, _) => Self::atomic,
            (Kind::Either, _) => Self::either,
            (Kind::Exit | Kind::Skip, _) => Self::simple_command,
            (_, Some(Word::Do)) => Self::do_while,
            (_, Some(Word::Co)) => Self::co,
            (_, Some(Word::Join)) => Self::join,
            (_, Some(Word::Critical)) => Self::critical,
            (_, Some(Word::Ghost)) => Self::ghost,
            _ => Self::simple_command,
        };
        let kind = rule(self)?;
        items.push(self.finished(head, kind));
        Ok(())
    }

    #[inline(never)]
    fn finished(&mut self, head: Token, kind: ItemKind) -> Item {
        if self.depth == 0 {
            self.first_command.get_or_insert(head);
        }
        let mut span = self.since(head.span);
        // An indented body reads the `;` after its last command.
        let last = self.tokens[..self.at].iter().rev().find(|token| token.kind != Kind::Semicolon);
        span.end = last.map_or(span.end, |last| last.span.end.max(head.span.end));
        Item { kind, span }
    }

    pub fn at_label(&self) -> bool {
        let colon = self.token_at(self.at + 1);
        colon.kind == Kind::Colon
            && !colon.starts_line
            && self.token_at(self.at + 2).kind != Kind::Equals
            && self.is_name(self.at)
    }

    /// `label: c`. The command may stand on the next line, and several that are indented there are one group.
    #[inline(never)]
    fn labelled(&mut self, items: &mut Vec<Item>) -> Parse<()> {
        crate::needs::memory();
        self.refuse_foreign_label()?;
        let (head, label) = (self.token(), self.name());
        self.bump();
        let mut commands = vec![];
        if self.token().starts_line && !self.at_block_end() && self.is_deeper(self.token(), head) {
            self.indented(head, &mut commands)?;
            if commands.len() > 1 {
                let block = self.unbracketed(commands);
                commands = vec![Item { span: block.span, kind: ItemKind::Group(block) }];
            }
        } else {
            if !self.at_block_end() && self.kind() != Kind::Semicolon && self.is_within_layout(self.at) {
                self.descend()?;
                let read = self.item(&mut commands);
                self.depth -= 1;
                read?;
            }
        }
        if commands.first().is_none_or(Item::is_assertion) {
            let message = format!("A command must follow the label `{}`.", self.quote(label.span));
            let hint = "An assertion goes before the label. For a place where nothing happens, write `skip`.";
            return Err(self.report(Diagnostic::error("missing-body", label.span, message).hint(hint)));
        }
        // `let a = 0, b = 0` is two commands.
        let mut rest = commands.split_off(1);
        let body = self.unbracketed(commands);
        let span = head.span.to(body.span);
        items.push(Item { span, ..self.finished(head, ItemKind::Labelled { label, body }) });
        items.append(&mut rest);
        Ok(())
    }

    fn simple_command(&mut self) -> Parse<ItemKind> {
        let next = self.token_at(self.at + 1);
        if self.kind() != Kind::Name && self.token().is_word && next.kind.is_assignment() && !next.starts_line
        {
            self.new_name("a name")?;
            return Err(Failed);
        }
        match self.kind() {
            Kind::Exit => return self.lone_keyword(ItemKind::Exit),
            Kind::Skip => return self.lone_keyword(ItemKind::Skip),
            _ => crate::needs::memory(),
        }
        Ok(match self.kind() {
            Kind::Progress => self.lone_keyword(ItemKind::Progress)?,
            Kind::Break => self.lone_keyword(ItemKind::Break)?,
            Kind::Continue => self.lone_keyword(ItemKind::Continue)?,
            Kind::Await => {
                let (keyword, condition) = (self.token().span, self.keyword_and_condition()?);
                self.warn_of_await_body(keyword);
                ItemKind::Await(condition)
            }
            Kind::Assert => {
                self.warn_of_assert_macro();
                ItemKind::Assert(self.keyword_and_condition()?)
            }
            Kind::Return => {
                self.bump();
                let ends = matches!(self.kind(), Kind::Semicolon | Kind::Else | Kind::Or | Kind::OpenBrace);
                let has_value =
                    self.continues() && !ends && !self.at_block_end() && self.kind() != Kind::While;
                ItemKind::Return(if has_value { Some(self.expression()?) } else { None })
            }
            Kind::Increment | Kind::Decrement
                if self.is_name(self.at + 1) && next.span.start == self.token().span.end =>
            {
                let step = self.bump();
                let target = self.target()?;
                self.assigned(target, step)?
            }
            Kind::Cas | Kind::Faa | Kind::Swap => ItemKind::Call(self.call()?),
            Kind::Name => match self.word_at(self.at) {
                Some(Word::Noncritical) => {
                    self.bump_as(Kind::Contextual);
                    self.eat_filler("section");
                    self.eat_empty_parentheses();
                    ItemKind::Noncritical
                }
                Some(Word::Fence) => {
                    self.bump_as(Kind::Contextual);
                    self.eat_empty_parentheses();
                    ItemKind::Fence
                }
                _ if next.kind == Kind::OpenParen && !next.starts_line => {
                    self.refuse_misspelt_keyword()?;
                    self.refuse_lock_with_block()?;
                    ItemKind::Call(self.call()?)
                }
                _ => self.assignment()?,
            },
            kind if kind.is_soft() && matches!(next.kind, Kind::OpenSquare | Kind::Dot) => {
                self.assignment()?
            }
            _ => return Err(self.not_a_command()),
        })
    }

    /// The `section` of `critical section`, and the `forever` of `loop forever`.
    pub fn eat_filler(&mut self, word: &str) {
        let is_name = self.starts_command(self.at) || self.is_procedure(self.token());
        if self.is_spelled(word)
            && self.continues()
            && !is_name
            && self.token_at(self.at + 1).kind != Kind::OpenSquare
        {
            self.bump_as(Kind::Contextual);
        }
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

    /// `let a = 0, b = 0`, `let t = fork c`, and inside a block `var a = 0` and `int a`.
    #[inline(never)]
    fn locals(&mut self, items: &mut Vec<Item>) -> Parse<()> {
        crate::needs::memory();
        let mut head = self.token();
        let (keyword, has_keyword) = (head, self.eat(Kind::Let) || self.eat(Kind::Var));
        let declared = self.token().word.filter(|_| self.type_before_name(self.at));
        if !has_keyword || self.type_before_name(self.at) {
            self.named_type()?;
        }
        loop {
            self.refuse_foreign_local(keyword)?;
            let name = self.new_name("a name for the local")?;
            let word = if self.kind() == Kind::Colon { self.token_at(self.at + 1).word } else { declared };
            if self.eat(Kind::Colon) {
                self.unchecked_type()?;
            }
            let is_given = matches!(self.kind(), Kind::Equals | Kind::Becomes);
            let value = match word {
                Some(Word::Integer) if !is_given => Expr { kind: ExprKind::Integer(0), span: name.span },
                Some(Word::Boolean) if !is_given => Expr { kind: ExprKind::Boolean(false), span: name.span },
                _ => {
                    self.initialiser(&name)?;
                    if self.kind() == Kind::Fork {
                        let fork = self.named_fork(Some(name))?;
                        items.push(self.finished(head, fork));
                        return Ok(());
                    }
                    self.expression()?
                }
            };
            self.names.declare(&name.text);
            items.push(Item { kind: ItemKind::Let { name, value }, span: self.since(head.span) });
            if !self.eat_comma_before_name() {
                return Ok(());
            }
            head = self.token();
        }
    }

    /// An assignment, or a method call.
    fn assignment(&mut self) -> Parse<ItemKind> {
        let start = self.at;
        let target = self.target()?;
        if self.at_method() {
            if self.token_at(self.at + 1).word == Some(Word::Join)
                && self.token_at(self.at + 3).kind == Kind::CloseParen
            {
                self.bump();
                self.join()?;
                return Ok(ItemKind::Join(vec![target]));
            }
            return self.method_call(target).map(ItemKind::Call);
        }
        let symbol = self.token();
        let is_plain = matches!(symbol.kind, Kind::Becomes | Kind::Equals);
        if !(is_plain || symbol.kind.is_assignment() && self.continues()) {
            return Err(self.not_an_assignment(start, &target));
        }
        self.bump();
        self.assigned(target, symbol)
    }

    fn assigned(&mut self, target: Target, symbol: Token) -> Parse<ItemKind> {
        let one = Expr { kind: ExprKind::Integer(1), span: symbol.span };
        let (operator, value) = match symbol.kind {
            Kind::Increment => (Some(BinaryOp::Add), one),
            Kind::Decrement => (Some(BinaryOp::Subtract), one),
            Kind::Update => (BinaryOp::of_update(&self.word(symbol)), self.expression()?),
            _ => (None, self.expression()?),
        };
        Ok(ItemKind::Assign { target, operator, value })
    }
}
