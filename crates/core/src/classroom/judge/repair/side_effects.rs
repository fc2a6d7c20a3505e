//! What the free code of a program can do to its fixed code, with calls followed and names resolved.

use std::collections::BTreeSet;

use crate::classroom::judge::pattern::{Fit, does_nothing};
use crate::semantics::Program;
use crate::syntax::Span;
use crate::syntax::ast::{
    Block, Call, Callee, Declaration, DeclarationKind, Expr, ExprKind, Formula, Item, ItemKind, Name, Target,
};

/// Commands, with calls inlined. Procedures that double at each call get to this in a few lines.
const MOST_COMMANDS: usize = 20_000;

/// Something that free code does, which a repair may do only if the exercise allows it.
#[derive(Clone, PartialEq, Eq)]
pub enum SideEffect {
    /// `exit`, `progress`, `critical` or `noncritical`.
    Command(&'static str),
    /// A declaration of `memory` or `fairness`.
    Assumption(&'static str),
    /// It writes a shared variable.
    Write(String),
    /// It writes a local that fixed code declared.
    WriteLocal(String),
    /// It declares a local or a procedure that fixed code then uses.
    Shadow(String),
    /// `break`, `continue` or `return`, past fixed commands.
    Jump(&'static str),
}

#[derive(Default)]
pub struct SideEffects {
    /// Each with the first place that causes it.
    pub list: Vec<(SideEffect, Span)>,
    /// The shared variables that fixed code writes, and those that its `assert`s read.
    pub written: BTreeSet<String>,
    pub asserted: BTreeSet<String>,
    /// The commands that run inside a `loop` or a `while`.
    pub repeated: BTreeSet<Span>,
}

#[derive(Clone)]
enum Meaning {
    /// With the free command that declared it, if one did.
    Local(Option<Span>),
    Shared(String),
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// The call in free code that led here.
    free_call: Option<Span>,
    /// Whether the text here is free.
    is_free: bool,
    in_assert: bool,
    in_loop: bool,
    /// Whether `break`, `continue` and `return` here would pass over fixed commands.
    skips: [bool; 3],
    /// Whether `continue` only tries again, in a loop that is left by going on.
    retries: bool,
}

struct Visitor<'a> {
    program: &'a Program,
    fit: &'a Fit,
    scope: Vec<(&'a str, Meaning)>,
    effects: SideEffects,
    commands: usize,
}

impl SideEffects {
    /// `None` if the program is too large.
    pub fn of(program: &Program, fit: &Fit) -> Option<Self> {
        let mut visitor = Visitor { program, fit, scope: vec![], effects: Self::default(), commands: 0 };
        program.source.ast.declarations.iter().for_each(|declaration| visitor.declaration(declaration));
        visitor.block(&program.source.ast.main, Context::default());
        (visitor.commands <= MOST_COMMANDS).then_some(visitor.effects)
    }

    pub fn has(&self, effect: &SideEffect) -> bool {
        self.list.iter().any(|(taken, _)| taken == effect)
    }
}

impl<'a> Visitor<'a> {
    fn record(&mut self, effect: SideEffect, span: Span) {
        if !self.effects.has(&effect) {
            self.effects.list.push((effect, span));
        }
    }

    fn is_fixed(&self, item: &Item) -> bool {
        !does_nothing(item) && !self.fit.is_free(item.span)
    }

    fn declaration(&mut self, Declaration { kind, span, .. }: &'a Declaration) {
        let context = Context { is_free: self.fit.is_free(*span), ..Context::default() };
        let property = Context { in_assert: !context.is_free, ..context };
        match kind {
            DeclarationKind::Thread { family, body, .. } => {
                self.scope
                    .extend(family.iter().map(|binder| (binder.name.text.as_str(), Meaning::Local(None))));
                self.block(body, context);
                self.scope.clear();
            }
            DeclarationKind::Property {
                formula: Formula::Invariant(fact) | Formula::Finally(fact), ..
            } => self.expr(fact, property),
            DeclarationKind::Property { formula: Formula::LeadsTo(from, to), .. } => {
                self.expr(from, property);
                self.expr(to, property);
            }
            DeclarationKind::Memory(_) if context.is_free => {
                self.record(SideEffect::Assumption("memory"), *span)
            }
            DeclarationKind::Fairness { .. } if context.is_free => {
                self.record(SideEffect::Assumption("fairness"), *span)
            }
            _ => {}
        }
    }

    fn block(&mut self, block: &'a Block, context: Context) {
        let (outer, last_fixed) =
            (self.scope.len(), block.items.iter().rposition(|item| !context.is_free && self.is_fixed(item)));
        for (index, item) in block.items.iter().enumerate() {
            let skips = context.skips.map(|skips| skips || Some(index) < last_fixed);
            self.item(
                item,
                Context { skips, is_free: context.is_free || self.fit.is_free(item.span), ..context },
            );
        }
        self.scope.truncate(outer);
    }

    fn item(&mut self, item: &'a Item, context: Context) {
        self.commands += 1;
        if self.commands > MOST_COMMANDS {
            return;
        }
        if context.in_loop {
            self.effects.repeated.insert(item.span);
        }
        let (outer, [breaks, continues, returns]) = (self.scope.len(), context.skips);
        let mut inner = context;
        match &item.kind {
            ItemKind::Exit => self.command("exit", item.span, context),
            ItemKind::Progress => self.command("progress", item.span, context),
            ItemKind::Critical(_) => self.command("critical", item.span, context),
            ItemKind::Noncritical => self.command("noncritical", item.span, context),
            // A `let` under a label stays in scope.
            ItemKind::Labelled { body, .. } => {
                let is_free = |item: &Item| context.is_free || self.fit.is_free(item.span);
                let items: Vec<_> = body.items.iter().map(|item| (item, is_free(item))).collect();
                return items
                    .into_iter()
                    .for_each(|(item, is_free)| self.item(item, Context { is_free, ..context }));
            }
            ItemKind::Break => self.jump("break", breaks, item.span, context),
            ItemKind::Continue => self.jump("continue", continues && !context.retries, item.span, context),
            ItemKind::Return(value) => {
                value.iter().for_each(|value| self.expr(value, context));
                self.jump("return", returns, item.span, context);
            }
            ItemKind::Assign { target, value, .. } => {
                self.write(target, context);
                self.expr(value, context);
            }
            ItemKind::Let { name, value } => {
                self.expr(value, context);
                return self.scope.push((&name.text, Meaning::Local(context.is_free.then_some(name.span))));
            }
            ItemKind::Await(condition) => self.expr(condition, context),
            ItemKind::Assert(condition) => {
                self.expr(condition, Context { in_assert: !context.is_free, ..context })
            }
            ItemKind::Call(call) => self.call(call, item.span, context),
            ItemKind::If { arms, .. } => arms.iter().for_each(|arm| self.head(&arm.condition, context)),
            ItemKind::While { condition, .. } | ItemKind::DoWhile { condition, .. } => {
                self.head(condition, context);
                inner = Context { in_loop: true, skips: [false, false, returns], retries: false, ..context };
            }
            ItemKind::Loop(_) => {
                let retries = !self.program.code.has_progress;
                inner = Context { in_loop: true, skips: [false, false, returns], retries, ..context };
            }
            ItemKind::For { binder, body } => {
                self.head(&binder.low, context);
                self.head(&binder.high, context);
                self.scope
                    .push((&binder.name.text, Meaning::Local(context.is_free.then_some(binder.name.span))));
                let later_rounds = body.items.iter().any(|item| self.is_fixed(item));
                inner = Context {
                    skips: [later_rounds, false, returns || later_rounds],
                    retries: false,
                    ..context
                };
            }
            _ => {}
        }
        item.bodies().into_iter().for_each(|body| self.block(body, inner));
        self.scope.truncate(outer);
    }

    fn command(&mut self, word: &'static str, span: Span, context: Context) {
        if let Some(span) = context.free_call.or(context.is_free.then_some(span)) {
            self.record(SideEffect::Command(word), span);
        }
    }

    fn jump(&mut self, word: &'static str, skips: bool, span: Span, context: Context) {
        if skips && context.is_free {
            self.record(SideEffect::Jump(word), span);
        }
    }

    /// The head of a fixed command may be free by itself.
    fn head(&mut self, head: &'a Expr, context: Context) {
        self.expr(head, Context { is_free: context.is_free || self.fit.is_free(head.span), ..context });
    }

    fn expr(&mut self, expr: &'a Expr, context: Context) {
        match &expr.kind {
            ExprKind::Read(target) => _ = self.read(target, context),
            ExprKind::Quantified(_, binder, body) => {
                self.expr(&binder.low, context);
                self.expr(&binder.high, context);
                self.scope.push((&binder.name.text, Meaning::Local(None)));
                self.expr(body, context);
                self.scope.pop();
            }
            ExprKind::Call(call) => self.call(call, expr.span, context),
            ExprKind::At(..) => {}
            _ => expr.operands().into_iter().for_each(|operand| self.expr(operand, context)),
        }
    }

    fn read(&mut self, Target { name, index, .. }: &'a Target, context: Context) -> Meaning {
        index.iter().for_each(|index| self.expr(index, context));
        let found = self.scope.iter().rev().find(|(bound, _)| *bound == name.text);
        let meaning =
            found.map_or_else(|| Meaning::Shared(name.text.clone()), |(_, meaning)| meaning.clone());
        match &meaning {
            Meaning::Local(Some(declared)) if !context.is_free => {
                self.record(SideEffect::Shadow(name.text.clone()), *declared)
            }
            Meaning::Shared(variable) if context.in_assert => {
                _ = self.effects.asserted.insert(variable.clone())
            }
            _ => {}
        }
        meaning
    }

    fn write(&mut self, target: &'a Target, context: Context) {
        let place = context.is_free.then_some(target.span);
        match (self.read(target, context), context.free_call.or(place)) {
            (Meaning::Shared(variable), Some(span)) => {
                self.record(SideEffect::Write(variable), place.unwrap_or(span))
            }
            (Meaning::Shared(variable), None) => _ = self.effects.written.insert(variable),
            (Meaning::Local(None), _) if context.is_free => {
                self.record(SideEffect::WriteLocal(target.name.text.clone()), target.span)
            }
            (Meaning::Local(_), _) => {}
        }
    }

    fn call(&mut self, Call { callee, arguments }: &'a Call, span: Span, context: Context) {
        if let Callee::Procedure(name) = callee {
            if self.procedure(name, arguments, span, context).is_some() {
                return;
            } else if name.text == "random" {
                // Every other built-in may write its first argument.
                return arguments.iter().for_each(|argument| self.expr(argument, context));
            }
        }
        if let Some(ExprKind::Read(target)) = arguments.first().map(|first| &first.kind) {
            self.write(target, context);
        }
        arguments.iter().skip(1).for_each(|argument| self.expr(argument, context));
    }

    /// `None` if it is a built-in.
    fn procedure(&mut self, name: &Name, arguments: &'a [Expr], span: Span, context: Context) -> Option<()> {
        let found =
            self.program.source.ast.declarations.iter().find_map(|declaration| match &declaration.kind {
                DeclarationKind::Proc { parameters, body }
                    if declaration.name.text == name.text && parameters.len() == arguments.len() =>
                {
                    Some((declaration.span, parameters, body))
                }
                _ => None,
            });
        let (declared, parameters, body) = found?;
        if self.fit.is_free(declared) && !context.is_free {
            self.record(SideEffect::Shadow(name.text.clone()), declared);
        }
        let mut scope = vec![];
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let meaning = match &argument.kind {
                ExprKind::Read(target) if parameter.by_ref => self.read(target, context),
                _ => {
                    self.expr(argument, context);
                    Meaning::Local(None)
                }
            };
            scope.push((parameter.name.text.as_str(), meaning));
        }
        let outer = std::mem::replace(&mut self.scope, scope);
        let (free_call, is_free) =
            (context.free_call.or(context.is_free.then_some(span)), self.fit.is_free(declared));
        self.block(body, Context { free_call, is_free, in_loop: context.in_loop, ..Context::default() });
        self.scope = outer;
        Some(())
    }
}
