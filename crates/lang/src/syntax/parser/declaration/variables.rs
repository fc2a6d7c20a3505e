//! Constants, shared variables and locks, in each of their spellings.

use super::types::Type;
use crate::syntax::ast::{DeclarationKind, Expr, ExprKind, Initial, LockKind, Name, Queue};
use crate::syntax::parser::{Failed, Parse, Parser};
use crate::syntax::token::Kind;
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Fix};

impl Parser<'_> {
    pub(super) fn constants(&mut self) -> Parse<()> {
        let mut start = self.bump().span;
        if self.type_before_name(self.at) {
            self.named_type()?;
        }
        loop {
            let name = self.declared_name("a name")?;
            let kind = self.constant(&name)?;
            self.add(start, name, kind)?;
            if !self.eat_comma_before_name() {
                return Ok(());
            }
            start = self.token().span;
        }
    }

    fn constant(&mut self, name: &Name) -> Parse<DeclarationKind> {
        let mut range = None;
        if self.eat(Kind::Colon) {
            if self.at_named_type() {
                self.named_type()?;
            } else {
                let low = self.range_end()?;
                self.range_dots()?;
                let is_open = matches!(self.kind(), Kind::Equals | Kind::Becomes);
                // `1..= 3` is `1.. = 3`.
                let has_equals = self.word(self.previous()).ends_with('=');
                let high = if is_open { None } else { Some(self.range_end()?) };
                match high {
                    Some(value) if has_equals && !matches!(self.kind(), Kind::Equals | Kind::Becomes) => {
                        return Ok(DeclarationKind::Const { range: Some((low, None)), value });
                    }
                    high => range = Some((low, high)),
                }
            }
        }
        self.initialiser(name)?;
        Ok(DeclarationKind::Const { range, value: self.expression()? })
    }

    /// `var a = 0, b = 0`, `ghost var g = 0`, `int x` and `fifo mutex m`.
    pub(super) fn variables(&mut self) -> Parse<()> {
        let mut start = self.token().span;
        let ghost = self.token().word == Some(Word::Ghost) && !self.is_type_name(self.token());
        if ghost {
            self.bump_as(Kind::Contextual);
        }
        let has_type = !self.eat(Kind::Var) || self.type_before_name(self.at);
        let ty = if has_type { Some(self.named_type()?) } else { None };
        self.eat_empty_brackets();
        loop {
            self.refuse_array_type()?;
            let name = self.declared_name("a name")?;
            let kind = self.variable(&name, ghost, ty.clone())?;
            self.add(start, name, kind)?;
            if !self.eat_comma_before_name() {
                return Ok(());
            }
            start = self.token().span;
        }
    }

    /// The `[]` of an array that takes its length from its values.
    fn eat_empty_brackets(&mut self) -> bool {
        let found =
            self.continues_with(Kind::OpenSquare) && self.token_at(self.at + 1).kind == Kind::CloseSquare;
        self.at += if found { 2 } else { 0 };
        found
    }

    fn variable(&mut self, name: &Name, ghost: bool, mut ty: Option<Type>) -> Parse<DeclarationKind> {
        let needs_length = self.token_at(self.at.saturating_sub(2)).kind == Kind::CloseSquare
            && self.token_at(self.at.saturating_sub(3)).kind == Kind::OpenSquare;
        let needs_length = self.eat_empty_brackets() || needs_length;
        self.refuse_late_length()?;
        let mut length = self.length()?;
        if ty.is_none() && self.eat(Kind::Colon) {
            ty = Some(self.type_after_colon()?);
        }
        let mut initial = None;
        if self.eat_equals() {
            if self.is_spelled("new")
                && !self.names.globals.contains("new")
                && self.token_at(self.at + 1).is_word
                && !self.token_at(self.at + 1).starts_line
            {
                self.bump_as(Kind::Contextual);
                self.construction(&mut ty, &mut length, &mut initial)?;
            } else if self.token().word.is_some_and(Word::is_lock)
                && self.token_at(self.at + 1).kind == Kind::OpenParen
            {
                self.construction(&mut ty, &mut length, &mut initial)?;
            } else {
                initial = Some(self.initial(length.is_some())?);
            }
        } else if ty.is_none() {
            self.initialiser(name)?;
        }
        if needs_length && length.is_none() && !matches!(initial, Some(Initial::List(..))) {
            let message = format!("The array `{0}` needs a length, as in `{0}[3]`.", self.quote(name.span));
            return Err(self.report(Diagnostic::error("syntax", name.span, message)));
        }
        match ty {
            Some(Type::Lock(..)) if ghost => {
                Err(self.report(Diagnostic::error("syntax", name.span, "A lock cannot be a ghost.")))
            }
            Some(Type::Lock(kind, queue)) => self.lock(name, kind, queue, length, initial),
            Some(Type::Value(ty)) => Ok(DeclarationKind::Var { ghost, length, ty: Some(ty), initial }),
            None => Ok(DeclarationKind::Var { ghost, length, ty: None, initial }),
        }
    }

    fn length(&mut self) -> Parse<Option<Expr>> {
        if !self.continues_with(Kind::OpenSquare) {
            return Ok(None);
        }
        let opener = self.open()?;
        let length = self.expression()?;
        self.refuse_index_range(&length)?;
        self.shut(opener)?;
        if self.continues_with(Kind::OpenSquare) { Err(self.second_index()) } else { Ok(Some(length)) }
    }

    /// `Mutex()`, `Semaphore(1)`, and after `new` also `int[3]`.
    fn construction(
        &mut self,
        ty: &mut Option<Type>,
        length: &mut Option<Expr>,
        initial: &mut Option<Initial>,
    ) -> Parse<()> {
        let made = self.named_type()?;
        ty.get_or_insert(made);
        if length.is_none() {
            *length = self.length()?;
        }
        if self.continues_with(Kind::OpenParen) {
            let opener = self.open()?;
            if self.kind() != Kind::CloseParen {
                *initial = Some(Initial::Value(self.expression()?));
            }
            self.shut(opener)?;
        }
        Ok(())
    }

    fn initial(&mut self, has_length: bool) -> Parse<Initial> {
        let opener = self.token();
        self.refuse_foreign_initial()?;
        if !matches!(opener.kind, Kind::OpenSquare | Kind::OpenBrace) {
            return Ok(Initial::Value(self.expression()?));
        }
        let mut values = self.list(Self::expression)?;
        // In C, `{0}` fills the whole array.
        let is_zero =
            matches!(values[..], [Expr { kind: ExprKind::Integer(0) | ExprKind::Boolean(false), .. }]);
        Ok(if is_zero && has_length && opener.kind == Kind::OpenBrace {
            Initial::Value(values.remove(0))
        } else {
            Initial::List(values, self.since(opener.span))
        })
    }

    fn lock(
        &mut self,
        name: &Name,
        kind: LockKind,
        queue: Option<Queue>,
        length: Option<Expr>,
        initial: Option<Initial>,
    ) -> Parse<DeclarationKind> {
        if initial.is_some() != (kind == LockKind::Semaphore) {
            return Err(self.wrong_permits(name, kind));
        }
        let mut level = None;
        if self.token().kind == Kind::Level && self.continues() {
            self.bump_as(Kind::Level);
            level = Some(self.expression()?);
        }
        Ok(DeclarationKind::Lock { kind, queue, length, initial, level })
    }

    #[cold]
    fn wrong_permits(&mut self, name: &Name, kind: LockKind) -> Failed {
        let (written, end) = (self.quote(name.span), self.previous().span.end);
        let error = |message: String| Diagnostic::error("syntax", name.span, message);
        self.report(match kind {
            LockKind::Semaphore => {
                error(format!("The semaphore `{written}` needs a number of permits to start with."))
                    .hint(
                        "With 1 permit it works as a lock. With 0, the first `wait` blocks until a `signal`.",
                    )
                    .fix(Fix::insert("Start with 1 permit", end, " = 1"))
                    .fix(Fix::insert("Start with no permits", end, " = 0"))
            }
            LockKind::Mutex => error(format!("The mutex `{written}` starts free, so it takes no value."))
                .hint(format!(
                    "Write `mutex {written}`. For a lock that counts, write `semaphore {written} = 1`."
                )),
            LockKind::Condition { .. } => {
                error(format!("The condition `{written}` takes no value.")).hint(format!(
                    "Write `condition {written}`, and name the mutex when you wait: `wait({written}, m)`."
                ))
            }
        })
    }

    pub fn eat_equals(&mut self) -> bool {
        self.eat(Kind::Equals) || self.eat(Kind::Becomes)
    }

    /// The `=` before a first value.
    pub fn initialiser(&mut self, name: &Name) -> Parse<()> {
        if self.eat_equals() {
            return Ok(());
        }
        let is_over = matches!(self.kind(), Kind::Semicolon | Kind::Comma | Kind::CloseBrace);
        if !is_over && self.continues() {
            return Err(self.report(self.not_an_initialiser(name)));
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
}
