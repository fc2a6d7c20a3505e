//! What to say about a name that is not declared, or not as what it is used for.

use super::builder::Builder;
use super::names::{Global, Known};
use crate::semantics::program::Type;
use crate::syntax::ast::{DeclarationKind, ExprKind, Initial, Name};
use crate::syntax::{Diagnostic, Fix, Span};

/// How the advice to declare a shared variable begins. An exercise that does not allow that replaces it.
pub const DECLARE_AT_THE_TOP: &str = "Declare it at the top:";

impl<'a> Builder<'a> {
    /// Reports a name that nothing declares. `ty` is what its use suggests.
    pub fn undeclared(&mut self, name: &'a Name, indexed: bool, ty: Known) {
        let text = name.text.as_str();
        let mut candidates: Vec<&str> = self.globals.keys().copied().collect();
        candidates.sort_unstable();
        candidates.extend(self.visible().iter().map(|(bound, _)| *bound));
        candidates.extend(["true", "false"]);
        let message = format!("`{text}` is not declared");
        let mut diagnostic =
            Diagnostic::error("undeclared", name.span, message).did_you_mean(text, candidates);
        if self.signal_names.contains_key(text) {
            diagnostic.message = format!("`{text}` is a signal, and a program cannot read or write a signal");
            diagnostic = diagnostic.hint("use the variable that the signal's `means` speaks of");
        } else if self.thread_declarations.contains_key(text) {
            diagnostic.message = format!("`{text}` is a thread, not a variable");
            diagnostic = diagnostic
                .hint(format!("write `join {text}` to wait for it, or `{text}@done` in a property"));
        } else if self.locals.iter().any(|local| local.name.as_deref() == Some(text)) {
            diagnostic.message = format!("`{text}` is not in scope here");
            diagnostic = diagnostic.hint(
                "a local lasts to the end of its block, and a procedure sees only its own: \
                 declare it further out, or pass it as an argument",
            );
        } else if let Some(fix) = self.foreign_constant(name) {
            diagnostic.fixes = vec![fix];
        } else {
            let value = if ty == Some(Type::Boolean) { "false" } else { "0" };
            let declaration = format!("var {text}{} = {value}", if indexed { "[2]" } else { "" });
            let fix = Fix::insert(format!("Declare `{text}`"), self.top(), format!("{declaration}\n"));
            diagnostic = diagnostic.hint(format!("{DECLARE_AT_THE_TOP} `{declaration}`")).fix(fix);
            if let Some(is_likely) = self.could_be_local(name) {
                let local = Fix::insert(format!("Make `{text}` a local"), name.span.start, "let ");
                diagnostic.fixes.insert(if is_likely { 0 } else { diagnostic.fixes.len() }, local);
            }
        }
        self.report(diagnostic);
        self.forget(name);
    }

    /// The repair for C's `return NULL`, and for a name that `#define` gives, which is a comment here.
    fn foreign_constant(&self, name: &Name) -> Option<Fix> {
        if ["NULL", "nullptr"].contains(&&*name.text) && self.text(self.span).starts_with("return") {
            return Some(Fix::replace("Write `return` alone", self.span, "return"));
        }
        self.ast.comments.iter().find_map(|&comment| {
            let value = self.text(comment).strip_prefix("#define ")?.trim_start().strip_prefix(&name.text)?;
            let constant = format!("const {} = {}", name.text, value.trim());
            value
                .starts_with([' ', '\t'])
                .then(|| Fix::replace(format!("Write `{constant}`"), comment, constant))
        })
    }

    /// Whether the name is first assigned here and used only in the rest of this procedure or thread, and then
    /// whether its author probably meant a local: Python and Go declare locals in this way.
    fn could_be_local(&self, name: &Name) -> Option<bool> {
        let value = self
            .text(self.span)
            .strip_prefix(&name.text)?
            .trim_start()
            .trim_start_matches(':')
            .strip_prefix('=')?;
        let holds = |span: Span| span.start <= name.span.start && name.span.end <= span.end;
        let outer = self.ast.declarations.iter().map(|declaration| declaration.span);
        let forks = self.ast.main.items.iter().filter(|item| !item.bodies().is_empty()).map(|item| item.span);
        let owner = outer.clone().chain(forks).find(|&span| holds(span))?;
        let uses = |span: Span| {
            self.text(span)
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .filter(|word| *word == name.text)
                .count()
        };
        let everywhere: usize = outer.chain([self.ast.main.span]).map(uses).sum();
        let reads_memory = value.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| {
            matches!(self.globals.get(word), Some((Global::Variable(_) | Global::Procedure(_), _)))
        });
        let is_likely =
            reads_memory || ["def ", "func "].iter().any(|head| self.text(owner).starts_with(head));
        (self.span.start == name.span.start && uses(name.span.to(owner)) == everywhere).then_some(is_likely)
    }

    /// The repair that makes a semaphore of `var s = 1`, or a mutex of `var m = false`.
    pub fn redeclare(&self, name: &str, kind: &str) -> Option<Fix> {
        let declaration = self.ast.declarations.iter().find(|it| it.name.text == name)?;
        let DeclarationKind::Var { length, initial: Some(Initial::Value(value)), .. } = &declaration.kind
        else {
            return None;
        };
        let length = length.as_ref().map_or(String::new(), |length| format!("[{}]", self.text(length.span)));
        let meant = match (kind, self.text(value.span)) {
            ("mutex", "false" | "0") => format!("mutex {name}{length}"),
            ("semaphore", permits) if !matches!(value.kind, ExprKind::Boolean(_)) => {
                format!("semaphore {name}{length} = {permits}")
            }
            _ => return None,
        };
        // In `var a = 1, b = 0` the keyword is shared.
        let is_alone = declaration.span.start < declaration.name.span.start
            && self.ast.declarations.iter().all(|next| {
                next.span.start <= declaration.span.start || next.span.start < next.name.span.start
            });
        is_alone.then(|| Fix::replace(format!("Write `{meant}`"), declaration.span, meant))
    }

    /// Keeps quiet about a name from now on, so that one missing declaration gives one error.
    pub fn forget(&mut self, name: &'a Name) {
        self.globals.insert(&name.text, (Global::Broken, name.span));
    }

    /// Where a new declaration goes.
    pub fn top(&self) -> u32 {
        let first = self.ast.declarations.first().map(|declaration| declaration.span);
        first.or(self.ast.main.items.first().map(|item| item.span)).unwrap_or_default().start
    }
}
