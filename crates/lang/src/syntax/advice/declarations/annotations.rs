//! Mistakes in signals, properties and the memory model.

use crate::syntax::ast::{Declaration, DeclarationKind};
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::parser::{Failed, Parser};
use crate::syntax::token::Token;
use crate::syntax::{Diagnostic, Span};

impl Parser<'_> {
    /// `signal s` among the commands, where `s` is a semaphore or a condition.
    pub fn signal_without_parentheses(&self, declaration: &Declaration) -> Option<Diagnostic> {
        let is_bare = matches!(&declaration.kind, DeclarationKind::Signal { level: None, meaning: None, .. });
        let meant = format!("signal({})", declaration.name.text);
        let error =
            Diagnostic::error("syntax", declaration.span, format!("The operation is written `{meant}`."));
        (is_bare && self.is_lock(&declaration.name.text))
            .then(|| error.fix(rewrite(declaration.span, &meant)))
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
