//! Other languages' types, modifiers and ways to declare something.

use super::edit;
use crate::syntax::ast::{Declaration, DeclarationKind, Expr, Name};
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::parser::{Failed, Parse, Parser};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Fix, Span};

/// Our type for another language's.
pub fn our_type(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_lowercase().replace('_', "").as_str() {
        "long" | "short" | "byte" | "bit" | "unsigned" | "uint" | "nat" | "natural" | "sizet" | "usize"
        | "isize" | "i8" | "i16" | "i32" | "i64" | "u8" | "u16" | "u32" | "u64" | "int32" | "int64"
        | "uint32" | "uint64" | "int32t" | "int64t" | "uint32t" | "uint64t" | "atomicint" | "atomicuint"
        | "atomicinteger" | "atomiclong" | "atomicusize" | "atomici32" | "atomicu32" => "int",
        "atomicbool" | "atomicboolean" | "atomicflag" => "bool",
        "lock" | "reentrantlock" | "pthreadmutext" | "mtxt" | "spinlockt" => "mutex",
        "semt" => "semaphore",
        "pthreadcondt" | "cndt" | "conditionvariable" => "condition",
        _ => return None,
    })
}

fn is_modifier(word: &str) -> bool {
    [
        "volatile",
        "static",
        "shared",
        "global",
        "public",
        "private",
        "protected",
        "pub",
        "extern",
        "inline",
        "_Atomic",
    ]
    .contains(&word)
}

impl Parser<'_> {
    /// Whether a type, ours or another language's, and then a name begin at `index`.
    pub(super) fn has_any_type(&self, index: usize) -> bool {
        let (token, next) = (self.token_at(index), self.token_at(index + 1));
        let is_type = our_type(self.text(token.span)).is_some() || token.word.is_some_and(Word::is_lock);
        self.type_before_name(index) || is_type && next.is_word && !next.starts_line
    }

    /// A command begins with the unknown word at `start`.
    pub(super) fn foreign_declaration(&self, start: usize) -> Option<Diagnostic> {
        let (token, word) = (self.tokens[start], self.text_at(start));
        let error = |message: String| Diagnostic::error("syntax", token.span, message);
        if self.modifies(start) {
            let removal = |index: usize| {
                let span = Span { end: self.token_at(index + 1).span.start, ..self.tokens[index].span };
                self.modifies(index).then(|| edit(span, ""))
            };
            let hint = "Every thread sees each variable that is declared at the top. The line `memory …` says in which order.";
            let error = error(format!("`{word}` is not needed here.")).hint(hint);
            return Some(error.fix(self.everywhere("Remove such words", removal)));
        }
        if word == "global" && self.enclosing_declaration.is_some() {
            let line = self.between(start, self.end_of_command(start) - 1);
            let error = error("`global` is not needed here: a procedure sees every shared variable.".into());
            return Some(error.fix(Fix::replace("Remove the line", line, "")));
        }
        if word == "static" && self.token_at(start + 2).kind == Kind::Colon {
            return Some(
                error("A shared variable is declared with `var`.".into()).fix(rewrite(token.span, "var")),
            );
        }
        if word == "void" && self.token_at(start + 1).kind == Kind::Star {
            let span = Span { end: self.token_at(start + 2).span.start, ..token.span };
            return Some(error("There are no pointers.".into()).fix(Fix::replace(
                "Remove `*`",
                span,
                "void ",
            )));
        }
        if let ("typedef", "struct" | "enum") = (word, self.text_at(start + 1)) {
            let closer = self.closer(self.end_from(start, |index| self.text_at(index) == "{"))?;
            let opener = (start..closer).find(|&index| self.text_at(index) == "{")?;
            let head = format!("{} {}", self.text_at(start + 1), self.text_at(closer + 1));
            let name = Span { start: self.tokens[closer].span.end, ..self.token_at(closer + 1).span };
            let edits = vec![edit(self.between(start, opener - 1), &head), edit(name, "")];
            let error = error(format!("A type is declared as `{head} {{ … }}`, without `typedef`."));
            return self
                .token_at(closer + 1)
                .is_word
                .then(|| error.fix(Fix { label: format!("Write `{head}`"), edits }));
        }
        if word == "pthread_t" {
            let line = self.between(start, self.end_of_command(start) - 1);
            let error = error("A thread gets its name where it starts: `let t = fork f()`.".into());
            return Some(error.fix(Fix::replace("Remove the line", line, "")));
        }
        let is_operation =
            token.word == Some(Word::Operation) && self.declaration_of(self.text_at(start + 1)).is_some();
        (self.has_any_type(start) && !is_operation).then(|| self.foreign_type(start))?
    }

    fn modifies(&self, index: usize) -> bool {
        let next = self.token_at(index + 1);
        let declares = || {
            self.has_any_type(index + 1)
                || is_modifier(self.text(next.span))
                || self.text(next.span) == "final"
                || next.kind.is_declaration()
                || next.word.is_some_and(Word::is_declaration)
        };
        // Java's `final` makes a constant of a number, but adds nothing to a lock or an array.
        let is_object =
            || !matches!(next.word, Some(Word::Integer | Word::Boolean)) || self.text_at(index + 2) == "[";
        let is_modifier = is_modifier(self.text_at(index)) || self.text_at(index) == "final" && is_object();
        is_modifier && !next.starts_line && declares()
    }

    fn foreign_type(&self, index: usize) -> Option<Diagnostic> {
        let (token, word) = (self.token_at(index), self.text_at(index));
        let ours = our_type(word).filter(|_| !self.is_type_name(token))?;
        let respell = |at: usize| {
            let is_type =
                self.has_any_type(at) && word != "lock" || self.text_at(at.saturating_sub(1)) == "new";
            // `unsigned int` is one type.
            let is_doubled = ours == "int" && self.has_any_type(at + 1);
            let span = if is_doubled {
                Span { end: self.token_at(at + 1).span.start, ..self.tokens[at].span }
            } else {
                self.tokens[at].span
            };
            (self.text_at(at) == word && (at == index || is_type))
                .then(|| edit(span, if is_doubled { "" } else { ours }))
        };
        let error =
            Diagnostic::error("syntax", token.span, format!("The type `{word}` is written `{ours}` here."));
        let error = match ours {
            "int" => error.hint("A number never wraps around. A shared one stays in -128..127, unless it has a range: `var n: 0..1000 = 0`."),
            "mutex" => error.hint("A mutex is not re-entrant: a thread that locks it twice waits for ever."),
            _ => error,
        };
        Some(error.fix(self.everywhere(format!("Write `{ours}`"), respell)))
    }

    pub fn refuse_foreign_type(&mut self) -> Parse<()> {
        self.refuse(self.foreign_type(self.at))
    }

    /// C's `struct node n`, where the type has been declared.
    pub fn refuse_tagged_type(&mut self) -> Parse<()> {
        let (keyword, ty) = (self.token().span, self.token_at(self.at + 1).span);
        let is_use = self.token_at(self.at + 2).is_word && self.type_before_name(self.at + 1);
        let error = Diagnostic::error("syntax", keyword, "The name of the type is enough here.");
        self.refuse(is_use.then(|| error.fix(rewrite(keyword.to(ty), self.text(ty)))))
    }

    /// Python declares a variable by assigning to it. `name` is the first token of a command.
    pub fn missing_var(&self, name: Token) -> Option<Fix> {
        let index = self.tokens.partition_point(|token| token.span.start < name.span.start);
        let value = self.between(index + 2, self.end_of_command(index).max(index + 3) - 1);
        let is_first = self.first_command.is_none_or(|first| first.span == name.span) && self.depth == 0;
        let is_new =
            name.kind == Kind::Name && name.starts_line && !self.names.globals.contains(self.text(name.span));
        let declares = is_first && is_new && self.text_at(index + 1) == "=" && !self.reads_variable(value);
        declares.then(|| {
            Fix::insert(format!("Declare `{}` with `var`", self.quote(name.span)), name.span.start, "var ")
        })
    }

    /// Ben-Ari's `semaphore array[0..4] fork`.
    pub fn refuse_array_type(&mut self) -> Parse<()> {
        let closer =
            self.closer(self.at + 1).filter(|_| self.is_spelled("array") && self.text_at(self.at + 1) == "[");
        let Some(closer) = closer
            .filter(|&closer| self.token_at(closer + 1).is_word && !self.token_at(closer + 1).starts_line)
        else {
            return Ok(());
        };
        let meant = format!("{}{}", self.text_at(closer + 1), self.text(self.between(self.at + 1, closer)));
        let span = self.between(self.at, closer + 1);
        Err(self.report(
            Diagnostic::error("syntax", span, "An array's length follows its name.")
                .fix(rewrite(span, &meant)),
        ))
    }

    /// Java's `throws …`, and the `;` that Pascal puts before a procedure's body.
    pub fn refuse_foreign_head(&mut self) -> Parse<()> {
        let is_pascal = self.kind() == Kind::Semicolon && ["begin", "{"].contains(&self.text_at(self.at + 1));
        if !is_pascal && !(self.is_spelled("throws") && self.token_at(self.at + 1).is_word) {
            return Ok(());
        }
        let end =
            if is_pascal { self.at + 1 } else { self.end_from(self.at, |index| self.text_at(index) == "{") };
        let span = self.between(self.at, end.max(self.at + 1) - 1);
        let error =
            Diagnostic::error("syntax", span, "A procedure's body comes directly after its parameters.");
        Err(self.report(error.fix(self.removal(span))))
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
                    || self.text_at(self.at + 2) == "newCondition" =>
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

    /// `int *s`, `&s`, `var s`, `void` and Go's `n int`.
    pub fn refuse_foreign_parameter(&mut self) -> Parse<()> {
        let (start, next) = (self.token(), self.token_at(self.at + 1));
        let is_mark = |token: Token| matches!(token.kind, Kind::Star | Kind::Ampersand | Kind::Var);
        let end = self.end_from(self.at, |index| self.token_at(index).kind == Kind::Comma).max(self.at + 1);
        let whole = self.between(self.at, end - 1);
        let error = |message: &str| Diagnostic::error("syntax", whole, message);
        let mark = (self.at..end).find(|&index| is_mark(self.token_at(index)));
        let error = if self.is_spelled("void")
            && (next.kind == Kind::CloseParen || next.kind == Kind::Star)
            && !self.names.globals.contains("void")
            && (next.kind == Kind::Star || self.is_c_procedure())
        {
            error("Write only the parameters that the procedure uses, as in `f()` or `f(id)`.")
                .fix(self.removal(whole))
        } else if let Some(mark) = mark.filter(|&mark| mark + 1 < end) {
            // The name comes first in Go and Rust, and last in C and Pascal.
            let is_first = mark > self.at && (next.kind == Kind::Colon || !self.is_type_word(self.at));
            let name = if is_first { self.at } else { mark + 1 };
            error("A parameter for a shared variable is marked with `ref`.")
                .fix(rewrite(whole, &format!("ref {}", self.text_at(name))))
        } else if end == self.at + 2
            && start.is_word
            && !self.is_type_word(self.at)
            && self.is_type_word(self.at + 1)
        {
            error("A parameter needs no type.").fix(rewrite(whole, self.text(start.span)))
        } else if end > self.at + 1 && next.is_word {
            return self.refuse_foreign_type();
        } else {
            return Ok(());
        };
        Err(self.report(error))
    }

    /// Whether the procedure whose `(` was just read began with a type.
    fn is_c_procedure(&self) -> bool {
        self.text_at(self.at.saturating_sub(3)).eq_ignore_ascii_case("void")
            || self.is_type_word(self.at.saturating_sub(3))
    }

    fn is_type_word(&self, index: usize) -> bool {
        let token = self.token_at(index);
        token.word.is_some_and(|word| word.is_lock() || matches!(word, Word::Integer | Word::Boolean))
            || self.is_type_name(token)
            || our_type(self.text(token.span)).is_some()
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

    /// `signal s` among the commands, where `s` is a semaphore or a condition.
    pub fn signal_without_parentheses(&self, declaration: &Declaration) -> Option<Diagnostic> {
        let is_bare = matches!(&declaration.kind, DeclarationKind::Signal { level: None, meaning: None, .. });
        let meant = format!("signal({})", declaration.name.text);
        let error =
            Diagnostic::error("syntax", declaration.span, format!("The operation is written `{meant}`."));
        (is_bare && self.is_lock(&declaration.name.text))
            .then(|| error.fix(rewrite(declaration.span, &meant)))
    }

    /// Whether the text has a name that is no constant.
    pub fn reads_variable(&self, span: Span) -> bool {
        let first = self.tokens.partition_point(|token| token.span.start < span.start);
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

    #[cold]
    pub fn wrong_property(&mut self, keyword: Token, has_leads_to: bool) -> Failed {
        let token = self.token();
        let error = if has_leads_to {
            Diagnostic::error("syntax", token.span, "`leadsto` is written in a `property`.")
                .fix(rewrite(keyword.span, "property"))
        } else if ["~>", "->", "⇝", "↝"].contains(&self.text(token.span))
            || self.is_spelled("leads") && self.text_at(self.at + 1) == "to"
        {
            let span = self.between(self.at, self.at + usize::from(token.is_word));
            Diagnostic::error("syntax", span, "\"Leads to\" is written `leadsto`.")
                .fix(rewrite(span, "leadsto"))
        } else {
            self.expectation("`leadsto` and a second condition")
                .hint("For a condition that must always hold, write `invariant`. For one that must hold at the end, write `finally`.")
        };
        self.report(error)
    }

    pub fn unknown_model(&self, span: Span, reason: &str) -> Diagnostic {
        let error = Diagnostic::error("syntax", span, reason);
        match self.text(span).to_ascii_lowercase().as_str() {
            "x86" => error.fix(rewrite(span, "tso")),
            "sc" => error.hint("Both `statements` and `accesses` are sequentially consistent."),
            word => error.did_you_mean(word, ["statements", "accesses", "tso"]),
        }
    }
}
