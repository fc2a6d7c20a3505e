//! Which words are names. A declared name wins over a keyword for as long as it is in scope.

use rustc_hash::FxHashSet;

use super::{Parse, Parser};
use crate::syntax::ast::Name;
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;

#[derive(Default)]
pub struct Names {
    pub globals: FxHashSet<String>,
    pub procedures: FxHashSet<String>,
    /// Enums and structs.
    pub types: FxHashSet<String>,
    /// The names in scope that are spelled like keywords.
    shadows: FxHashSet<String>,
    /// The same, innermost last.
    stack: Vec<String>,
}

impl Names {
    pub fn declare(&mut self, name: &str) {
        let is_special = Kind::of_word(name) != Kind::Name || Word::of(name).is_some();
        if is_special && self.shadows.insert(name.to_owned()) {
            self.stack.push(name.to_owned());
        }
    }

    /// A signal or a thread is no value, so it does not hide `critical`, `P(s)` and the like.
    pub fn declare_label(&mut self, name: &str) {
        if Word::of(name).is_none() {
            self.declare(name);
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
    pub fn kind_at(&self, index: usize) -> Kind {
        let token = self.token_at(index);
        if !token.is_word || token.kind == Kind::Name {
            return token.kind;
        }
        let next = self.token_at(index + 1);
        let is_assigned = next.kind.is_assignment() && !next.starts_line;
        let is_declared = self.is_hidden(token);
        let is_name = if self.is_textbook_name(index) {
            true
        } else if !is_declared && !is_assigned {
            false
        } else if self.is_reserved(token) {
            // Its declaration was refused. Reading its uses as meant keeps that to one error.
            is_declared && self.is_used_as_name(index)
        } else {
            is_declared || !matches!(token.kind, Kind::True | Kind::False)
        };
        if is_name { Kind::Name } else { token.kind }
    }

    /// The philosophers' `fork[i]` and a semaphore's `signal(s)`, which the keywords cannot be.
    fn is_textbook_name(&self, index: usize) -> bool {
        let next = self.token_at(index + 1);
        let pair = (self.token_at(index).kind, next.kind);
        matches!(pair, (Kind::Fork, Kind::OpenSquare) | (Kind::Signal, Kind::OpenParen)) && !next.starts_line
    }

    /// Whether a declared name is spelled like this keyword.
    pub fn is_hidden(&self, token: Token) -> bool {
        !self.names.shadows.is_empty() && self.names.shadows.contains(&self.word(token))
    }

    /// The keyword at the start of a command, unless what follows makes it a name.
    pub fn word_at(&self, index: usize) -> Option<Word> {
        use Kind::*;
        let (token, next) = (self.token_at(index), self.token_at(index + 1));
        let word = token.word.filter(|_| token.kind == Name)?;
        let is_name = match next.kind {
            Becomes | Equals => true,
            _ if next.starts_line => word.is_declaration(),
            OpenSquare if word.is_property() || word == Word::Co => !self.is_binder(index + 2),
            OpenSquare => self.token_at(index + 2).kind != CloseSquare,
            Colon => !word.is_property() || self.depth > 0,
            Dot | At => true,
            OpenParen if self.is_procedure(token) => true,
            // `do ++x while e`
            Increment | Decrement => !self.steps_next_word(index + 1),
            Semicolon | CloseBrace if word.is_declaration() => true,
            kind if kind.is_assignment() => true,
            _ => word.is_declaration() && !word.is_property() && !next.is_word,
        };
        // A declaration has two words in a row, so it cannot be taken for a use of a name.
        let begins_declaration =
            word.is_declaration() || word == Word::Ghost && self.declares_ghost(index + 1);
        (!is_name && (begins_declaration || !self.is_hidden(token))).then_some(word)
    }

    /// Whether the `++` at `index` belongs to the word after it.
    pub fn steps_next_word(&self, index: usize) -> bool {
        let (step, next) = (self.token_at(index), self.token_at(index + 1));
        next.is_word
            && next.span.start == step.span.end
            && self.token_at(index - 1).span.end < step.span.start
    }

    pub fn is_binder(&self, index: usize) -> bool {
        self.token_at(index).is_word
            && matches!(self.token_at(index + 1).kind, Kind::In | Kind::Equals | Kind::Becomes)
    }

    pub fn is_used_as_name(&self, index: usize) -> bool {
        use Kind::*;
        let (token, next) = (self.token_at(index), self.token_at(index + 1));
        let previous = self.token_at(index.saturating_sub(1));
        let starts_command = token.starts_line
            || matches!(previous.kind, Semicolon | OpenBrace | CloseBrace | Fork | Else | Loop | CloseParen);
        if token.kind == In {
            return starts_command
                || previous.kind != Name
                || previous.word.is_some_and(Word::is_declaration);
        }
        let is_call = next.kind == OpenParen && self.is_procedure(token);
        next.kind.is_assignment() || matches!(next.kind, OpenSquare | Dot) || is_call || !starts_command
    }

    pub fn is_reserved(&self, token: Token) -> bool {
        let is_lower_case = || !self.word(token).contains(|c: char| c.is_ascii_uppercase());
        let can_be_name = matches!(token.kind, Kind::Name | Kind::Contextual) || token.kind.is_soft();
        token.is_word && !can_be_name && is_lower_case()
    }

    pub fn is_procedure(&self, token: Token) -> bool {
        token.is_word
            && !self.names.procedures.is_empty()
            && self.names.procedures.contains(&self.word(token))
    }

    pub fn is_type_name(&self, token: Token) -> bool {
        token.is_word && !self.names.types.is_empty() && self.names.types.contains(&self.word(token))
    }

    /// A procedure may use a name that is declared below it, so these are collected first.
    pub fn find_global_names(&mut self) {
        let (mut depth, mut list) = (0_usize, false);
        for index in 0..self.tokens.len() - 1 {
            let (token, kind, next) = (self.tokens[index], self.kind_at(index), self.tokens[index + 1]);
            let previous = self.token_at(index.saturating_sub(1));
            let begins_item = token.starts_line
                || matches!(previous.kind, Kind::Semicolon | Kind::CloseBrace | Kind::Const | Kind::Var)
                || previous.word.is_some_and(|word| word.is_lock() || word == Word::Ghost);
            let word = self.word_at(index).filter(|_| begins_item && depth == 0);
            match kind {
                Kind::OpenBrace | Kind::OpenParen | Kind::OpenSquare => depth += 1,
                Kind::CloseBrace | Kind::CloseParen | Kind::CloseSquare => depth = depth.saturating_sub(1),
                _ if kind.is_command() => list = matches!(kind, Kind::Var | Kind::Const),
                _ => {}
            }
            if let Some(word) = word {
                list = word.is_lock() || matches!(word, Word::Integer | Word::Boolean);
            }
            let declares = match word {
                Some(Word::Thread | Word::Procedure | Word::Enum | Word::Struct) => true,
                Some(_) => list,
                None => kind.is_declaration() || begins_item && self.is_type_name(token),
            };
            let declares = declares && !next.starts_line || kind == Kind::Comma && list;
            // In `fifo mutex m` and `const int N`, the name comes later.
            let is_prefix = word.is_some() && self.word_at(index + 1).is_some_and(Word::is_lock)
                || matches!(kind, Kind::Const | Kind::Var) && self.type_before_name(index + 1);
            let is_exit = kind == Kind::Signal && self.is_signal_exit(index + 1);
            if depth == 0 && declares && next.is_word && !is_prefix && !is_exit {
                self.add_global(index + 1, kind, word);
            }
        }
    }

    fn add_global(&mut self, index: usize, keyword: Kind, word: Option<Word>) {
        let (token, name) = (self.tokens[index], self.word(self.tokens[index]));
        if self.is_reserved(token) {
            // It is refused when its declaration is read.
        } else if keyword == Kind::Signal || word == Some(Word::Thread) {
            self.names.declare_label(&name);
        } else {
            self.names.declare(&name);
        }
        let has_result =
            keyword == Kind::Name && word.is_none_or(|word| matches!(word, Word::Integer | Word::Boolean));
        if keyword == Kind::Proc
            || word == Some(Word::Procedure)
            || has_result && self.token_at(index + 1).kind == Kind::OpenParen
        {
            self.names.procedures.insert(name.clone());
        }
        if matches!(word, Some(Word::Enum | Word::Struct)) {
            self.names.types.insert(name.clone());
        }
        self.names.globals.insert(name);
    }

    /// `signal Exit` is the keyword, but `signal Exit means e` declares a name.
    pub fn is_signal_exit(&self, index: usize) -> bool {
        let (token, next) = (self.token_at(index), self.token_at(index + 1));
        let is_part = matches!(next.kind, Kind::Level | Kind::Means | Kind::OpenSquare)
            || next.word == Some(Word::Counts);
        token.kind == Kind::Exit && (self.is_reserved(token) || !is_part || next.starts_line)
    }

    /// A name that is being declared. The caller brings it into scope.
    pub fn new_name(&mut self, what: &str) -> Parse<Name> {
        let token = self.token();
        if !token.is_word || token.starts_line && token.kind.is_command() {
            return Err(self.expected(what));
        }
        if self.is_reserved(token) && !self.is_textbook_name(self.at) {
            self.report(self.keyword_as_name());
        }
        Ok(self.name())
    }

    /// The same, brought into scope.
    pub fn declared_name(&mut self, what: &str) -> Parse<Name> {
        let (is_keyword, name) = (self.is_textbook_name(self.at), self.new_name(what)?);
        if !is_keyword {
            self.names.declare(&name.text);
        }
        Ok(name)
    }

    pub fn name(&mut self) -> Name {
        let token = self.bump_as(Kind::Name);
        Name { text: self.word(token), span: token.span }
    }

    /// Whether the token at `index` can be a name that is used.
    pub fn is_name(&self, index: usize) -> bool {
        let kind = self.kind_at(index);
        kind == Kind::Name || kind.is_soft()
    }

    /// Whether the token at `index` surely begins a command, and so no expression.
    pub fn starts_command(&self, index: usize) -> bool {
        let (token, kind) = (self.token_at(index), self.kind_at(index));
        if kind != Kind::Name {
            return kind.is_command() || kind == Kind::OpenBrace;
        }
        let after = self.after_target(index);
        let is_call = self.token_at(after).kind == Kind::OpenParen;
        let last = self.token_at(after - 1);
        match self.word_at(index).filter(|_| !self.is_hidden(token)) {
            Some(word) if word.is_command() || word.is_declaration() => true,
            _ if is_call && !self.is_hidden(last) => {
                last.kind == Kind::Signal || matches!(last.word, Some(Word::Operation | Word::Join))
            }
            _ => self.token_at(after).kind.is_assignment(),
        }
    }

    /// The index of the token after `x`, `a[…]` or `a[…].f`, looking only a short way ahead.
    pub fn after_target(&self, name: usize) -> usize {
        const FARTHEST: usize = 64;
        let mut depth = 0;
        for index in name + 1..name + FARTHEST {
            match self.token_at(index).kind {
                Kind::OpenSquare => depth += 1,
                Kind::Dot => {}
                _ if self.token_at(index - 1).kind == Kind::Dot => {}
                _ if depth == 0 => return index,
                Kind::CloseSquare => depth -= 1,
                _ => {}
            }
        }
        name + 1
    }
}
