//! The samples of one scope, as tables in which to look for facts.

use busywait_lang::semantics::program::{Expr, Slot};
use busywait_lang::syntax::ast::{BinaryOp, Quantifier};
use busywait_solver::{Model, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Literal, Row, Table, disjunction, plus};
use super::columns::Columns;
use super::views::View;
use crate::conditions::{Scope, State, System};

/// A fact about all elements is tried on at most this many of them.
const MOST_ELEMENTS: usize = 12;
/// How many kinds of fact there are. See [`Samples::separate`].
pub const STAGES: usize = 7;

/// A value, and the formula that says that it has no fault.
type Guarded = (Term, Term);

/// A table whose rows are a sample and an index into the arrays of one length.
struct Elements {
    array: usize,
    table: Table,
    /// How many of the views it has taken in.
    seen: usize,
}

pub struct Samples {
    state: State,
    /// One for each row of the table.
    pub views: Vec<View>,
    pub table: Table,
    elements: Vec<Elements>,
    slot: Slot,
    /// Each table's columns in a state.
    terms: FxHashMap<(Option<usize>, State), Vec<Guarded>>,
}

/// 0, 1 and the numbers that the program's text holds.
fn numbers(system: &System) -> Vec<i64> {
    let mut numbers = vec![0, 1];
    let code = &system.program.code;
    let initial = code.variables.iter().flat_map(|variable| &variable.declared.initial);
    for expr in code
        .nodes
        .iter()
        .flat_map(|node| node.op.expressions())
        .chain(initial)
        .chain(system.signals.iter().map(|signal| &signal.count))
    {
        expr.walk(&mut |part| match part {
            Expr::Constant(number)
                if numbers.len() < 8 && !numbers.contains(number) && number.unsigned_abs() < 1 << 40 =>
            {
                numbers.push(*number)
            }
            _ => {}
        });
    }
    numbers
}

impl Samples {
    pub fn new(
        system: &mut System,
        scope: Scope,
        views: &[&View],
        most_rows: usize,
        is_shared: bool,
    ) -> Self {
        let (columns, state) = (Columns::of(system, scope, is_shared), system.state(0, 0, scope));
        let (enums, numbers) = (
            system.program.code.enums.iter().map(|one| one.values.len()).collect::<Vec<_>>(),
            numbers(system),
        );
        let (slot, mut elements) = (state.locals.len() as Slot, Vec::<Elements>::new());
        for array in (0..system.shapes.len()).filter(|&array| system.shapes[array].last.is_some()) {
            let (wide, index) = (columns.with_index(system, array, slot), columns.list.len());
            if wide.list.len() > index + 1
                && elements.iter().all(|other| system.shapes[other.array].last != system.shapes[array].last)
            {
                let is_plain = |literal: &Literal| literal.offset.abs() <= 1 && literal.cost <= 14;
                let wanted = |literal: &Literal| {
                    is_plain(literal) && (literal.is_test || literal.mentions(|column| column >= index))
                };
                elements.push(Elements {
                    array,
                    table: Table::new(wide, &enums, &numbers, &wanted),
                    seen: 0,
                });
            }
        }
        let table = Table::new(columns, &enums, &numbers, &|_| true);
        let mut samples = Self { state, views: vec![], table, elements, slot, terms: FxHashMap::default() };
        let mut seen = FxHashSet::default();
        let distinct: Vec<_> = views
            .iter()
            .filter(|view| scope.is_some() || seen.insert((&view.constants, &view.memory)))
            .collect();
        for view in distinct.iter().step_by(distinct.len().div_ceil(most_rows).max(1)) {
            samples.add(system, view);
        }
        samples
    }

    pub fn add(&mut self, system: &mut System, view: &View) {
        let (mut model, state) = (view.model(system, &self.state), self.state.clone());
        let row = self.row(system, None, &state, &mut model, 0);
        self.table.add_row(row);
        self.views.push(view.clone());
    }

    fn row(
        &mut self,
        system: &mut System,
        table: Option<usize>,
        state: &State,
        model: &mut Model,
        index: i64,
    ) -> Row {
        let (columns, unknown) =
            (&table.map_or(&self.table, |at| &self.elements[at].table).columns, system.indices[1]);
        let terms = self.terms.entry((table, state.clone())).or_insert_with(|| {
            let mut state = state.clone();
            state.locals.truncate(self.slot as usize);
            state.locals.push(unknown);
            columns.list.iter().map(|column| system.evaluate(&column.expr, &state)).collect()
        });
        let mut value = |term| model.value_at(&system.terms, term, &[(unknown, index)]);
        terms
            .iter()
            .map(|&(term, safe)| if safe == Term::TRUE || value(safe)? == 1 { value(term) } else { None })
            .collect()
    }

    /// A fact of one kind that holds in all samples and fails in the model, with its cost. Earlier kinds are simpler.
    pub fn separate(
        &mut self,
        system: &mut System,
        stage: usize,
        (state, model): (&State, &mut Model),
        is_new: &dyn Fn(&Expr) -> bool,
        work: &mut u64,
    ) -> Option<(Expr, u32)> {
        if self.views.is_empty() && is_new(&Expr::Constant(0)) {
            return Some((Expr::Constant(0), 0));
        }
        if stage == 3 || stage == 6 {
            return (0..self.elements.len())
                .find_map(|at| self.separate_elements(system, at, stage == 6, (state, model), is_new, work));
        }
        let (row, table) = (self.row(system, None, state, model, 0), &self.table);
        let accept = |literals: &[Literal]| Some(disjunction(literals, &table.columns)).filter(is_new);
        let (any, test) = (|_: &Literal| true, |literal: &Literal| literal.is_test);
        match stage {
            0 => table.separate(&row, &[&any], &accept, work),
            1 => table.separate_sum(&row, &[BinaryOp::Equal], is_new, work),
            2 => table.separate(&row, &[&test, &any], &accept, work),
            4 => table.separate_sum(&row, &[BinaryOp::LessOrEqual, BinaryOp::GreaterOrEqual], is_new, work),
            _ => table.separate(&row, &[&test, &test, &test], &accept, work),
        }
    }

    fn separate_elements(
        &mut self,
        system: &mut System,
        at: usize,
        is_long: bool,
        (state, model): (&State, &mut Model),
        is_new: &dyn Fn(&Expr) -> bool,
        work: &mut u64,
    ) -> Option<(Expr, u32)> {
        let (array, index, own) =
            (self.elements[at].array, self.table.columns.list.len(), self.state.clone());
        for unseen in self.elements[at].seen..self.views.len() {
            let view = self.views[unseen].clone();
            let mut sample = view.model(system, &own);
            for element in 0..view.memory[array].len().min(MOST_ELEMENTS * 4) {
                let row = self.row(system, Some(at), &own, &mut sample, element as i64);
                self.elements[at].table.add_row(row);
            }
        }
        self.elements[at].seen = self.views.len();
        let last = model.value(&system.terms, system.shapes[array].last?)?;
        let points = model
            .points
            .clone()
            .unwrap_or_default()
            .into_iter()
            .chain([0])
            .filter(|point| (0..=last).contains(point));
        let mut best: Option<(Expr, u32)> = None;
        for point in points.take(MOST_ELEMENTS) {
            let (row, table) = (self.row(system, Some(at), state, model, point), &self.elements[at].table);
            let accept = |literals: &[Literal]| {
                Some(self.quantify(system, array, literals, &table.columns)).filter(is_new)
            };
            let element = |literal: &Literal| literal.mentions(|column| column > index);
            let varies = |literal: &Literal| literal.mentions(|column| column >= index);
            let filters: [&dyn Fn(&Literal) -> bool; 3] = [&element, &|_| true, &varies];
            let lengths = if is_long { 3..=3 } else { 1..=2 };
            let found = lengths
                .into_iter()
                .find_map(|length| table.separate(&row, &filters[..length], &accept, work));
            best = best.into_iter().chain(found).min_by_key(|found| found.1);
        }
        best
    }

    /// `all(j in low..high, …)`, where a literal that bounds the index becomes an end of the range.
    fn quantify(&self, system: &System, array: usize, literals: &[Literal], columns: &Columns) -> Expr {
        let length = system.program.code.variables[array].declared.length.clone().expect("it is an array");
        let (index, mut rest) = (self.table.columns.list.len(), vec![]);
        let last = match &length {
            Expr::Chain(first, rest) if rest[..] == [(BinaryOp::Add, Expr::Constant(1))] => (**first).clone(),
            _ => plus(length, -1),
        };
        let mut ends = [None, None];
        for literal in literals {
            let (is_left, other) =
                (literal.left == index, if literal.left == index { literal.right } else { literal.left });
            let is_bound = literal.operator == BinaryOp::LessOrEqual
                && literal.mentions(|column| column == index)
                && other < index;
            let end = &mut ends[usize::from(!is_left)];
            if is_bound && end.is_none() && self.stays_inside(array, other, literal, is_left) {
                *end = Some(plus(
                    columns.list[other].expr.clone(),
                    if is_left { literal.offset + 1 } else { -literal.offset - 1 },
                ));
            } else {
                rest.push(*literal);
            }
        }
        let [low, high] = ends;
        let operands = [low.unwrap_or(Expr::Constant(0)), high.unwrap_or(last), disjunction(&rest, columns)];
        Expr::Quantified(Quantifier::All, self.slot, Box::new(operands))
    }

    /// Whether the range that a bound on the index would give is inside the array in all samples.
    fn stays_inside(&self, array: usize, column: usize, literal: &Literal, is_low: bool) -> bool {
        self.table.rows.iter().zip(&self.views).all(|(row, view)| {
            row[column].is_some_and(|value| match is_low {
                true => value.saturating_add(literal.offset) >= -1,
                false => value.saturating_sub(literal.offset) <= view.memory[array].len() as i64,
            })
        })
    }
}
