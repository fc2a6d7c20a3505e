//! Other ways to declare a variable, and to give it its first value.

use super::types::our_type;
use crate::syntax::advice::edit;
use crate::syntax::ast::{DeclarationKind, Expr, Name};
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::parser::{Parse, Parser};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Fix, Span};

impl Parser<'_> {
    /// Python declares a variable by assigning to it. `name` is the first token of a command.
    pub fn missing_var(&self, name: Token) -> Option<Fix> {
        let index = self.index_from(name.span.start);
        let value = self.between(index + 2, self.end_of_command(index).max(index + 3) - 1);
        let is_first = self.first_command.is_none_or(|first| first.span == name.span) && self.depth == 0;
        let is_new =
            name.kind == Kind::Name && name.starts_line && !self.names.globals.contains(self.text(name.span));
        let declares = is_first && is_new && self.text_at(index + 1) == "=" && !self.reads_variable(value);
        declares.then(|| {
            Fix::insert(format!("Declare `{}` with `var`", self.quote(name.span)), name.span.start, "var ")
        })
    }

    /// Whether the text has a name that is no constant.
    pub fn reads_variable(&self, span: Span) -> bool {
        let first = self.index_from(span.start);
        let is_constant = |name: &str| {
            self.declarations.iter().any(|declaration| match &declaration.kind {
                DeclarationKind::Enum(values) => values.iter().any(|value| value.text == name),
                DeclarationKind::Const { .. } => declaration.name.text == name,
                _ => false,
            })
        };
        let mut tokens = self.tokens[first..].iter().take_while(|token| token.span.end <= span.end).take(64);
        tokens.any(|token| {
            token.kind == Kind::Name && !self.is_type_name(*token) && !is_constant(self.text(token.span))
        })
    }

    /// `x: int = 0`, and the `default:` of a `switch`.
    pub fn refuse_foreign_label(&mut self) -> Parse<()> {
        let (name, after) = (self.token().span, self.token_at(self.at + 3));
        let is_typed = self.is_type_word(self.at + 2) && (after.kind.is_assignment() || after.starts_line);
        let is_declaration = is_typed
            && !self.names.globals.contains(self.text_at(self.at + 2))
            && !self.is_hidden(self.token_at(self.at + 2))
            || self.token_at(self.at + 2).kind == Kind::Number && after.kind == Kind::Range;
        let error = Diagnostic::error("syntax", name, "A variable is declared with `var`.");
        self.refuse(is_declaration.then(|| error.fix(Fix::insert("Insert `var`", name.start, "var "))))
    }

    /// `var a[1:n]` and `var a[0..2]`.
    pub fn refuse_index_range(&mut self, low: &Expr) -> Parse<()> {
        if !matches!(self.kind(), Kind::Colon | Kind::Range) {
            return Ok(());
        }
        let end = self.end_from(self.at, |_| false).max(self.at + 1);
        let (span, high) = (low.span.to(self.token_at(end - 1).span), self.between(self.at + 1, end - 1));
        let error = Diagnostic::error("syntax", span, "An array has a length, and its indices start at 0.");
        if end == self.at + 1 || !["0", "1"].contains(&self.text(low.span)) {
            return Err(self.report(error));
        }
        let high = self.text(high);
        let length = match (high.parse::<u32>(), high.replace(' ', "").strip_suffix("-1")) {
            (Ok(last), _) => (u64::from(last) + 1).to_string(),
            (_, Some(length)) => length.into(),
            _ => format!("{high} + 1"),
        };
        Err(self.report(error.fix(Fix::replace(format!("Give it the length `{length}`"), span, length))))
    }

    /// Andrews' `([n] 0)`, and the values that C gives to its locks.
    pub fn refuse_foreign_initial(&mut self) -> Parse<()> {
        let (span, end) = (self.token().span, self.closer(self.at));
        let error = match (self.text_at(self.at), self.text_at(self.at + 1), end, self.closer(self.at + 1)) {
            ("(", "[", Some(end), Some(count)) if count + 1 < end => {
                let (whole, value) =
                    (self.between(self.at, end), self.text(self.between(count + 1, end - 1)));
                Some(
                    Diagnostic::error("syntax", whole, "One value fills the whole array.")
                        .fix(rewrite(whole, value)),
                )
            }
            (word, "::", ..)
                if matches!(our_type(word), Some("int" | "bool")) && self.text_at(self.at + 2) == "new" =>
            {
                self.closer(self.at + 3).filter(|&end| end > self.at + 4).map(|end| {
                    let (whole, value) =
                        (self.between(self.at, end), self.text(self.between(self.at + 4, end - 1)));
                    Diagnostic::error("syntax", whole, "Write only the first value.")
                        .fix(rewrite(whole, value))
                })
            }
            (word, ..)
                if word.ends_with("_INITIALIZER") && word.starts_with("PTHREAD")
                    || word == "ATOMIC_FLAG_INIT"
                    || self.text(self.between(self.at + 1, self.at + 2)) == ".newCondition" =>
            {
                let whole = self.between(self.at - 1, self.end_of_command(self.at).max(self.at + 1) - 1);
                Some(
                    Diagnostic::error("syntax", span, "It needs no value to start with.")
                        .fix(self.removal(whole)),
                )
            }
            _ => None,
        };
        self.refuse(error)
    }

    /// Something other than `=` follows a new variable's name.
    pub fn not_an_initialiser(&self, name: &Name) -> Diagnostic {
        let error = self.expectation("`=` and a value");
        let package = if self.text_at(self.at + 1) == "." { 2 } else { 0 };
        let ty = self.token_at(self.at + package);
        let is_type =
            ty.word.is_some_and(|word| word.is_lock() || matches!(word, Word::Integer | Word::Boolean));
        if is_type || our_type(self.text(ty.span)).is_some() || self.is_type_name(ty) {
            let gap = Span { start: self.previous().span.end, end: ty.span.start };
            let hint =
                format!("A type follows a colon: `{}: {}`.", self.quote(name.span), self.quote(ty.span));
            error.hint(hint).fix(Fix::replace("Insert `:`", gap, ": "))
        } else if self.text(ty.span) == "WaitGroup" {
            error.hint("A `WaitGroup` is not needed: `join` waits for the threads that this one has forked.")
        } else if matches!(self.kind(), Kind::In | Kind::Number | Kind::Minus) {
            error.hint("A range follows a colon: `var n: 0..3 = 0`.")
        } else {
            error
        }
    }

    pub fn refuse_foreign_local(&mut self, keyword: Token) -> Parse<()> {
        let (token, next) = (self.token(), self.token_at(self.at + 1));
        let error = if self.is_spelled("mut") && next.is_word && !next.starts_line {
            let removal = |index: usize| {
                let span = Span { end: self.token_at(index + 1).span.start, ..self.tokens[index].span };
                (self.text_at(index) == "mut" && self.token_at(index + 1).is_word).then(|| edit(span, ""))
            };
            Diagnostic::error(
                "syntax",
                token.span,
                "`mut` is not needed here: every local can be assigned to.",
            )
            .hint("Unlike Rust's, a range includes both ends. Rust's `0..n` is `0..n - 1` here.")
            .fix(self.everywhere("Remove `mut`", removal))
        } else if next.kind == Kind::OpenSquare && !next.starts_line || token.kind == Kind::OpenSquare {
            let bracket = if token.kind == Kind::OpenSquare { token } else { next };
            let error = Diagnostic::error("syntax", bracket.span, "A local cannot be an array.");
            let error = match keyword.kind {
                Kind::Let => error,
                _ => error.hint(format!(
                    "Inside a block, `{}` declares a local, as `let` does.",
                    self.quote(keyword.span)
                )),
            };
            error.hint("Declare the array at the top, with `var`.")
        } else {
            return Ok(());
        };
        Err(self.report(error))
    }
}
