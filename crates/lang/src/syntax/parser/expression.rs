//! Expressions, by precedence climbing.

use super::cursor::{rewrite, wrap};
use super::{Failed, Parse, Parser};
use crate::syntax::ast::{BinaryOp, Binder, Call, Callee, Expr, ExprKind, Quantifier, compares_numbers};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Diagnostic, Edit, Fix, Span};

impl Parser<'_> {
    pub(super) fn condition(&mut self) -> Parse<Expr> {
        if self.starts_command(self.at) && self.token().starts_line || self.kind() == Kind::OpenBrace {
            return Err(self.expected("a condition"));
        }
        self.expression()
    }

    pub(super) fn expression(&mut self) -> Parse<Expr> {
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
    pub(super) fn chain(&mut self, least: u8) -> Parse<Expr> {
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
            Kind::Or if self.begins_branch() => return None,
            // No command begins with these two, so they may begin a line.
            Kind::Or => return Some(BinaryOp::Or),
            Kind::And => return Some(BinaryOp::And),
            Kind::Plus => BinaryOp::Add,
            Kind::Minus => BinaryOp::Subtract,
            Kind::Star => BinaryOp::Multiply,
            Kind::Slash => BinaryOp::Divide,
            Kind::Percent => BinaryOp::Remainder,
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
            let message = format!("`{not}` is worked out first here, before the comparison.");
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

    fn operand(&mut self) -> Parse<Expr> {
        let start = self.token();
        let next = self.token_at(self.at + 1);
        let rule = match self.kind() {
            _ if start.starts_line && self.starts_command(self.at) => Self::missing_operand,
            Kind::Number | Kind::True | Kind::False => Self::literal,
            Kind::Minus | Kind::Not => Self::prefixed,
            Kind::OpenParen => Self::parenthesised,
            Kind::All | Kind::Any if next.kind == Kind::OpenParen => Self::quantified,
            Kind::Cas | Kind::Faa | Kind::Swap => Self::called,
            kind if kind != Kind::Name && !kind.is_soft() => Self::missing_operand,
            // In `if flag (…)` the parentheses are the body.
            _ if next.kind == Kind::OpenParen
                && (next.span.start == start.span.end || self.is_procedure(start)) =>
            {
                Self::called
            }
            _ => Self::read,
        };
        Ok(Expr { kind: rule(self)?, span: self.since(start.span) })
    }

    fn literal(&mut self) -> Parse<ExprKind> {
        if self.kind() != Kind::Number {
            return Ok(ExprKind::Boolean(self.bump().kind == Kind::True));
        }
        let value = self.number()?.and_then(|value| i64::try_from(value).ok());
        value.map(ExprKind::Integer).ok_or_else(|| {
            let message = format!("This number is larger than the limit of {}.", i64::MAX);
            self.report(Diagnostic::error("number-too-large", self.previous().span, message))
        })
    }

    /// Reads a number token. `None` if it has too many digits.
    pub(super) fn number(&mut self) -> Parse<Option<u64>> {
        let token = self.bump();
        let digits = self.word(token).replace('_', "");
        if digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(digits.parse().ok());
        }
        let hint = if digits.contains('.') {
            "There are only whole numbers. A range is written with two dots: `1..3`."
        } else {
            "Numbers are decimal, a name starts with a letter, and a product is written `2 * x`."
        };
        let message = format!("`{}` is not a number or a name.", self.quote(token.span));
        Err(self.report(Diagnostic::error("syntax", token.span, message).hint(hint)))
    }

    fn prefixed(&mut self) -> Parse<ExprKind> {
        let is_minus = self.kind() == Kind::Minus;
        // The least integer has no positive counterpart to negate.
        if is_minus && self.text(self.token_at(self.at + 1).span) == "9223372036854775808" {
            self.at += 2;
            return Ok(ExprKind::Integer(i64::MIN));
        }
        // `!(…)` is one level, which the parenthesis counts.
        let level = self.expression_depth;
        if self.token_at(self.at + 1).kind != Kind::OpenParen {
            self.descend_in_expression()?;
        }
        self.bump();
        let operand = Box::new(self.operand()?);
        self.expression_depth = level;
        Ok(if is_minus { ExprKind::Negate(operand) } else { ExprKind::Not(operand) })
    }

    fn parenthesised(&mut self) -> Parse<ExprKind> {
        let opener = self.open()?;
        let inner = self.expression()?;
        self.shut(opener)?;
        Ok(inner.kind)
    }

    fn quantified(&mut self) -> Parse<ExprKind> {
        let quantifier = if self.bump().kind == Kind::All { Quantifier::All } else { Quantifier::Any };
        let opener = self.open()?;
        let binder = self.binder()?;
        self.expect(Kind::Comma, "`,` and a condition")?;
        let scope = self.names.enter();
        self.names.declare(&binder.name.text);
        let body = self.expression().map(Box::new);
        self.names.leave(scope);
        let body = body?;
        self.shut(opener)?;
        Ok(ExprKind::Quantified(quantifier, binder, body))
    }

    /// `i in low..high`.
    pub(super) fn binder(&mut self) -> Parse<Box<Binder>> {
        if !self.token().is_word || self.token_at(self.at + 1).kind != Kind::In {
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
    pub(super) fn range_dots(&mut self) -> Parse<()> {
        if self.eat(Kind::Range) {
            return Ok(());
        }
        let error = self.expectation("`..` and the end of the range");
        let error = error.hint("A range is written `low..high`, and includes both ends.");
        let is_dots = [":", "to", ","].iter().any(|spelling| self.is_spelled(spelling));
        Err(self.report(if is_dots { error.fix(rewrite(self.token().span, "..")) } else { error }))
    }

    fn read(&mut self) -> Parse<ExprKind> {
        let target = self.target()?;
        if matches!(self.kind(), Kind::Increment | Kind::Decrement) && self.continues() {
            return Err(self.step_in_expression(target.span));
        }
        Ok(ExprKind::Read(target))
    }

    #[cold]
    fn step_in_expression(&mut self, target: Span) -> Failed {
        let (name, step) = (self.quote(target), if self.kind() == Kind::Increment { "1" } else { "-1" });
        let span = target.to(self.token().span);
        let message = format!("`{}` is a command, and has no value.", self.quote(span));
        let hint = format!(
            "To change a shared variable and get its old value in one step, use `faa({name}, {step})`."
        );
        self.report(Diagnostic::error("syntax", span, message).hint(hint))
    }

    fn called(&mut self) -> Parse<ExprKind> {
        self.call().map(ExprKind::Call)
    }

    pub(super) fn call(&mut self) -> Parse<Call> {
        let callee = match self.kind() {
            Kind::Cas => Callee::Cas,
            Kind::Faa => Callee::Faa,
            Kind::Swap => Callee::Swap,
            _ => Callee::Procedure(self.name()),
        };
        if !matches!(callee, Callee::Procedure(_)) {
            self.bump();
        }
        if self.kind() != Kind::OpenParen {
            return Err(self.expected("`(` and the arguments"));
        }
        Ok(Call { callee, arguments: self.list()? })
    }

    /// Expressions with commas between them, in the brackets that come next.
    pub(super) fn list(&mut self) -> Parse<Vec<Expr>> {
        let opener = self.open()?;
        let mut list = vec![];
        while !matches!(self.kind(), Kind::CloseParen | Kind::CloseSquare) {
            list.push(self.expression()?);
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.shut(opener)?;
        Ok(list)
    }

    /// Takes the `(` or `[` that comes next.
    pub(super) fn open(&mut self) -> Parse<Token> {
        self.descend_in_expression()?;
        self.open_in_expression += 1;
        Ok(self.bump())
    }

    pub(super) fn shut(&mut self, opener: Token) -> Parse<()> {
        let closer = if opener.kind == Kind::OpenParen { Kind::CloseParen } else { Kind::CloseSquare };
        if !self.eat(closer) {
            return Err(self.not_shut(opener));
        }
        self.expression_depth -= 1;
        self.open_in_expression -= 1;
        Ok(())
    }

    #[cold]
    fn not_shut(&mut self, opener: Token) -> Failed {
        let (open, close) = if opener.kind == Kind::OpenParen { ("(", ")") } else { ("[", "]") };
        let found = self.token();
        let is_over =
            found.starts_line || matches!(found.kind, Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace);
        let is_lacking = opener.kind == Kind::OpenSquare || self.brackets.lacks_closer(opener.kind);
        let error = if is_over && is_lacking {
            Diagnostic::error("unclosed", opener.span, format!("This `{open}` is never closed."))
                .fix(Fix::insert(format!("Insert `{close}`"), self.previous().span.end, close))
        } else if found.kind == Kind::Becomes {
            self.misspelt_operator(BinaryOp::Equal)
        } else {
            self.expectation(&format!("`{close}`")).label(opener.span, "to close this")
        };
        self.report(error)
    }

    #[cold]
    fn missing_operand(&mut self) -> Parse<ExprKind> {
        let (token, previous) = (self.token(), self.previous());
        let is_argument = matches!(previous.kind, Kind::OpenParen | Kind::Comma);
        let error = |message: &str| Diagnostic::error("syntax", token.span, message);
        let error = if is_argument && (token.kind == Kind::Ref || self.is_spelled("&")) {
            error("Pass the variable by its name alone. Only a procedure's declaration says `ref`.")
                .fix(self.removal(token.span))
        } else if token.kind == Kind::Star && !token.starts_line {
            error("There are no pointers: a `ref` parameter is used by its name alone.")
                .fix(self.removal(token.span))
        } else if matches!(token.kind, Kind::Increment | Kind::Decrement) {
            error("`++` and `--` make commands, as in `x++`, and cannot be part of an expression.")
        } else if token.kind == Kind::OpenSquare && matches!(previous.kind, Kind::In | Kind::Colon) {
            error("A range is written `low..high`, without brackets.")
        } else if token.kind == Kind::OpenSquare {
            error("A list of values can only start off an array, as in `var a[2] = [1, 2]`.")
        } else if token.kind == Kind::If && !token.starts_line {
            error("`if` is a command. To choose between two values, write `condition ? a : b`.")
        } else if matches!(previous.kind, Kind::If | Kind::While | Kind::Await | Kind::Assert) {
            self.expectation("a condition")
        } else {
            self.expectation("a value")
        };
        Err(self.report(error))
    }
}
