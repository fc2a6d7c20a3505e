//! `const`, `var`, `proc` and `signal`.

use super::cursor::rewrite;
use super::foreign_words::is_type;
use super::{Failed, Parse, Parser};
use crate::syntax::ast::{
    BinaryOp, Declaration, DeclarationKind, Expr, Initial, Meaning, Name, Parameter, TypeName,
};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Diagnostic, Edit, Fix, Span};

impl Parser<'_> {
    #[inline(never)]
    pub(super) fn declaration(&mut self) -> Parse<()> {
        let keyword = self.bump();
        let mut start = keyword.span;
        loop {
            let name = self.declared_name(keyword)?;
            let rule = match keyword.kind {
                Kind::Const => Self::constant,
                Kind::Var => Self::variable,
                Kind::Proc => Self::procedure,
                _ => Self::signal,
            };
            let kind = rule(self, keyword, &name)?;
            self.declarations.push(Declaration { name, kind, span: self.since(start) });
            if !matches!(keyword.kind, Kind::Const | Kind::Var) || !self.eat_comma_before_name() {
                break;
            }
            start = self.token().span;
        }
        if self.depth > 0 || self.first_command.is_some() {
            self.misplaced(keyword);
        }
        Ok(())
    }

    #[inline(never)]
    fn declared_name(&mut self, keyword: Token) -> Parse<Name> {
        if keyword.kind == Kind::Signal && self.is_signal_exit(self.at) {
            return Ok(Name { text: "exit".into(), span: self.bump_as(Kind::Exit).span });
        }
        if keyword.kind == Kind::Signal && self.kind() == Kind::OpenParen {
            let error = Diagnostic::error(
                "syntax",
                keyword.span,
                "`signal` declares a ghost signal, and is not a command.",
            );
            return Err(
                self.report(error.hint("A signal is set by the assignment that makes its meaning true."))
            );
        }
        let next = self.token_at(self.at + 1);
        if is_type(self.text(self.token().span))
            && next.is_word
            && !next.starts_line
            && keyword.kind != Kind::Signal
        {
            self.type_annotation(self.token().span);
            self.bump();
        }
        let name = self.new_name("a name")?;
        self.names.declare(&name.text);
        Ok(name)
    }

    pub(super) fn eat_comma_before_name(&mut self) -> bool {
        self.token_at(self.at + 1).is_word && !self.kind_at(self.at + 1).is_command() && self.eat(Kind::Comma)
    }

    #[cold]
    fn misplaced(&mut self, keyword: Token) {
        let span = self.since(keyword.span);
        let message = "Declarations come first, before the main thread's commands.";
        let mut error = Diagnostic::error("misplaced-declaration", keyword.span, message);
        if self.depth > 0 {
            error.message = format!(
                "`{}` belongs at the top of the program, outside any block.",
                self.quote(keyword.span)
            );
        }
        if let Some(first) = self.first_command.filter(|first| first.span.start < span.start) {
            let moved =
                Edit::insert(first.span.start, format!("{}\n{}", self.text(span), self.indent(first)));
            let edits = vec![moved, Edit { span, text: String::new() }];
            let label = if keyword.kind == Kind::Var { "Move it up, to share it" } else { "Move it up" };
            error = error.label(first.span, "the first command").fix(Fix { label: label.into(), edits });
        }
        if matches!(keyword.kind, Kind::Var | Kind::Const) {
            error = error.fix(Fix::replace("Make it a local, with `let`", keyword.span, "let"));
        }
        self.report(error);
    }

    fn constant(&mut self, _: Token, name: &Name) -> Parse<DeclarationKind> {
        self.skip_type();
        self.initialiser(name)?;
        Ok(DeclarationKind::Const { range: None, value: self.expression()? })
    }

    fn variable(&mut self, _: Token, name: &Name) -> Parse<DeclarationKind> {
        let mut length = None;
        if self.continues_with(Kind::OpenSquare) {
            let opener = self.open()?;
            if self.kind() == Kind::CloseSquare {
                return Err(self.expected("the length of the array"));
            }
            length = Some(self.expression()?);
            self.shut(opener)?;
            if self.continues_with(Kind::OpenSquare) {
                return Err(self.second_index());
            }
        }
        self.skip_type();
        let range = if self.eat(Kind::Colon) { Some(self.range()?) } else { None };
        self.initialiser(name)?;
        let start = self.token().span;
        let initial = match self.kind() {
            Kind::OpenSquare => Initial::List(self.list()?, self.since(start)),
            Kind::OpenBrace => return Err(self.braced_list()),
            _ => Initial::Value(self.expression()?),
        };
        Ok(DeclarationKind::Var {
            ghost: false,
            length,
            ty: range.map(|(low, high)| TypeName::Range(low, high)),
            initial: Some(initial),
        })
    }

    /// Its ends are sums, so that the `=` after it is not taken for a comparison.
    fn range(&mut self) -> Parse<(Expr, Expr)> {
        let low = self.chain(BinaryOp::Add.precedence())?;
        self.range_dots()?;
        Ok((low, self.chain(BinaryOp::Add.precedence())?))
    }

    fn braced_list(&mut self) -> Failed {
        let opener = self.token().span;
        let mut error =
            Diagnostic::error("syntax", opener, "An array's values go in square brackets: `[1, 2, 3]`.");
        if let Some(closer) = self.tokens[self.at..].iter().find(|token| token.kind == Kind::CloseBrace) {
            let edits =
                vec![Edit { span: opener, text: "[".into() }, Edit { span: closer.span, text: "]".into() }];
            error = error.fix(Fix { label: "Use square brackets".into(), edits });
        }
        self.report(error)
    }

    /// Refuses `: int` and the like.
    fn skip_type(&mut self) {
        let (word, after) = (self.token_at(self.at + 1), self.token_at(self.at + 2));
        let is_declared = || self.names.globals.contains(self.text(word.span));
        if self.kind() == Kind::Colon
            && is_type(self.text(word.span))
            && after.kind != Kind::Range
            && !is_declared()
        {
            self.type_annotation(self.token().span.to(word.span));
            self.bump();
            self.bump();
        }
    }

    pub(super) fn type_annotation(&mut self, span: Span) {
        let error = Diagnostic::error("syntax", span, "Types are not written: they follow from the values.")
            .hint("A shared integer may have a range, as in `var n: 0..3 = 0`.");
        self.report(error.fix(self.removal(span)));
    }

    /// The `=` before a first value.
    pub(super) fn initialiser(&mut self, name: &Name) -> Parse<()> {
        if self.eat(Kind::Equals) || self.eat(Kind::Becomes) {
            return Ok(());
        }
        let is_over = matches!(self.kind(), Kind::Semicolon | Kind::Comma | Kind::CloseBrace);
        if !is_over && self.continues() {
            let error = self.expectation("`=` and a value");
            let is_range = matches!(self.kind(), Kind::In | Kind::Number | Kind::Minus);
            return Err(self.report(if is_range {
                error.hint("A range follows a colon: `var n: 0..3 = 0`.")
            } else {
                error
            }));
        }
        let (message, end) =
            (format!("`{}` needs a value to start with.", self.quote(name.span)), self.previous().span.end);
        let mut error =
            Diagnostic::error("syntax", name.span, message).fix(Fix::insert("Start it at 0", end, " = 0"));
        if !self.text(self.since(name.span)).contains(':') {
            error = error.fix(Fix::insert("Start it as `false`", end, " = false"));
        }
        Err(self.report(error))
    }

    fn procedure(&mut self, keyword: Token, _: &Name) -> Parse<DeclarationKind> {
        let parameters = self.parameters()?;
        let scope = self.names.enter();
        for parameter in &parameters {
            self.names.declare(&parameter.name.text);
        }
        // A local of a procedure is not the main thread's first command.
        let first_command = self.first_command;
        let body = self.body(keyword);
        self.first_command = first_command;
        self.names.leave(scope);
        Ok(DeclarationKind::Proc { parameters, body: body? })
    }

    #[inline(never)]
    fn parameters(&mut self) -> Parse<Vec<Parameter>> {
        let mut parameters = vec![];
        if self.kind() != Kind::OpenParen {
            let name = self.previous().span;
            let message =
                "A procedure's name is followed by its parameters in parentheses, even if it has none.";
            self.report(Diagnostic::error("syntax", name, message).fix(Fix::insert(
                "Insert `()`",
                name.end,
                "()",
            )));
            return Ok(parameters);
        }
        let opener = self.open()?;
        while self.kind() != Kind::CloseParen {
            parameters.push(self.parameter()?);
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.shut(opener)?;
        Ok(parameters)
    }

    fn parameter(&mut self) -> Parse<Parameter> {
        let start = self.token().span;
        let is_typed = is_type(self.text(start))
            && !matches!(self.token_at(self.at + 1).kind, Kind::Comma | Kind::CloseParen);
        if is_typed {
            self.bump();
        }
        let is_foreign_ref = matches!(self.kind(), Kind::Star | Kind::Var) || self.is_spelled("&");
        if is_foreign_ref {
            let span = Span { start: start.start, end: self.token_at(self.at + 1).span.start };
            let error =
                Diagnostic::error("syntax", span, "A parameter for a shared variable is marked with `ref`.");
            self.report(error.fix(Fix::replace("Write `ref`", span, "ref ")));
            self.bump();
        } else if is_typed {
            self.type_annotation(start);
        }
        let by_ref = self.token().kind == Kind::Ref && self.token_at(self.at + 1).is_word;
        if by_ref {
            self.bump_as(Kind::Ref);
        }
        let name = self.new_name("the name of a parameter")?;
        self.skip_type();
        Ok(Parameter { name, by_ref })
    }

    fn signal(&mut self, _: Token, name: &Name) -> Parse<DeclarationKind> {
        let scope = self.names.enter();
        let signal = self.signal_parts();
        self.names.leave(scope);
        let span = self.since(name.span);
        if name.text == "exit" && span != name.span {
            let message = "`signal exit` stands alone: it is never set, and is above every level.";
            self.report(Diagnostic::error("syntax", span, message).fix(rewrite(span, "exit")));
        }
        signal
    }

    fn signal_parts(&mut self) -> Parse<DeclarationKind> {
        let (mut family, mut level, mut means) = (None, None, None);
        if self.continues_with(Kind::OpenSquare) {
            let opener = self.open()?;
            let binder = self.binder()?;
            self.shut(opener)?;
            self.names.declare(&binder.name.text);
            family = Some(*binder);
        }
        loop {
            let token = self.token();
            let part = match token.kind {
                _ if token.starts_line
                    && (self.kind() == Kind::Name && self.is_procedure(token)
                        || self.starts_command(self.at)) =>
                {
                    break;
                }
                Kind::Level if level.is_none() => &mut level,
                Kind::Means if means.is_none() => &mut means,
                _ if token.starts_line || token.kind == Kind::Semicolon || token.kind.ends_block() => break,
                _ => return Err(self.not_a_signal_part(means.is_none())),
            };
            self.bump_as(token.kind);
            *part = Some(self.expression()?);
        }
        Ok(DeclarationKind::Signal {
            family: Vec::from_iter(family),
            level,
            meaning: means.map(Meaning::Means),
        })
    }

    fn not_a_signal_part(&mut self, lacks_meaning: bool) -> Failed {
        let token = self.token();
        let mut error = self.expectation("`level`, `means` or a new line");
        let meant = crate::syntax::suggest(self.text(token.span), ["level", "means"])
            .filter(|_| token.kind == Kind::Name);
        let is_means = ["=", ":=", ":", "when", "if", "iff"].iter().any(|spelling| self.is_spelled(spelling));
        if let Some(meant) = meant.or((is_means && lacks_meaning).then_some("means")) {
            let padded = if token.span.start == self.previous().span.end {
                format!(" {meant} ")
            } else {
                meant.into()
            };
            error = error.fix(Fix::replace(format!("Write `{meant}`"), token.span, padded));
        }
        self.report(
            error
                .hint("Each signal has a declaration of its own, such as `signal ready level 0 means flag`."),
        )
    }
}
