//! Expressions, by precedence climbing.

use super::cursor::{rewrite, wrap};
use super::{Failed, Parse, Parser};
use crate::syntax::ast::{BinaryOp, Binder, Expr, ExprKind, compares_numbers};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Diagnostic, Edit, Fix, Span};

impl Parser<'_> {
    pub fn condition(&mut self) -> Parse<Expr> {
        if self.starts_command(self.at) && self.token().starts_line || self.kind() == Kind::OpenBrace {
            return Err(self.expected("a condition"));
        }
        self.expression()
    }

    pub fn expression(&mut self) -> Parse<Expr> {
        crate::needs::memory();
        let condition = self.chain(0)?;
        if self.kind() == Kind::Question { self.choice(condition) } else { Ok(condition) }
    }

    #[inline(never)]
    fn choice(&mut self, condition: Expr) -> Parse<Expr> {
        self.descend_in_expression()?;
        self.bump();
        let then = self.expression()?;
        self.expect(Kind::Colon, "`:` and the value for a false condition")?;
        let otherwise = self.expression()?;
        self.expression_depth -= 1;
        let span = self.since(condition.span);
        Ok(Expr { kind: ExprKind::Conditional(Box::new([condition, then, otherwise])), span })
    }

    /// An expression whose operators bind at least as tightly as `least`.
    pub fn chain(&mut self, least: u8) -> Parse<Expr> {
        crate::needs::memory();
        let mut left = self.operand()?;
        while let Some(precedence) = self.operator().map(BinaryOp::precedence).filter(|&found| found >= least)
        {
            let mut rest = Vec::with_capacity(1);
            while let Some(operator) = self.operator().filter(|found| found.precedence() == precedence) {
                self.take_operator(operator);
                rest.push((operator, self.chain(precedence + 1)?));
            }
            left = self.joined(left, rest);
        }
        Ok(left)
    }

    fn operator(&self) -> Option<BinaryOp> {
        let operator = match self.kind() {
            Kind::Or if self.begins_branch() || self.open_in_expression == 0 && self.at_block_end() => {
                return None;
            }
            Kind::Star | Kind::And if self.in_assertion && self.joins_conjuncts() => return None,
            Kind::Greater if self.closes_angle() => return None,
            // No command begins with these two, so they may begin a line.
            Kind::Or => return Some(BinaryOp::Or),
            Kind::And => return Some(BinaryOp::And),
            Kind::Plus => BinaryOp::Add,
            Kind::Minus => BinaryOp::Subtract,
            Kind::Star => BinaryOp::Multiply,
            Kind::Slash => BinaryOp::Divide,
            Kind::Percent => BinaryOp::Remainder,
            Kind::Ampersand => BinaryOp::BitAnd,
            Kind::Pipe => BinaryOp::BitOr,
            Kind::Caret => BinaryOp::BitXor,
            Kind::ShiftLeft => BinaryOp::ShiftLeft,
            Kind::ShiftRight => BinaryOp::ShiftRight,
            Kind::Equal => BinaryOp::Equal,
            Kind::NotEqual => BinaryOp::NotEqual,
            Kind::Less => BinaryOp::Less,
            Kind::LessOrEqual => BinaryOp::LessOrEqual,
            Kind::Greater => BinaryOp::Greater,
            Kind::GreaterOrEqual => BinaryOp::GreaterOrEqual,
            _ => self.foreign_operator()?,
        };
        self.continues().then_some(operator)
    }

    /// Whether the `or` that comes next is that of an `either`.
    fn begins_branch(&self) -> bool {
        let next = self.at + 1;
        let command_follows = self.starts_command(next) || self.is_procedure(self.token_at(next));
        self.layout.in_either && self.open_in_expression == 0 && (self.token().starts_line || command_follows)
    }

    #[inline(never)]
    fn take_operator(&mut self, operator: BinaryOp) {
        if self.foreign_operator().is_some() {
            self.report(self.misspelt_operator(operator));
        }
        self.bump();
    }

    #[inline(never)]
    fn joined(&mut self, first: Expr, rest: Vec<(BinaryOp, Expr)>) -> Expr {
        let span = self.since(first.span);
        if rest[0].0.is_comparison() && rest.len() > 1 {
            self.report(self.chained_comparison(&first, &rest, span));
        } else if let ExprKind::Not(operand) = &first.kind
            && operand.span.end == first.span.end
            && compares_numbers(&rest[0])
        {
            let (not, compared) = (self.quote(first.span), operand.span.to(span));
            let message = format!("`{not}` is evaluated first here, before the comparison.");
            let fix = wrap("Negate the whole comparison", compared, "(", ")");
            self.report(Diagnostic::error("ambiguous", span, message).fix(fix));
        }
        Expr { kind: ExprKind::Chain(Box::new(first), rest), span }
    }

    #[cold]
    fn chained_comparison(&self, first: &Expr, rest: &[(BinaryOp, Expr)], span: Span) -> Diagnostic {
        let middles = rest[..rest.len() - 1].iter().map(|(_, middle)| middle.span);
        let edits =
            middles.map(|middle| Edit::insert(middle.end, format!(" && {}", self.text(middle)))).collect();
        let message = format!("`{}` can be read in two ways, so comparisons do not chain.", self.quote(span));
        Diagnostic::error("ambiguous", span, message)
            .hint("To say that each comparison holds, join them with `&&`, as in `a <= b && b <= c`.")
            .fix(Fix { label: "Join the comparisons with `&&`".into(), edits })
            .fix(wrap("Compare the result of the first", first.span.to(rest[0].1.span), "(", ")"))
    }

    /// `i in low..high`, or as textbooks have it `i = low to high`.
    pub fn binder(&mut self) -> Parse<Box<Binder>> {
        let is_from = self.text(self.token_at(self.at + 1).span) == "from";
        if !(self.is_binder(self.at) || is_from && self.token().is_word) {
            return Err(self.missing_binder());
        }
        let name = self.new_name("a name")?;
        self.bump_as(Kind::In);
        let low = self.expression()?;
        self.range_dots()?;
        Ok(Box::new(Binder { name, low, high: self.expression()? }))
    }

    #[cold]
    fn missing_binder(&mut self) -> Failed {
        let message = "Expected a name and its range here, as in `i in 0..2`.";
        self.report(Diagnostic::error("syntax", self.token().span, message))
    }

    #[inline(never)]
    pub fn range_dots(&mut self) -> Parse<()> {
        if self.kind() == Kind::Range || self.is_spelled("to") {
            self.bump_as(Kind::Range);
            return Ok(());
        }
        let error = self.expectation("`..` and the end of the range");
        let error = error.hint("A range is written `low..high`, and includes both ends.");
        let is_dots = [":", ","].iter().any(|spelling| self.is_spelled(spelling));
        Err(self.report(if is_dots { error.fix(rewrite(self.token().span, "..")) } else { error }))
    }

    /// Takes the bracket that comes next.
    pub fn open(&mut self) -> Parse<Token> {
        self.descend_in_expression()?;
        self.open_in_expression += 1;
        Ok(self.bump())
    }

    pub fn shut(&mut self, opener: Token) -> Parse<()> {
        let closer = match opener.kind {
            Kind::OpenParen => Kind::CloseParen,
            Kind::OpenBrace => Kind::CloseBrace,
            _ => Kind::CloseSquare,
        };
        if !self.eat(closer) {
            return Err(self.not_shut(opener));
        }
        self.expression_depth -= 1;
        self.open_in_expression -= 1;
        Ok(())
    }

    #[cold]
    fn not_shut(&mut self, opener: Token) -> Failed {
        let (open, close) = match opener.kind {
            Kind::OpenParen => ("(", ")"),
            Kind::OpenBrace => ("{", "}"),
            _ => ("[", "]"),
        };
        let found = self.token();
        let is_over =
            found.starts_line || matches!(found.kind, Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace);
        let is_lacking = opener.kind == Kind::OpenSquare || self.brackets.lacks_closer(opener.kind);
        let error = if is_over && is_lacking {
            Diagnostic::error("unclosed", opener.span, format!("This `{open}` is never closed."))
                .fix(Fix::insert(format!("Insert `{close}`"), self.previous().span.end, close))
        } else if found.kind == Kind::Comma && self.text(self.token_at(self.at + 1).span).starts_with('"') {
            self.assert_message()
        } else if let Some(error) = self.compared_pairs(opener) {
            error
        } else if found.kind == Kind::Becomes {
            self.misspelt_operator(BinaryOp::Equal)
        } else {
            self.expectation(&format!("`{close}`")).label(opener.span, "to close this")
        };
        self.report(error)
    }
}
