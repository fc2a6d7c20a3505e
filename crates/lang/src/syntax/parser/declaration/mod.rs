//! What stands before the main thread's commands.

mod annotations;
mod procedures;
mod types;
mod variables;

use super::{Parse, Parser};
use crate::syntax::ast::{Declaration, DeclarationKind, Name};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Edit, Fix, Span};

impl Parser<'_> {
    /// Inside a block, `var x` and `int x` declare locals instead.
    pub fn at_declaration(&self) -> bool {
        let is_shared_variable = || self.depth == 0 || self.at_typed_procedure();
        match self.word_at(self.at) {
            _ if self.kind() == Kind::Var || self.type_before_name(self.at) => is_shared_variable(),
            Some(Word::Ghost) => self.declares_ghost(self.at + 1),
            Some(word) => word.is_declaration(),
            None => self.kind().is_declaration(),
        }
    }

    /// Whether the word after `ghost` begins a variable's declaration.
    pub fn declares_ghost(&self, index: usize) -> bool {
        let token = self.token_at(index);
        !token.starts_line && (token.kind == Kind::Var || self.type_before_name(index))
    }

    #[inline(never)]
    pub fn declaration(&mut self) -> Parse<()> {
        crate::needs::memory();
        let (keyword, earlier) = (self.token(), self.declarations.len());
        match (self.kind(), self.word_at(self.at)) {
            (Kind::Const, _) => self.constants()?,
            (Kind::Signal, _) => self.signal()?,
            (Kind::Proc, _) | (_, Some(Word::Procedure)) => self.procedure()?,
            _ if self.at_typed_procedure() => self.procedure()?,
            _ if self.type_before_name(self.at) => self.variables()?,
            (_, Some(Word::Thread)) => self.thread()?,
            (_, Some(Word::Enum)) => self.enumeration()?,
            (_, Some(Word::Struct)) => self.structure()?,
            (_, Some(Word::Fairness)) => self.fairness()?,
            (_, Some(Word::Memory)) => self.memory_model()?,
            (_, Some(word)) if word.is_property() => self.property(word)?,
            _ => self.variables()?,
        }
        // A property speaks of the whole program, so it may also stand at the end.
        let must_be_first = !keyword.word.is_some_and(Word::is_property);
        if self.depth > 0 || must_be_first && self.first_command.is_some() {
            self.misplaced(keyword, earlier);
        }
        Ok(())
    }

    /// Records a declaration that began at `start` and has just ended.
    fn add(&mut self, start: Span, name: Name, kind: DeclarationKind) -> Parse<()> {
        self.declarations.push(Declaration { name, kind, span: self.since(start) });
        Ok(())
    }

    pub fn eat_comma_before_name(&mut self) -> bool {
        self.token_at(self.at + 1).is_word && !self.kind_at(self.at + 1).is_command() && self.eat(Kind::Comma)
    }

    #[cold]
    fn misplaced(&mut self, keyword: Token, index: usize) {
        let span = self.since(keyword.span);
        let message = match self.depth {
            0 => "Declarations come first, before the main thread's commands.".into(),
            _ => format!(
                "`{}` belongs at the top of the program, outside any block.",
                self.quote(keyword.span)
            ),
        };
        let mut error = Diagnostic::error("misplaced-declaration", keyword.span, message);
        let Some(declaration) = self.declarations.get(index) else { return };
        if let Some(error) = self.signal_without_parentheses(declaration) {
            self.report(error);
            return;
        }
        if let Some(fix) = self.first_command.and_then(|first| self.missing_var(first)) {
            self.report(error.fix(fix));
            return;
        }
        let is_variable = matches!(declaration.kind, DeclarationKind::Var { ghost: false, length: None, .. });
        let first = [self.first_command, self.enclosing_declaration].into_iter().flatten().next();
        if let Some(first) = first.filter(|first| first.span.start < span.start) {
            let moved =
                Edit::insert(first.span.start, format!("{}\n{}", self.text(span), self.indent(first)));
            let edits = vec![moved, Edit { span, text: String::new() }];
            let label = if is_variable { "Move it up, to share it" } else { "Move it up" };
            error =
                error.label(first.span, "it must come before this").fix(Fix { label: label.into(), edits });
        }
        if let Some(fork) = self.thread_as_fork(declaration) {
            error.fixes.insert(0, fork);
        }
        let has_value = self.text(span).contains('=');
        if has_value && (is_variable || keyword.kind == Kind::Const) {
            let before_name = Span { start: keyword.span.start, end: declaration.name.span.start };
            let local = Fix::replace("Make it a local, with `let`", before_name, "let ");
            // Moving it up would evaluate it at another time.
            if self.reads_variable(Span { start: declaration.name.span.end, end: span.end }) {
                error.fixes.clear();
            }
            error = error.fix(local);
        }
        self.report(error);
    }
}

/// What stands for the name of a declaration that has none.
fn unnamed(keyword: Token) -> Name {
    Name { text: String::new(), span: keyword.span }
}
