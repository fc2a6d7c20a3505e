//! Types, and the declarations of enums and structs.

use crate::syntax::Diagnostic;
use crate::syntax::ast::{BinaryOp, DeclarationKind, Expr, Field, LockKind, Name, Queue, TypeName};
use crate::syntax::parser::{Parse, Parser};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a program has few declarations")]
pub enum Type {
    Value(TypeName),
    Lock(LockKind, Option<Queue>),
}

impl Parser<'_> {
    /// Whether `int x`, `bool[] b` or `State s` begins at `index`.
    pub fn type_before_name(&self, index: usize) -> bool {
        let token = self.token_at(index);
        let has_brackets = self.token_at(index + 1).kind == Kind::OpenSquare
            && self.token_at(index + 2).kind == Kind::CloseSquare;
        let name = self.token_at(index + if has_brackets { 3 } else { 1 });
        let is_type =
            || matches!(token.word, Some(Word::Integer | Word::Boolean)) || self.is_type_name(token);
        token.kind == Kind::Name && name.is_word && !name.starts_line && is_type()
    }

    /// A type that is one word, or a lock's.
    pub fn named_type(&mut self) -> Parse<Type> {
        let token = self.token();
        let ty = match token.word.filter(|_| !self.is_type_name(token)) {
            Some(word) if word.is_lock() => return self.lock_type(),
            Some(Word::Integer) => TypeName::Integer,
            Some(Word::Boolean) => TypeName::Boolean,
            _ => {
                self.refuse_foreign_type()?;
                return Ok(Type::Value(TypeName::Named(self.name())));
            }
        };
        self.bump_as(Kind::Contextual);
        Ok(Type::Value(ty))
    }

    fn lock_type(&mut self) -> Parse<Type> {
        let (start, mut queue, mut spurious) = (self.token().span, None, false);
        let kind = loop {
            match self.token().word {
                Some(Word::Fifo | Word::Strong) if queue.is_none() => queue = Some(Queue::Fifo),
                Some(Word::Weak) if queue.is_none() => queue = Some(Queue::Weak),
                Some(Word::Spurious) if !spurious => spurious = true,
                Some(Word::Mutex) => break LockKind::Mutex,
                Some(Word::Semaphore) => break LockKind::Semaphore,
                Some(Word::Condition) => break LockKind::Condition { spurious },
                _ => return Err(self.expected("`mutex`, `semaphore` or `condition`")),
            }
            self.bump_as(Kind::Contextual);
        };
        self.bump_as(Kind::Contextual);
        let message = match kind {
            LockKind::Mutex | LockKind::Semaphore if spurious => "Only a condition can be `spurious`.",
            LockKind::Mutex | LockKind::Condition { .. } if queue == Some(Queue::Weak) => {
                "Only a semaphore can be `weak`."
            }
            _ => return Ok(Type::Lock(kind, queue)),
        };
        let error = Diagnostic::error("syntax", self.since(start), message);
        Err(self.report(error.hint("To serve the threads in the order in which they came, write `fifo`.")))
    }

    /// Whether a type's name comes next, and not a range that begins with a constant.
    pub fn at_named_type(&self) -> bool {
        let next = self.token_at(self.at + 1);
        let ends = matches!(
            next.kind,
            Kind::Equals | Kind::Becomes | Kind::Semicolon | Kind::Comma | Kind::OpenBrace
        ) || next.kind.ends_block()
            || next.is_word
            || next.starts_line && next.kind != Kind::Range;
        self.is_name(self.at) && ends
    }

    /// What follows the `:` after a name.
    pub fn type_after_colon(&mut self) -> Parse<Type> {
        if self.at_named_type() {
            return self.named_type();
        }
        let low = self.range_end()?;
        self.range_dots()?;
        Ok(Type::Value(TypeName::Range(low, self.range_end()?)))
    }

    /// It holds no comparison, so that the `=` after it is not taken for one.
    pub fn range_end(&mut self) -> Parse<Expr> {
        self.chain(BinaryOp::BitOr.precedence())
    }

    pub(super) fn enumeration(&mut self) -> Parse<()> {
        let (keyword, name) = self.type_head()?;
        let values = self.members(|parser| parser.declared_name("the name of a value"))?;
        self.add(keyword.span, name, DeclarationKind::Enum(values))
    }

    pub(super) fn structure(&mut self) -> Parse<()> {
        let (keyword, name) = self.type_head()?;
        let fields = self.members(Self::field)?;
        self.add(keyword.span, name, DeclarationKind::Struct(fields))
    }

    fn type_head(&mut self) -> Parse<(Token, Name)> {
        self.refuse_tagged_type()?;
        Ok((self.bump_as(Kind::Contextual), self.declared_name("a name for the type")?))
    }

    /// One or more in braces, separated by commas, semicolons or line ends.
    fn members<T>(&mut self, member: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let opener = self.at;
        self.expect(Kind::OpenBrace, "`{`")?;
        let mut members = vec![];
        let read = loop {
            match member(self) {
                Ok(member) => members.push(member),
                Err(failed) => break Err(failed),
            }
            let is_separated = self.eat(Kind::Comma) || self.eat(Kind::Semicolon) || self.token().starts_line;
            if self.eat(Kind::CloseBrace) {
                break Ok(members);
            } else if !is_separated {
                break Err(self.expected("`,` or `}`"));
            }
        };
        if read.is_err() && !self.stopped {
            self.at = self.closer(opener).map_or(self.at, |closer| closer + 1);
        }
        read
    }

    /// `next: 0..N = 0`, or `int next`.
    fn field(&mut self) -> Parse<Field> {
        let start = self.token().span;
        let before = if self.token_at(self.at + 1).is_word && self.at_named_type() {
            Some(self.named_type()?)
        } else {
            None
        };
        let name = self.new_name("the name of a field")?;
        let ty = match before {
            Some(ty) => ty,
            None => {
                self.expect(Kind::Colon, "`:` and the field's type, such as `bool` or `0..3`,")?;
                self.type_after_colon()?
            }
        };
        let (Type::Value(ty), false) = (ty, self.continues_with(Kind::OpenSquare)) else {
            let error =
                Diagnostic::error("syntax", self.since(start), "A field cannot be a lock or an array.");
            return Err(self.report(error.hint("Declare it outside the struct, as a variable of its own.")));
        };
        let initial = if self.eat_equals() { Some(self.expression()?) } else { None };
        Ok(Field { name, ty, initial })
    }
}
