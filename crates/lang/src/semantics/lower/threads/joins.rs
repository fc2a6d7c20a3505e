//! `join`. A fork raises a hidden counter, the child's last step lowers it, and a join waits until it is 0.

use crate::limits;
use crate::semantics::Rule;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::NEXT;
use crate::semantics::lower::names::{Binding, Meaning};
use crate::semantics::program::{BodyId, Expr, Op, Place, Position, VariableId, VariableKind};
use crate::syntax::ast::{BinaryOp, Quantifier, Target};

impl<'a> Builder<'a> {
    pub fn join(&mut self, threads: &'a [Target]) {
        self.refuse_in_atomic(self.span, "join");
        let start = self.here();
        if threads.is_empty() {
            self.own_needs().joins = true;
            self.own_number();
            return self.wait_for(self.body().children.iter().map(Place::read).collect(), start);
        }
        threads.iter().flat_map(|thread| &thread.index).for_each(|index| self.hoist(index, start));
        let running = threads
            .iter()
            .filter_map(|thread| self.running_of(thread, threads.len() as u32, start))
            .collect();
        self.wait_for(running, self.here());
    }

    /// One wait, until each of these counts is 0.
    pub(super) fn wait_for(&mut self, counts: Vec<Expr>, retry: Position) {
        let ended = counts.into_iter().map(|count| count.with(BinaryOp::Equal, 0));
        let condition = ended.reduce(|all, ended| all.with(BinaryOp::And, ended)).unwrap_or(1.into());
        self.locked_step(Rule::Join, Op::Await { condition, next: NEXT, retry }, |_, _| ());
        self.wait(retry, retry, None);
    }

    /// An expression that is 0 once the threads that a name stands for have ended.
    fn running_of(&mut self, thread: &'a Target, others: u32, start: Position) -> Option<Expr> {
        let name = &thread.name.text;
        if let Some(Meaning::Bound(Binding::Thread(running, child, parent))) = self.find(name) {
            if thread.index.is_some() || thread.field.is_some() {
                self.error(
                    "bad-name",
                    thread.span,
                    format!("`{name}` names one thread"),
                    format!("write `join {name}`"),
                );
            }
            self.needs.note(child).is_joined = true;
            self.needs.note(child).is_numbered = true;
            // The child's number can be built on its parent's.
            let depth = self.bodies.iter().position(|body| body.id == parent)?;
            self.number(depth);
            return running.map(|running| running.read());
        }
        let (declaration, index) = self.declared_thread(thread)?;
        let flags = self.running_flags(declaration);
        Some(match (index, self.family_size(declaration)) {
            (Some(index), _) => self.fixed(Place::element(flags, index), start).read(),
            (None, None) => Place::whole(flags).read(),
            (None, Some(size)) => {
                // Above every local that a later name of this `join` can take.
                let slot = self.slots() + others;
                let runs = Place::element(flags, Expr::Local(slot)).read().with(BinaryOp::NotEqual, 0);
                Expr::Quantified(
                    Quantifier::Any,
                    slot,
                    Box::new([0.into(), size.with(BinaryOp::Subtract, 1), runs]),
                )
            }
        })
    }

    /// The cells that are 1 while the threads of a declaration run.
    pub fn running_flags(&mut self, declaration: usize) -> VariableId {
        self.needs.watched.insert(declaration);
        if let Some(&flags) = self.running.get(&declaration) {
            return flags;
        }
        let (name, length) =
            (self.ast.declarations[declaration].name.text.clone(), self.family_size(declaration));
        let flags = self.hidden(name, VariableKind::Running, length, 1.into(), 1.into());
        self.running.insert(declaration, flags);
        flags
    }

    /// Gives the body that was just opened a count of its children, if it joins them.
    pub(super) fn count_children(&mut self, at_first: Expr) {
        let id = self.body().id;
        if self.needs.of(id).joins {
            let length = self.own_number().length();
            let counters = self.children_counters(id, length, at_first);
            self.set_children(counters);
        }
    }

    pub(super) fn children_counters(
        &mut self,
        body: BodyId,
        length: Option<Expr>,
        at_first: Expr,
    ) -> VariableId {
        self.hidden(
            format!("children{body}"),
            VariableKind::Running,
            length,
            (limits::THREADS as i64).into(),
            at_first,
        )
    }

    pub(super) fn set_children(&mut self, counters: VariableId) {
        let own = self.own_element(counters);
        self.bodies.last_mut().expect("every command is in a thread").children = Some(own);
    }
}
