//! Variables, their elements and fields, and calls.

use super::{Failed, Parse, Parser};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{Call, Callee, Expr, ExprKind, Name, Target};
use crate::syntax::token::Kind;
use crate::syntax::word::Word;

impl Parser<'_> {
    /// `x`, `a[i]`, `x.f` or `a[i].f`. It stops before a method.
    pub fn target(&mut self) -> Parse<Target> {
        let name = self.name();
        let (mut index, mut field) = (None, None);
        if self.continues_with(Kind::OpenSquare) {
            let opener = self.open()?;
            index = Some(Box::new(self.expression()?));
            self.shut(opener)?;
            if self.continues_with(Kind::OpenSquare) {
                return Err(self.second_index());
            }
        }
        if self.at_member() && !self.at_method() {
            self.bump();
            field = Some(self.name());
            if self.at_member() && !self.at_method() || self.continues_with(Kind::OpenSquare) {
                return Err(self.inside_field());
            }
        }
        Ok(Target { span: self.since(name.span), name, index, field })
    }

    pub fn named_target(&mut self) -> Parse<Target> {
        if self.is_name(self.at) { self.target() } else { Err(self.expected("a name")) }
    }

    /// A `.`, or the `::` after an enum, and then a word with no space. A sentence's full stop is not one.
    fn at_member(&self) -> bool {
        let next = self.token_at(self.at + 1);
        let is_path = self.is_spelled("::") && self.is_type_name(self.previous());
        (self.kind() == Kind::Dot || is_path) && next.is_word && next.span.start == self.token().span.end
    }

    pub fn at_method(&self) -> bool {
        let (name, opener) = (self.token_at(self.at + 1), self.token_at(self.at + 2));
        let is_attached = opener.span.start == name.span.end || name.word.is_some_and(Word::is_built_in);
        self.at_member() && opener.kind == Kind::OpenParen && !opener.starts_line && is_attached
    }

    #[cold]
    pub fn second_index(&mut self) -> Failed {
        let error = Diagnostic::error("syntax", self.token().span, "An array has only one index.");
        self.report(
            error.hint("For a table with `N` columns, use one array and write `a[row * N + column]`."),
        )
    }

    #[cold]
    fn inside_field(&mut self) -> Failed {
        let message = "A field holds one value, so it has no elements or fields of its own.";
        let error = Diagnostic::error("syntax", self.token().span, message);
        self.report(
            error.hint("Use an array of structs, and keep an index in the field: `nodes[n.next].locked`."),
        )
    }

    pub fn call(&mut self) -> Parse<Call> {
        self.call_on(None)
    }

    /// `m.lock()` is `lock(m)`.
    pub fn method_call(&mut self, receiver: Target) -> Parse<Call> {
        self.bump();
        self.call_on(Some(Expr { span: receiver.span, kind: ExprKind::Read(receiver) }))
    }

    fn call_on(&mut self, receiver: Option<Expr>) -> Parse<Call> {
        let (index, callee) = (self.at, self.callee());
        if self.kind() != Kind::OpenParen {
            return Err(self.expected("`(` and the arguments"));
        }
        self.refuse_foreign_call(index, receiver.as_ref())?;
        let mut arguments = Vec::from_iter(receiver);
        arguments.append(&mut self.list(Self::argument)?);
        Ok(Call { callee, arguments })
    }

    #[inline(never)]
    fn callee(&mut self) -> Callee {
        let (token, kind) = (self.token(), self.kind());
        let callee = match kind {
            Kind::Cas => Callee::Cas,
            Kind::Faa => Callee::Faa,
            Kind::Swap => Callee::Swap,
            _ if self.is_procedure(token) => return Callee::Procedure(self.name()),
            _ if token.kind == Kind::Signal => {
                Callee::Procedure(Name { text: "signal".into(), span: token.span })
            }
            _ if token.word.is_some_and(Word::is_built_in) => {
                Callee::Procedure(Name { text: self.word(token), span: token.span })
            }
            _ => return Callee::Procedure(self.name()),
        };
        self.bump_as(Kind::Contextual);
        callee
    }

    /// The `&` of C's `lock(&m)` adds nothing here, where the procedure says `ref`.
    fn argument(&mut self) -> Parse<Expr> {
        if matches!(self.kind(), Kind::Ampersand | Kind::Ref) && self.is_name(self.at + 1) {
            self.bump();
        }
        self.expression()
    }

    /// Elements with commas between them, in the brackets that come next.
    pub fn list<T>(&mut self, element: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let opener = self.open()?;
        let mut list = vec![];
        while !matches!(self.kind(), Kind::CloseParen | Kind::CloseSquare | Kind::CloseBrace) {
            list.push(element(self)?);
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.shut(opener)?;
        Ok(list)
    }

    /// One or more elements with commas between them.
    pub fn separated<T>(&mut self, element: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut list = vec![element(self)?];
        while self.eat(Kind::Comma) {
            list.push(element(self)?);
        }
        Ok(list)
    }

    /// The index of the token after a variable or a call, looking only a short way ahead.
    pub fn after_operand(&self, name: usize) -> usize {
        let after = self.after_target(name);
        let is_call = self.token_at(after).kind == Kind::OpenParen
            && self.token_at(after).span.start == self.token_at(after - 1).span.end;
        if is_call { self.closer(after).map_or(after, |closer| closer + 1) } else { after }
    }
}
