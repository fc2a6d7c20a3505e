//! Which words are names. A declared name wins over a keyword for as long as it is in scope.

use rustc_hash::FxHashSet;

use super::{Parse, Parser};
use crate::syntax::Diagnostic;
use crate::syntax::ast::Name;
use crate::syntax::token::{Kind, Token};

#[derive(Default)]
pub(super) struct Names {
    pub globals: FxHashSet<String>,
    pub procedures: FxHashSet<String>,
    /// The names in scope that are spelled like keywords.
    shadows: FxHashSet<String>,
    /// The same, innermost last.
    stack: Vec<String>,
}

impl Names {
    pub fn declare(&mut self, name: &str) {
        if Kind::of_word(name) != Kind::Name && self.shadows.insert(name.to_owned()) {
            self.stack.push(name.to_owned());
        }
    }

    pub fn enter(&self) -> usize {
        self.stack.len()
    }

    pub fn leave(&mut self, scope: usize) {
        for name in self.stack.drain(scope..) {
            self.shadows.remove(&name);
        }
    }
}

impl Parser<'_> {
    pub(super) fn kind_at(&self, index: usize) -> Kind {
        let token = self.token_at(index);
        if !token.is_word || token.kind == Kind::Name {
            return token.kind;
        }
        let next = self.token_at(index + 1);
        let is_assigned = next.kind.is_assignment() && !next.starts_line;
        let is_declared = !self.names.shadows.is_empty() && self.names.shadows.contains(&self.word(token));
        let is_name = if !is_declared && !is_assigned {
            false
        } else if self.is_reserved(token) {
            // Its declaration was refused. Reading its uses as meant keeps that to one error.
            is_declared && self.is_used_as_name(index)
        } else {
            is_declared || !matches!(token.kind, Kind::True | Kind::False)
        };
        if is_name { Kind::Name } else { token.kind }
    }

    fn is_used_as_name(&self, index: usize) -> bool {
        use Kind::*;
        let (token, next) = (self.token_at(index), self.token_at(index + 1));
        let previous = self.token_at(index.saturating_sub(1)).kind;
        let starts_command =
            token.starts_line || matches!(previous, Semicolon | OpenBrace | CloseBrace | Fork);
        let is_call = next.kind == OpenParen && self.is_procedure(token);
        next.kind.is_assignment() || next.kind == OpenSquare || is_call || !starts_command
    }

    fn is_reserved(&self, token: Token) -> bool {
        let is_lower_case = || !self.word(token).contains(|c: char| c.is_ascii_uppercase());
        token.is_word && token.kind != Kind::Name && !token.kind.is_soft() && is_lower_case()
    }

    pub(super) fn is_procedure(&self, token: Token) -> bool {
        token.is_word
            && !self.names.procedures.is_empty()
            && self.names.procedures.contains(&self.word(token))
    }

    /// A procedure may use a name that is declared below it, so these are collected first.
    pub(super) fn find_global_names(&mut self) {
        let (mut depth, mut list) = (0_usize, false);
        for index in 0..self.tokens.len() - 1 {
            let (kind, next) = (self.kind_at(index), self.tokens[index + 1]);
            match kind {
                Kind::OpenBrace | Kind::OpenParen | Kind::OpenSquare => depth += 1,
                Kind::CloseBrace | Kind::CloseParen | Kind::CloseSquare => depth = depth.saturating_sub(1),
                _ if kind.is_command() => list = matches!(kind, Kind::Var | Kind::Const),
                _ => {}
            }
            let declares = kind.is_declaration() && !next.starts_line || kind == Kind::Comma && list;
            if depth > 0
                || !declares
                || !next.is_word
                || kind == Kind::Signal && self.is_signal_exit(index + 1)
            {
                continue;
            }
            let name = self.word(next);
            if !self.is_reserved(next) {
                self.names.declare(&name);
            }
            if kind == Kind::Proc {
                self.names.procedures.insert(name.clone());
            }
            self.names.globals.insert(name);
        }
    }

    /// `signal Exit` is the keyword, but `signal Exit means e` declares a name.
    pub(super) fn is_signal_exit(&self, index: usize) -> bool {
        let (token, next) = (self.token_at(index), self.token_at(index + 1));
        let goes_on = matches!(next.kind, Kind::Level | Kind::Means | Kind::OpenSquare) && !next.starts_line;
        token.kind == Kind::Exit && (self.is_reserved(token) || !goes_on)
    }

    /// A name that is being declared. The caller brings it into scope.
    pub(super) fn new_name(&mut self, what: &str) -> Parse<Name> {
        let token = self.token();
        if !token.is_word || token.starts_line && token.kind.is_command() {
            return Err(self.expected(what));
        }
        if self.is_reserved(token) {
            let word = self.word(token);
            let message = format!("`{word}` is a keyword, so it cannot be a name.");
            let hint = format!("Choose another name, such as `my_{word}`.");
            self.report(Diagnostic::error("keyword-as-name", token.span, message).hint(hint));
        }
        Ok(self.name())
    }

    pub(super) fn name(&mut self) -> Name {
        let token = self.bump_as(Kind::Name);
        Name { text: self.word(token), span: token.span }
    }

    /// Whether the token at `index` surely begins a command, and so no expression.
    pub(super) fn starts_command(&self, index: usize) -> bool {
        let kind = self.kind_at(index);
        if kind != Kind::Name {
            return kind.is_command() || kind == Kind::OpenBrace;
        }
        self.token_at(self.after_target(index)).kind.is_assignment()
    }

    /// The index of the token after `x` or `a[…]`, looking only a short way ahead.
    fn after_target(&self, name: usize) -> usize {
        const FARTHEST: usize = 64;
        let mut depth = 0;
        for index in name + 1..name + FARTHEST {
            match self.token_at(index).kind {
                Kind::OpenSquare => depth += 1,
                _ if depth == 0 => return index,
                Kind::CloseSquare => depth -= 1,
                _ => {}
            }
        }
        name
    }
}
