//! The code of a thread, from its hidden locals to its last step. The main thread and the declared ones start here.

use super::needs::BodyNeeds;
use super::numbers::{Number, Numbering, size};
use crate::semantics::Rule;
use crate::semantics::lower::builder::{Builder, Context};
use crate::semantics::lower::end_of;
use crate::semantics::lower::names::Role;
use crate::semantics::program::{
    BITS_IN_A_LOCAL, Body, BodyId, Expr, Family, Op, Origin, Place, ThreadName, Type, VariableId,
};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, BinaryOp, Block, DeclarationKind, Target};

/// A body whose commands are being lowered.
pub struct OpenBody {
    pub id: BodyId,
    /// Its index among the declarations, if it is a declared thread.
    pub declaration: Option<usize>,
    pub(super) numbering: Numbering,
    /// Whether several threads have its numbers, one after another.
    pub(super) is_reused: bool,
    /// The cell that counts its children, if it joins them all.
    pub(super) children: Option<Place>,
    /// The cell that its last step clears, to give its number back.
    pub(super) number_in_use: Option<Place>,
}

impl<'a> Builder<'a> {
    pub fn body(&self) -> &OpenBody {
        self.bodies.last().expect("every command is in a thread")
    }

    pub fn own_body(&mut self) -> &mut Body {
        let id = self.body().id;
        &mut self.code.bodies[id as usize]
    }

    pub fn own_needs(&mut self) -> &mut BodyNeeds {
        let id = self.body().id;
        self.needs.note(id)
    }

    /// This thread's cell of a variable that has one for each thread of its body.
    pub fn own_element(&mut self, variable: VariableId) -> Place {
        let number = self.own_number();
        let is_array = self.code.variables[variable as usize].length.is_some();
        Place { variable, index: is_array.then(|| Box::new(number.index)) }
    }

    pub(super) fn open_body(&mut self, origin: Origin, name: ThreadName, numbering: Numbering) {
        let id = self.code.bodies.len() as BodyId;
        self.code.bodies.push(Body::new(origin, self.here()));
        self.thread_names.push(name);
        let is_reused = matches!(numbering, Numbering::Taken(_));
        self.bodies.push(OpenBody {
            id,
            declaration: None,
            numbering,
            is_reused,
            children: None,
            number_in_use: None,
        });
    }

    /// A thread for the procedures that nothing calls.
    pub fn open_spare_body(&mut self) {
        self.needs.is_settled = false;
        self.open_body(Origin::Main, ThreadName::None, Numbering::Fixed(Number::only()));
    }

    /// Lays down the commands of the body that was opened last, and its end.
    pub(super) fn close_body(&mut self, block: &'a Block) -> OpenBody {
        let (mark, needs) = (self.mark(), self.needs.of(self.body().id));
        let (origin, start) = (self.own_body().origin.clone(), self.here());
        let fork = if let Origin::Fork(fork) = origin { Some(fork) } else { None };
        let context = Context { calls_before_fork: fork.map(|_| self.calls.len()), ..Context::default() };
        let outer =
            (std::mem::replace(&mut self.context, context), self.frame.take(), self.reachable, self.span);
        self.own_body().start = start;
        self.own_body().trying = needs.tries.then(|| self.temporary(Some(Type::Boolean)));
        for mutex in needs.mutexes {
            let (first, length) = (self.slots(), self.code.variables[mutex as usize].length.unwrap_or(1));
            self.reserve(first + length.div_ceil(BITS_IN_A_LOCAL as u32));
            self.own_body().holds.push((mutex, first));
        }
        self.block(block, None);
        self.span = end_of(block);
        let end = self.here();
        self.own_body().counted_in.clone().iter().for_each(|running| _ = self.add(running, -1));
        self.body().number_in_use.clone().iter().for_each(|in_use| _ = self.write(in_use, 0));
        let done = self.emit(Op::Done { fork });
        if done > end {
            self.code.nodes[end as usize + 1..].iter_mut().for_each(|node| node.silent = true);
            (self.node(end).rule, self.node(end).fenced) =
                (Some(Rule::ThreadTerm), self.code.node(done).fenced);
        }
        self.leave(mark);
        (self.context, self.frame, self.reachable, self.span) = outer;
        self.bodies.pop().expect("it was opened")
    }

    /// The main thread, unless it has no commands and others are declared, and then those.
    pub fn first_threads(&mut self) {
        let mut declared: Vec<_> = self.thread_declarations.values().copied().collect();
        declared.sort_unstable();
        let mut children = None;
        if declared.is_empty() || !self.ast.main.items.is_empty() {
            let sizes: Vec<_> = declared.iter().map(|&declaration| self.members(declaration)).collect();
            self.open_body(Origin::Main, ThreadName::None, Numbering::Fixed(Number::only()));
            self.count_children(
                sizes.into_iter().fold(0.into(), |sum: Expr, size| sum.with(BinaryOp::Add, size)),
            );
            children = self.close_body(&self.ast.main).children;
        }
        for declaration in declared {
            self.declared(declaration, children.clone());
        }
    }

    fn declared(&mut self, declaration: usize, main_children: Option<Place>) {
        let ast::Declaration { name, kind, .. } = &self.ast.declarations[declaration];
        let DeclarationKind::Thread { family: binder, owing, body } = kind else { return };
        let (mark, family) = (self.mark(), self.family_of(declaration));
        self.span = name.span;
        let number = family.clone().map_or(Number::only(), |Family { declared: [low, _], .. }| Number {
            index: Expr::Local(0).with(BinaryOp::Subtract, low),
            count: self.members(declaration),
        });
        let origin = Origin::Declared { name: name.text.clone(), span: name.span, family };
        self.open_body(origin, ThreadName::Given(name.span), Numbering::Fixed(number));
        self.bodies[0].declaration = Some(declaration);
        if let Some(binder) = binder {
            self.declare(&binder.name, Some(Type::Integer), Role::Index);
        }
        let owing: Vec<_> = owing.iter().filter_map(|owing| self.owing(owing)).collect();
        if !owing.is_empty() {
            self.annotations.handovers.insert(self.body().id, owing);
        }
        let flags = self.needs.watched.contains(&declaration).then(|| self.running_flags(declaration));
        let flag = flags.map(|flags| self.own_element(flags));
        self.own_body().counted_in = main_children.into_iter().chain(flag).collect();
        self.count_children(0.into());
        self.close_body(body);
        self.leave(mark);
    }

    /// The range is read as it is at the top of the program, whichever locals are in scope now.
    fn family_of(&mut self, declaration: usize) -> Option<Family> {
        let DeclarationKind::Thread { family: Some(binder), .. } = &self.ast.declarations[declaration].kind
        else {
            return None;
        };
        let (bindings, calls) = (std::mem::take(&mut self.bindings), std::mem::take(&mut self.calls));
        let family = self.family(binder);
        (self.bindings, self.calls) = (bindings, calls);
        Some(family)
    }

    /// How many threads a family has. `None` for a single thread.
    pub fn family_size(&mut self, declaration: usize) -> Option<Expr> {
        let Family { low, high, declared: [first, last] } = self.family_of(declaration)?;
        Some(if low > high && !self.options.named_constants { 0.into() } else { size(first, last) })
    }

    fn members(&mut self, declaration: usize) -> Expr {
        self.family_size(declaration).unwrap_or(1.into())
    }

    /// The declaration that `P` or `P[i]` names, and the thread's number if there is an index.
    pub fn declared_thread(&mut self, thread: &'a Target) -> Option<(usize, Option<Expr>)> {
        let name = thread.name.text.as_str();
        let Some(&declaration) = self.thread_declarations.get(name).filter(|_| thread.field.is_none()) else {
            let mut known: Vec<_> = self.thread_declarations.keys().copied().collect();
            known.sort_unstable();
            let message = format!("there is no thread `{}`", self.quote(thread.span));
            let diagnostic =
                Diagnostic::error("undeclared", thread.name.span, message).did_you_mean(name, known);
            self.report(diagnostic.hint(format!("declare it with `thread {name} {{ … }}`")).hint(format!(
                "`join` can also wait for a child that was named with `let {name} = fork …` in the same thread"
            )));
            return None;
        };
        let Some(index) = &thread.index else { return Some((declaration, None)) };
        let Some(Family { low, high, declared: [first, _] }) = self.family_of(declaration) else {
            self.error(
                "bad-name",
                thread.span,
                format!("`{name}` is a single thread, so it takes no index"),
                format!("write `{name}`"),
            );
            return None;
        };
        let lowered = self.integer(index, "an index");
        if let Expr::Constant(value) = lowered
            && !(low..=high).contains(&value)
        {
            let message = format!("there is no thread `{name}[{value}]`");
            self.error(
                "bad-name",
                thread.span,
                message,
                format!("the indices of `{name}` are {low}..{high}"),
            );
        }
        Some((declaration, Some(lowered.with(BinaryOp::Subtract, first))))
    }
}
