//! The declarations that hold commands: procedures and threads.

use super::types::Type;
use crate::syntax::ast::{Block, DeclarationKind, Name, Parameter};
use crate::syntax::parser::{Parse, Parser};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Fix};

impl Parser<'_> {
    /// `int f(…)`
    pub(super) fn at_typed_procedure(&self) -> bool {
        self.type_before_name(self.at) && self.token_at(self.at + 2).kind == Kind::OpenParen
    }

    pub(super) fn procedure(&mut self) -> Parse<()> {
        let head = self.bump_as(if self.is_type_name(self.token()) { Kind::Name } else { Kind::Proc });
        let name = self.declared_name("a name")?;
        let parameters = self.parameters()?;
        self.skip_result_type()?;
        self.refuse_foreign_head()?;
        let body = self.own_body(head, parameters.iter().map(|parameter| &parameter.name))?;
        self.add(head.span, name, DeclarationKind::Proc { parameters, body })
    }

    pub(super) fn thread(&mut self) -> Parse<()> {
        let head = self.bump_as(Kind::Contextual);
        let name = self.new_name("a name for the thread")?;
        self.names.declare_label(&name.text);
        self.refuse_foreign_thread(&name)?;
        let family = self.family(1)?.pop();
        self.eat_empty_parentheses();
        let scope = self.names.enter();
        family.iter().for_each(|binder| self.names.declare(&binder.name.text));
        let rest = self.owing().and_then(|owing| Ok((owing, self.own_body(head, [].into_iter())?)));
        self.names.leave(scope);
        let (owing, body) = rest?;
        self.add(head.span, name, DeclarationKind::Thread { family, owing, body })
    }

    fn own_body<'n>(&mut self, head: Token, locals: impl Iterator<Item = &'n Name>) -> Parse<Block> {
        let scope = self.names.enter();
        locals.for_each(|local| self.names.declare(&local.text));
        // A local in here is not the main thread's first command.
        let outside = (self.first_command, self.enclosing_declaration);
        self.enclosing_declaration.get_or_insert(head);
        let body = self.body(head);
        (self.first_command, self.enclosing_declaration) = outside;
        self.names.leave(scope);
        body
    }

    #[inline(never)]
    fn parameters(&mut self) -> Parse<Vec<Parameter>> {
        if self.kind() != Kind::OpenParen {
            let name = self.previous().span;
            let message =
                "A procedure's name is followed by its parameters in parentheses, even if it has none.";
            let fix = Fix::insert("Insert `()`", name.end, "()");
            self.report(Diagnostic::error("syntax", name, message).fix(fix));
            return Ok(vec![]);
        }
        self.list(Self::parameter)
    }

    /// Its type is not kept, since it follows from the argument.
    fn parameter(&mut self) -> Parse<Parameter> {
        let mut by_ref = self.token().kind == Kind::Ref && self.token_at(self.at + 1).is_word;
        if by_ref {
            self.bump_as(Kind::Ref);
        }
        self.refuse_foreign_parameter()?;
        let has_type = self.token_at(self.at + 1).is_word
            && (self.type_before_name(self.at) || self.token().word.is_some_and(Word::is_lock));
        let mut ty = if has_type { Some(self.named_type()?) } else { None };
        let name = self.new_name("the name of a parameter")?;
        if ty.is_none() && self.eat(Kind::Colon) {
            ty = Some(self.unchecked_type()?);
        }
        // A lock cannot be copied.
        by_ref |= matches!(ty, Some(Type::Lock(..)));
        Ok(Parameter { name, by_ref })
    }

    /// The type of a local, a parameter or a result. A range is refused, because nothing would check it.
    pub fn unchecked_type(&mut self) -> Parse<Type> {
        let colon = self.previous().span;
        if self.at_named_type() {
            return self.named_type();
        }
        self.type_after_colon()?;
        let (span, message) = (self.since(colon), "Only a shared variable can have a range.");
        let error = Diagnostic::error("syntax", span, message)
            .hint("A local holds a Boolean or any 64-bit integer. To check its value, use `assert`.");
        Err(self.report(error.fix(self.removal(span))))
    }

    /// `: int` or `-> int`.
    fn skip_result_type(&mut self) -> Parse<()> {
        let next = self.token_at(self.at + 1);
        let is_type = matches!(next.word, Some(Word::Integer | Word::Boolean)) || self.is_type_name(next);
        let is_marked = self.kind() == Kind::Colon && is_type && !self.type_before_name(self.at + 1);
        if !next.starts_line && (is_marked || self.is_spelled("->") && next.is_word) {
            self.bump_as(Kind::Colon);
            self.named_type()?;
        }
        Ok(())
    }
}
