//! What stands between the operators of an expression.

use super::{Parse, Parser};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{Call, Callee, Expr, ExprKind, Quantifier, Target};
use crate::syntax::token::Kind;
use crate::syntax::word::Word;

impl Parser<'_> {
    pub fn operand(&mut self) -> Parse<Expr> {
        let start = self.token();
        let next = self.token_at(self.at + 1);
        let rule = match self.kind() {
            _ if start.starts_line && self.starts_command(self.at) => Self::missing_operand,
            Kind::Number | Kind::True | Kind::False => Self::literal,
            Kind::Minus | Kind::Not | Kind::Tilde => Self::prefixed,
            Kind::If => Self::if_value,
            Kind::Increment | Kind::Decrement if self.is_name(self.at + 1) => Self::incremented,
            Kind::OpenParen => Self::parenthesised,
            Kind::All | Kind::Any if next.kind == Kind::OpenParen => Self::quantified,
            Kind::Cas | Kind::Faa | Kind::Swap => Self::called,
            kind if kind != Kind::Name && !kind.is_soft() => Self::missing_operand,
            _ if next.kind != Kind::OpenParen => Self::read,
            _ if self.word_at(self.at) == Some(Word::Choose) => Self::chosen,
            // In `if flag (…)` the parentheses are the body.
            _ if next.span.start == start.span.end || self.is_procedure(start) => Self::called,
            _ if self.word_at(self.at) == Some(Word::Function) => Self::called,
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
    pub fn number(&mut self) -> Parse<Option<u64>> {
        let token = self.bump();
        let digits = self.word(token).replace('_', "");
        let prefixed = [("0x", 16), ("0b", 2)]
            .into_iter()
            .find_map(|(prefix, radix)| Some((digits.strip_prefix(prefix)?, radix)));
        let (figures, radix) = prefixed.unwrap_or((&digits, 10));
        if !figures.is_empty() && figures.chars().all(|figure| figure.is_digit(radix)) {
            return Ok(u64::from_str_radix(figures, radix).ok());
        }
        let hint = if digits.contains('.') {
            "There are only whole numbers. A range is written with two dots: `1..3`."
        } else {
            "A name starts with a letter, and a product is written `2 * x`."
        };
        let message = format!("`{}` is not a number or a name.", self.quote(token.span));
        Err(self.report(Diagnostic::error("syntax", token.span, message).hint(hint)))
    }

    fn prefixed(&mut self) -> Parse<ExprKind> {
        let prefix = self.kind();
        // The least integer has no positive counterpart to negate.
        if prefix == Kind::Minus && self.text(self.token_at(self.at + 1).span) == "9223372036854775808" {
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
        Ok(match prefix {
            Kind::Minus => ExprKind::Negate(operand),
            Kind::Tilde => ExprKind::Complement(operand),
            _ => ExprKind::Not(operand),
        })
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

    fn read(&mut self) -> Parse<ExprKind> {
        self.refuse_foreign_value()?;
        let target = self.target()?;
        match self.kind() {
            _ if self.at_method() => self.method_call(target).map(ExprKind::Call),
            Kind::At => self.label_of(target),
            Kind::Increment | Kind::Decrement if self.continues() && !self.steps_next_word(self.at) => {
                Ok(increment(self.bump().kind, target, false))
            }
            _ => Ok(ExprKind::Read(target)),
        }
    }

    /// `++x`
    fn incremented(&mut self) -> Parse<ExprKind> {
        let symbol = self.bump().kind;
        Ok(increment(symbol, self.target()?, true))
    }

    /// `P[i]@label`
    #[inline(never)]
    fn label_of(&mut self, thread: Target) -> Parse<ExprKind> {
        self.bump();
        if !self.token().is_word || !self.continues() {
            return Err(self.expected("a label"));
        }
        Ok(ExprKind::At(thread, self.name()))
    }

    /// `choose(low..high)`
    fn chosen(&mut self) -> Parse<ExprKind> {
        self.bump_as(Kind::Contextual);
        let opener = self.open()?;
        let low = self.expression()?;
        if self.kind() != Kind::Range {
            let hint =
                "`choose(1..3)` gives 1, 2 or 3. To choose between commands, use `either { … } or { … }`.";
            return Err(self.report(self.expectation("`..` and the end of the range").hint(hint)));
        }
        self.bump();
        let high = self.expression()?;
        self.shut(opener)?;
        Ok(ExprKind::Choose(Box::new([low, high])))
    }

    /// `if c { a } else { b }` is `c ? a : b`.
    fn if_value(&mut self) -> Parse<ExprKind> {
        self.descend_in_expression()?;
        self.bump();
        let (condition, then) = (self.expression()?, self.braced_value()?);
        self.expect(Kind::Else, "`else` and the value for a false condition")?;
        let otherwise = if self.kind() == Kind::If { self.operand()? } else { self.braced_value()? };
        self.expression_depth -= 1;
        Ok(ExprKind::Conditional(Box::new([condition, then, otherwise])))
    }

    fn braced_value(&mut self) -> Parse<Expr> {
        if self.kind() != Kind::OpenBrace {
            let error =
                self.expectation("`{`").hint("To choose between two values, write `condition ? a : b`.");
            return Err(self.report(error));
        }
        let opener = self.open()?;
        let value = self.expression()?;
        self.shut(opener)?;
        Ok(value)
    }

    fn called(&mut self) -> Parse<ExprKind> {
        self.call().map(ExprKind::Call)
    }
}

fn increment(symbol: Kind, target: Target, gives_new: bool) -> ExprKind {
    let callee = Callee::Increment { by: if symbol == Kind::Increment { 1 } else { -1 }, gives_new };
    ExprKind::Call(Call { callee, arguments: vec![Expr { span: target.span, kind: ExprKind::Read(target) }] })
}
