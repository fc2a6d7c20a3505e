//! Ghost code. It is silent, so it is a part of the step before it.

use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::expressions::{Access, BuiltIn};
use crate::syntax::Span;
use crate::syntax::ast::{Item, ItemKind};

impl<'a> Builder<'a> {
    /// Makes what `inside` lays down one ghost command.
    pub fn ghost(&mut self, inside: impl FnOnce(&mut Self)) {
        if self.context.ghost.is_some() {
            return inside(self);
        }
        let start = self.here();
        self.context.ghost = Some(self.slots());
        self.with_access(Access::Ghost, |builder| builder.silently(inside));
        self.context.ghost = None;
        let after = self.here();
        self.code.nodes[start as usize..].iter_mut().for_each(|node| node.ghost = Some(after));
    }

    pub(super) fn may_be_ghost(&mut self, item: &'a Item, head: Span) -> bool {
        let is_allowed = match &item.kind {
            ItemKind::Assign { .. } | ItemKind::Let { .. } | ItemKind::If { .. } | ItemKind::For { .. } => {
                true
            }
            ItemKind::Skip | ItemKind::Group(_) | ItemKind::Ghost(_) => true,
            ItemKind::Call(call) => {
                self.built_in(call).is_some_and(|(it, _)| !matches!(it, BuiltIn::Lock(_)))
            }
            _ => false,
        };
        if !is_allowed {
            let message = format!(
                "`{}` cannot stand in ghost code, which must not change what the program does",
                self.quote(head)
            );
            self.error(
                "not-ghost",
                head,
                message,
                "ghost code may hold assignments to ghosts, `let`, `if` and `for`",
            );
        }
        is_allowed
    }
}
