//! Other languages' operators and values.

use super::one_less;
use crate::syntax::ast::{BinaryOp, ExprKind};
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::parser::{Parse, Parser};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Diagnostic, Fix};

impl Parser<'_> {
    /// The operator that the next token is in another language.
    pub fn foreign_operator(&self) -> Option<BinaryOp> {
        let token = self.token();
        if !matches!(token.kind, Kind::Foreign | Kind::Equals | Kind::Update | Kind::Name) {
            return None;
        }
        let is_operator = || !self.starts_command(self.at) && !self.is_procedure(token) && !self.at_label();
        Some(match self.text(token.span) {
            "=" | "===" | "≡" => BinaryOp::Equal,
            "<>" | "!==" | "/=" | "~=" => BinaryOp::NotEqual,
            "=<" | "&lt;=" => BinaryOp::LessOrEqual,
            "&gt;=" => BinaryOp::GreaterOrEqual,
            "&lt;" => BinaryOp::Less,
            "&gt;" => BinaryOp::Greater,
            "/\\" | "&amp;&amp;" => BinaryOp::And,
            "\\/" => BinaryOp::Or,
            "mod" | "MOD" if is_operator() => BinaryOp::Remainder,
            "div" | "DIV" if is_operator() => BinaryOp::Divide,
            "xor" | "XOR" if is_operator() => BinaryOp::BitXor,
            "is" if is_operator() && self.token_at(self.at + 1).kind != Kind::Not => BinaryOp::Equal,
            _ => return None,
        })
    }

    pub fn misspelt_operator(&self, meant: BinaryOp) -> Diagnostic {
        let token = self.token();
        let (written, symbol) = (self.quote(token.span), meant.symbol());
        let message = match token.kind {
            Kind::Equals | Kind::Becomes => format!("`{written}` assigns. To compare, write `==`."),
            _ => format!("`{written}` is written `{symbol}` here."),
        };
        let error = Diagnostic::error("syntax", token.span, message);
        // In `a = b = 0` and in C's `(seen = x) != 0`, an assignment is meant.
        let before = self.token_at(self.at.saturating_sub(2));
        let is_operand = before.kind == Kind::OpenParen
            && self
                .closer(self.at - 2)
                .is_some_and(|closer| ["==", "!=", "<", "<=", ">", ">="].contains(&self.text_at(closer + 1)));
        if token.kind.is_assignment() && (before.kind.is_assignment() || is_operand) {
            return error
                .hint("An assignment has no value. Write it as a command of its own, before this one.");
        }
        error.fix(rewrite(token.span, symbol))
    }

    #[cold]
    pub fn missing_operand(&mut self) -> Parse<ExprKind> {
        let (token, previous) = (self.token(), self.previous());
        let error = |message: &str| Diagnostic::error("syntax", token.span, message);
        let error = match token.kind {
            Kind::Star | Kind::Ampersand if !token.starts_line && self.is_attached(self.at + 1) => {
                self.pointer()
            }
            Kind::Increment | Kind::Decrement => error("`++` and `--` need a variable, as in `x++`."),
            Kind::OpenSquare if matches!(previous.kind, Kind::In | Kind::Colon) => {
                error("A range is written `low..high`, without brackets.")
            }
            Kind::OpenSquare => {
                let error = error(
                    "A list of values can only give an array its first values, as in `var a[2] = [1, 2]`.",
                );
                let fix = self.missing_var(self.token_at(self.at.saturating_sub(2)));
                Diagnostic { fixes: Vec::from_iter(fix), ..error }
            }
            Kind::Atomic => self.foreign_path(self.at).unwrap_or_else(|| self.expectation("a value")),
            Kind::Fork if previous.kind.is_assignment() && !token.starts_line => self.unnamed_fork(),
            _ if matches!(previous.kind, Kind::If | Kind::While | Kind::Await | Kind::Assert) => {
                self.foreign_quantifier().unwrap_or_else(|| self.expectation("a condition"))
            }
            _ => self.foreign_quantifier().unwrap_or_else(|| self.expectation("a value")),
        };
        Err(self.report(error))
    }

    pub(super) fn pointer(&self) -> Diagnostic {
        let span = self.token().span;
        let error = Diagnostic::error("syntax", span, "There are no pointers.");
        let error = error.hint(
            "A `ref` parameter is used by its name alone. For a list of nodes, use an array and its indices.",
        );
        if self.kind() == Kind::Star { error.fix(Fix::replace("Remove `*`", span, "")) } else { error }
    }

    /// `t = fork c`
    fn unnamed_fork(&self) -> Diagnostic {
        let (name, before) =
            (self.token_at(self.at.saturating_sub(2)), self.token_at(self.at.saturating_sub(3)));
        let error = Diagnostic::error(
            "syntax",
            self.token().span,
            "A thread is not a value. It is named with `let t = fork …`.",
        );
        match before.kind {
            _ if name.kind != Kind::Name => {
                error.hint("`join` alone waits for all the children of a thread.")
            }
            Kind::Var => error.fix(rewrite(before.span, "let")),
            _ => error.fix(Fix::insert("Insert `let`", name.span.start, "let ")),
        }
    }

    /// A name comes next, where a value is wanted.
    pub fn refuse_foreign_value(&mut self) -> Parse<()> {
        let has_path = self.text_at(self.at + 1) == "::";
        self.refuse(if has_path { self.foreign_path(self.at) } else { self.foreign_quantifier() })
    }

    /// `exists k != me: a[k] > 0`. Without `in`, the range is that of the array that `k` indexes.
    fn foreign_quantifier(&self) -> Option<Diagnostic> {
        let (word, variable) = (self.text_at(self.at), self.token_at(self.at + 1));
        let ours = match word {
            "exists" | "∃" | "any" => "any",
            "forall" | "∀" | "all" => "all",
            _ => return None,
        };
        if variable.kind != Kind::Name
            || variable.starts_line
            || self.names.globals.contains(word)
            || self.starts_command(self.at + 1)
        {
            return None;
        }
        let name = self.text(variable.span);
        let message = format!("This is written `{ours}({name} in low..high, condition)` here.");
        let error = Diagnostic::error("syntax", self.token().span, message);
        let colon = self.end_from(self.at, |index| [":", "::"].contains(&self.text_at(index)));
        let end = self.end_from(colon + 1, |index| [";", "{", ":"].contains(&self.text_at(index)));
        if !self.text_at(colon).starts_with(':') || end <= colon + 1 {
            return self.is_binder(self.at + 1).then_some(error);
        }
        let (head, body) =
            (self.text(self.between(self.at + 1, colon - 1)), self.text(self.between(colon + 1, end - 1)));
        let is_indexed =
            |&index: &usize| self.text(self.between(index + 1, index + 3)) == format!("[{name}]");
        let length = (colon..end).filter(is_indexed).find_map(|index| self.length_of(self.text_at(index)));
        let meant = match (self.token_at(self.at + 2).kind, length.map(one_less)) {
            (Kind::In, _) if !head.contains(',') => format!("{ours}({head}, {body})"),
            (Kind::Colon, Some(last)) => format!("{ours}({name} in 0..{last}, {body})"),
            (Kind::NotEqual | Kind::Less | Kind::Greater, Some(last)) if ours == "any" => {
                format!("any({name} in 0..{last}, {head} && ({body}))")
            }
            (Kind::NotEqual | Kind::Less | Kind::Greater, Some(last)) => {
                format!("all({name} in 0..{last}, !({head}) || ({body}))")
            }
            _ => return Some(error),
        };
        Some(error.fix(Fix::replace(
            format!("Write it with `{ours}`"),
            self.between(self.at, end - 1),
            meant,
        )))
    }

    /// The bakery's `(a, b) < (c, d)`.
    pub fn compared_pairs(&self, opener: Token) -> Option<Diagnostic> {
        let first = self.index_from(opener.span.start);
        let pair = |opener: usize| {
            let (closer, comma) =
                (self.closer(opener)?, self.end_from(opener + 1, |index| self.text_at(index) == ","));
            let is_pair = self.text_at(opener) == "(" && opener + 1 < comma && comma + 1 < closer;
            let parts = is_pair
                .then(|| [self.between(opener + 1, comma - 1), self.between(comma + 1, closer - 1)])?;
            let parts = parts.map(|part| self.text(part));
            parts.iter().all(|part| !part.contains([',', '(', '?'])).then_some((parts, closer))
        };
        let ([a, b], closer) = pair(first)?;
        let (([c, d], last), symbol) = (pair(closer + 2)?, self.text_at(closer + 1));
        let strict =
            ["<", ">"].into_iter().find(|strict| symbol.strip_suffix('=').unwrap_or(symbol) == *strict)?;
        let (span, meant) =
            (self.between(first, last), format!("({a} {strict} {c} || {a} == {c} && {b} {symbol} {d})"));
        let error = Diagnostic::error(
            "syntax",
            span,
            "There are no pairs. Compare the first values, and then the second.",
        );
        Some(error.fix(Fix::replace("Compare them one by one", span, meant)))
    }

    /// Rust's `assert!(e)` says the opposite of what it does here.
    pub fn warn_of_assert_macro(&mut self) {
        let (not, opener) = (self.at + 1, self.at + 2);
        if self.text_at(not) == "!" && self.text_at(opener) == "(" && self.is_attached(not) {
            let span = self.tokens[not].span;
            self.warn(
                Diagnostic::warning(
                    "misleading-layout",
                    span,
                    "This `!` means \"not\", so the condition must be false.",
                )
                .fix(Fix::replace("Assert that it is true", span, ""))
                .fix(Fix::insert("Assert that it is false", span.start, " ")),
            );
        }
    }
}
