//! The expressions that a guessed fact may be made of, in each scope.

use busywait_lang::semantics::program::{Expr, Op, Place, SignalLevel, Slot, Type, VariableKind};
use busywait_lang::semantics::{Position, Program};
use busywait_lang::syntax::ast::BinaryOp;

use crate::conditions::{Scope, System};

/// More columns than this make too many literals.
const MOST_COLUMNS: usize = 32;

#[derive(Clone, Debug)]
pub struct Column {
    pub expr: Expr,
    pub ty: Type,
    /// Facts with cheaper columns are tried first, since they read better.
    pub cost: u32,
}

#[derive(Clone, Default)]
pub struct Columns {
    /// The first is 0.
    pub list: Vec<Column>,
    /// The pairs that the program compares.
    pub compared: Vec<(usize, usize)>,
}

/// The expression without a constant that is added at its end.
fn without_offset(expr: &Expr) -> Expr {
    match expr {
        Expr::Constant(_) => Expr::Constant(0),
        Expr::Chain(first, rest) => match &rest[..] {
            [(BinaryOp::Add | BinaryOp::Subtract, Expr::Constant(_))] => without_offset(first),
            [others @ .., (BinaryOp::Add | BinaryOp::Subtract, Expr::Constant(_))] => {
                Expr::Chain(first.clone(), others.to_vec())
            }
            _ => expr.clone(),
        },
        _ => expr.clone(),
    }
}

/// The slots of the locals that a fact at this place may mention, each with its cost.
fn visible_slots(program: &Program, place: Position, is_shared: bool) -> Vec<(Slot, u32)> {
    let (locals, command) = (program.locals_at(place), program.annotations.command_at(place));
    let ends: Vec<_> = super::rounds::loops_at(program, place).iter().map(|round| round.0 + 1).collect();
    let can_be_named = |slot: usize| match command.and_then(|command| command.in_procedure.as_ref()) {
        Some(own) => own.contains(&(slot as Slot)),
        None => {
            locals[slot].name.is_some()
                && locals[slot + 1..].iter().all(|inner| inner.name != locals[slot].name)
        }
    };
    // Where strict mode asks for no assertion, a fact need not be one that can be written.
    let is_free = !is_shared && command.is_none_or(|command| command.in_procedure.is_some());
    let slots = (0..locals.len())
        .rev()
        .filter(|&slot| !ends.contains(&(slot as Slot)) && (is_free || can_be_named(slot)));
    slots.map(|slot| (slot as Slot, if can_be_named(slot) { 1 } else { 3 })).collect()
}

/// The program's expressions, each with the position whose locals it reads.
fn expressions(system: &System) -> Vec<(&Expr, Scope)> {
    let program = &system.program;
    let nodes = (0..)
        .zip(&program.code.nodes)
        .flat_map(|(at, node)| node.op.expressions().into_iter().map(move |expr| (expr, Some(at))));
    let levels = system.signals.iter().filter_map(|signal| {
        if let SignalLevel::Written(level) = &signal.level { Some(level) } else { None }
    });
    let signals = system.signals.iter().map(|signal| &signal.count).chain(levels).map(|expr| (expr, None));
    let assertions = program.annotations.assertions.iter();
    nodes
        .chain(signals)
        .chain(
            assertions
                .flat_map(|assertion| assertion.facts.iter().map(|fact| (&fact.0, Some(assertion.position)))),
        )
        .collect()
}

impl Columns {
    fn add(&mut self, expr: Expr, ty: Type, cost: u32) -> Option<usize> {
        if self.list.len() < MOST_COLUMNS && self.list.iter().all(|column| column.expr != expr) {
            self.list.push(Column { expr: expr.clone(), ty, cost });
        }
        self.list.iter().position(|column| column.expr == expr)
    }

    /// `is_shared` says that the facts must serve other calls of the same procedure.
    pub fn of(system: &System, scope: Scope, is_shared: bool) -> Self {
        let (program, mut columns) = (&*system.program, Self::default());
        let (locals, slots) = scope.map_or_else(Default::default, |place| {
            (program.locals_at(place), visible_slots(program, place, is_shared))
        });
        let is_inferred = scope.is_some_and(|place| program.annotations.command_at(place).is_none());
        let is_visible = |variable: u32| {
            let variable = &program.code.variables[variable as usize];
            let is_shadowed = locals.iter().any(|local| local.name.as_ref() == Some(&variable.name));
            let is_named = variable.kind.is_shown() || variable.kind == VariableKind::Label;
            !matches!(variable.kind, VariableKind::Erased | VariableKind::Critical)
                && (is_inferred || is_named && !is_shadowed)
        };
        columns.add(Expr::Constant(0), Type::Integer, 0);
        for &(slot, cost) in &slots {
            columns.add(Expr::Local(slot), locals[slot as usize].ty, cost);
        }
        for (number, variable) in (0..)
            .zip(&program.code.variables)
            .filter(|(number, variable)| is_visible(*number) && variable.length.is_none())
        {
            columns.add(Place::whole(number).read(), variable.ty, 2);
        }
        let indices: Vec<_> = columns
            .list
            .iter()
            .filter(|column| column.ty == Type::Integer)
            .map(|column| (column.expr.clone(), column.cost))
            .collect();
        for (number, _) in
            (0..).zip(&program.code.constants).filter(|(_, constant)| constant.ty == Type::Integer)
        {
            columns.add(Expr::Named(number), Type::Integer, 1);
        }

        // An expression from elsewhere can stand here if its locals are the same ones.
        let fits = |expr: &Expr, origin: Scope| {
            let there = origin.map_or(vec![], |origin| program.locals_at(origin));
            !expr.contains(&|part| match part {
                Expr::Local(slot) => {
                    slots.iter().all(|visible| visible.0 != *slot)
                        || there
                            .get(*slot as usize)
                            .is_none_or(|&local| !std::ptr::eq(local, locals[*slot as usize]))
                }
                Expr::Read(place) => !is_visible(place.variable),
                Expr::IndexOf(_) | Expr::Quantified(..) => true,
                _ => part.is_update(),
            })
        };
        let mut elements: Vec<(Place, Scope)> = vec![];
        let mut comparisons = vec![];
        for (at, node) in (0..).zip(&program.code.nodes) {
            if let Op::Write { place, .. } = &node.op {
                elements.push((place.clone(), Some(at)));
            }
        }
        for (expr, origin) in expressions(system) {
            expr.walk(&mut |part| {
                elements.extend(part.accessed().map(|place| (place.clone(), origin)));
                match part {
                    Expr::Chain(left, rest) if rest.len() == 1 && rest[0].0.is_comparison() => {
                        comparisons.push(([(**left).clone(), rest[0].1.clone()], origin))
                    }
                    Expr::Cas(place, operands) => {
                        comparisons.push(([place.read(), operands[0].clone()], origin))
                    }
                    _ => {}
                }
            });
        }
        elements.retain(|(place, origin)| place.index.is_some() && fits(&place.read(), *origin));
        for (place, _) in elements {
            columns.add(place.read(), program.code.variables[place.variable as usize].ty, 3);
        }
        for (sides, _) in
            comparisons.iter().filter(|(sides, origin)| sides.iter().all(|side| fits(side, *origin)))
        {
            let pair = sides.each_ref().map(|side| {
                let side = without_offset(side);
                let is_number = matches!(&side, Expr::Chain(_, rest) if rest[0].0.precedence() > BinaryOp::Less.precedence());
                if is_number { columns.add(side, Type::Integer, 5) } else { columns.list.iter().position(|column| column.expr == side) }
            });
            if let [Some(left), Some(right)] = pair {
                columns.compared.push((left.min(right), left.max(right)));
            }
        }
        for (number, variable) in (0..).zip(&program.code.variables).filter(|(number, _)| is_visible(*number))
        {
            // A short array of a fixed length is as good as its elements.
            let fixed = system.shapes[number as usize]
                .last
                .and_then(|last| system.terms.constant(last))
                .filter(|&last| last < 3);
            let constants = (1..=fixed.unwrap_or(0)).map(|index| (Expr::Constant(index), 1));
            for (index, cost) in
                indices.iter().cloned().chain(constants).filter(|_| variable.length.is_some())
            {
                columns.add(Place::element(number, index).read(), variable.ty, 4 + cost);
            }
        }
        columns
    }

    /// The columns of a fact about all elements: these, then the index, then the elements of each array of this length.
    pub fn with_index(&self, system: &System, array: usize, slot: Slot) -> Self {
        let mut columns = self.clone();
        columns.list.push(Column { expr: Expr::Local(slot), ty: Type::Integer, cost: 0 });
        for (number, variable) in (0..).zip(&system.program.code.variables) {
            let is_read = self
                .list
                .iter()
                .any(|column| matches!(&column.expr, Expr::Read(place) if place.variable == number));
            if is_read && system.shapes[number as usize].last == system.shapes[array].last {
                columns.list.push(Column {
                    expr: Place::element(number, Expr::Local(slot)).read(),
                    ty: variable.ty,
                    cost: 1,
                });
            }
        }
        columns
    }
}
